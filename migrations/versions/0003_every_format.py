"""Recordings with no trace, kinds of device, imports and remembered answers.

Norms now go by the kind of device, so patients for whom that changes a series are assessed anew.
"""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

SAME_SIGNAL = {
    "apple_pdf": "apple_csv",
    "polar_ecg_logger": "polar_sensor_logger",
    "movesense_json": "movesense_csv",
    "xlsx": "csv",
}
MANY_MODELS = ("dicom", "ge_muse", "hl7_aecg", "json", "opensignals", "philips_sierra", "scp")


def upgrade() -> None:
    _create_patients_table(
        "imports",
        sa.Column("members", sa.Integer(), nullable=False),
        sa.Column("members_read", sa.Integer(), nullable=False),
    )
    op.create_index(op.f("ix_imports_patient_id"), "imports", ["patient_id"])
    _create_patients_table(
        "remembered_answers",
        sa.Column("layout", sa.Text(), nullable=False),
        sa.Column("option", sa.String(40), nullable=False),
        sa.Column("value", sa.Text(), nullable=False),
        sa.UniqueConstraint(
            "patient_id",
            "layout",
            "option",
            name=op.f("uq_remembered_answers_patient_id_layout_option"),
        ),
    )
    op.add_column("recordings", sa.Column("device_kind", sa.Text(), nullable=True))
    _fill_device_kinds()
    with op.batch_alter_table("recordings") as batch:
        batch.alter_column("device_kind", existing_type=sa.Text(), nullable=False)
        batch.alter_column("sampling_rate_hz", existing_type=sa.Double(), nullable=True)
        batch.add_column(sa.Column("answers", sa.JSON(none_as_null=True), nullable=True))
        batch.add_column(sa.Column("import_id", sa.Uuid(), nullable=True))
        batch.create_index(op.f("ix_recordings_import_id"), ["import_id"])
        batch.create_foreign_key(op.f("fk_recordings_import_id"), "imports", ["import_id"], ["id"])


def _create_patients_table(name: str, *own: sa.schema.SchemaItem) -> None:
    op.create_table(
        name,
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("patient_id", sa.Uuid(), nullable=False),
        *own,
        sa.ForeignKeyConstraint(
            ["patient_id"], ["patients.id"], name=op.f(f"fk_{name}_patient_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f(f"pk_{name}")),
    )


def _fill_device_kinds() -> None:
    recordings = sa.table(
        "recordings",
        *(sa.column(name, sa.Text) for name in ("id", "patient_id", "format", "device_kind")),
    )
    results = sa.table("results", sa.column("recording_id"), sa.column("analysis", sa.JSON))
    patients = sa.table("patients", sa.column("id"), sa.column("rules_version"))
    own = recordings.c
    device = (
        sa.select(results.c.analysis[("source", "device")].as_string())
        .where(results.c.recording_id == own.id)
        .scalar_subquery()
    )
    op.execute(
        recordings.update().values(
            device_kind=sa.case(SAME_SIGNAL, value=own.format, else_=own.format)
        )
    )
    op.execute(
        recordings.update()
        .where(own.format.in_(MANY_MODELS), device.is_not(None))
        .values(device_kind=own.format + ":" + device)
    )
    op.execute(
        recordings.update()
        .where(own.format.in_(("fhir", *MANY_MODELS)), device.like("Apple Watch%"))
        .values(device_kind="apple_csv")
    )
    changed = sa.select(own.patient_id).where(own.device_kind != own.format)
    op.execute(patients.update().where(patients.c.id.in_(changed)).values(rules_version=0))

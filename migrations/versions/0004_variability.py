"""Beat edits, notes on variability, and examinations with stages."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.create_table(
        "examinations",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("patient_id", sa.Uuid(), nullable=False),
        sa.Column("kind", sa.String(40), nullable=False),
        sa.Column("performed_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("breaths_per_min", sa.Double(), nullable=True),
        sa.Column("note", sa.Text(), nullable=True),
        sa.Column("created_by", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["patient_id"], ["patients.id"], name=op.f("fk_examinations_patient_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_examinations")),
    )
    op.create_index(op.f("ix_examinations_patient_id"), "examinations", ["patient_id"])

    op.create_table(
        "beat_revisions",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("recording_id", sa.Uuid(), nullable=False),
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("edits", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("author", sa.Text(), nullable=False),
        sa.Column("note", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(
            ["recording_id"], ["recordings.id"], name=op.f("fk_beat_revisions_recording_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_beat_revisions")),
        sa.UniqueConstraint(
            "recording_id", "number", name=op.f("uq_beat_revisions_recording_id_number")
        ),
    )
    op.create_table(
        "examination_stages",
        sa.Column("examination_id", sa.Uuid(), nullable=False),
        sa.Column("name", sa.String(40), nullable=False),
        sa.Column("recording_id", sa.Uuid(), nullable=True),
        sa.Column("start_s", sa.Double(), nullable=True),
        sa.Column("end_s", sa.Double(), nullable=True),
        sa.Column("stimulus_s", sa.Double(), nullable=True),
        sa.Column("systolic_mmhg", sa.Double(), nullable=True),
        sa.Column("diastolic_mmhg", sa.Double(), nullable=True),
        sa.ForeignKeyConstraint(
            ["examination_id"],
            ["examinations.id"],
            name=op.f("fk_examination_stages_examination_id"),
        ),
        sa.ForeignKeyConstraint(
            ["recording_id"], ["recordings.id"], name=op.f("fk_examination_stages_recording_id")
        ),
        sa.PrimaryKeyConstraint("examination_id", "name", name=op.f("pk_examination_stages")),
    )
    op.create_index(
        op.f("ix_examination_stages_recording_id"), "examination_stages", ["recording_id"]
    )

    op.create_table(
        "hrv_notes",
        sa.Column("recording_id", sa.Uuid(), nullable=False),
        sa.Column("conditions", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("medicines", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("breaths_per_min", sa.Double(), nullable=True),
        sa.Column("rhythmogram_class", sa.Integer(), nullable=True),
        sa.Column("author", sa.Text(), nullable=False),
        sa.Column("changed_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(
            ["recording_id"], ["recordings.id"], name=op.f("fk_hrv_notes_recording_id")
        ),
        sa.PrimaryKeyConstraint("recording_id", name=op.f("pk_hrv_notes")),
    )
    op.add_column(
        "results", sa.Column("beat_revision", sa.Integer(), server_default="0", nullable=False)
    )
    op.add_column(
        "results", sa.Column("edited", sa.Boolean(), server_default=sa.false(), nullable=False)
    )
    op.add_column("results", sa.Column("unedited", sa.JSON(none_as_null=True), nullable=True))

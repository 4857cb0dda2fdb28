"""Studies, tags, the slow lane of jobs, and the beat model of each result."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.create_table(
        "patient_tags",
        sa.Column("patient_id", sa.Uuid(), nullable=False),
        sa.Column("tag", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["patient_id"], ["patients.id"], name=op.f("fk_patient_tags_patient_id")
        ),
        sa.PrimaryKeyConstraint("patient_id", "tag", name=op.f("pk_patient_tags")),
    )
    op.create_index(op.f("ix_patient_tags_tag"), "patient_tags", ["tag"])

    op.create_table(
        "studies",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("recording_id", sa.Uuid(), nullable=False),
        sa.Column("kind", sa.String(40), nullable=False),
        sa.Column("settings", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("status", sa.String(40), nullable=False),
        sa.Column("attempts", sa.Integer(), nullable=False),
        sa.Column("tended_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("failure", sa.String(40), nullable=True),
        sa.Column("slow", sa.Boolean(), server_default=sa.false(), nullable=False),
        sa.ForeignKeyConstraint(
            ["recording_id"], ["recordings.id"], name=op.f("fk_studies_recording_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_studies")),
    )
    op.create_index(op.f("ix_studies_recording_id"), "studies", ["recording_id"])
    op.create_index(op.f("ix_studies_tended_at"), "studies", ["tended_at"])

    op.create_table(
        "study_results",
        sa.Column("study_id", sa.Uuid(), nullable=False),
        sa.Column("analysis_version", sa.Integer(), nullable=False),
        sa.Column("beat_revision", sa.Integer(), nullable=False),
        sa.Column("report", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("export_sha256", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(
            ["study_id"], ["studies.id"], name=op.f("fk_study_results_study_id")
        ),
        sa.PrimaryKeyConstraint("study_id", name=op.f("pk_study_results")),
    )
    op.add_column(
        "jobs", sa.Column("slow", sa.Boolean(), server_default=sa.false(), nullable=False)
    )

    op.add_column("results", sa.Column("model", sa.JSON(none_as_null=True), nullable=True))

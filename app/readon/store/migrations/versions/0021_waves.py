"""Visits to outside surveys, kept link parameters, and the ties between a study's waves."""

import sqlalchemy as sa
from alembic import op

revision = "0021"
down_revision = "0020"


def upgrade() -> None:
    op.add_column("study_version", sa.Column("follows", sa.String))
    op.add_column("participant", sa.Column("first_code", sa.String))
    op.add_column("participant", sa.Column("kept_parameters", sa.JSON(none_as_null=True)))
    op.create_index("ix_participant_first_code", "participant", ["first_code"])
    op.create_table(
        "survey_visit",
        sa.Column("participant_id", sa.Integer, sa.ForeignKey("participant.id"), primary_key=True),
        sa.Column("survey", sa.String, primary_key=True),
        sa.Column("allowed_ms", sa.BigInteger, nullable=False),
        sa.Column("left_ms", sa.BigInteger, nullable=False),
        sa.Column("returned_ms", sa.BigInteger),
    )

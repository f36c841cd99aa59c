"""The reports that the researcher's pages keep."""

import sqlalchemy as sa
from alembic import op

revision = "0025"
down_revision = "0024"


def upgrade() -> None:
    op.create_table(
        "study_report",
        sa.Column("version_id", sa.Integer, primary_key=True),
        sa.Column("kind", sa.String, primary_key=True),
        sa.Column("study_id", sa.Integer, sa.ForeignKey("study.id"), nullable=False),
        sa.Column("run", sa.String),
        sa.Column("started_ms", sa.BigInteger, nullable=False),
        sa.Column("alive_ms", sa.BigInteger, nullable=False),
        sa.Column("failure", sa.String),
        sa.Column("data_ms", sa.BigInteger),
        sa.Column("data_stamp", sa.String),
        sa.Column("archive", sa.LargeBinary),
    )

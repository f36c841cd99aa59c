"""The logo of a study's version."""

import sqlalchemy as sa
from alembic import op

revision = "0022"
down_revision = "0021"


def upgrade() -> None:
    op.add_column("study_version", sa.Column("logo", sa.LargeBinary))
    op.add_column("study_version", sa.Column("logo_hash", sa.String))

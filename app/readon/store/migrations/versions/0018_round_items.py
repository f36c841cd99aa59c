"""Which of a study's imported articles each round showed, and in which variant."""

import sqlalchemy as sa
from alembic import op

revision = "0018"
down_revision = "0017"


def upgrade() -> None:
    op.add_column("study_round", sa.Column("shown", sa.JSON))

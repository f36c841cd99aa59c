"""The deadline of a game with a time limit, and how long its latest turn was out of sight."""

import sqlalchemy as sa
from alembic import op

revision = "0019"
down_revision = "0018"


def upgrade() -> None:
    op.add_column("game", sa.Column("deadline_ms", sa.BigInteger))
    op.add_column("game", sa.Column("away_seq", sa.Integer))
    op.add_column("game", sa.Column("away_ms", sa.Integer))
    op.add_column("game", sa.Column("away_since_ms", sa.BigInteger))

"""A Briefing's questions and answers, and the points that its game kept."""

import sqlalchemy as sa
from alembic import op

revision = "0017"
down_revision = "0016"


def upgrade() -> None:
    op.add_column("game", sa.Column("kept", sa.Double))
    op.create_table(
        "briefing",
        sa.Column("game_id", sa.Integer, sa.ForeignKey("game.id"), primary_key=True),
        sa.Column("possible", sa.JSON, nullable=False),
        sa.Column("asked", sa.JSON),
        sa.Column("answers", sa.JSON),
    )

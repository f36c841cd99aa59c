"""Names within a group, private games, and challenges that wait for a daily round to be played."""

import sqlalchemy as sa
from alembic import op

revision = "0015"
down_revision = "0014"


def upgrade() -> None:
    for table, flag in (("group_member", "name_hidden"), ("player", "games_private")):
        op.add_column(table, sa.Column(flag, sa.Boolean, nullable=False, server_default=sa.false()))
    op.add_column("group_member", sa.Column("name", sa.String))
    # The join page told these players that members would never see their moves.
    op.execute(
        "UPDATE player SET games_private = true WHERE id IN (SELECT player_id FROM group_member)"
    )
    op.create_table(
        "challenge_follower",
        sa.Column("player_id", sa.Integer, sa.ForeignKey("player.id"), primary_key=True),
        sa.Column("challenge_code", sa.String, sa.ForeignKey("challenge.code"), primary_key=True),
        sa.Column("followed_ms", sa.BigInteger, nullable=False),
    )
    op.create_index(
        "ix_challenge_follower_challenge_code", "challenge_follower", ["challenge_code"]
    )

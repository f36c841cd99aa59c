"""Live rooms."""

import sqlalchemy as sa
from alembic import op

revision = "0029"
down_revision = "0028"


def upgrade() -> None:
    group = sa.ForeignKey("player_group.code", ondelete="SET NULL")
    op.create_table(
        "room",
        sa.Column("key", sa.String, primary_key=True),
        sa.Column("code", sa.String, nullable=False, unique=True),
        sa.Column("host_id", sa.Integer, sa.ForeignKey("player.id"), index=True),
        sa.Column("group_code", sa.String, group, index=True),
        sa.Column("language", sa.String),
        sa.Column("preset", sa.String),
        sa.Column("collection", sa.String),
        sa.Column("rules", sa.JSON, nullable=False),
        sa.Column("seconds", sa.Integer),
        sa.Column("locked", sa.Boolean, nullable=False),
        sa.Column("revision", sa.Integer, nullable=False),
        sa.Column("created_ms", sa.BigInteger, nullable=False),
        sa.Column("expires_ms", sa.BigInteger, nullable=False, index=True),
    )
    op.create_table(
        "room_member",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("room_key", sa.String, sa.ForeignKey("room.key"), nullable=False),
        sa.Column("player_id", sa.Integer, sa.ForeignKey("player.id"), nullable=False, index=True),
        sa.Column("name", sa.String, nullable=False),
        sa.Column("named_by_host", sa.Boolean, nullable=False),
        sa.Column("presence", sa.String, nullable=False),
        sa.Column("joined_ms", sa.BigInteger, nullable=False),
        sa.UniqueConstraint("room_key", "player_id"),
    )
    op.create_table(
        "room_round",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("room_key", sa.String, sa.ForeignKey("room.key"), nullable=False),
        sa.Column("number", sa.Integer, nullable=False),
        sa.Column("preset", sa.String),
        sa.Column("collection", sa.String),
        sa.Column("topics", sa.String, nullable=False),
        sa.Column("optimum", sa.Double, nullable=False),
        sa.Column("rivals", sa.JSON, nullable=False),
        sa.Column("started_ms", sa.BigInteger, nullable=False),
        sa.Column("deadline_ms", sa.BigInteger, nullable=False),
        sa.UniqueConstraint("room_key", "number"),
    )
    op.create_table(
        "room_game",
        sa.Column("game_id", sa.Integer, sa.ForeignKey("game.id"), primary_key=True),
        sa.Column(
            "round_id", sa.Integer, sa.ForeignKey("room_round.id"), nullable=False, index=True
        ),
        sa.Column("member_id", sa.Integer, sa.ForeignKey("room_member.id"), index=True),
    )

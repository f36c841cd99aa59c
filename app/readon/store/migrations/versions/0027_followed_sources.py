"""The feeds that collections follow, and when their articles arrived."""

import sqlalchemy as sa
from alembic import op

revision = "0027"
down_revision = "0026"


def upgrade() -> None:
    op.add_column("collection", sa.Column("every_s", sa.Integer))
    op.add_column("collection", sa.Column("keep", sa.Integer))
    op.add_column("collection_article", sa.Column("arrived_ms", sa.BigInteger))
    op.add_column("collection_article", sa.Column("published_ms", sa.BigInteger))
    op.create_table(
        "followed_source",
        sa.Column("collection_id", sa.Integer, sa.ForeignKey("collection.id"), primary_key=True),
        sa.Column("number", sa.Integer, primary_key=True),
        sa.Column("address", sa.String, nullable=False),
        sa.Column("moved_to", sa.String),
        sa.Column("public_only", sa.Boolean, nullable=False),
        sa.Column("validators", sa.JSON, nullable=False),
        sa.Column("seen", sa.JSON, nullable=False),
        sa.Column("due_ms", sa.BigInteger),
        sa.Column("held_until_ms", sa.BigInteger, nullable=False),
        sa.Column("tried_ms", sa.BigInteger),
        sa.Column("read_ms", sa.BigInteger),
        sa.Column("failures", sa.Integer, nullable=False),
        sa.Column("problem", sa.String),
        sa.Column("claim", sa.String),
        sa.Column("claimed_until_ms", sa.BigInteger, nullable=False),
    )

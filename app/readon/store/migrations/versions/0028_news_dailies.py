"""Collections with a daily round of their own."""

import sqlalchemy as sa
from alembic import op

revision = "0028"
down_revision = "0027"

# No foreign key points at these tables, so SQLite can rebuild them.
_KEYS = {
    "daily_round": ["day"],
    "daily_attempt": ["player_id", "day"],
    "board_mark": ["day", "name"],
}


def upgrade() -> None:
    for table, key in _KEYS.items():
        op.add_column(table, sa.Column("collection", sa.String, nullable=False, server_default=""))
        with op.batch_alter_table(table, naming_convention={"pk": "%(table_name)s_pkey"}) as batch:
            batch.drop_constraint(f"{table}_pkey", type_="primary")
            batch.create_primary_key(f"{table}_pkey", [*key, "collection"])
    op.create_table(
        "daily_collection",
        sa.Column("name", sa.String, sa.ForeignKey("collection.name"), primary_key=True),
    )
    op.create_table(
        "daily_article",
        sa.Column("collection", sa.String, primary_key=True),
        sa.Column("key", sa.String, primary_key=True),
    )

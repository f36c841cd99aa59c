"""Articles' pictures, and the feeds that show them."""

import sqlalchemy as sa
from alembic import op

revision = "0016"
down_revision = "0015"


def upgrade() -> None:
    op.create_table(
        "picture",
        sa.Column("key", sa.String, primary_key=True),
        sa.Column("width", sa.Integer, nullable=False),
        sa.Column("height", sa.Integer, nullable=False),
        sa.Column("data", sa.LargeBinary, nullable=False),
    )
    op.create_table(
        "feed_picture",
        sa.Column("feed_key", sa.String, sa.ForeignKey("feed.key"), primary_key=True),
        sa.Column("picture_key", sa.String, primary_key=True, index=True),
    )

"""Forms that were sent, with their sealed answers."""

import sqlalchemy as sa
from alembic import op

revision = "0014"
down_revision = "0013"


def upgrade() -> None:
    op.create_table(
        "sending",
        sa.Column("digest", sa.String, primary_key=True),
        sa.Column("at_ms", sa.BigInteger, nullable=False, index=True),
        sa.Column("token_hash", sa.String),
        sa.Column("sealed_answer", sa.LargeBinary),
    )

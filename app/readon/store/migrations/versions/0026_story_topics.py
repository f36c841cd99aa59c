"""The topics of a feed's generated stories, and those that a study deals from."""

import sqlalchemy as sa
from alembic import op

revision = "0026"
down_revision = "0025"


def upgrade() -> None:
    op.add_column("feed", sa.Column("topics", sa.String))
    op.add_column("study", sa.Column("topics", sa.String))

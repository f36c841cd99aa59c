"""Whether a question was shown, and where on its page."""

import sqlalchemy as sa
from alembic import op

revision = "0020"
down_revision = "0019"


def upgrade() -> None:
    op.add_column("answer", sa.Column("shown", sa.Boolean))
    op.add_column("answer", sa.Column("question_order", sa.Integer))

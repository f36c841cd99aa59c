"""Named researchers, what each owns and shares, and each study's log.

The one password becomes that of the administrator "admin", who owns all that is stored.
"""

import sqlalchemy as sa
from alembic import op

revision = "0023"
down_revision = "0022"


def upgrade() -> None:
    for table, column in (
        ("researcher", sa.Column("name", sa.String, nullable=False, server_default="admin")),
        ("researcher", sa.Column("is_admin", sa.Boolean, nullable=False, server_default=sa.true())),
        (
            "researcher",
            sa.Column("disabled", sa.Boolean, nullable=False, server_default=sa.false()),
        ),
        ("researcher_token", _first_researcher("researcher_id")),
        ("researcher_token", sa.Column("made_by", sa.Integer)),
        ("login_attempt", sa.Column("account", sa.String, nullable=False, server_default="")),
        ("study", _first_researcher("owner_id")),
        ("collection", _first_researcher("owner_id")),
    ):
        op.add_column(table, column)
    op.create_index("ix_researcher_name", "researcher", ["name"], unique=True)
    op.create_table(
        "researcher_share",
        sa.Column("kind", sa.String, primary_key=True),
        sa.Column("owned_id", sa.Integer, primary_key=True),
        sa.Column("researcher_id", sa.Integer, sa.ForeignKey("researcher.id"), primary_key=True),
    )
    op.create_table(
        "study_event",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("study_id", sa.Integer, sa.ForeignKey("study.id"), nullable=False),
        sa.Column("at_ms", sa.BigInteger, nullable=False),
        sa.Column("researcher_id", sa.Integer, sa.ForeignKey("researcher.id")),
        sa.Column("action", sa.String, nullable=False),
        sa.Column("detail", sa.String, nullable=False),
        sa.Column("colleague_id", sa.Integer, sa.ForeignKey("researcher.id")),
    )
    op.create_index("ix_study_event_study_id", "study_event", ["study_id"])


def _first_researcher(name: str) -> sa.Column[int]:
    return sa.Column(name, sa.Integer, nullable=False, server_default="1")

"""Refused links, participants over the target, and each version's time to drop out."""

import tomllib

import sqlalchemy as sa
from alembic import op

revision = "0013"
down_revision = "0012"


def upgrade() -> None:
    op.create_table(
        "refused_link",
        sa.Column("study_id", sa.Integer, sa.ForeignKey("study.id"), primary_key=True),
        sa.Column("cause", sa.String, primary_key=True),
        sa.Column("times", sa.Integer, nullable=False),
        sa.Column("last_ms", sa.BigInteger, nullable=False),
    )
    op.add_column(
        "participant",
        sa.Column("over_target", sa.Boolean, nullable=False, server_default=sa.false()),
    )
    op.add_column(
        "study_version",
        sa.Column("dropout_ms", sa.BigInteger, nullable=False, server_default="1800000"),
    )
    versions = sa.table("study_version", *map(sa.column, ("id", "source", "dropout_ms")))
    connection = op.get_bind()
    for id, source in connection.execute(sa.select(versions.c.id, versions.c.source)).all():
        settings = tomllib.loads(source.lstrip("\ufeff"))
        keys = {key.lower().replace("-", "_"): value for key, value in settings.items()}
        dropout_ms = keys.get("dropout_minutes", 30) * 60_000
        connection.execute(
            versions.update().where(versions.c.id == id).values(dropout_ms=dropout_ms)
        )

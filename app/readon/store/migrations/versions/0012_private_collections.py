"""Collections can be private, as those of stored studies now are. Snapshots get a hash."""

import hashlib
import json
import zlib

import sqlalchemy as sa
from alembic import op

revision = "0012"
down_revision = "0011"


def upgrade() -> None:
    op.add_column("collection", sa.Column("private", sa.Boolean))
    op.add_column(
        "collection", sa.Column("in_study", sa.Boolean, nullable=False, server_default=sa.false())
    )
    op.add_column("study_version", sa.Column("materials_hash", sa.String))
    versions = sa.table(
        "study_version",
        sa.column("id"),
        sa.column("materials", sa.LargeBinary),
        sa.column("materials_hash"),
    )
    collections = sa.table("collection", sa.column("name"), sa.column("in_study", sa.Boolean))
    connection = op.get_bind()
    for id in connection.scalars(sa.select(versions.c.id)).all():  # One snapshot at a time.
        this = versions.c.id == id
        if materials := connection.scalar(sa.select(versions.c.materials).where(this)):
            snapshot = zlib.decompress(materials)
            digest = hashlib.sha256(snapshot).hexdigest()
            connection.execute(versions.update().where(this).values(materials_hash=digest))
            used = collections.c.name.in_(list(json.loads(snapshot)))
            connection.execute(collections.update().where(used).values(in_study=True))

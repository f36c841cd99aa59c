"""Brings a database up to the current format."""

from pathlib import Path

from sqlalchemy import Connection, inspect

from readon.errors import InputError

MIGRATIONS = Path(__file__).parents[1] / "migrations"


def revisions() -> list[str]:
    """Oldest first. Read from the file names, so that a usual start does not load Alembic."""
    return sorted(path.name[:4] for path in (MIGRATIONS / "versions").glob("[0-9]*.py"))


def stored_revision(connection: Connection) -> str | None:
    if not inspect(connection).has_table("alembic_version"):
        return None
    return connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()


def is_behind(connection: Connection, revision: str | None = None) -> bool:
    """Whether `upgrade` has work to do. It only reads, and refuses a newer format."""
    known, current = revisions(), stored_revision(connection)
    if current is not None and current not in known:
        raise InputError(f"its format ({current}) is from a newer Read On; upgrade this program")
    return current != (revision or known[-1])


def upgrade(connection: Connection, revision: str | None = None) -> None:
    """Migrate inside the caller's write transaction, so that two servers cannot both do it."""
    if not is_behind(connection, revision):
        return

    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    command.upgrade(config, revision or revisions()[-1])

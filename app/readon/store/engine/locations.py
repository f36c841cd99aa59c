"""Reads where a database is, and names it without its password."""

from pathlib import Path

from sqlalchemy import URL, exc, make_url

from readon.errors import InputError

_KINDS = {
    "sqlite": "sqlite",
    "sqlite+pysqlite": "sqlite",
    "postgres": "postgresql",
    "postgresql": "postgresql",
    "postgresql+psycopg": "postgresql",
}
_ESCAPES = "in a password, write @ as %40, / as %2F and ? as %3F"


def database_url(location: str | Path) -> URL:
    """A URL whose `drivername` is "sqlite" or "postgresql". No message repeats `location`."""
    url = _parse(str(location))
    kind = _KINDS.get(url.drivername.lower())
    if kind is None:
        raise InputError(f"the database must be SQLite or PostgreSQL, not {url.drivername}")
    if kind == "sqlite" and url.database in (None, "", ":memory:"):
        raise InputError("the database must be a file: one in memory would lose every game")
    if kind == "postgresql":
        # Part of the password would be taken for a host or a name, and appear in messages.
        if str(location).count("@") > 1 and "@" in f"{url.host}{url.database}{list(url.query)}":
            raise InputError(f"the database's URL has more than one @; {_ESCAPES}")
        if not url.database:
            raise InputError("the database's URL must end in its name: postgresql://USER@HOST/NAME")
    return url.set(drivername=kind)


def database_name(url: URL) -> str:
    """For messages and logs. A URL's options are left out, since they too can hold a password."""
    if url.drivername == "sqlite":
        return url.database or ""
    return str(URL.create(url.drivername, url.username, None, url.host, url.port, url.database))


def _parse(location: str) -> URL:
    if "://" in location:
        try:
            return make_url(location.strip())
        except (exc.ArgumentError, ValueError):
            raise InputError("the database is neither a file path nor a database URL") from None
    # Taken for a path, these would quietly start an empty SQLite file named after the password.
    if location.lower().startswith(("postgres:", "postgresql:", "host=", "dbname=")):
        raise InputError("write a PostgreSQL database as postgresql://USER:PASSWORD@HOST/NAME")
    return URL.create("sqlite", database=str(Path(location).expanduser()))

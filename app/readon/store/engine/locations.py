"""Reads where a database is, and names it without its password."""

import re
from pathlib import Path
from urllib.parse import quote, unquote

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
_NO_URL = "the database is neither a file path nor a database URL"
# SQLAlchemy's own parser knows one host and no socket folder, so libpq's grammar is read here.
_POSTGRES_URL = re.compile(
    r"""[\w+]+://
    (?: (?! [^/@]* (?:/[^?@]*)? \? \w+= [^@]* @ [^/]* \Z )  # This @ is in an option's value.
        (?P<user>[^:/]*) (?: :(?P<password>[^@]*) )? @ )?
    (?P<servers>[^/?]*) (?: /(?P<name>[^?]*) )? (?: \?(?P<options>.*) )?""",
    re.VERBOSE | re.DOTALL,
)


def database_url(location: str | Path) -> URL:
    """A URL whose `drivername` is "sqlite" or "postgresql". No message repeats `location`."""
    written = str(location)
    if "://" not in written:
        return _naming_a_file(_path_url(written))
    written = written.strip()
    scheme = written.partition("://")[0]
    if not re.fullmatch(r"[\w+]+", scheme):
        raise InputError(_NO_URL)
    if (kind := _KINDS.get(scheme.lower())) is None:
        raise InputError(f"the database must be SQLite or PostgreSQL, not {scheme}")
    if kind == "postgresql":
        return _postgres_url(written)
    try:
        url = make_url(written)
    except (exc.ArgumentError, ValueError):
        raise InputError(_NO_URL) from None
    return _naming_a_file(url.set(drivername=kind))


def database_name(url: URL) -> str:
    """For messages and logs. A URL's options are left out, since they too can hold a password."""
    if url.drivername == "sqlite":
        return url.database or ""
    hosts = ",".join(url.normalized_query.get("host", [url.host or ""])).split(",")
    ports = ",".join(url.normalized_query.get("port", [str(url.port or "")])).split(",")
    servers = ",".join(map(_server_name, hosts, ports + [""] * len(hosts)))
    user = f"{quote(url.username, safe='')}@" if url.username else ""
    return f"postgresql://{user}{servers}/{url.database}"


def _server_name(host: str, port: str) -> str:
    shown = f"[{host}]" if host.count(":") > 1 else quote(host, safe=":")
    return f"{shown}:{port}" if port else shown


def _path_url(path: str) -> URL:
    # Taken for a path, these would quietly start an empty SQLite file named after the password.
    if path.lower().startswith(("postgres:", "postgresql:", "host=", "dbname=")):
        raise InputError("write a PostgreSQL database as postgresql://USER:PASSWORD@HOST/NAME")
    return URL.create("sqlite", database=str(Path(path).expanduser()))


def _naming_a_file(url: URL) -> URL:
    if url.database in (None, "", ":memory:"):
        raise InputError("the database must be a file: one in memory would lose every game")
    return url


def _postgres_url(written: str) -> URL:
    if not (parts := _POSTGRES_URL.fullmatch(written)):
        raise InputError(_NO_URL)
    options = _options(parts["options"] or "")
    # Part of the password would be taken for a host or a name, and appear in messages.
    if written.count("@") > 1 and "@" in f"{parts['servers']}{parts['name']}{list(options)}":
        raise InputError(f"the database's URL has more than one @; {_ESCAPES}")
    name = options.pop("dbname", None) or unquote(parts["name"] or "")
    if not name:
        raise InputError("the database's URL must end in its name: postgresql://USER@HOST/NAME")
    hosts, ports = _servers(parts["servers"], options.pop("host", ""), options.pop("port", ""))
    user, password = (parts[part] and unquote(parts[part]) for part in ("user", "password"))
    url = URL.create("postgresql", user, password, database=name, query=options)
    if len(hosts) == 1 and "/" not in hosts[0]:
        return url.set(host=hosts[0] or None, port=int(ports[0]) if ports[0] else None)
    lists = {"host": ",".join(hosts)} | ({"port": ",".join(ports)} if any(ports) else {})
    return url.update_query_dict(lists)


def _options(query: str) -> dict[str, str]:
    options: dict[str, str] = {}
    for pair in query.split("&"):
        name, _, value = pair.partition("=")
        # To libpq a + is itself. In `options`, that would be an error where a space is meant.
        if name == "options" and "%20" not in value:
            value = value.replace("+", " ")
        if name in ("host", "port") and name in options:  # SQLAlchemy's way to list servers.
            options[name] += f",{unquote(value)}"
        elif value:
            options[unquote(name)] = unquote(value)
    return options


def _servers(listed: str, host_option: str, port_option: str) -> tuple[list[str], list[str]]:
    """A port for each host, and "" for a default. As in libpq, the options win."""
    servers = [(unquote(host), port) for host, port in map(_server, listed.split(","))]
    ports = [port for _, port in servers]
    if host_option:
        # There, an IPv6 address or a folder may have colons of its own.
        servers = [
            _server(each) if each.count(":") == 1 and "/" not in each else (each, "")
            for each in host_option.split(",")
        ]
    if port_option:
        ports = port_option.split(",")
    elif any(port for _, port in servers):
        ports = [port for _, port in servers]
    if not all(re.fullmatch(r"[0-9]{0,5}", port) for port in ports):
        raise InputError(f"{_NO_URL}: a port must be a number")
    if len(ports) not in (1, len(servers)):
        raise InputError("the database's URL must have one port, or one for each host")
    return [host for host, _ in servers], ports * (len(servers) // len(ports))


def _server(written: str) -> tuple[str, str]:
    if written.startswith("["):
        host, _, port = written[1:].partition("]")
        return host, port.removeprefix(":")
    host, _, port = written.partition(":")
    return host, port

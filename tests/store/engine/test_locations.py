"""PostgreSQL's URLs mean to us what they mean to libpq."""

from contextlib import closing

import pytest
from psycopg.conninfo import conninfo_to_dict

from readon.errors import InputError
from readon.store.engine.database import Database
from readon.store.engine.locations import database_name, database_url
from readon.store.engine.postgres import Dialect
from tests.support.server import free_port


def given_to_the_driver(location):
    _, given = Dialect().create_connect_args(database_url(location))
    return {name: str(value) for name, value in given.items()}


@pytest.mark.parametrize(
    "location",
    [
        "postgresql://ann:p%40ss@one:5433/games",
        "postgresql://ann@one:5432,two:5433/games?target_session_attrs=read-write",
        "postgresql://one,two/games",
        "postgresql://one,two:5433/games",
        "postgresql://[::1]:5433,[2001:db8::2]:5434/games",
        "postgresql://[::1]/games",
        "postgresql://%2Fvar%2Frun%2Fpostgresql/games",
        "postgresql://ann@%2Ftmp%2Fmy%20sockets:5433/games",
        "postgresql://:5433/games?host=/tmp",
        "postgresql:///games?host=::1",
        "postgresql://one/games?host=two&port=5433",
        "postgres://one/my%20games",
        "postgresql://one?dbname=games",
        "postgresql://one:5432/games?user=ann@example.org",
        "postgresql://one/games?password=a+b&options=-c%20timezone%3D+1",
    ],
)
def test_a_url_is_read_as_libpq_reads_it(location):
    assert given_to_the_driver(location) == conninfo_to_dict(location)


@pytest.mark.parametrize(
    ("options", "read"),
    [
        ("host=one,two&port=5433", {"host": "one,two", "port": "5433,5433"}),
        ("host=one:1&host=two:2", {"host": "one,two", "port": "1,2"}),
        ("options=-c+jit%3Doff", {"options": "-c jit=off"}),
    ],
)
def test_one_port_serves_all_hosts_and_sqlalchemys_spellings_hold(options, read):
    assert given_to_the_driver(f"postgresql:///games?{options}") == read | {"dbname": "games"}


@pytest.mark.parametrize("servers", ["one:1,two:2", "[::1]:5433", "%2Ftmp:5433", "one,two", ""])
def test_a_name_has_every_server_and_no_password(servers):
    url = database_url(f"postgresql://ann:secret@{servers}/games?sslpassword=secret")
    assert database_name(url) == f"postgresql://ann@{servers}/games"


@pytest.mark.parametrize(
    ("location", "cause"),
    [
        ("postgresql://one:1,two:secret/games", "a port must be a number"),
        ("postgresql:///games?host=one,two,three&port=1,2", "one port, or one for each host"),
    ],
)
def test_bad_ports_are_refused_without_being_repeated(location, cause):
    with pytest.raises(InputError, match=cause) as refused:
        database_url(location)
    assert "secret" not in str(refused.value)


@pytest.mark.databases("postgres")
def test_the_second_host_is_used_when_the_first_is_down(db):
    with closing(Database(db.replace("@", f"@127.0.0.1:{free_port()},"))) as database:
        database.check()

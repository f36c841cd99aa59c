"""A private PostgreSQL on a loopback port, for tests and benchmarks."""

import itertools
import os
import pwd
import shutil
import signal
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from readon.store.engine.database import Database
from tests.support.server import START_WAIT_S, free_port

PASSWORD = "sesame-0pen"
_INSTALLS = ("usr/lib/postgresql/*", "usr/pgsql-*", "opt/homebrew/opt/postgresql*")


def programs():
    """The folder of PostgreSQL's server programs, or None."""
    if named := os.environ.get("READON_POSTGRES_BIN"):
        found = [Path(named, "initdb")]
    elif on_path := shutil.which("initdb"):
        found = [Path(on_path).resolve()]
    else:
        found = [path for place in _INSTALLS for path in Path("/").glob(f"{place}/bin/initdb")]
    return max((path.parent for path in found if path.exists()), default=None)


class PostgresUrl(str):
    """Like a database file's path it has a `parent`: a folder for logs and other files."""

    parent: Path


class Postgres:
    """`with Postgres() as cluster: url = cluster.create()`. Benchmarks want it `durable`."""

    def __init__(self, durable=False):
        self.programs, self.port, self.process = programs(), free_port(), None
        # Not under pytest's folder, which other users cannot enter.
        self.folder = Path(tempfile.mkdtemp(prefix="readon-postgres-"))
        self.log = self.folder / "log"
        self._settings = {
            "listen_addresses": "127.0.0.1",
            "port": self.port,
            "unix_socket_directories": "",
            "fsync": "on" if durable else "off",  # Off, it still survives a killed process.
        }
        self._numbers = itertools.count()
        self._has_template = False
        self._as_owner = {"cwd": self.folder}
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root.
            user = pwd.getpwnam("nobody")
            os.chown(self.folder, user.pw_uid, user.pw_gid)
            self._as_owner |= {"user": user.pw_uid, "group": user.pw_gid, "extra_groups": []}

    def url(self, name):
        return f"postgresql://readon:{PASSWORD}@127.0.0.1:{self.port}/{name}"

    def create(self, folder=None, *, migrated=True):
        """The URL of a new database: with empty tables, or with none."""
        if migrated and not self._has_template:
            self.run("CREATE DATABASE migrated")
            Database(self.url("migrated")).close()
            self._has_template = True
        name = f"readon{next(self._numbers)}"
        self.run(f"CREATE DATABASE {name} TEMPLATE {'migrated' if migrated else 'template1'}")
        url = PostgresUrl(self.url(name))
        url.parent = Path(folder or self.folder)
        return url

    @contextmanager
    def database(self, folder=None, *, migrated=True):
        url = self.create(folder, migrated=migrated)
        yield url
        self.run(f"DROP DATABASE {url.rpartition('/')[2]} WITH (FORCE)")

    def run(self, statement):
        import psycopg

        with psycopg.connect(self.url("postgres"), autocommit=True) as connection:
            connection.execute(statement)

    def start(self):
        import psycopg

        if not (self.folder / "data").exists():
            self._initialise()
        settings = [f"--{name}={value}" for name, value in self._settings.items()]
        deadline = time.monotonic() + START_WAIT_S
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(
                [self.programs / "postgres", "-D", "data", *settings],
                stdout=log,
                stderr=log,
                **self._as_owner,
            )
        while self.process.poll() is None and time.monotonic() < deadline:
            try:
                self.run("SELECT 1")
                return self
            except psycopg.OperationalError:
                time.sleep(0.05)
        self.kill()
        raise RuntimeError(f"PostgreSQL did not start:\n{self.log.read_text()}")

    def stop(self, how=signal.SIGINT):
        """A fast shutdown, which cuts every connection."""
        if self.process and self.process.poll() is None:
            self.process.send_signal(how)
            self.process.wait(timeout=60)

    def kill(self):
        """As in a crash: the next start has to replay the log."""
        self.stop(signal.SIGQUIT)

    def restart(self):
        self.kill()
        self.start()

    def _initialise(self):
        secret = self.folder / "password"
        secret.write_text(PASSWORD)
        secret.chmod(0o644)
        command = [self.programs / "initdb", "data", "--username=readon", "--pwfile=password"]
        command += ["--auth=scram-sha-256", "--encoding=UTF8", "--locale=C", "--no-sync"]
        # Where it can, it sorts text as a language does: real servers do, and SQLite does not.
        for more in (["--locale-provider=icu", "--icu-locale=en"], []):
            done = subprocess.run(command + more, capture_output=True, text=True, **self._as_owner)
            if done.returncode == 0:
                return
        raise RuntimeError(f"initdb failed:\n{done.stderr}")

    def __enter__(self):
        try:
            return self.start()
        except BaseException:
            self.__exit__()
            raise

    def __exit__(self, *_):
        self.kill()
        shutil.rmtree(self.folder)

"""Ways in which a database stops taking writes. Each lasts for a `with` block."""

import errno
import resource
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.support.databases import connect, is_postgres, table_names
from tests.support.traffic import wait_until

DISK_BYTES = 32 * 2**20


@contextmanager
def locked(db):
    """As when someone leaves a transaction open in a database shell."""
    with connect(db) as other_program:
        if is_postgres(db):
            tables = table_names(db)
            wait_until(lambda: _lock_all_or_none(other_program, tables), "the tables' locks")
        else:
            other_program.execute("BEGIN EXCLUSIVE")
        yield


def _lock_all_or_none(connection, tables):
    """It never waits: with some tables held, it could deadlock with a writer that holds another."""
    from psycopg.errors import LockNotAvailable

    names = ", ".join(f'"{name}"' for name in tables)
    try:
        connection.execute(f"BEGIN; LOCK TABLE {names} IN EXCLUSIVE MODE NOWAIT")
    except LockNotAvailable:
        connection.execute("ROLLBACK")
        return False
    return True


@contextmanager
def small_disk():
    """A file system in memory, so that filling it harms nothing else."""
    with tempfile.TemporaryDirectory(prefix="readon-disk-") as folder:
        mount = ["mount", "-t", "tmpfs", "-o", f"size={DISK_BYTES},mode=755", "tmpfs", folder]
        if subprocess.run(mount, capture_output=True).returncode:
            pytest.skip("this user may not mount a tmpfs; the file-size limit stands in for it")
        try:
            yield Path(folder)
        finally:
            subprocess.run(["umount", "--lazy", folder], check=True)


@contextmanager
def filled(disk):
    filler = disk / "filler"
    with filler.open("wb", buffering=0) as file, pytest.raises(OSError) as refusal:
        for _ in range(DISK_BYTES // 2**16 + 2):
            file.write(bytes(2**16))
    assert refusal.value.errno == errno.ENOSPC
    yield
    filler.unlink()


@contextmanager
def unable_to_write(server):
    """Every write to a file fails, the log's too."""
    if not hasattr(resource, "prlimit"):
        pytest.skip("only Linux can limit a running process")
    soft, hard = resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (0, hard))
    yield
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (soft, hard))


@contextmanager
def down(cluster, stop):
    stop()
    yield
    cluster.start()

import subprocess
import sys

from readon.store.engine.database import Database
from tests.support.databases import table_names

LOADED = """
import readon.store.tables.players
from sqlmodel import SQLModel
print(*sorted(SQLModel.metadata.tables))
"""


def test_importing_one_table_declares_all_that_erasure_must_walk(tmp_path):
    Database(db := tmp_path / "readon.db").close()
    declared = subprocess.check_output([sys.executable, "-c", LOADED], text=True).split()
    assert declared == [name for name in table_names(db) if name != "alembic_version"]

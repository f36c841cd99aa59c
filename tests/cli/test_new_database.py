import sys

import pytest

from tests.support.server import Server

SAYS_WHAT_IT_LOADED = """
import atexit, sys
from readon.cli.main import main
atexit.register(lambda: print("alembic loaded:", "alembic" in sys.modules))
main()
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks for it")
def test_a_server_on_a_new_file_does_not_keep_the_migration_tool(tmp_path):
    command = (sys.executable, "-c", SAYS_WHAT_IT_LOADED)
    with Server(tmp_path / "new.db", command=command) as server:
        server.stop()
    assert "alembic loaded: False" in server.log.read_text()

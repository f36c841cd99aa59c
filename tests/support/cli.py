import os
import subprocess
from pathlib import Path
from tempfile import TemporaryFile

from tests.support.forking import READON, start


def readon(*arguments, db=None, stdin=None):
    """Run the real command, in a process of its own."""
    command = [*READON, *arguments]
    env = os.environ | ({"READON_DB": str(db)} if db else {})
    with _text_file() as given, _text_file() as out, _text_file() as error:
        given.write(stdin or "")
        given.seek(0)
        process = start(command, env=env, cwd=Path.cwd(), stdin=given, stdout=out, stderr=error)
        try:
            process.wait(timeout=300)
        finally:
            process.kill()
            process.wait()
        out.seek(0)
        error.seek(0)
        return subprocess.CompletedProcess(command, process.returncode, out.read(), error.read())


def _text_file():
    return TemporaryFile("w+", encoding="utf-8")

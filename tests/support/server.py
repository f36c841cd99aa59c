"""A real server process on a loopback port, for tests and benchmarks."""

import os
import signal
import socket
import ssl
import time
from contextlib import suppress
from pathlib import Path

import httpx2

from tests.support.forking import READON, start

START_WAIT_S = 60
NO_CERTIFICATES = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)  # They are slow to load.


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


class Server:
    def __init__(self, db, *arguments, command=READON, env=None):
        """`db` is a file's path, or a `PostgresUrl` of tests.support.postgres."""
        self.db, self.port = db if "://" in str(db) else Path(db), free_port()
        self.folder = self.db.parent
        self.url = f"http://127.0.0.1:{self.port}"
        self.log = self.folder / f"readon.{self.port}.log"
        self.env = os.environ | {"READON_DB": str(db)} | (env or {})
        self.command = [*command, "serve", "--port", str(self.port), *arguments]
        self.process = None

    def start(self):
        with self.log.open("ab") as log, Path(os.devnull).open("rb") as nothing:
            self.process = start(
                self.command, env=self.env, cwd=self.folder, stdin=nothing, stdout=log, stderr=log
            )
        deadline = time.monotonic() + START_WAIT_S
        with httpx2.Client(trust_env=False, verify=NO_CERTIFICATES) as http:
            while self.process.poll() is None and time.monotonic() < deadline:
                try:
                    if http.get(f"{self.url}/healthz").status_code == 200:
                        return self
                except httpx2.TransportError:
                    time.sleep(0.05)
        self.kill()
        raise RuntimeError(f"The server did not start:\n{self.log.read_text()}")

    def stop(self, how=signal.SIGTERM):
        if self.process and self.process.poll() is None:
            with suppress(ProcessLookupError):  # It may just have ended by itself.
                os.killpg(self.process.pid, how)
            self.process.wait(timeout=30)

    def kill(self):
        self.stop(signal.SIGKILL)

    def restart(self):
        """As after a crash: the process gets no chance to tidy up."""
        self.kill()
        self.start()

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.kill()

"""Starts `readon` by forking a process that has done the slow imports, which saves a second or two.

The child is a process like any other: it has its own arguments, environment, files, signals and
exit status, and it runs `readon.__main__`. Outside `forked_starts`, as in benchmarks, and for any
other command, `start` is a plain `Popen`. Run as a script, this file is the parent of the forks.
"""

import gc
import importlib
import itertools
import json
import os
import runpy
import select
import signal
import socket
import subprocess
import sys
import threading
from contextlib import contextmanager, suppress

READON = (sys.executable, "-m", "readon")
_LIBRARIES = (
    *("alembic.command", "numpy", "pydantic_settings", "sqlalchemy.dialects.postgresql"),
    *("sqlalchemy.dialects.sqlite", "sqlmodel", "typer"),
)
# Other commands import the product themselves, so that one that lacks an import still fails.
_IMPORTS = {"serve": (*_LIBRARIES, "uvicorn", "readon.web.app"), "other": _LIBRARIES}
_READ_AT_START = ("PYTHON", "LANG", "LC_", "TZ")  # By the interpreter: too early for a fork.
_MESSAGE_BYTES = 2**20
_parents = {}


@contextmanager
def forked_starts():
    """Two parents of each kind take turns, so that consecutive runs hash strings differently."""
    pairs = {kind: (_Parent(names), _Parent(names)) for kind, names in _IMPORTS.items()}
    if sys.platform == "linux":  # Elsewhere system libraries may not survive a fork.
        _parents.update({kind: itertools.cycle(pair) for kind, pair in pairs.items()})
    try:
        yield
    finally:
        _parents.clear()
        for parent in itertools.chain(*pairs.values()):
            parent.close()


def start(command, *, env, cwd, stdin, stdout, stderr):
    """A process that leads a new session. Its three streams are open files."""
    command = [str(part) for part in command]
    if _parents and tuple(command[: len(READON)]) == READON:
        arguments = command[len(READON) :]
        parent = next(_parents["serve" if arguments[:1] == ["serve"] else "other"])
        if _read_at_start(env) == _read_at_start(parent.env):
            return parent.fork(arguments, env, cwd, (stdin, stdout, stderr))
    return subprocess.Popen(
        command, env=env, cwd=cwd, stdin=stdin, stdout=stdout, stderr=stderr, start_new_session=True
    )


def _read_at_start(env):
    return {name: value for name, value in env.items() if name.startswith(_READ_AT_START)}


class _Parent:
    """It starts when it is first needed, and ends when its socket closes."""

    def __init__(self, imports):
        self.env, self._imports = dict(os.environ), imports
        self._process = self._socket = None
        self._starting = threading.Lock()

    def fork(self, arguments, env, cwd, streams):
        with self._starting:
            if self._process is None:
                self._start()
        request = json.dumps([arguments, env, str(cwd)], default=os.fspath).encode()
        ours, theirs = os.pipe()
        socket.send_fds(self._socket, [request], [theirs, *(each.fileno() for each in streams)])
        os.close(theirs)
        return _Fork(arguments, ours)

    def _start(self):
        self._socket, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-P", __file__, str(theirs.fileno()), *self._imports],
                env=self.env,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                start_new_session=True,
            )

    def close(self):
        if self._process:
            self._socket.close()
            self._process.wait(timeout=60)


class _Fork:
    """The part of `Popen` that tests use. A pipe reports the process id, then the exit status."""

    def __init__(self, arguments, reports):
        self.args, self._reports, self.returncode = arguments, reports, None
        self.pid = self._next_report()

    def _next_report(self):
        if not (report := os.read(self._reports, 4)):
            raise RuntimeError("The parent of the forks failed: see the captured standard error.")
        return int.from_bytes(report, signed=True)

    def poll(self):
        with suppress(subprocess.TimeoutExpired):
            self.wait(0)
        return self.returncode

    def wait(self, timeout=None):
        if self.returncode is None:
            ready = select.poll()
            ready.register(self._reports, select.POLLIN)
            if not ready.poll(None if timeout is None else timeout * 1000):
                raise subprocess.TimeoutExpired(self.args, timeout)
            self.returncode = self._next_report()
            os.close(self._reports)
        return self.returncode

    def send_signal(self, number):
        if self.poll() is None:
            with suppress(ProcessLookupError):
                os.kill(self.pid, number)

    def terminate(self):
        self.send_signal(signal.SIGTERM)

    def kill(self):
        self.send_signal(signal.SIGKILL)


def _fork_for_each_request(requests):
    """Returns only in a fork, with its request and file descriptors."""
    with requests:
        while True:
            request, descriptors, _, _ = socket.recv_fds(requests, _MESSAGE_BYTES, 4)
            with suppress(ChildProcessError):
                while os.waitpid(-1, os.WNOHANG)[0]:
                    pass
            if not request:
                os._exit(0)
            if os.fork() == 0:
                return json.loads(request), descriptors
            for descriptor in descriptors:
                os.close(descriptor)


def _run(arguments, env, cwd, reports, *streams):
    """Forks once more, since only a process's parent can learn how it ended."""

    def report(number):
        os.write(reports, number.to_bytes(4, signed=True))

    if child := os.fork():
        with suppress(BrokenPipeError):
            report(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
        os._exit(0)
    os.setsid()
    report(os.getpid())
    os.close(reports)
    for number, stream in enumerate(streams):
        os.dup2(stream, number)
        os.close(stream)
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(env)
    sys.path.insert(0, cwd)  # As `python -m` does.
    sys.argv[1:] = arguments
    runpy.run_module("readon", run_name="__main__", alter_sys=True)


if __name__ == "__main__":
    gc.disable()
    for name in sys.argv[2:]:
        importlib.import_module(name)
    gc.freeze()
    gc.enable()
    request, descriptors = _fork_for_each_request(socket.socket(fileno=int(sys.argv[1])))
    _run(*request, *descriptors)

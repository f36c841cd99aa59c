"""A strategy in another process, as a reader in this one, with a watch on its time and output."""

import json
import os
import pickle
import re
import signal
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from threading import Event, Thread
from typing import IO, Any

from readon.game.moves import Move, ReadPart, Resume
from readon.game.observation import Observation
from readon.lab.contest.faults import Allowance, Faulted, StrategyFault
from readon.lab.contest.hand_ins import HandIn, copy_for_playing, printable
from readon.lab.own_strategy import innermost_own

_START_SECONDS = 120  # For Python and Read On to load, which is not the strategy's time.
_GRACE_SECONDS = 2  # The process's own alarm comes first, since that tells the line.
_WATCH_SECONDS = 0.05
_ANSWER_BYTES = 10_000
_GARBLED = StrategyFault("illegal", "sent something that is not a move")
_WHOLE_MOVES = {f'["move", "{move}"]\n'.encode(): ["move", move] for move in Move}


@dataclass(repr=False)
class _Shown:
    """An answer that is no move, as its own process wrote it."""

    text: str

    def __repr__(self) -> str:
        return self.text


class RemoteReader:
    """Any method may raise Faulted."""

    def __init__(
        self, process: subprocess.Popen[bytes], printed: IO[bytes], stack: Path, allowed: Allowance
    ) -> None:
        assert process.stdin and process.stdout
        self._process, self._requests, self._answers = process, process.stdin, process.stdout
        self._printed, self._stack, self._allowed = printed, stack, allowed
        self._pickler = pickle.Pickler(self._requests)
        self._deadline: float | None = None
        self._stopped_for: tuple[str, str] | None = None
        self.takes_g = self.echo = False
        self.moves = 0
        self.seen: Observation | None = None
        self.returned_at: list[Any] = []  # The last move's file and line, in a traced game.

    def load(self, name: str, copy: Path | None, g: Fraction | None) -> None:
        allowed = self._allowed
        self._send((name, copy, g, allowed, str(self._stack)))
        self._receive(_START_SECONDS)
        match self._receive(allowed.move_seconds):
            case ["loaded", bool(takes_g)]:
                self.takes_g = takes_g
            case _:
                raise Faulted(_GARBLED)
        self.clear_printed()

    def begin(self, rng: Random, *, traced: bool = False) -> None:
        if self.seen is not None:
            self._send(None)
        self.moves, self.seen, self._pickler = 0, None, pickle.Pickler(self._requests)
        self._ask((rng, traced))

    def choose(self, seen: Observation) -> Any:
        self.moves, self.seen = self.moves + 1, seen
        answer = self._ask(seen)
        self.returned_at = answer[2:]
        with suppress(ValueError, ZeroDivisionError):
            match answer[:2]:
                case ["move", str(name)]:
                    return Move(name)
                case ["part", str(part)]:
                    return ReadPart(Fraction(*map(int, part.split("/", 1))))
                case ["resume", int(article)]:
                    return Resume(article)
                case ["other", str(shown)]:
                    return _Shown(printable(shown))
        raise Faulted(_GARBLED)

    def clear_printed(self) -> None:
        if flood := self._flood():
            raise Faulted(StrategyFault(*flood))
        if self._printed.seek(0, os.SEEK_END):
            if self.echo:
                self._printed.seek(0)
                sys.stderr.write(self._printed.read().decode(errors="replace"))
            self._printed.truncate(0)
            self._printed.seek(0)

    def watch(self, done: Event) -> None:
        while not done.wait(_WATCH_SECONDS):
            deadline = self._deadline
            late = deadline is not None and time.monotonic() > deadline
            if reason := self._flood() or (self._hang() if late else None):
                self._stopped_for = reason
                if sys.platform != "win32":
                    self._process.send_signal(signal.SIGALRM)  # It writes where it stands.
                    done.wait(10 * _WATCH_SECONDS)
                self.kill()
                return

    def kill(self) -> None:
        if sys.platform != "win32":  # With whatever it has started.
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._process.pid, signal.SIGKILL)
        self._process.kill()

    def _ask(self, request: object) -> list[Any]:
        seconds = self._allowed.move_seconds
        self._deadline = time.monotonic() + seconds + _GRACE_SECONDS  # A full pipe blocks too.
        self._send(request)
        return self._receive(seconds)

    def _send(self, request: object) -> None:
        with suppress(OSError):  # It has ended, and the next read finds out why.
            self._pickler.dump(request)
            self._requests.flush()

    def _receive(self, seconds: float) -> list[Any]:
        self._deadline = time.monotonic() + seconds + _GRACE_SECONDS
        if not (line := self._answers.readline(_ANSWER_BYTES)):
            raise Faulted(self._ending())
        self._deadline = None
        try:
            answer = _WHOLE_MOVES.get(line) or json.loads(line)
        except (ValueError, RecursionError):
            raise Faulted(_GARBLED) from None
        match answer:
            case ["fault", "memory", _, str() | None as file, int() | None as number]:
                size = self._allowed.memory_bytes
                reason = f"needed more than {size // 10**6:,} MB" if size else "ran out"
                fault = StrategyFault("memory", f"{reason} of memory")
            case ["fault", str(kind), str(text), str() | None as file, int() | None as number]:
                fault = StrategyFault(kind, printable(text))
            case list():
                return answer
            case _:
                raise Faulted(_GARBLED)
        raise Faulted(fault._replace(file=file and printable(file), line=number))

    def _flood(self) -> tuple[str, str] | None:
        size = self._allowed.printed_bytes
        if os.fstat(self._printed.fileno()).st_size > size:
            return "flooded", f"printed more than {size // 10**6} MB"
        return None

    def _hang(self) -> tuple[str, str]:
        return "hung", f"gave no answer within {self._allowed.move_seconds:g} s"

    def _ending(self) -> StrategyFault:
        status = self._process.wait()
        if self._stopped_for:
            kind, reason = self._stopped_for
        elif status >= 0:
            kind, reason = "exited", f"ended its process with status {status}"
        elif -status == signal.SIGALRM:
            kind, reason = self._hang()
        else:
            kind, reason = "exited", f"was ended by the system: {signal.strsignal(-status)}"
        frames = re.findall(r'File "(.*)", line (\d+)', self._stack.read_text(errors="replace"))
        place = innermost_own([(_unescaped(file), int(line)) for file, line in reversed(frames)])
        if place is None:
            return StrategyFault(kind, reason)
        return StrategyFault(kind, reason, printable(place[0]), place[1])


def _unescaped(path: str) -> str:
    """faulthandler writes ASCII only."""
    escape = r"\\(x[0-9a-f]{2}|u[0-9a-f]{4}|U000[0-9a-f]{5})"
    return re.sub(escape, lambda found: chr(int(found[1][1:], 16)), path)


@contextmanager
def remote_reader(
    hand_in: HandIn, g: Fraction | None, allowed: Allowance, under: Path, *, echo: bool
) -> Iterator[RemoteReader]:
    """Its files go in the folder `under`. With `echo`, what it prints goes to standard error."""
    with ExitStack() as cleanup:
        scratch = Path(
            cleanup.enter_context(TemporaryDirectory(dir=under, ignore_cleanup_errors=True))
        )
        (stack := scratch / "stack").touch()
        (folder := scratch / "files").mkdir()
        try:
            copy = hand_in.path and copy_for_playing(hand_in.path, folder)
        except OSError as error:
            raise Faulted(StrategyFault("raised", f"cannot be read: {error.strerror}")) from None
        printed = cleanup.enter_context((scratch / "printed").open("a+b", buffering=0))
        process = subprocess.Popen(
            [sys.executable, "-P", "-u", "-m", "readon.lab.contest.seat"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=printed,
            cwd=folder if copy else None,
            env=_environment(),
            start_new_session=True,
        )
        reader, done = RemoteReader(process, printed, stack, allowed), Event()
        reader.echo = echo
        watcher = Thread(target=reader.watch, args=(done,), daemon=True)
        watcher.start()
        try:
            reader.load(hand_in.name, copy, g)
            yield reader
        finally:
            done.set()
            watcher.join()
            reader.kill()
            with suppress(OSError):  # Closing flushes into a pipe that nobody reads.
                process.__exit__(None, None, None)
            process.wait()
            with suppress(Faulted):
                reader.clear_printed()


def _environment() -> dict[str, str]:
    """Read On as we found it, one thread for NumPy, and the same order of sets in every run."""
    paths = [Path(entry).absolute() for entry in sys.path]
    paths = [*(path for path in paths if path != Path.cwd()), Path(__file__).parents[3]]
    return {
        "OMP_NUM_THREADS": "1",
        "OPENBLAS_NUM_THREADS": "1",
        "MPLBACKEND": "Agg",
        **os.environ,
        "PYTHONPATH": os.pathsep.join(map(str, paths)),
        "PYTHONHASHSEED": "0",
        "PYTHONIOENCODING": "utf-8:backslashreplace",
    }

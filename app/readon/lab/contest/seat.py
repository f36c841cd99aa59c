"""The program that runs one person's strategy. It is sent observations, and answers with moves.

Requests are pickles. Answers are lines of JSON, since the referee must unpickle nothing from here.
"""

import faulthandler
import json
import os
import pickle
import random
import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from io import BufferedReader
from numbers import Integral
from pathlib import Path
from time import monotonic
from types import FrameType
from typing import Any, NoReturn

import numpy as np

from readon.errors import quoted
from readon.game.moves import Move, ReadPart, Resume
from readon.game.observation import Hidden, Observation
from readon.lab.contest.faults import Allowance, Faulted, StrategyFault
from readon.lab.own_strategy import (
    StrategyFailed,
    error_place,
    error_text,
    load_only_strategy,
    load_strategy,
)

_MOVES = {move: json.dumps(["move", move]) for move in Move}


class _Clock:
    """Times the strategy's own code, so that waiting for a busy referee costs it nothing.

    Its alarm writes the stack and ends this process: inside C code too, and with no referee left.
    Windows has no alarm, so there the referee ends it, without the line.
    """

    def __init__(self, allowed: Allowance, stack: int) -> None:
        self._allowed, self._spare, self._began = allowed, allowed.move_seconds, 0.0
        if sys.platform != "win32":
            faulthandler.register(signal.SIGALRM, stack, all_threads=False, chain=True)

    def start(self) -> None:
        self._set_alarm(self._allowed.move_seconds)
        self._began = monotonic()

    def stop(self, *, counted: bool = True) -> None:
        spent = monotonic() - self._began
        self._set_alarm(0)
        if counted and (mean := self._allowed.mean_move_seconds):
            self._spare += mean - spent
            if self._spare < 0:
                reason = f"took more than {1000 * mean:g} ms a move on average"
                raise Faulted(StrategyFault("slow", reason))

    def _set_alarm(self, seconds: float) -> None:
        if sys.platform != "win32":
            signal.setitimer(signal.ITIMER_REAL, seconds)


def _serve(requests: BufferedReader, send: Callable[[str], None]) -> None:
    name, copy, g, allowed, stack_file = pickle.load(requests)
    stack = os.open(stack_file, os.O_WRONLY)
    _leave_stack_at_the_end(stack)
    clock = _Clock(allowed, stack)
    _limit_memory(allowed.memory_bytes)
    reseed = _repeatable_chance()
    reseed("loading")
    send('["started"]')
    clock.start()
    strategy = load_only_strategy(copy) if copy else load_strategy(name)
    clock.stop(counted=False)
    send(json.dumps(["loaded", "g" in strategy.parameters]))
    while requests.peek(1):
        # One unpickler for a game, so that the rules and texts cross only once.
        receive = pickle.Unpickler(requests).load
        rng, traced = receive()
        clock.start()
        reseed(str(rng.getstate()[1][:4]))
        reader = strategy.make(rng, g)
        clock.stop()
        send('["made"]')
        while (seen := receive()) is not None:
            clock.start()
            answer = _traced(reader.choose, seen) if traced else _encoded(reader.choose(seen))
            clock.stop()
            send(answer)


def _encoded(answer: object) -> str:
    if isinstance(answer, str) and answer in _MOVES:
        return _MOVES[Move(answer)]
    if isinstance(answer, ReadPart) and isinstance(answer.part, Fraction):
        return json.dumps(["part", str(answer.part)])
    if isinstance(answer, Resume) and isinstance(answer.article, Integral):
        return json.dumps(["resume", int(answer.article)])
    return json.dumps(["other", quoted(answer)])


def _traced(choose: Callable[[Observation], object], seen: Observation) -> str:
    """The answer, and the line that returned it."""
    place: list[object] = []

    def note(frame: FrameType, event: str, _: object) -> None:
        if event == "return":
            place[:] = Path(frame.f_code.co_filename).name, frame.f_lineno

    sys.setprofile(note)
    answer = choose(seen)
    sys.setprofile(None)
    return json.dumps([*json.loads(_encoded(answer)), *place])


def _leave_stack_at_the_end(stack: int) -> None:
    """After a crash or `os._exit`, nothing else could tell the line."""
    plain_exit = os._exit

    def leave(status: int) -> NoReturn:
        faulthandler.dump_traceback(stack, all_threads=False)
        plain_exit(status)

    faulthandler.enable(stack, all_threads=False)
    os._exit = leave


def _limit_memory(size: int | None) -> None:
    if sys.platform == "linux":
        import resource

        hard = resource.getrlimit(resource.RLIMIT_AS)[1]
        with suppress(ValueError):  # The system's own limit is lower.
            resource.setrlimit(resource.RLIMIT_AS, (size or hard, hard))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def _repeatable_chance() -> Callable[[str], None]:
    """Make the generators that a strategy leaves unseeded follow the game's seed."""
    entropy, plain_seed, plain_rng = random.Random(), random.Random.seed, np.random.default_rng

    def seed(self: random.Random, a: Any = None, version: int = 2) -> None:
        plain_seed(self, entropy.getrandbits(64) if a is None else a, version)

    def default_rng(seed: Any = None) -> np.random.Generator:
        return plain_rng(entropy.getrandbits(64) if seed is None else seed)

    def reseed(key: str) -> None:
        plain_seed(entropy, key)
        random.seed(entropy.getrandbits(64))
        np.random.seed(entropy.getrandbits(32))

    random.Random.seed = seed  # type: ignore[method-assign]
    np.random.default_rng = default_rng
    return reseed


def _fault(error: BaseException) -> list[object]:
    if isinstance(error, Faulted):
        return ["fault", error.fault.kind, error.fault.reason, None, None]
    if isinstance(error, StrategyFailed):
        if error.__cause__ is None:
            return ["fault", "no_strategy", str(error), None, None]
        error = error.__cause__
    kind, text = "raised", error_text(error)
    if isinstance(error, Hidden):
        kind, text = "illegal", f"asked for what a player cannot see: {error}"
    elif isinstance(error, MemoryError):
        kind = "memory"
    elif isinstance(error, SystemExit):
        kind, text = (
            "exited",
            f"called sys.exit({'' if error.code is None else quoted(error.code)})",
        )
    elif isinstance(error, EOFError) and "reading a line" in text:
        kind, text = "input", "waited for the keyboard with input()"
    return ["fault", kind, text, *(error_place(error) or (None, None))]


def main() -> None:
    # The strategy's own standard input is empty, and what it prints goes to standard error.
    requests, answers = os.fdopen(os.dup(0), "rb"), os.dup(1)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)

    def send(line: str) -> None:
        os.write(answers, f"{line}\n".encode())

    try:
        _serve(requests, send)
    except BaseException as error:
        _limit_memory(None)
        send(json.dumps(_fault(error)))


if __name__ == "__main__":
    main()

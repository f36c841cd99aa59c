"""Runs long computations in a process of their own, where they cannot slow anyone's moves."""

import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import closing, suppress
from multiprocessing.connection import Connection
from typing import TypeVar

from readon.errors import InputError, NotFound, Unavailable

Answer = TypeVar("Answer")
MAX_STREAMS = 4
_WAIT_S = 5
_NICENESS = 10  # About a tenth of a busy core, so the work still ends.
_streams = threading.BoundedSemaphore(MAX_STREAMS)
_one_at_a_time = threading.Lock()
_starting = threading.Lock()
_stopped = threading.Event()
_interpreters: set[subprocess.Popen[bytes]] = set()
_ANSWER_ONE_CALL = """
import pickle, sys
sys.path[:] = pickle.load(sys.stdin.buffer)
work, arguments = pickle.load(sys.stdin.buffer)
pickle.dump(work(*arguments), sys.stdout.buffer)
"""


def in_worker(work: Callable[..., Answer], *arguments: object) -> Answer:
    """The process ends with the work, so it holds no memory between requests."""
    if not _one_at_a_time.acquire(timeout=_WAIT_S):
        raise Unavailable("another long job is running")
    try:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            with _starting:
                if _stopped.is_set():
                    raise Unavailable("the server is shutting down")
                answer = pool.submit(work, *arguments)
                _lower_workers()
            return answer.result()
    except BrokenExecutor as error:
        raise Unavailable("the worker process was stopped") from error
    finally:
        _one_at_a_time.release()


def in_interpreter(
    work: Callable[..., Answer], *arguments: object, cancelled: threading.Event | None = None
) -> Answer:
    """For work that any program may cause, and that refuses nothing. It waits for no other job.

    Unlike a worker of `multiprocessing`, the process does not run the program's main script again.
    It is killed once `cancelled` is set.
    """
    call = pickle.dumps(sys.path) + pickle.dumps((work, arguments))
    with _starting:
        if _stopped.is_set():
            raise Unavailable("the server is shutting down")
        process = subprocess.Popen(
            [sys.executable, "-P", "-c", _ANSWER_ONE_CALL],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,  # A traceback could quote someone's text into the log.
        )
        _interpreters.add(process)
    try:
        lower_priority(process.pid)
        if cancelled:
            threading.Thread(target=_kill_once, args=(cancelled, process), daemon=True).start()
        pickled, _ = process.communicate(call)
    finally:
        with _starting:
            _interpreters.remove(process)
    if process.returncode:
        raise Unavailable(f"the worker process was stopped, with status {process.returncode}")
    answer: Answer = pickle.loads(pickled)
    return answer


def _kill_once(cancelled: threading.Event, process: subprocess.Popen[bytes]) -> None:
    while process.returncode is None:
        if cancelled.wait(1):
            process.kill()
            return


def streamed_from_worker(
    work: Callable[..., Iterable[bytes]], *arguments: object
) -> Generator[bytes, None, None]:
    """The pieces that `work` yields, as fast as they are taken. Closing this ends the process."""
    if not _streams.acquire(blocking=False):
        raise Unavailable(f"the limit of {MAX_STREAMS} downloads at once is reached")
    context = multiprocessing.get_context("spawn")
    try:
        ours, theirs = context.Pipe(duplex=False)
        process = context.Process(target=_send_pieces, args=(theirs, work, arguments))
        with closing(theirs), _starting:
            if _stopped.is_set():
                raise Unavailable("the server is shutting down")
            process.start()
            _lower_workers()
        try:
            while isinstance(piece := ours.recv(), bytes):
                yield piece
        except (EOFError, OSError) as error:
            raise Unavailable("the worker process was stopped") from error
        finally:
            process.kill()
            process.join()
            ours.close()
        if piece is not None:
            raise piece
    finally:
        _streams.release()


def _send_pieces(
    pipe: Connection, work: Callable[..., Iterable[bytes]], arguments: tuple[object, ...]
) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the server's to answer.
    with suppress(BrokenPipeError):
        try:
            for piece in work(*arguments):
                pipe.send(piece)
        except (InputError, NotFound, Unavailable) as error:
            pipe.send(error)
        except Exception as error:  # Left to Python, its message would be printed into the log.
            last = traceback.extract_tb(error.__traceback__)[-1]
            pipe.send(Unavailable(f"the worker failed: {type(error).__name__} in {last.name}"))
        else:
            pipe.send(None)


def lower_priority(process_id: int = 0) -> None:
    """Leave the cores to a server on this machine whenever it wants them. 0 is this process."""
    with suppress(AttributeError, OSError):  # Windows, or a process that has ended.
        os.setpriority(os.PRIO_PROCESS, process_id, _NICENESS)


def _lower_workers() -> None:
    """From outside, since a worker's imports may be most of its work."""
    for process in multiprocessing.active_children():
        if process.pid:
            lower_priority(process.pid)


def stop_workers() -> None:
    """For a server that is exiting, which would otherwise wait for the work to end."""
    with _starting:
        _stopped.set()
        for process in multiprocessing.active_children():
            process.terminate()
        for interpreter in _interpreters:
            interpreter.kill()

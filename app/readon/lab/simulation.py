"""Mean scores over random orders. A seed gives the same result for any number of workers."""

import os
import signal
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import closing, contextmanager
from fractions import Fraction
from functools import partial
from itertools import islice
from multiprocessing import get_context
from typing import Any, TypeVar

import numpy as np

from readon.errors import InputError
from readon.game.feed import Feed
from readon.lab.estimate import Estimate
from readon.lab.experiment import Batch, Entrant, Experiment
from readon.lab.own_strategy import StrategyFailed
from readon.lab.sources import Floats, Seed, orders_of
from readon.strategies.threshold import checked_g

__all__ = ["Estimate", "Outcome", "all_cores", "run_experiments", "simulate"]

MAX_TRIALS = 2_000_000
MAX_WORKERS = 256

Outcome = Estimate | str  # Or why the strategy cannot play.
Progress = Callable[[int], None]  # Told how many more trials are done.
_Task = tuple[int, Seed, range]
_T = TypeVar("_T")
_R = TypeVar("_R")

_job: Callable[[Any], Any]  # A worker's copy, sent once rather than with each task.


def simulate(
    feed: Feed,
    strategy: Entrant,
    trials: int,
    seed: Seed,
    g: Fraction | float | str | None = None,
    workers: int = 1,
    progress: Progress | None = None,
) -> Estimate:
    """Play `feed` in `trials` random orders. With workers, a callable must be picklable."""
    experiment = Experiment(orders_of(feed), (strategy,), None if g is None else checked_g(g))
    [[outcome]] = run_experiments([experiment], trials, seed, workers, progress)
    if isinstance(outcome, str):
        raise InputError(outcome)
    return outcome


def run_experiments(
    experiments: Sequence[Experiment],
    trials: int,
    seed: Seed,
    workers: int = 1,
    progress: Progress | None = None,
) -> list[list[Outcome]]:
    """An outcome for each entrant of each experiment."""
    return [
        [each if isinstance(each, str) else Estimate.of(each, optima) for each in scores]
        for optima, scores in scores_by_trial(experiments, trials, seed, workers, progress)
    ]


def scores_by_trial(
    experiments: Sequence[Experiment],
    trials: int,
    seed: Seed,
    workers: int = 1,
    progress: Progress | None = None,
) -> Iterator[Batch]:
    """For each experiment, all its trials as one batch."""
    if not 1 <= trials <= MAX_TRIALS:
        raise InputError(f"trials must be from 1 to {MAX_TRIALS:,}, not {trials}")
    if not 1 <= workers <= MAX_WORKERS:
        raise InputError(f"workers must be from 1 to {MAX_WORKERS}, not {workers}")
    plans = [experiment.batches(trials) for experiment in experiments]
    tasks = [(index, seed, batch) for index, plan in enumerate(plans) for batch in plan]
    with closing(in_workers(partial(_play, experiments), tasks, workers)) as played:
        for plan in plans:
            batches = []
            for batch in islice(played, len(plan)):
                batches.append(batch)
                if progress:
                    progress(len(batch.optima))
            yield _joined(batches)


def all_cores() -> int:
    usable = getattr(os, "sched_getaffinity", None)
    return min(MAX_WORKERS, len(usable(0)) if usable else os.cpu_count() or 1)


def _joined(batches: list[Batch]) -> Batch:
    scores: list[Floats | str] = []
    for parts in zip(*(batch.scores for batch in batches), strict=True):
        reason = next((part for part in parts if isinstance(part, str)), None)
        scores.append(np.concatenate(parts) if reason is None else reason)
    return Batch(np.concatenate([batch.optima for batch in batches]), scores)


def in_workers(
    job: Callable[[_T], _R], tasks: Sequence[_T], workers: int
) -> Generator[_R, None, None]:
    """The job's results, in the order of the tasks."""
    if (workers := min(workers, len(tasks))) <= 1:
        yield from map(job, tasks)
        return
    # Spawned, since forking is unsafe beside the progress bar's thread.
    with _safe_path():
        pool = ProcessPoolExecutor(workers, get_context("spawn"), _start_worker, (job,))
    try:
        with _safe_path():
            results = pool.map(_work, tasks, chunksize=1 + len(tasks) // 5000)
        yield from results
    except BrokenProcessPool as error:
        raise StrategyFailed("a worker process died; try again with one worker") from error
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def _safe_path() -> Iterator[None]:
    """Or a starting worker would take a student's random.py in the current folder for Python's."""
    before = os.environ.get("PYTHONSAFEPATH", "")
    os.environ["PYTHONSAFEPATH"] = "1"
    try:
        yield
    finally:
        os.environ["PYTHONSAFEPATH"] = before
        if not before:
            del os.environ["PYTHONSAFEPATH"]


def _start_worker(job: Callable[[Any], Any]) -> None:
    global _job
    _job = job
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C ends it at once, with no traceback.


def _work(task: object) -> Any:
    return _job(task)


def _play(experiments: Sequence[Experiment], task: _Task) -> Batch:
    index, seed, trials = task
    return experiments[index].play(seed, trials)

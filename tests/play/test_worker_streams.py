import multiprocessing
import os
from contextlib import closing
from itertools import repeat

import pytest

from readon.errors import InputError, Unavailable
from readon.play.worker import streamed_from_worker
from readon.studies.export.dataset import Options
from readon.studies.export.delivery import export_zip_at


def test_a_worker_has_low_priority_and_a_stopped_one_is_not_taken_for_the_end():
    before = set(multiprocessing.active_children())
    with closing(streamed_from_worker(repeat, b"piece")) as pieces:
        assert next(pieces) == b"piece"
        [worker] = set(multiprocessing.active_children()) - before
        assert os.getpriority(os.PRIO_PROCESS, worker.pid) >= 10
        worker.kill()
        with pytest.raises(Unavailable, match="stopped"):
            list(pieces)


def test_a_workers_refusal_reaches_the_caller():
    options = Options(False, False, False)
    pieces = streamed_from_worker(export_zip_at, ":memory:", "any", options, 0)
    with pytest.raises(InputError, match="must be a file"):
        next(pieces)

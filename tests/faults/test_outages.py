import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

from tests.faults.outages import locked
from tests.support.databases import connect, sql, table_names


@pytest.mark.databases("postgres")
def test_locking_lets_a_writer_finish_that_takes_tables_in_another_order(db):
    first, *_, last = tables = table_names(db)
    with ExitStack() as outage, ThreadPoolExecutor(1) as pool, connect(db) as writer:
        writer.execute(f'BEGIN; LOCK TABLE "{last}" IN ROW EXCLUSIVE MODE')
        locking = pool.submit(outage.enter_context, locked(db))
        time.sleep(0.3)
        writer.execute(f'LOCK TABLE "{first}" IN ROW EXCLUSIVE MODE; COMMIT')
        locking.result()
        held = """SELECT relname FROM pg_locks JOIN pg_class ON pg_class.oid = relation
            WHERE mode = 'ExclusiveLock' AND granted
            AND database = (SELECT oid FROM pg_database WHERE datname = current_database())"""
        assert sorted(name for (name,) in sql(db, held)) == tables

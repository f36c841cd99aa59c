"""A write that changes nothing, to learn whether writes can be committed."""

from readon.store.engine.database import Transaction


def write_nothing_new(transaction: Transaction) -> None:
    """An empty transaction would also pass on a full disk."""
    transaction.exec_driver_sql("UPDATE alembic_version SET version_num = version_num")

"""Queries on the forms that were sent. The key of the table lets only one of two sendings act."""

from sqlalchemy import bindparam, select, text

from readon.store.engine.database import Database, Transaction
from readon.store.tables import Player, Sending, table_of

LONGEST_KEPT_MS = 24 * 3_600_000
MAX_KEPT = 200_000

_SENDINGS, _PLAYERS = table_of(Sending), table_of(Player)
_THIS = _SENDINGS.c.digest == bindparam("this")
# As text, which both databases read: SQLAlchemy would compile its own upsert for every game.
_CLAIM = text(
    "INSERT INTO sending (digest, at_ms) VALUES (:this, :now_ms) ON CONFLICT (digest) DO UPDATE "
    "SET at_ms = :now_ms, token_hash = NULL, sealed_answer = NULL WHERE sending.at_ms < :since_ms"
)
_FIND = _SENDINGS.select().where(_THIS, _SENDINGS.c.at_ms >= bindparam("since_ms"))
_KEEP = _SENDINGS.update().where(_THIS)


def claim_sending(connection: Transaction, digest: str, now_ms: int) -> bool:
    """False if another sending has it. One that is not yet committed is waited for."""
    given = {"this": digest, "now_ms": now_ms, "since_ms": now_ms - LONGEST_KEPT_MS}
    return connection.execute(_CLAIM, given).rowcount == 1


def find_sending(database: Database, digest: str, now_ms: int) -> Sending | None:
    found = database.rows(_FIND, {"this": digest, "since_ms": now_ms - LONGEST_KEPT_MS})
    return Sending(**found[0]._asdict()) if found else None


def keep_answer(
    connection: Transaction, digest: str, token_hash: str | None, sealed_answer: bytes
) -> None:
    connection.execute(
        _KEEP, {"this": digest, "token_hash": token_hash, "sealed_answer": sealed_answer}
    )


def release_sending(connection: Transaction, digest: str) -> None:
    connection.execute(_SENDINGS.delete().where(_THIS), {"this": digest})


def erase_answers(connection: Transaction, player_id: int) -> None:
    """The claims stay, so that an old form of theirs cannot act again."""
    theirs = select(_PLAYERS.c.token_hash).where(_PLAYERS.c.id == player_id)
    answered = _SENDINGS.update().where(_SENDINGS.c.token_hash.in_(theirs))
    connection.execute(answered.values(token_hash=None, sealed_answer=b""))


def prune_sendings(connection: Transaction, now_ms: int) -> None:
    at_ms = _SENDINGS.c.at_ms
    last_ms = connection.scalar(select(at_ms).order_by(at_ms.desc()).offset(MAX_KEPT - 1).limit(1))
    old = select(_SENDINGS.c.digest).where(at_ms < max(last_ms or 0, now_ms - LONGEST_KEPT_MS))
    # Two servers may prune at once, and neither should wait.
    unlocked = old.with_for_update(skip_locked=True)
    connection.execute(_SENDINGS.delete().where(_SENDINGS.c.digest.in_(unlocked)))

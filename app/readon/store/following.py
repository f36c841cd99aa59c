"""Queries on the feeds that collections follow, and on who is refreshing them."""

from collections.abc import Collection as Some
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields

from sqlalchemy import ColumnElement, Connection, case, select

from readon.store.engine.database import Database
from readon.store.engine.locks import Shared
from readon.store.ownership import Owned, new_owner, set_holders
from readon.store.tables import Collection, CollectionArticle, FollowedSource, table_of

_COLLECTIONS, _SOURCES = table_of(Collection), table_of(FollowedSource)
_JOINED = _SOURCES.join(_COLLECTIONS)
# Null for a source that is gone.
_FREE_AT = case(
    (_SOURCES.c.due_ms < _SOURCES.c.claimed_until_ms, _SOURCES.c.claimed_until_ms),
    else_=_SOURCES.c.due_ms,
)


class ClaimLost(Exception):
    """The sources were unfollowed meanwhile, or another process has taken them over."""


@dataclass(frozen=True, slots=True)
class SourceState:
    """The fields are those of `FollowedSource`."""

    number: int
    address: str
    public_only: bool = False
    moved_to: str | None = None
    validators: Mapping[str, str] = field(default_factory=dict)
    due_ms: int | None = None
    held_until_ms: int = 0
    tried_ms: int | None = None
    read_ms: int | None = None
    failures: int = 0
    problem: str | None = None


_STATE = [_SOURCES.c[each.name] for each in fields(SourceState)]


@dataclass(frozen=True, slots=True)
class Following:
    name: str
    every_s: int
    keep: int
    sources: Sequence[SourceState]


@dataclass(frozen=True, slots=True)
class SourceClaim:
    """The sole right to refresh `following.sources`, which may be only some of a collection's."""

    token: str
    at_ms: int
    following: Following


def followed_names(database: Database) -> list[str]:
    name = _COLLECTIONS.c.name
    with database.read_connection() as connection:
        return list(connection.scalars(select(name).where(_COLLECTIONS.c.every_s.is_not(None))))


def find_following(database: Database, name: str) -> Following | None:
    with database.read_connection() as connection:
        return _following(connection, name)


def seen_marks(database: Database, name: str) -> dict[int, list[str]]:
    """By the source's number."""
    query = select(_SOURCES.c.number, _SOURCES.c.seen).where(_of(name))
    with database.read_connection() as connection:
        return dict(connection.execute(query).all())


def soonest_due(database: Database) -> tuple[str, int] | None:
    """The collection whose source can be claimed first, and when."""
    query = select(_COLLECTIONS.c.name, _FREE_AT).select_from(_JOINED)
    query = query.where(_SOURCES.c.due_ms.is_not(None)).order_by(_FREE_AT).limit(1)
    with database.read_connection() as connection:
        row = connection.execute(query).first()
    return (row[0], row[1]) if row else None


def save_following(
    database: Database,
    name: str,
    every_s: int,
    keep: int,
    addresses: Mapping[str, bool],
    now_ms: int,
    private: bool | None,
    first_due_ms: int,
) -> None:
    """Add `addresses`, each with its `public_only`. One that was gone is tried again."""
    articles = table_of(CollectionArticle)
    with database.write_connection(Shared.COLLECTION.lock(name)) as connection:
        this = _COLLECTIONS.c.name == name
        id = connection.scalar(select(_COLLECTIONS.c.id).where(this))
        if id is None:
            insert = _COLLECTIONS.insert().values(name=name).returning(_COLLECTIONS.c.id)
            id = connection.execute(insert).scalar_one()
        before = _following(connection, name)
        one_article = select(articles.c.id).where(articles.c.collection_id == id).limit(1)
        is_new = before is None and connection.scalar(one_article) is None
        said = {"private": private} if private is not None or is_new else {}
        connection.execute(
            _COLLECTIONS.update().where(this).values(every_s=every_s, keep=keep, **said)
        )
        if is_new:
            set_holders(connection, Owned.COLLECTION, id, new_owner(connection, None), frozenset())
        new, known = dict(addresses), before.sources if before else ()
        for source in known:
            change: dict[str, object] = {}
            if source.due_ms and before and every_s != before.every_s:
                due_ms = (source.tried_ms or now_ms) + 1000 * every_s
                change["due_ms"] = max(due_ms, source.held_until_ms)
            for address in {source.address, source.moved_to or ""} & new.keys():
                if source.due_ms is None:
                    change["due_ms"] = first_due_ms
                if not new.pop(address) and address == (source.moved_to or source.address):
                    change["public_only"] = False
            if change:
                connection.execute(_SOURCES.update().where(*_one(name, source)).values(change))
        first = max((each.number for each in known), default=0) + 1
        rows: list[dict[str, object]] = [
            asdict(SourceState(number, address, public_only, due_ms=first_due_ms))
            | {"collection_id": id, "seen": [], "claimed_until_ms": 0}
            for number, (address, public_only) in enumerate(new.items(), first)
        ]
        if rows:
            connection.execute(_SOURCES.insert(), rows)


def delete_sources(connection: Connection, name: str, numbers: Some[int] | None = None) -> None:
    """These, or all. With its last source, a collection is no longer followed."""
    chosen = () if numbers is None else (_SOURCES.c.number.in_(numbers),)
    connection.execute(_SOURCES.delete().where(_of(name), *chosen))
    if connection.scalar(select(_SOURCES.c.number).where(_of(name)).limit(1)) is None:
        this = _COLLECTIONS.c.name == name
        connection.execute(_COLLECTIONS.update().where(this).values(every_s=None, keep=None))


def claim_sources(
    database: Database,
    name: str,
    token: str,
    now_ms: int,
    *,
    until_ms: int,
    most: int,
    numbers: Some[int] | None = None,
) -> SourceClaim | None:
    """Those that are due, or these `numbers` unless their server has asked for time."""
    column = _SOURCES.c
    wanted = (
        (column.due_ms <= now_ms,)
        if numbers is None
        else (column.number.in_(numbers), column.due_ms.is_not(None))
    )
    free = select(column.number).where(
        _of(name), *wanted, column.held_until_ms <= now_ms, column.claimed_until_ms <= now_ms
    )
    with database.write_connection(Shared.COLLECTION.lock(name)) as connection:
        taken = connection.scalars(free.order_by(column.due_ms, column.number).limit(most)).all()
        update = _SOURCES.update().where(_of(name), column.number.in_(taken))
        connection.execute(update.values(claim=token, claimed_until_ms=until_ms))
        following = _following(connection, name, column.claim == token)
    return SourceClaim(token, now_ms, following) if following and taken else None


def settle_claim(
    connection: Connection,
    claim: SourceClaim,
    states: Iterable[SourceState],
    seen: Mapping[int, Sequence[str]],
) -> None:
    """Store what became of the sources, and free them."""
    for state in states:
        marks = {"seen": seen[state.number]} if state.number in seen else {}
        update = _SOURCES.update().where(
            *_one(claim.following.name, state), _SOURCES.c.claim == claim.token
        )
        values = asdict(state) | marks | {"claim": None, "claimed_until_ms": 0}
        if not connection.execute(update.values(values)).rowcount:
            raise ClaimLost


def release_claim(database: Database, claim: SourceClaim) -> None:
    """What is not settled yet stays as it was, for anyone to take."""
    name = claim.following.name
    update = _SOURCES.update().where(_of(name), _SOURCES.c.claim == claim.token)
    with database.write_connection(Shared.COLLECTION.lock(name)) as connection:
        connection.execute(update.values(claim=None, claimed_until_ms=0))


def _following(connection: Connection, name: str, *only: ColumnElement[bool]) -> Following | None:
    query = select(_COLLECTIONS.c.every_s, _COLLECTIONS.c.keep, *_STATE).select_from(_JOINED)
    query = query.where(_COLLECTIONS.c.name == name, *only).order_by(_SOURCES.c.number)
    if not (rows := connection.execute(query).all()):
        return None
    return Following(name, rows[0].every_s, rows[0].keep, [SourceState(*row[2:]) for row in rows])


def _of(name: str) -> ColumnElement[bool]:
    id = select(_COLLECTIONS.c.id).where(_COLLECTIONS.c.name == name)
    return _SOURCES.c.collection_id == id.scalar_subquery()


def _one(name: str, source: SourceState) -> tuple[ColumnElement[bool], ...]:
    return _of(name), _SOURCES.c.number == source.number

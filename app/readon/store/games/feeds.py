"""Feeds as rows, and what is stored with them: their coaching and their simulated rivals.

A feed's numbers are kept apart from its compressed text, under a hash of both.
"""

import hashlib
import json
import zlib
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from hashlib import sha256
from typing import Any
from weakref import WeakKeyDictionary, WeakValueDictionary

from sqlalchemy import Connection, bindparam, select

from readon.game.coaching import Coaching, preset_coaching
from readon.game.feed import Article, Feed
from readon.game.feed_file import dump_article, dump_feed
from readon.game.rules import Rules, rules_key
from readon.store.engine.database import Database
from readon.store.engine.dialects import add_once, insert_once, upsert
from readon.store.tables import (
    FeedPicture,
    Game,
    SimulatedRival,
    StoredCoaching,
    StoredFeed,
    table_of,
)

_TEXT_FIELDS = ("headline", "chunks", "url", "teaser", "image_alt")
_FEEDS = table_of(StoredFeed)
_KNOWN = select(_FEEDS.c.key).where(_FEEDS.c.key == bindparam("key"))
_BY_KEY = _FEEDS.select().where(_FEEDS.c.key == bindparam("key"))
_TOPICS = select(_FEEDS.c.topics).where(_FEEDS.c.key == bindparam("key"))
_LATEST_TOPICS = (
    select(_FEEDS.c.topics)
    .join_from(table_of(Game), _FEEDS)
    .where(table_of(Game).c.player_id == bindparam("player"))
    .order_by(table_of(Game).c.id.desc())
    .limit(10)  # Enough to see past retries and puzzles, and cheap however many games there are.
)
_in_use = WeakValueDictionary[tuple[str, Rules], Feed]()
_keys = WeakKeyDictionary[Feed, str]()


def pack(feed: Feed, topics: Sequence[str] = ()) -> StoredFeed:
    """The rules are left out: they belong to the game."""
    articles = [dump_article(article) for article in feed.articles]
    words = [{name: a.pop(name) for name in _TEXT_FIELDS if name in a} for a in articles]
    head = dump_feed(replace(feed, articles=(), rules=Rules()))
    numbers, text = _compact(head | {"articles": articles}), _compact(words).encode()
    key, named = _key(numbers, text), " ".join(topics) or None
    return StoredFeed(key=key, numbers=numbers, text=zlib.compress(text), topics=named)


def unpack(row: StoredFeed, rules: Rules) -> Feed:
    """Not through the file reader: what was stored must open whatever its limits become."""
    numbers, words = json.loads(row.numbers), json.loads(zlib.decompress(row.text))
    articles = (_article(a | b) for a, b in zip(numbers["articles"], words, strict=True))
    return Feed(**numbers | {"articles": tuple(articles), "rules": rules})


class FeedToStore:
    """Packed before the write lock is taken, and not at all if it is stored already."""

    def __init__(self, feed: Feed, topics: Sequence[str] = ()) -> None:
        self._feed, self._topics, self._row = feed, topics, None
        if (key := _keys.get(feed)) is None:
            self._row = pack(feed, topics)
            key = self._row.key
        self.key = key

    def add(self, connection: Connection) -> None:
        """Another start may store it too. None can erase it meanwhile: erasure runs alone."""
        if self._row or connection.execute(_KNOWN, {"key": self.key}).first() is None:
            # Its last player may have deleted their games.
            row = self._row or pack(self._feed, self._topics)
            insert_once(connection, _FEEDS, [row.model_dump()])
            if keys := sorted({article.image for article in self._feed.articles} - {""}):
                shown = [{"feed_key": self.key, "picture_key": key} for key in keys]
                insert_once(connection, table_of(FeedPicture), shown)


def load_feed(connection: Connection, key: str, rules: Rules) -> Feed:
    """A feed never changes, so one that this process still holds is shared, and not read again."""
    if (feed := _in_use.get((key, rules))) is None:
        row = connection.execute(_BY_KEY, {"key": key}).one()
        feed = shared_feed(key, unpack(StoredFeed(**row._asdict()), rules))
    return feed


def shared_feed(key: str, feed: Feed) -> Feed:
    held = _in_use.setdefault((key, feed.rules), feed)
    if held is feed:
        _keys[feed] = key
    return held


def topics_of_feed(database: Database, key: str) -> list[str]:
    """Empty where they were not stored."""
    found = database.rows(_TOPICS, {"key": key})
    return [topic for (topics,) in found for topic in (topics or "").split()]


def latest_topics(database: Database, player_id: int, rounds: int) -> list[list[str]]:
    """Those of each of the player's latest rounds of generated stories, newest first."""
    found = database.rows(_LATEST_TOPICS, {"player": player_id})
    distinct = dict.fromkeys(topics for (topics,) in found if topics)
    return [topics.split() for topics in list(distinct)[:rounds]]


def is_intact(row: StoredFeed) -> bool:
    return row.key == _key(row.numbers, zlib.decompress(row.text))


def _key(numbers: str, text: bytes) -> str:
    return hashlib.sha256(numbers.encode() + b"\n" + text).hexdigest()[:32]


def _article(fields: dict[str, Any]) -> Article:
    frozen: dict[str, Any] = {k: tuple(v) if isinstance(v, list) else v for k, v in fields.items()}
    return Article(**frozen)


def _compact(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"))


_COACHINGS = table_of(StoredCoaching)
_TEXT = select(_COACHINGS.c.text).where(_COACHINGS.c.key == bindparam("key"))
_parsed = lru_cache(32)(Coaching.from_text)


def save_coaching(connection: Connection, game: Game, coaching: Coaching | None) -> None:
    if coaching is None or coaching is preset_coaching(game.preset):
        return
    game.coaching_key = sha256(coaching.text.encode()).hexdigest()[:32]
    add_once(connection, StoredCoaching(key=game.coaching_key, text=coaching.text))


def load_coaching(connection: Connection, game: Game) -> Coaching | None:
    if game.coaching_key is None:
        return preset_coaching(game.preset)
    return _parsed(connection.execute(_TEXT, {"key": game.coaching_key}).scalar_one())


_RIVALS = table_of(SimulatedRival)
_RESULTS = (
    select(_RIVALS.c.result)
    .where(_RIVALS.c.feed_key == bindparam("feed_key"), _RIVALS.c.rules == bindparam("rules"))
    .order_by(_RIVALS.c.name)
)


def simulated_rivals(database: Database, game: Game) -> list[dict[str, Any]]:
    on = {"feed_key": game.feed_key, "rules": rules_key(game.rules)}
    return [result for (result,) in database.rows(_RESULTS, on)]


def save_simulated_rival(database: Database, game: Game, name: str, result: dict[str, Any]) -> None:
    key = {"feed_key": game.feed_key, "rules": rules_key(game.rules), "name": name}
    with database.write_connection(exclusive=False) as connection:
        insert = upsert(connection, _RIVALS).values(**key, result=result)
        connection.execute(
            insert.on_conflict_do_update(index_elements=key, set_={"result": result})
        )

"""The chains that games were coached by, so that a review never changes."""

from functools import lru_cache
from hashlib import sha256

from sqlalchemy import Connection, bindparam
from sqlmodel import Session, col, select

from readon.game.coaching import Coaching, preset_coaching
from readon.store.tables import Game, StoredCoaching

_TEXT = select(StoredCoaching.text).where(col(StoredCoaching.key) == bindparam("key"))
_parsed = lru_cache(32)(Coaching.from_text)


def save_coaching(session: Session, game: Game, coaching: Coaching | None) -> None:
    if coaching is None or coaching is preset_coaching(game.preset):
        return
    game.coaching_key = sha256(coaching.text.encode()).hexdigest()[:32]
    if session.get(StoredCoaching, game.coaching_key) is None:
        session.add(StoredCoaching(key=game.coaching_key, text=coaching.text))


def load_coaching(connection: Connection, game: Game) -> Coaching | None:
    if game.coaching_key is None:
        return preset_coaching(game.preset)
    return _parsed(connection.execute(_TEXT, {"key": game.coaching_key}).scalar_one())

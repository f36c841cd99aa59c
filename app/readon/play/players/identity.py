"""Identity is a random token, stored hashed. Nobody signs up."""

import hashlib
import secrets

from readon.errors import UnknownPlayer
from readon.play.clock import Clock
from readon.play.players.names import clean_name
from readon.store.engine.database import Database
from readon.store.players.identity import add_player, find_player
from readon.store.tables import Player

STUDY_TOKEN_PREFIX = "study."  # No other token has a full stop.


def public_token(token: str | None) -> str | None:
    """A participant's token opens nothing outside the study, where results would be shown."""
    return None if token and token.startswith(STUDY_TOKEN_PREFIX) else token


def token_hash(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()


class Players:
    def __init__(self, database: Database, clock: Clock) -> None:
        self._database, self._clock = database, clock

    def create(self, name: str | None = None) -> str:
        """Return the new player's token. This is the only time that it can be seen."""
        token = secrets.token_urlsafe(32)
        player = Player(
            token_hash=token_hash(token), name=clean_name(name), created_ms=self._clock()
        )
        add_player(self._database, player)
        return token

    def find(self, token: str | None) -> Player | None:
        return find_player(self._database, token_hash(token)) if token else None

    def require(self, token: str | None) -> Player:
        player = self.find(token)
        if player is None:
            raise UnknownPlayer("This token belongs to no player.")
        return player

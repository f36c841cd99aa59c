"""People with a cookie jar each, on one application whose clock a test can move."""

from contextlib import contextmanager
from datetime import UTC, datetime

from fastapi.testclient import TestClient

from readon.game.moves import Move
from readon.game.state import legal_moves
from readon.settings import Settings
from readon.web.app import create_app
from readon.web.identity import COOKIE
from tests.support.databases import migrated


class Town:
    def __init__(self, db):
        self.now_ms = int(datetime(2026, 3, 2, 12, tzinfo=UTC).timestamp() * 1000)
        self.client = TestClient(create_app(Settings(db=str(migrated(db))), lambda: self.now_ms))

    @property
    def services(self):
        return self.client.app.state.services

    def person(self, name=None):
        """Without a name, a visitor who is no player yet."""
        return Person(self, name and self.services.players.create(name))

    def count(self, table):
        with self.services.database.engine.connect() as connection:
            return connection.exec_driver_sql(f"SELECT count(*) FROM {table}").scalar()


@contextmanager
def open_town(db):
    town = Town(db)
    with town.client:
        yield town


class Person:
    def __init__(self, town, token):
        self.town, self.token = town, token

    def _send(self, method, address, **options):
        client = self.town.client
        client.cookies.clear()
        if self.token:
            client.cookies.set(COOKIE, self.token)
        reply = client.request(method, address, follow_redirects=False, **options)
        self.token = reply.cookies.get(COOKIE, self.token)
        return reply

    def get(self, address):
        return self._send("GET", address)

    def post(self, address, **form):
        return self._send("POST", address, data=form)

    def go(self, address, **form):
        """Where a form leads."""
        reply = self.post(address, **form)
        assert reply.status_code == 303, reply.text
        return reply.headers["location"]

    def load(self, game):
        return self.town.services.games.load(self.token, game.rpartition("/")[2])

    def finish(self, game, choose=lambda legal, seq: legal[0]):
        """By default, read all that can be read, at a person's pace."""
        while legal := legal_moves((running := self.load(game)[1]).state):
            self.town.now_ms += 1500
            move = Move.FINISH if Move.FINISH in legal else choose(legal, running.turn.seq)
            self.post(f"{game}/moves", seq=running.turn.seq, move=move.value)
        return game

    def play(self, **form):
        return self.finish(self.go("/games", **form))

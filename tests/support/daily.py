"""A site whose clock the test sets, and people who play its daily round."""

from datetime import datetime

from readon.store.tables import DailySecret
from readon.web.identity import COOKIE


class HandClock:
    def __init__(self, time):
        self.set(time)

    def set(self, time):
        self.now_ms = round(datetime.fromisoformat(f"{time}Z").timestamp() * 1000)

    def __call__(self):
        return self.now_ms


def fix_daily_feeds(services, first_day):
    """Call before a daily round is dealt. Every run then gets the same feeds."""
    with services.database.write() as session:
        session.add(DailySecret(secret="00" * 32, first_day=first_day))


class Reader:
    """Plays with the pages' forms, at a person's pace."""

    def __init__(self, client, name=None):
        self.client, self.services = client, client.app.state.services
        self.token = self.services.players.create(name)

    def get(self, path):
        self.client.cookies = {COOKIE: self.token}
        return self.client.get(path, headers={"Authorization": f"Bearer {self.token}"})

    def post(self, path, **form):
        self.client.cookies = {COOKIE: self.token}
        return self.client.post(path, data=form, follow_redirects=False)

    def start(self, day=None):
        reply = self.post(f"/daily/{day}/games") if day else self.post("/games", preset="daily")
        assert reply.status_code == 303, reply.text
        return reply.headers["location"].removeprefix("/games/")

    def finish(self, game, chunks=2):
        """Read so many chunks of every story."""
        while not (turn := self.services.games.turn(self.token, game)).seen.over:
            legal = turn.seen.legal
            keen = "read" in legal and len(turn.seen.rates) < chunks
            self.services.clock.now_ms += 1500
            move = "read" if keen else "skip" if "skip" in legal else "finish"
            reply = self.post(f"/games/{game}/moves", seq=turn.seq, move=move)
            assert reply.status_code == 303, reply.text
        return game

    def make(self, game, moves):
        for seq, move in enumerate(moves):
            self.services.clock.now_ms += 1500
            reply = self.post(f"/games/{game}/moves", seq=seq, move=move.value)
            assert reply.status_code == 303, reply.text
        return game

    def result(self, game):
        return self.services.results.result(self.token, game)

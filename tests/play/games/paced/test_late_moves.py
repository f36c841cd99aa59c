import asyncio
from contextlib import closing

import pytest

from readon.game.feed_file import parse_feed
from readon.game.moves import Move
from readon.play.games.dealing import NewGame
from readon.play.games.paced.late_moves import TooLate
from readon.play.games.turns import Conflict
from readon.play.services import Services
from readon.settings import Settings
from tests.support.databases import migrated

FEED = {"budget": 9, "articles": [{"hint": 5, "rates": [5, 4, 3, 2]}] * 3}


class Game:
    """A paced game whose clock the test works by hand."""

    def __init__(self, services):
        self.services, self.token = services, services.players.create()
        wanted = NewGame(feed=parse_feed(FEED), rules={"paced": True, "bookmarks": 1})
        self.id = services.starter.start(self.token, wanted).id

    def ticking(self):
        return self.services.moves.tick(self.services.games.load(self.token, self.id)[1], 0)

    def tick(self):
        asyncio.run(self.ticking())

    def move(self, seq, move, article):
        return asyncio.run(
            self.services.moves.make(self.token, self.id, seq, move, article=article)
        )

    @property
    def moves(self):
        return [
            f"{row.actor} {row.kind}"
            for row in self.services.games.load(self.token, self.id)[0].moves
        ]


@pytest.fixture
def game(db):
    with closing(Services(Settings(db=str(migrated(db))))) as services:
        yield Game(services)


@pytest.mark.parametrize("move", [Move.READ, Move.SKIP, Move.BOOKMARK])
def test_a_move_that_crosses_a_tick_applies_once(game, move):
    game.move(0, Move.READ, 0)
    game.tick()
    assert [game.move(1, move, 0).seq for _retry in range(3)] == [3, 3, 3]
    assert game.moves == ["player read", "clock read", f"player {move}"]


def test_a_move_that_races_a_tick_is_not_lost(game):
    async def race():
        leaving = game.services.moves.make(game.token, game.id, 1, Move.SKIP, article=0)
        await asyncio.gather(game.ticking(), leaving)

    game.move(0, Move.READ, 0)
    asyncio.run(race())
    assert game.moves == ["player read", "clock read", "player skip"]


@pytest.mark.parametrize("seq", [0, 1])
@pytest.mark.parametrize("move", [Move.READ, Move.SKIP])
def test_a_move_for_an_article_that_has_gone_never_hits_the_next(game, seq, move):
    game.tick()
    with pytest.raises(TooLate, match="no longer in view"):
        game.move(seq, move, 0)
    assert game.moves == ["clock skip"]


def test_a_resume_crosses_a_tick_and_applies_once(game):
    game.move(0, Move.BOOKMARK, 0)
    game.tick()
    assert [game.move(1, Move.RESUME, 0).seen.article.index for _retry in range(2)] == [0, 0]
    assert game.moves == ["player bookmark", "clock skip", "player resume"]


@pytest.mark.parametrize(("seq", "article"), [(1, None), (3, 0), (-1, 0)])
def test_an_old_seq_needs_an_article_and_one_never_shown_is_refused(game, seq, article):
    game.move(0, Move.READ, 0)
    game.tick()
    with pytest.raises(Conflict, match="at seq 2"):
        game.move(seq, Move.SKIP, article)

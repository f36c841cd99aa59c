"""On PostgreSQL a write waits only for those that name the same thing."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from random import Random
from threading import Barrier, Event

import pytest

from readon.game.moves import Move
from readon.play.games import endings
from readon.play.games.dealing import NewGame
from readon.play.services import Services
from readon.settings import Settings
from readon.store.games import move_writer
from tests.support.cli import readon
from tests.support.databases import sql

pytestmark = pytest.mark.databases("postgres")
BOT_ROUND = NewGame("standard", bot=True)


@pytest.fixture
def two(db):
    """Two servers' use cases on one database."""
    settings = Settings(db=str(db))
    with closing(Services(settings)) as a, closing(Services(settings)) as b:
        yield a, b


async def play(services, token, wanted=BOT_ROUND, reads=0):
    turn = await asyncio.to_thread(services.starter.start, token, wanted)
    while not turn.seen.over:
        move = Move.READ if turn.seq < reads and Move.READ in turn.seen.legal else Move.SKIP
        turn = await services.moves.make(token, turn.id, turn.seq, move)
    await services.moves.time_last_chunk(token, turn.id, 500)


@pytest.mark.parametrize("server", [0, 1])
def test_a_whole_game_goes_through_while_anothers_ending_is_held_open(two, db, monkeypatch, server):
    slow, quick = (two[0].players.create() for _ in range(2))
    held, go_on, write_ending = Event(), Event(), move_writer.write_ending

    def write_and_wait(*arguments, **named):
        write_ending(*arguments, **named)
        if not held.is_set():
            held.set()
            assert go_on.wait(30)

    async def both():
        waiting = asyncio.create_task(play(two[0], slow, NewGame("daily", bot=True), reads=3))
        assert await asyncio.to_thread(held.wait, 30)
        try:
            await asyncio.to_thread(two[server].players.create)
            await asyncio.to_thread(two[server].groups.create, quick, "Class")
            await play(two[server], quick)
            await play(two[server], quick, NewGame("first"), reads=99)
            assert sql(db, "SELECT count(*) FROM game WHERE ended_ms IS NOT NULL") == [(2,)]
        finally:
            go_on.set()
            await waiting

    monkeypatch.setattr(move_writer, "write_ending", write_and_wait)
    asyncio.run(both())
    assert sql(db, "SELECT count(*) FROM board_entry") == [(2,)]


def test_a_crowd_on_two_servers_leaves_the_boards_right(two, db):
    """Few different scores, so that many rows enter and leave the same tallies together."""
    tokens = [two[0].players.create() for _ in range(16)]

    async def visit(number):
        rng, token, here = Random(number), tokens[number], two[number % 2]
        await play(here, token, NewGame("daily", bot=True), reads=rng.randrange(2))
        for _ in range(6):  # Each start closes the game before it.
            await asyncio.to_thread(rng.choice(two).starter.start, token, BOT_ROUND)
        await play(here, token)
        if number % 5 == 0:
            await asyncio.to_thread(here.accounts.delete, token)

    async def crowd():
        asyncio.get_running_loop().set_default_executor(ThreadPoolExecutor(len(tokens)))
        await asyncio.gather(*map(visit, range(len(tokens))))

    asyncio.run(crowd())
    assert sql(db, "SELECT count(*) FROM board_row") == [(2 * 12,)]
    assert_boards_right(db)


def test_equal_scores_that_arrive_together_get_a_place_each(two, db):
    tokens = [two[0].players.create() for _ in range(12)]
    for token in tokens:
        two[0].starter.start(token, NewGame("daily", bot=True))
    games = sql(db, "SELECT id, started_ms FROM game")
    two[0].endings.abandon(*games.pop())  # The day's first ending also stores the rivals' marks.
    sql(db, "DELETE FROM board_row; DELETE FROM board_tally; DELETE FROM board_entry")
    together, end_game = Barrier(len(games)), endings.end_game

    def end_together(*arguments):
        together.wait(30)
        return end_game(*arguments)

    with pytest.MonkeyPatch.context() as patch, ThreadPoolExecutor(len(games)) as pool:
        patch.setattr(endings, "end_game", end_together)
        list(pool.map(lambda game: two[game[0] % 2].endings.abandon(*game), games))
    assert sql(db, "SELECT place FROM board_row ORDER BY place") == [(n,) for n in range(11)]


def test_starts_at_once_share_a_feed_and_leave_one_ranked_attempt(two, db):
    token, others = two[0].players.create(), [two[0].players.create() for _ in range(4)]
    starts = [(token, BOT_ROUND), (token, NewGame("daily"))] * 3
    starts += [(other, NewGame("first", seed=1)) for other in others]
    together = Barrier(len(starts))

    def start(number):
        together.wait(30)
        two[number // 2 % 2].starter.start(*starts[number])

    with ThreadPoolExecutor(len(starts)) as pool:
        list(pool.map(start, range(len(starts))))
    assert sql(db, "SELECT skill FROM open_game ORDER BY skill") == [(False,), (True,)]
    shared = "SELECT count(*), count(DISTINCT feed_key) FROM game WHERE preset = 'first'"
    assert sql(db, shared) == [(4, 1)]


def assert_boards_right(db):
    checked = readon("check", db=db)
    assert checked.returncode == 0, checked.stdout + checked.stderr
    places = "SELECT array_agg(place ORDER BY place) FROM board_row GROUP BY board, hundredths"
    assert all(equals == list(range(len(equals))) for (equals,) in sql(db, places))

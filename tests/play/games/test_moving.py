import asyncio
import csv
import io
from contextlib import closing

import pytest

from readon.errors import NotFound
from readon.game.feed_file import parse_feed
from readon.game.moves import Move
from readon.play.games.dealing import NewGame
from readon.play.games.turns import Conflict, Timing
from readon.play.services import Services
from readon.settings import Settings
from tests.support.api import SMALL_FEED
from tests.support.databases import migrated, sql

READ, SKIP = Move.READ, Move.SKIP


@pytest.fixture
def two(db):
    """Two servers' worth of services on one file."""
    settings = Settings(db=str(migrated(db)))
    with closing(Services(settings, lambda: 1_000)) as a, closing(Services(settings)) as b:
        yield a, b


def begin(services, feed=SMALL_FEED):
    token = services.players.create()
    return token, services.starter.start(token, NewGame(feed=parse_feed(feed))).id


def test_racing_moves_store_one_and_spare_their_neighbours(two, db):
    services = two[0]
    raced, *others = [begin(services) for _ in range(6)]

    async def race():
        sent = [(raced, READ), (raced, READ), (raced, SKIP), *((game, READ) for game in others)]
        moves = (services.moves.make(*game, 0, move) for game, move in sent)
        return await asyncio.gather(*moves, return_exceptions=True)

    first, repeat, loser, *rest = asyncio.run(race())
    assert isinstance(loser, Conflict)
    assert first == repeat == loser.turn
    assert [turn.seq for turn in rest] == [1] * 5
    assert sql(db, "SELECT seq, kind FROM move") == [(0, "read")] * 6


def test_only_a_shared_commit_puts_the_next_one_off(two, monkeypatch):
    moves, pauses = two[0].moves, []
    alone, *crowd = [begin(two[0]) for _ in range(21)]

    async def pause(seconds):
        pauses.append(seconds)

    async def play():
        for seq in range(2):
            await moves.make(*alone, seq, READ)
        await asyncio.gather(*(moves.make(*game, 0, READ) for game in crowd))
        assert pauses == []
        await moves.make(*alone, 2, SKIP)

    monkeypatch.setattr("readon.store.games.move_writer.monotonic", lambda: 0.0)
    monkeypatch.setattr(asyncio, "sleep", pause)
    asyncio.run(play())
    assert pauses == [0.01]


def test_only_its_player_times_a_games_last_chunk_on_any_server(two, db):
    token, game_id = begin(two[0], SMALL_FEED | {"budget": 1})
    asyncio.run(two[0].moves.make(token, game_id, 0, READ))
    with pytest.raises(NotFound):
        asyncio.run(two[0].moves.time_last_chunk(two[0].players.create(), game_id, 1))
    asyncio.run(two[1].moves.time_last_chunk(token, game_id, 640))
    assert sql(db, "SELECT last_chunk_ms FROM game") == [(640,)]


def test_two_games_on_one_feed_keep_their_own_reviews(two):
    moves, scores = two[0].moves, []
    for opening in (READ, SKIP):
        token = two[0].players.create()
        turn = two[0].starter.start(token, NewGame("first", seed=1))
        while not turn.seen.over:
            turn = asyncio.run(moves.make(token, turn.id, turn.seq, SKIP if turn.seq else opening))
        result = two[0].results.result(token, turn.id)
        assert (result.review.score, len(result.review.moves)) == (result.score, turn.seq)
        scores.append(result.score)
    assert scores[0] > scores[1] == 0


def test_a_game_moves_freely_between_servers(two):
    game = begin(two[0])
    for seq, move in enumerate([READ, READ, SKIP, READ, READ]):
        turn = asyncio.run(two[seq % 2].moves.make(*game, seq, move))
    assert (turn.seen.score, turn.seen.over) == (19, True)


def test_a_stale_cache_cannot_overwrite_a_move(two):
    game = begin(two[0])
    asyncio.run(two[1].moves.make(*game, 0, SKIP))
    with pytest.raises(Conflict) as caught:
        asyncio.run(two[0].moves.make(*game, 0, READ))
    assert caught.value.turn.seen.position == 1


def test_every_chunk_gets_a_time_and_scores_are_stored_at_the_end(two, db):
    moves, game = two[0].moves, begin(two[0], SMALL_FEED | {"budget": 2})
    asyncio.run(moves.make(*game, 0, READ, Timing(812.4, "touch", 0)))
    asyncio.run(moves.time_last_chunk(*game, 1))  # Too early to count.
    asyncio.run(moves.make(*game, 1, READ, Timing(float("nan"), "telepathy", -5)))
    asyncio.run(moves.time_last_chunk(*game, 640))
    asyncio.run(moves.time_last_chunk(*game, 9_000))
    assert sql(db, "SELECT at_ms, decision_ms, hidden_ms, device, actor FROM move") == [
        (1_000, 812, 0, "touch", "player"),
        (1_000, None, None, None, "player"),
    ]
    assert sql(db, "SELECT score, optimum, ended_ms, last_chunk_ms FROM game") == [
        (9, 10, 1_000, 640)
    ]


@pytest.mark.parametrize(
    ("headline", "cell"),
    [
        ('Café, "open"\nnow', 'Café, "open"\nnow'),
        ("=1+1", "'=1+1"),
        ("a;=1+1", "a;'=1+1"),
        ("a\r=1+1", "a\r'=1+1"),
    ],
)
def test_the_csv_trace_reads_back_and_holds_no_formula(two, headline, cell):
    services = two[0]
    article = {"headline": headline, "hint": 3, "rates": [2]}
    game = begin(services, {"budget": 1, "articles": [article]})
    asyncio.run(services.moves.make(*game, 0, READ))
    text = services.results.trace(*game).to_csv().encode().decode("utf-8-sig")
    [row] = csv.DictReader(io.StringIO(text, newline=""))
    assert (row["headline"], row["points"], row["move"]) == (cell, "2", "read")


def test_history_is_paged_newest_first_and_private(two):
    services = two[0]
    token = services.players.create()
    ids = [
        services.starter.start(token, NewGame(feed=parse_feed(SMALL_FEED))).id for _ in range(21)
    ]
    pages = [services.results.history(token, page) for page in (1, 10**30)]
    assert [game.id for page in pages for game in page.games] == ids[::-1]
    assert services.results.history(services.players.create()).games == ()

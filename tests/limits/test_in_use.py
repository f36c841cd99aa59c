"""Limits that are only reached by using something up, or that refuse nothing."""

import asyncio
import json
from dataclasses import replace

import pytest

from readon.content.importing.sources import gather_files
from readon.content.rounds import generate
from readon.errors import Unavailable
from readon.game.coaching import preset_coaching
from readon.game.moves import Move
from readon.play import worker
from readon.play.games import moving as games
from readon.play.games.dealing import NewGame
from readon.play.games.paced import pacer as paced
from readon.store.games import move_writer
from readon.studies.researchers import Researchers, TooManyAttempts
from readon.web.server.admission import Lanes
from tests.support.api import ApiPlayer
from tests.support.limits import stated_rows

STATED = {row.name: row.value for row in stated_rows()}


def test_wrong_passwords_of_all_addresses_count_together(services):
    researchers = Researchers(services.database)
    for number in range(STATED["studies.researchers.logins.ATTEMPTS_IN_ALL"]):
        assert researchers.log_in("a guess", f"address {number}") is None
    with pytest.raises(TooManyAttempts, match="Too many wrong passwords"):
        researchers.log_in("a guess", "a new address")


@pytest.mark.parametrize("name", vars(Lanes()))
def test_a_lane_serves_and_queues_so_many(name):
    at_once, may_wait = (
        STATED[f"web.server.admission.Lanes.{name}.{n}"] for n in ("at_once", "may_wait")
    )

    async def crowd(lane):
        entering = [asyncio.create_task(lane.enter()) for _ in range(at_once + may_wait + 1)]
        await asyncio.sleep(0)
        return [task.result() if task.done() else "waits" for task in entering]

    outcomes = asyncio.run(crowd(getattr(Lanes(), name)))
    assert outcomes == [True] * at_once + ["waits"] * may_wait + [False]


@pytest.mark.databases("sqlite", "postgres")
def test_pages_at_once_by_database(client, database_kind):
    name = "Lanes.pages.at_once" if database_kind == "sqlite" else "MAX_PAGES_ON_POSTGRES"
    assert client.app.state.lanes.pages.at_once == STATED[f"web.server.admission.{name}"]


def test_moves_waiting_for_their_commit(services, monkeypatch):
    monkeypatch.setattr(move_writer, "MAX_WAITING", 2)
    token = services.players.create()
    ids = [services.starter.start(token, NewGame("first")).id for _ in range(3)]

    async def all_at_once():
        moves = (services.moves.make(token, id, 0, Move.READ) for id in ids)
        return await asyncio.gather(*moves, return_exceptions=True)

    refusal = asyncio.run(all_at_once())[-1]
    assert isinstance(refusal, Unavailable) and "2 moves, the limit" in str(refusal)
    assert [services.games.turn(token, id).seq for id in ids] == [1, 1, 0]


def test_streams_of_a_process(client, services, monkeypatch):
    monkeypatch.setattr(paced, "MAX_STREAMS_PER_PROCESS", 2)
    bot = ApiPlayer(client)
    *first, last = (bot.start(rules={"pace_ms": 60_000})["id"] for _ in range(3))
    for id in first:
        client.portal.call(services.pacer.attach, bot.token, id)
    refused = bot.get(f"/games/{last}/stream")
    assert refused.status_code == 503 and "limit of 2 open streams" in refused.text


def test_silence_from_a_paced_page(client, monkeypatch):
    monkeypatch.setattr(paced, "MAX_OVERDUE_MS", 200)
    bot = ApiPlayer(client)
    game = bot.start(rules={"pace_ms": 100})["id"]
    cookie = {"Cookie": f"readon_player={bot.token}"}
    events = client.get(f"/games/{game}/stream?acknowledged", headers=cookie).text
    assert events.endswith('event: end\ndata: {"cause": "disconnected"}\n\n')
    assert bot.get(f"/games/{game}").json()["seq"] == 0


def test_downloads_at_once():
    def download():
        return worker.streamed_from_worker(list, [b"first", b"second"])

    downloads = [download() for _ in range(STATED["play.worker.MAX_STREAMS"])]
    try:
        assert {next(each) for each in downloads} == {b"first"}
        with pytest.raises(Unavailable, match=f"limit of {len(downloads)} downloads"):
            next(download())
    finally:
        for each in downloads:
            each.close()


def test_bookmarks_stop_working(client, monkeypatch):
    monkeypatch.setattr(games, "MAX_MOVES_FOR_BOOKMARKS", 2)
    bot = ApiPlayer(client)
    view = bot.play(bot.start(rules={"bookmarks": 3}), "bookmark", "bookmark")
    refused = bot.send(view, "bookmark")
    assert refused.status_code == 409 and "after 2 moves" in refused.text
    assert bot.play(view, "read")["seq"] == 3


def test_too_long_a_time_is_stored_as_missing(client):
    bot, most = ApiPlayer(client), STATED["play.games.turns.MAX_TIME_MS"]
    view = bot.start()
    for time_ms in (most, most + 1):
        view = bot.send(view, "skip", decision_ms=time_ms).json()
    moves = bot.get(f"/games/{view['id']}/trace").json()["moves"]
    assert [move["decision_ms"] for move in moves] == [most, None]


def test_too_large_a_round_has_no_coach():
    coaching, feed = preset_coaching("standard"), generate("standard", 1, None)
    chain = coaching.chain
    states = (max(chain.lengths) + 1) * len(chain.hints) * (len(coaching.rates) + 1)
    budget = STATED["game.coaching.MAX_COACH_STATES"] // (states * len(feed.articles)) - 1
    kinds = [coaching.kind_for(replace(feed, budget=each)) for each in (budget, budget + 1)]
    assert kinds == ["exact", "none"]


@pytest.mark.parametrize(
    ("field", "limit"), [("headline", "HEADLINE"), ("source", "SOURCE"), ("url", "URL")]
)
def test_long_labels_are_cut_or_dropped(field, limit):
    def kept(length):
        given = {field: "https://post.example/".ljust(length, "a")}
        line = json.dumps({"chunks": ["The ferry runs again from Monday."]} | given)
        [article] = gather_files([("a.jsonl", line.encode())]).articles
        return getattr(article, field)

    most = STATED[f"content.importing.finishing._LONGEST_{limit}"]
    assert kept(most) == "https://post.example/".ljust(most, "a")
    longer = kept(most + 1)
    assert longer is None if field == "url" else len(longer) <= most and longer.endswith("…")


def test_an_episode_is_truncated():
    import gymnasium

    from readon.gym import ReadOnEnv  # noqa: F401  # Which registers it.

    env, most = gymnasium.make("ReadOn-v0", rules={"bookmarks": 1}), STATED["gym._MAX_STEPS"]
    masked = list(env.reset(seed=1)[1]["action_mask"]).index(0)
    assert [env.step(masked)[3] for _ in range(most)] == [False] * (most - 1) + [True]

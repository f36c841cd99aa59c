import json
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from html import unescape
from threading import Barrier

import pytest
from fastapi.testclient import TestClient

from readon.game.coaching import exact_coaching
from readon.game.kinds import Origin
from readon.game.twists import TWISTS
from readon.play.daily.history import streak_of
from readon.play.games.dealing import NewGame
from readon.play.games.opening import Opening
from readon.play.results import result as results
from readon.play.services import Services
from readon.settings import Settings
from readon.store import daily as store
from readon.web.app import create_app
from tests.support.api import ApiPlayer
from tests.support.daily import HandClock, Reader
from tests.support.databases import migrated
from tests.support.forms import without_keys

MONDAY, TUESDAY, SATURDAY = "2027-03-01", "2027-03-02", "2027-03-06"


@pytest.fixture
def clock():
    return HandClock(f"{MONDAY}T12:00")


@pytest.fixture
def client(db, clock):
    with TestClient(create_app(Settings(db=str(migrated(db))), clock)) as client:
        yield client


@pytest.fixture
def ada(client):
    return Reader(client, "Ada")


def feed_of(services, day=MONDAY):
    return store.find_round(services.database, day)[1]


def test_a_day_is_dealt_once_from_the_sites_own_secret(client, ada, clock, tmp_path, monkeypatch):
    first = ada.result(ada.finish(ada.start())).feed
    elsewhere = Services(Settings(db=str(tmp_path / "other.db")), clock)
    elsewhere.daily.start(elsewhere.players.create(), MONDAY)
    assert feed_of(elsewhere) != first
    elsewhere.close()
    monkeypatch.setattr("readon.play.daily.rounds.write_round", None)
    bo = Reader(client)
    assert bo.result(bo.finish(bo.start())).feed == first


def test_the_week_has_seven_twists_with_tells_and_a_coach_where_it_can(ada, clock):
    coaches = []
    for number in range(1, 8):
        clock.set(f"2027-03-0{number}T12:00")
        result = ada.result(ada.finish(ada.start(), chunks=7))
        assert result.feed.rules.tells
        assert TWISTS[number - 1].title in ada.get("/").text
        assert ada.get(f"/games/{result.game.id}/result").status_code == 200
        coaches.append(result.to_json()["coach"])
    assert coaches == ["exact"] * 4 + ["none"] + ["exact"] * 2
    assert len({twist.title for twist in TWISTS}) == 7
    assert "7-day streak" in ada.get("/daily").text


def test_play_continues_an_open_attempt_and_only_the_first_ranks(ada):
    first = ada.start()
    assert ada.start() == ada.start(MONDAY) == first
    ada.finish(first)
    second = ada.finish(ada.start())
    assert [ada.result(game).game.ranked for game in (first, second)] == [True, False]
    assert ada.result(second).sealed


def test_simultaneous_starts_make_one_game(ada, services, monkeypatch):
    together, real = Barrier(4), services.opener.open

    def open_together(*arguments):
        together.wait(10)
        return real(*arguments)

    monkeypatch.setattr(services.opener, "open", open_together)
    with ThreadPoolExecutor(4) as pool:
        ids = set(
            pool.map(lambda _: services.starter.start(ada.token, NewGame("daily")).id, "abcd")
        )
    assert len(ids) == services.results.history(ada.token).total == 1


def test_whoever_has_met_the_feed_another_way_does_not_rank(client, ada, services):
    ada.start()
    bo = Reader(client)
    opening = Opening(feed_of(services), Origin.CHALLENGE, day=MONDAY)
    services.opener.open(services.players.require(bo.token), opening)
    assert not bo.result(bo.finish(bo.start())).game.ranked


@pytest.mark.parametrize("extra", [{"seed": 0}, {"rules": {"tells": False}}])
def test_the_daily_refuses_a_seed_or_rules(client, extra):
    reply = ApiPlayer(client).post("/games", preset="daily", **extra)
    assert reply.status_code == 422
    assert "give no seed or rules" in reply.json()["detail"]


def test_a_round_begun_before_midnight_counts_until_its_day_closes(client, ada, services, clock):
    clock.set(f"{MONDAY}T23:59:59")
    bo = Reader(client, "Bo")
    in_time, late = ada.start(), bo.start()
    clock.set(f"{TUESDAY}T00:00")
    assert "Finish yesterday’s round" in ada.get("/daily").text
    today = ada.start()
    assert today != in_time
    assert ada.result(ada.finish(in_time, chunks=1)).sealed
    assert services.daily_history.streak(ada.token, TUESDAY).current == 1
    clock.set(f"{TUESDAY}T00:30")
    assert not ada.result(in_time).sealed
    bo.post(f"/games/{late}/moves", seq=0, move="read")
    assert bo.result(late).score == 0
    assert services.daily_history.streak(bo.token, TUESDAY).current == 0
    board = Reader(client).get(f"/daily/{MONDAY}").text
    assert ">Ada<" in board
    assert ">Ada<" not in Reader(client).get("/daily").text


def test_past_days_are_played_unranked_and_the_future_not_at_all(ada, services, clock):
    for day in (TUESDAY, "2027-02-22", "20270301", "0001-01-01", "9999-12-31", "soon"):
        assert ada.get(f"/daily/{day}").status_code == 404
        assert ada.post(f"/daily/{day}/games").status_code == 404
    assert ada.get("/daily").status_code == 200
    assert store.find_round(services.database, MONDAY) is None
    past = ada.result(ada.finish(ada.start("2027-02-28")))
    assert (past.game.ranked, past.sealed, past.feed.budget) == (False, False, TWISTS[6].budget)
    clock.set("2027-04-01T12:00")
    assert 'rel="next"' in ada.get("/daily/archive").text
    last = ada.get("/daily/archive?page=99").text
    assert "/daily/2027-02-23" in last
    assert "/daily/2027-02-22" not in last


@pytest.mark.parametrize(
    ("days", "current", "longest"),
    [("", 0, 0), ("9", 1, 1), ("78", 2, 2), ("67", 0, 2), ("123589", 2, 3)],
)
def test_streaks(days, current, longest):
    streak = streak_of({f"2027-03-0{day}" for day in days}, "2027-03-09")
    assert (streak.current, streak.longest) == (current, longest)


@pytest.mark.parametrize("mistakes", [0, 1])
def test_recall_asks_about_what_was_read_and_allows_one_try(ada, services, clock, mistakes):
    clock.set(f"{SATURDAY}T12:00")  # High hints, so plenty of facts.
    address = f"/daily/{SATURDAY}/recall"
    game = ada.start()
    assert ada.post(address, answer1=0, answer2=0, answer3=0).status_code == 404
    result = ada.result(ada.finish(game))
    read = {
        a.headline: a.chunks[:n] for a, n in zip(result.feed.articles, result.steps, strict=True)
    }
    asked = services.daily_history.recall(ada.token, SATURDAY).questions
    assert len({headline for headline, _ in asked}) == 3
    for headline, question in asked:
        assert question.options[question.answer].lower() in read[headline][question.chunk].lower()
        assert question.prompt in unescape(ada.get("/daily").text)
    right = {f"answer{n}": question.answer for n, (_, question) in enumerate(asked, 1)}
    assert ada.post(address, answer1=0).status_code == 422
    ada.post(
        address,
        **right | {"answer2": (right["answer2"] + mistakes) % 3 if mistakes else right["answer2"]},
    )
    ada.post(address, **right)
    assert ("streak · Total recall" in ada.get("/daily").text) == (not mistakes)


def test_recall_needs_three_facts_and_an_open_day(client, ada, services, clock):
    ada.finish(ada.start(), chunks=0)
    assert "too few facts" in ada.get("/daily").text
    bo = Reader(client)
    bo.finish(bo.start())
    clock.set(f"{TUESDAY}T00:30")
    assert bo.post(f"/daily/{MONDAY}/recall", answer1=0, answer2=0, answer3=0).status_code == 409


def test_others_ranked_games_are_shown_once_the_day_has_closed(client, ada, services, clock):
    ranked, practice = ada.finish(ada.start()), ada.finish(ada.start(), chunks=7)
    visitor, address = Reader(client), f"/daily/{MONDAY}/games/{ranked}"
    assert visitor.get(address).status_code == 404
    assert ranked not in visitor.get("/daily").text
    clock.set(f"{TUESDAY}T00:30")
    assert address in visitor.get(f"/daily/{MONDAY}").text
    page = unescape(visitor.get(address).text)
    assert "How <bdi>Ada</bdi> read it" in page
    assert feed_of(services).articles[-1].chunks[-1] in page
    assert visitor.get(f"/daily/{MONDAY}/games/{practice}").status_code == 404


def twin_of(feed, steps):
    """The same to whoever read `steps` and ran out of time, and different everywhere else."""
    last = max(at for at, read in enumerate(steps) if read)
    articles = []
    for at, (article, read) in enumerate(zip(feed.articles, steps, strict=True)):
        rates = (*article.rates[:read], *(1 if r > 1 else 2 for r in article.rates[read:]))
        chunks = (*article.chunks[:read], *["Twin text."] * (article.length - read))
        article = replace(article, rates=rates, chunks=chunks)
        articles.append(replace(article, headline="Twin", hint=5) if at > last else article)
    return replace(feed, articles=tuple(articles))


def test_twin_feeds_look_the_same_until_the_day_closes(client, ada, services, clock, monkeypatch):
    seen = ada.result(ada.finish(ada.start()))
    real = results.report_of

    def with_equal_totals(record):
        """The optimum's and the rivals' totals are public. Their plans stay the twin's own."""
        own, theirs = real(record), seen.report
        rivals = (replace(r, score=theirs.rival_scores[r.name]) for r in own.rivals)
        best = replace(own.optimum, score=theirs.optimum.score)
        return replace(own, optimum=best, rivals=tuple(rivals))

    monkeypatch.setattr(results, "report_of", with_equal_totals)
    games = []
    for feed in (seen.feed, twin_of(seen.feed, seen.steps)):
        clock.set(f"{MONDAY}T13:00")
        reader = Reader(client)
        opening = Opening(feed, Origin.DAILY, exact_coaching(TWISTS[0].model), "daily", day=MONDAY)
        game = services.opener.open(services.players.require(reader.token), opening).id
        games.append((reader, reader.finish(game)))

    def alike(path):
        replies = [(reader.get(path.format(game)), game) for reader, game in games]
        assert all(reply.status_code < 500 for reply, _ in replies)
        return len({without_keys(reply.text).replace(game, "ID") for reply, game in replies}) == 1

    revealing = ["/games/{}/result", "/games/{}/trace.json", "/games/{}/replay"]
    revealing += ["/api/games/{}/result", "/api/games/{}/trace", "/algorithms?feed={}&step=99"]
    others = [
        "/games/{}",
        "/games/{}/trace.csv",
        "/games/{}/review",
        "/api/games/{}",
        "/algorithms",
    ]
    clock.set(f"{TUESDAY}T00:29:59")
    assert [path for path in revealing + others if not alike(path)] == []
    sealed = json.loads(ada.get(f"/api/games/{seen.game.id}/result").text)
    assert sealed["optimum_steps"] is sealed["optimum_moves"] is None
    assert ada.get(f"/api/games/{seen.game.id}/trace").json()["feed"] is None
    clock.set(f"{TUESDAY}T00:30")
    assert [path for path in revealing if alike(path)] == []


def test_the_reduction_is_not_offered_where_it_cannot_play(ada, services):
    offered = []
    for preset in ("standard", "surfing"):
        game = services.starter.start(ada.token, NewGame(preset, seed=1)).id
        for seq in range(24):
            ada.post(f"/games/{game}/moves", seq=seq, move="skip")
        offered.append("/rivals/reduction" in ada.get(f"/games/{game}/result").text)
    assert offered == [True, False]

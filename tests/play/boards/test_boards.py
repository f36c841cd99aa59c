import json
from concurrent.futures import ThreadPoolExecutor
from random import Random
from statistics import fmean

import pytest
from fastapi.testclient import TestClient
from scipy import stats

from readon.content.rounds import draw_numbers
from readon.game.coaching import preset_coaching
from readon.game.moves import Move
from readon.game.presets import PRESETS
from readon.play.boards.ranking import _T
from readon.play.boards.skill_marks import SIMULATED, coach_mark
from readon.play.games.deadlines import AWAY_MS, SWEEP_GAMES
from readon.play.games.turns import Conflict
from readon.scoring.optimum import optimum
from readon.scoring.rivals import rivals
from readon.settings import Settings
from readon.web.app import create_app
from readon.web.identity import COOKIE
from tests.support.api import ApiPlayer
from tests.support.boards import Contestant, crowd, stored
from tests.support.cli import readon
from tests.support.daily import HandClock, fix_daily_feeds
from tests.support.databases import migrated

DAY = "2027-03-01"
DAILY = f"daily/{DAY}"


@pytest.fixture
def client(db):
    with TestClient(
        create_app(Settings(db=str(migrated(db))), HandClock(f"{DAY}T12:00"))
    ) as client:
        yield client


@pytest.fixture
def ada(client, services):
    ada = Contestant(services, "<b>Ada</b>")
    client.cookies.set(COOKIE, ada.token)
    return ada


def people(page):
    return [row for row in page.rows if not row.algorithm]


def test_pages_and_ranks_equal_a_plain_sort_through_hiding_and_deletion(services):
    rng = Random(1)
    scores = [rng.choice([90, 100, 100, 100, 100.25, rng.randrange(150)]) for _ in range(70)]
    everyone = crowd(services, DAILY, scores)
    left = dict(zip(everyone, scores, strict=True))
    for person in everyone[:8]:
        services.moderation.hide_game(person.games[0])
    for person in everyone[:3]:
        services.moderation.unhide_game(person.games[0])
    for person in everyone[8:14]:
        services.accounts.delete(person.token)
    for person in everyone[3:14]:
        del left[person]

    for part in (None, [person.id for person in everyone[::2]]):
        ranked = {p: score for p, score in left.items() if part is None or p.id in part}
        pages = [services.boards.page("daily", None, n, players=part) for n in (1, 2, 3)]
        pages = pages[: pages[0].pages]
        rows = [row for page in pages for row in people(page)]
        assert [row.score for row in rows] == sorted(ranked.values(), reverse=True)
        assert {row.player_id for row in rows} == {person.id for person in ranked}
        assert sum(each.players for each in pages[0].distribution) == pages[0].total == len(ranked)
        for person, score in ranked.items():
            you = person.board(players=part).you
            assert you.row.rank == 1 + sum(other > score for other in ranked.values())
            assert you.ahead_of == sum(other < score for other in ranked.values())
            assert person.id in [row.player_id for row in pages[you.page - 1].rows]


def test_skill_scores_that_look_equal_share_a_rank_and_each_algorithm_appears_once(services):
    crowd(services, "skill-standard", [100.04, 99.96, 99.94, *range(30, 60)], games=5)
    first, second = (services.boards.page("skill", None, page) for page in (1, 2))
    assert [(row.rank, row.score) for row in people(first)[:3]] == [(1, 100), (1, 100), (3, 99.9)]
    rows = first.rows + second.rows
    assert [row.score for row in rows] == sorted((row.score for row in rows), reverse=True)
    assert tuple(row for row in rows if row.algorithm) == first.algorithms
    assert (rows[0].name, rows[0].score) == ("The coach", 129.3)


def test_skill_is_the_mean_of_the_last_twenty_with_students_interval(ada, services):
    games = [ada.play(ada.start()) for _ in range(4)]
    assert (ada.board("skill").total, ada.board("skill").you.games_needed) == (0, 1)
    games += [ada.play(ada.start(), moves=n) for n in range(18)]
    ada.start()
    recent = [ada.record(game).game.adjusted for game in games[-20:]]
    row = ada.board("skill").you.row
    assert (row.games, row.score) == (20, pytest.approx(fmean(recent), abs=0.0501))
    assert row.margin == pytest.approx(stats.t.ppf(0.975, 19) * stats.sem(recent), rel=1e-3)
    assert {n: round(stats.t.ppf(0.975, n - 1), 3) for n in range(5, 21)} == _T


def test_only_fresh_feeds_under_the_presets_own_rules_rank(ada):
    first = ada.start()
    for game in (
        ada.start(seed=1),
        ada.start(rules={"tells": True}),
        ada.start("tells", rules={"tells": False}),
        ada.start("first"),
        ada.start(None, feed=ada.record(first).feed),
    ):
        assert not ada.record(game).game.ranked
    ada.start("daily")
    assert ada.record(first).game.ended_ms is None
    assert all(ada.record(ada.start(name)).game.ranked for name in (None, "tells", "diminishing"))


def test_starting_another_closes_the_open_game_and_the_pages_say_so(ada, client, seeds):
    game = ada.start()
    assert "the rest is skipped" in client.get(f"/games/{game}").text
    ada.play(game, moves=2)
    for path in ("/", "/editions"):
        assert "a ranked game open" in client.get(path).text
    ada.start("tells")
    record = ada.record(game)
    assert {(move.kind, move.actor) for move in record.moves[2:]} == {("skip", "server")}
    by_hand = ada.play(ada.start(seed=seeds[0]), moves=2)
    ada.play(by_hand, lambda seen: Move.SKIP)
    assert record.game.adjusted == ada.record(by_hand).game.adjusted < record.game.expected
    assert ada.board("skill").you.games_needed == 4
    for path in (f"/games/{game}", f"/games/{game}/result"):
        assert "closed as skipping the rest" in client.get(path).text


def test_simultaneous_starts_leave_one_game_open(ada):
    with ThreadPoolExecutor(6) as pool:
        games = list(pool.map(ada.start, ["standard"] * 6))
    assert sum(ada.record(game).game.ended_ms is None for game in games) == 1
    assert ada.board("skill").you.row.games == 5


def test_a_day_away_counts_from_the_last_move(ada, services):
    game = ada.play(ada.start(), moves=1, gap_ms=AWAY_MS - 1)
    row_id = ada.record(game).game.id
    services.clock.now_ms += AWAY_MS - 1
    assert [services.deadlines.sweep() for _ in range(2)] == [1, 0]
    assert stored(services, row_id).ended_ms is None
    services.clock.now_ms += 1
    services.boards.page("skill", None)
    assert stored(services, row_id).ended_ms == services.clock.now_ms


def test_a_sweep_is_bounded(services):
    for _ in range(SWEEP_GAMES + 1):
        Contestant(services).start("daily")
    services.clock.now_ms += AWAY_MS
    totals = [services.boards.page("daily", None, day=DAY).total for _ in range(2)]
    assert totals == [SWEEP_GAMES, SWEEP_GAMES + 1]


def test_a_move_after_the_day_has_closed_does_not_count(ada, services):
    game = ada.play(ada.start("daily"), moves=1)
    with pytest.raises(Conflict):
        ada.play(game, lambda _: Move.READ, gap_ms=AWAY_MS)
    page = ada.board(day=DAY)
    assert page.closed
    assert page.you.row.score == ada.record(game).feed.articles[0].rates[0]
    assert ada.board().total == 0


def test_a_fast_game_is_held_by_server_time_until_the_operator_releases_it(ada, client, db):
    game = ada.play(ada.start("daily"), gap_ms=40)
    assert ada.board().total == 0
    for path in ("/boards/daily", f"/games/{game}/result"):
        assert "faster than a person" in client.get(path).text
    [held] = json.loads(readon("moderate", "held", "--json", db=db).stdout)
    assert (held["game"], held["player"], held["reason"]) == (game, ada.id, "speed")
    assert readon("moderate", "release", game, db=db).returncode == 0
    assert ada.board().you.row.rank == 1
    assert "&lt;b&gt;Ada" in client.get("/boards/daily").text
    assert readon("moderate", "hide-name", ada.id, db=db).returncode == 0
    assert "Ada&lt;" not in client.get("/boards").text
    ada.services.moderation.hide_game(game)
    assert "taken this game off" in ada.board().you.notice
    refused = readon("moderate", "hide-game", "nope", db=db)
    assert (refused.returncode, refused.stderr.count("\n")) == (2, 1)


def test_a_daily_that_equals_the_optimum_is_held(ada):
    fix_daily_feeds(ada.services, DAY)  # On a rare feed the coach is perfect too.
    game = ada.start("daily")
    plan = iter(optimum(ada.record(game).feed).moves)
    ada.play(game, lambda seen: next(plan, seen.legal[-1]))
    assert ada.board().total == 0
    assert "best score possible" in ada.board().you.notice


def test_a_long_run_without_regret_is_held_and_a_release_lasts(ada, services):
    games = [ada.play_as_coach(ada.start()) for _ in range(4)]
    assert services.moderation.held(99) == []
    games.append(ada.play_as_coach(ada.start()))
    assert {held.game for held in services.moderation.held(99)} == set(games)
    assert ada.board("skill").total == 0
    for game in games:
        services.moderation.release(game)
    sixth = ada.play_as_coach(ada.start())
    assert [held.game for held in services.moderation.held(99)] == [sixth]
    assert ada.board("skill").you.row.score == 129.3


def test_neither_rushing_nor_the_api_erases_a_bad_game(ada):
    for _ in range(4):
        ada.play_as_coach(ada.start())
    ada.play(ada.start())
    ada.play(ada.start(), lambda _: Move.SKIP, gap_ms=10)
    assert ada.board("skill").you.row.games == 6
    ada.play(ada.play(ada.start(), lambda _: Move.SKIP, moves=3), device="api")
    page = ada.board("skill")
    assert page.you.row.games == 7
    assert page.you.row.score < 129.3 * 5 / 7
    assert ada.board("skill-bots").you.games_needed == 4


def test_bots_rank_on_their_own_board_and_are_pointed_to_it(client):
    bot = ApiPlayer(client)
    view = bot.finish(bot.start(preset="daily"))
    bot.finish(bot.start(preset="daily"))
    humans = bot.get("/boards/daily").json()
    assert (humans["total"], humans["you"]) == (0, None)
    own = bot.get(humans["bots_board"].removeprefix("/api")).json()
    assert (own["total"], own["you"]["rank"], own["you"]["score"]) == (1, 1, view["score"])
    assert "The coach" in [row["name"] for row in own["rows"] if row["algorithm"]]
    public = client.get("/api/boards/daily-bots?page=" + "9" * 30).json()
    assert (public["page"], public["total"], public["you"]) == (1, 1, None)


@pytest.mark.parametrize("prefix", ["", "/api"])
def test_bad_addresses_are_refused(client, prefix):
    wrong = {"nope": 404, "daily?day=soon": 422, "daily?day=2999-01-01": 404, "daily?page=x": 422}
    assert {path: client.get(f"{prefix}/boards/{path}").status_code for path in wrong} == wrong


@pytest.mark.parametrize("preset", SIMULATED)
def test_the_algorithms_marks_agree_with_other_feeds(preset):
    feeds = (draw_numbers(PRESETS[preset], seed) for seed in range(30))
    games = [{r.name: r.score for r in rivals(f, coaching=preset_coaching(preset))} for f in feeds]
    assert set(games[0]) == {"coach", *SIMULATED[preset]}
    for name, (mark, _) in SIMULATED[preset].items():
        sample = [coach_mark(preset) + game[name] - game["coach"] for game in games]
        assert fmean(sample) == pytest.approx(mark, abs=3.5 * stats.sem(sample))

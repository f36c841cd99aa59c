"""What a player's own pages say in the less usual states."""

import re
from html import unescape

import pytest
from fastapi.testclient import TestClient

from readon.content.rounds import generate
from readon.game.presets import PRESETS
from readon.game.rule_values import OnOff
from readon.game.rules import Rule, rules_in_force
from readon.play.games.dealing import NewGame
from readon.settings import Settings
from readon.store.boards.writing import leave_boards
from readon.store.players.erasure import merge_player
from readon.web.app import create_app
from tests.support.daily import HandClock, Reader
from tests.support.databases import migrated

MONDAY = "2027-03-01"


@pytest.fixture
def clock():
    return HandClock(f"{MONDAY}T12:00")


@pytest.fixture
def ada(db, clock):
    with TestClient(create_app(Settings(db=str(migrated(db))), clock)) as client:
        yield Reader(client, "Ada")


def words(page):
    return " ".join(unescape(re.sub(r"<[^>]+>", "", page.text)).split())


def begin(reader, preset=None, **wanted):
    return reader.services.starter.start(reader.token, NewGame(preset, **wanted)).id


def test_every_rule_of_every_edition_is_taught_with_an_example(ada):
    for preset in PRESETS.values():
        page = words(ada.get(f"/games/{begin(ada, preset.name)}"))
        assert page.count("Example: ") == len(rules_in_force(preset.rules))
    main_round = words(ada.get(f"/games/{begin(ada, 'tells')}"))
    assert f"{PRESETS['tells'].description} A ranked game" in main_round
    assert "“Life ambles along on both banks”" in words(ada.get(f"/games/{ada.start()}"))
    game = begin(ada, "surfing", rules={"skim_fraction": 0.8})
    assert "pays 80% of its points" in words(ada.get(f"/games/{game}"))


def test_a_rule_cannot_be_declared_without_a_lesson():
    with pytest.raises(TypeError, match="needs a lesson"):
        Rule(OnOff(), "Hidden sources")


def test_a_daily_that_was_brought_along_is_called_unranked(ada):
    other, find = Reader(ada.client), ada.services.players.require
    score = other.result(other.finish(other.start())).score
    merge_player(ada.services.database, find(other.token).id, find(ada.token).id, [leave_boards])
    assert f"You scored {score}, unranked" in words(ada.get("/"))
    assert f"You scored {score} points, unranked" in words(ada.get("/daily"))
    archive = words(ada.get("/daily/archive"))
    assert f"{score} Unranked" in archive
    assert "ranked score" not in archive


def test_history_marks_retries_and_games_that_the_server_closed(ada, clock):
    ada.finish(ada.services.reviews.retry(ada.token, ada.finish(begin(ada, "first")), 2).id)
    assert "closed" not in words(ada.get("/history"))
    begin(ada, "standard")
    begin(ada, "tells")
    clock.set("2027-03-03T12:00")
    history = words(ada.get("/history"))
    assert history.count("Retry") == 1
    assert history.count("closed as skipping the rest") == 2


def test_streaks_are_todays_and_an_abandoned_daily_shows_its_score(ada, clock):
    ada.finish(ada.start())
    assert "You are on a 1-day streak" in words(ada.get("/daily/archive"))
    clock.set("2027-03-02T12:00")
    ada.start()
    clock.set("2027-03-04T12:00")
    archive = words(ada.get("/daily/archive"))
    assert "0 Ranked as it stood when the day closed" in archive
    assert "Unfinished" not in archive
    assert "Your streak has ended. Your longest is 1 day." in archive
    assert "Streak0 days Longest1 day" in words(ada.get(f"/daily/{MONDAY}"))


def test_skipping_everything_gives_no_negative_score_or_share(ada):
    game = ada.finish(begin(ada, "standard", seed=1), chunks=0)
    assert ada.result(game).review.adjusted < 0
    for page in ("result", "review"):
        assert "You read nothing, so you gave up all" in words(ada.get(f"/games/{game}/{page}"))
    profile = words(ada.get("/profile"))
    assert "Nearly every point got away" in profile
    assert not re.search(r" [-−]\d", profile)


def test_a_lost_cookie_is_named_as_the_cause_with_a_way_on(ada):
    game = begin(ada, "paced")
    ada.client.cookies.clear()
    move = {"data": {"seq": 0, "move": "read"}, "headers": {"HX-Request-Type": "partial"}}
    replies = [ada.client.get(f"/games/{game}{page}") for page in ("", "/result", "/review")]
    for reply in (*replies, ada.client.post(f"/games/{game}/moves", **move)):
        assert reply.status_code == 404
        assert "Cookies were cleared" in reply.text
        assert 'href="/account">Enter a recovery code' in reply.text


def test_a_sealed_result_promises_only_what_is_there(ada):
    result = f"/games/{ada.finish(ada.start())}/result"
    assert "Your rank" in ada.get(result).text
    assert "three recall questions" in ada.get(result).text
    ada.post(f"/daily/{MONDAY}/recall", answer1=0, answer2=0, answer3=0)
    assert "recall questions" not in ada.get(result).text
    hasty = Reader(ada.client)
    game = hasty.finish(hasty.start(), chunks=0)
    assert "recall questions" not in hasty.get(f"/games/{game}/result").text
    ada.services.moderation.hide_game(game)
    assert "Your rank" not in hasty.get(f"/games/{game}/result").text


def test_late_recall_answers_are_told_that_the_day_closed(ada, clock):
    ada.finish(ada.start())
    clock.set("2027-03-02T00:30")
    reply = ada.post(f"/daily/{MONDAY}/recall", answer1=0, answer2=0, answer3=0)
    assert reply.status_code == 409
    assert "came too late" in reply.text
    assert f'href="/daily/{MONDAY}"' in reply.text


def test_a_supplied_feed_has_no_coach_among_its_rivals_whatever_preset_it_names(ada):
    result = ada.result(ada.finish(begin(ada, feed=generate("standard", 1)), chunks=0))
    assert result.to_json()["coach"] == "none"
    assert "coach" not in result.report.rival_scores | result.game.rivals


def test_the_first_result_speaks_a_players_words_and_says_what_comes_next(ada):
    page = words(ada.get(f"/games/{ada.finish(begin(ada, 'first', seed=1))}/result"))
    assert "Play again A ranked round of Tells." in page
    assert "pays more points than the one before it." in page
    assert "rates" not in page

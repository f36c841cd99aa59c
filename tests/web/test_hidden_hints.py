"""Under hidden_hints nothing tells the hints before the end, and rivals that saw them say so."""

import json
import re
from dataclasses import replace
from random import Random

import pytest

from readon import generate, score_feed
from readon.errors import InputError
from readon.game.feed_file import dump_feed
from readon.game.moves import IllegalMove
from readon.game.rules import Rules
from readon.gym import ARTICLE_FIELDS, ReadOnEnv
from readon.strategies.base import play_through
from readon.strategies.registry import STRATEGIES, make_strategy
from readon.studies.registry import Studies
from tests.support.studies import open_study, study_toml
from tests.support.study_visitor import Visitor

HIDDEN = {"hidden_hints": True}
NEED_HINTS = ["threshold", "threshold-tuned", "adaptive"]


def small_feed(hint=None):
    feed = generate(seed=3)
    articles = feed.articles[:4]
    if hint:
        articles = (replace(a, hint=hint + at, tiebreak=at / 9) for at, a in enumerate(articles))
    return dump_feed(replace(feed, budget=5, articles=tuple(articles), preset=None))


@pytest.fixture
def player(client):
    client.post("/games", data={"edition": "preset:standard"})
    client.headers["Authorization"] = f"Bearer {next(iter(client.cookies.values()))}"
    return client


def play(player, wanted, moves):
    """The game's id, and all that could be fetched before each move."""
    reply = player.post("/api/games", json=wanted)
    game, shown = reply.json()["id"], []
    for seq, move in enumerate(moves):
        page = f"/games/{game}"
        paths = [page, f"{page}/trace.json", f"{page}/trace.csv", f"/api{page}"]
        for each in (reply, *map(player.get, paths)):
            assert each.is_success, each.url
            varying = rf'{game}|name="_sending" value="[^"]*"|\d{{4}}-\d\d-\d\dT[\d:.+]+'
            shown.append((re.sub(varying, "", each.text), each.headers.get("etag")))
        reply = player.post(f"/api{page}/moves", json={"seq": seq, "move": move})
    assert reply.json()["over"]
    return game, shown


@pytest.mark.parametrize(
    ("rules", "moves"),
    [
        ({}, "read skip read skip skip skip"),
        ({"hidden_lengths": True, "judge_by_text": True}, "read skip skip read skip skip"),
        ({"bookmarks": 1, "skimming": True}, "bookmark skim skip skip skip finish"),
    ],
)
def test_feeds_that_differ_only_in_hints_look_the_same_until_the_end(player, rules, moves):
    def shown(hint, rules):
        return play(player, {"feed": small_feed(hint), "rules": rules}, moves.split())[1]

    assert shown(None, rules | HIDDEN) == shown(41, rules | HIDDEN)
    assert shown(None, rules) != shown(41, rules)


def test_the_end_reveals_the_hints_and_marks_the_rivals_that_saw_them(player):
    game, shown = play(player, {"feed": small_feed(41), "rules": HIDDEN}, ["skip"] * 4)
    article = json.loads(shown[0][0])["article"]
    assert (article["hint"], article["tiebreak"]) == (None, None)
    assert "Hint " not in shown[1][0]

    trace = player.get(f"/games/{game}/trace.json").json()
    assert [move["hint"] for move in trace["moves"]] == [41, 42, 43, 44]
    assert "hint 42" in player.get(f"/games/{game}/review").text
    player.post(f"/api/games/{game}/rivals", json={"name": "reduction"})
    result = player.get(f"/api/games/{game}/result").json()
    assert (result["saw_hints"], result["left_out"]) == ([*NEED_HINTS, "reduction"], {})
    page = player.get(f"/games/{game}/result?part=all").text
    assert "Threshold (saw hints)" in page and "The Reduction (saw hints)" in page
    assert "Read everything (saw hints)" not in page


def test_the_coach_is_a_marked_rival_but_judges_no_move(player):
    game = player.post("/api/games", json={"seed": 1, "rules": HIDDEN}).json()["id"]
    for seq in range(24):
        player.post(f"/api/games/{game}/moves", json={"seq": seq, "move": "skip"})
    result = player.get(f"/api/games/{game}/result").json()
    assert (result["coach"], result["saw_hints"]) == ("none", [*NEED_HINTS, "coach"])
    assert "hidden hints." in player.get(f"/games/{game}/review").text
    for rival in ("coach", "adaptive", "reduction", "first-chunks"):
        assert "The coach (saw hints)" in player.get(f"/games/{game}/replay?rival={rival}").text
    assert "it needs hints" not in player.get(f"/algorithms?feed={game}").text


def test_rivals_score_what_they_would_with_hints_shown():
    shown, hidden = (score_feed(generate(seed=2, rules=rules)) for rules in ({}, HIDDEN))
    first_chunks = sum(article.rates[0] for article in generate(seed=2).articles)
    assert hidden.rival_scores == shown.rival_scores | {"first-chunks": first_chunks}
    assert shown.saw_hints == []


@pytest.mark.parametrize("rule", ["noisy_hints", "richer_hints", "advice"])
def test_a_rule_about_hints_is_refused_with_the_reason(rule):
    with pytest.raises(InputError, match=f"hidden_hints and {rule} cannot combine: ."):
        Rules(hidden_hints=True, **{rule: True})


@pytest.mark.parametrize("name", [name for name in STRATEGIES if name != "coach"])
def test_a_strategy_plays_without_hints_or_says_what_it_lacks(name):
    feed = generate(seed=1, rules=HIDDEN)
    if name in ("read-everything", "first-chunks"):
        assert play_through(feed, make_strategy(name, Random(0), feed)).score > 0
        return
    with pytest.raises(InputError, match="it needs hints, which these rules hide"):
        make_strategy(name, Random(0), feed)
    with pytest.raises(IllegalMove, match="asked for what a player cannot see"):
        play_through(feed, make_strategy(name, Random(0)))


def test_a_participant_sees_no_hint_and_is_told_which_rivals_did(client, services):
    base = 'rules.hidden_hints = true\nrivals = ["adaptive", "read-everything"]'
    open_study(services, Studies(services), study_toml(base=base))
    visitor = Visitor(client).join().carry_on(until="game")
    while visitor.kind == "game":
        assert "Hint <b>" not in visitor.text
        visitor.move()
    assert "saw each story’s hint" in visitor.find("<dt>Adaptive (.*?)</dt>")
    assert "hint" not in visitor.find("<dt>Read everything (.*?)</dt>")


def test_the_gym_marks_a_hidden_hint_as_absent():
    seen, _ = ReadOnEnv(rules=HIDDEN).reset(seed=1)
    assert seen["articles"][ARTICLE_FIELDS.index("hint")] == -1

import html
import re
from html import unescape
from random import Random

import pytest

from readon.content.collection import RealArticle, Signals
from readon.content.rounds import generate
from readon.game.presets import PRESETS
from readon.game.rules import SWITCHES
from readon.strategies.registry import STRATEGIES
from readon.web.views.editions import SWITCH_LABELS
from readon.web.views.result import share_of
from tests.support.rules import RULES
from tests.web.pages.test_game import HTMX
from tests.web.pages.test_results import words


def start(client, **fields):
    return client.post("/games", data={"seed": "1"} | fields)


def hidden_fields(page):
    found = re.findall(r'type="hidden" name="(\w+)" value="([^"]*)"', page.text)
    return {name: html.unescape(value) for name, value in found}


def offered(page):
    buttons = re.findall(r'name="move" value="([^"]+)"([^>]*)>', page.text)
    return [move for move, rest in buttons if "aria-disabled" not in rest]


def press(client, page, *moves):
    for move in moves:
        assert move in offered(page)
        page = client.post(f"{page.url.path}/moves", data=hidden_fields(page) | {"move": move})
        assert page.status_code == 200
    return page


def play_out(client, page):
    rng = Random(1)
    while moves := offered(page):
        page = press(client, page, rng.choice(moves + ["read"] * 4 * ("read" in moves)))
    return page


@pytest.mark.parametrize("without", ["tells", "skimming"])
def test_all_rules_at_once_play_to_a_result_and_are_kept(client, without):
    switches = [name for name in SWITCHES if name not in (without, "paced", "hidden_hints")]
    page = start(client, edition="preset:standard", rule=switches, sections="grouped", bookmarks=2)
    for shown in ("This round has", "Length unknown", "Score hidden", "Open from hint", "says "):
        assert shown in words(page)
    rules = client.get(f"{page.url.path}/trace.json").json()["rules"]
    result = play_out(client, page)
    assert re.search(r"Threshold[^.]* is left out: ", words(result))
    assert "Add a rival" not in result.text
    assert "hidden points, hidden lengths" in client.get("/history").text
    for strategy in STRATEGIES:
        choice = {"feed": page.url.path.split("/")[-1], "strategy": strategy, "step": 30}
        assert client.get("/algorithms", params=choice, headers=HTMX).status_code == 200
    again = client.post("/games", data=hidden_fields(result))
    assert client.get(f"{again.url.path}/trace.json").json()["rules"] == rules


@pytest.mark.parametrize("preset", ["first", "puzzle-scoop"])
@pytest.mark.parametrize("rule", ["hidden_lengths", "judge_by_text", "bookmarks", "skimming"])
def test_short_editions_play_under_rules(client, preset, rule):
    page = start(client, preset=preset, rules=f'{{"{rule}": {str(RULES[rule]).lower()}}}')
    assert "of the optimum" in play_out(client, page).text
    feed = page.url.path.split("/")[-1]
    assert client.get("/algorithms", params={"feed": feed}).status_code == 200


def test_every_edition_and_switch_is_offered(client):
    page = client.get("/editions").text
    assert all(page.count(f'name="preset" value="{name}"') == 1 for name in PRESETS)
    assert set(SWITCH_LABELS) == set(SWITCHES)


def test_a_refused_mix_gives_the_reason_and_keeps_the_choices(client):
    page = start(client, edition="preset:diminishing", rule=["tells", "skimming"], bookmarks=3)
    assert page.status_code == 422
    assert "tells and skimming cannot combine" in page.text
    for kept in ('"tells" checked', '"preset:diminishing" selected', '"3" selected'):
        assert kept in page.text


@pytest.mark.parametrize("rules", ["{", "[]", "7", '{"flying": true}', "[" * 501])
def test_malformed_rules_are_refused(client, rules):
    assert start(client, rules=rules).status_code == 422


def test_bookmarks_outlast_the_feed(client):
    page = press(client, start(client, preset="bookmarks"), "read", "bookmark", "resume 0")
    assert "Back to the feed" in page.text
    assert "Stories left 23 of 24" in words(page)
    page = press(client, page, "bookmark", *["skip"] * 23)
    assert offered(page) == ["resume 0", "finish"]
    assert "Stories left 0 of 24" in words(page)
    assert press(client, page, "finish").url.path.endswith("/result")


def test_a_skim_shows_its_exact_points(client):
    best = max(generate("standard", 1).articles[0].rates)
    page = press(client, start(client, rules='{"skim_fraction": 0.33}'), "skim")
    assert f"Score {best * 33 / 100}" in words(page)
    assert all(share_of(n / 100, n / 100) == 100 for n in range(1, 20_000))


def test_only_the_first_story_of_a_section_says_that_it_is_new(client):
    page, flagged = start(client, preset="sections"), []
    for at in range(1, 24):
        page = press(client, page, "skip")
        flagged += [at] * ("New section" in page.text)
    assert flagged == [6, 12, 18]


def test_tells_are_revealed_only_in_the_result(client):
    page = start(client, preset="tells")
    assert PRESETS["tells"].description in page.text
    page = press(client, page, "read")
    assert not re.search("substance|padding|signalled|<mark", page.text)
    told = [
        pair for a in generate("tells", 1).articles for pair in zip(a.tells, a.rates, strict=True)
    ]
    wrong = sum((tell == "padding") != (rate == 1) for tell, rate in told)
    result = play_out(client, page).text
    assert result.count("<b>wrong</b>") == wrong > 0
    assert f"{len(told) - wrong} of these {len(told)} tells" in result
    marked = iter(map(unescape, re.findall("<mark>(.*?)</mark>", result)))
    for article in generate("tells", 1).articles:
        assert next(marked) == article.headline
        for chunk in article.chunks[:-1]:
            assert re.split("[.?] ", chunk)[-1] == next(marked)
    assert list(marked) == []


def test_rules_are_mixed_over_a_collection(client, services):
    signals = (Signals(1, 1), Signals(0, 0))
    stories = [RealArticle(word, (f"{word}.", word * 2), signals, "Us") for word in ("Ash", "Elm")]
    services.collections.add("local", stories)
    assert 'value="collection:local"' in client.get("/editions").text
    assert "need generated stories" in start(client, edition="collection:local", rule="tells").text
    result = play_out(client, start(client, edition="collection:local", bookmarks=1))
    assert hidden_fields(result)["collection"] == "local"
    assert "bookmark" in offered(client.post("/games", data=hidden_fields(result)))

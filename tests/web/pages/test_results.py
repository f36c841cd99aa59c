import csv
import io
import re

import pytest

from readon.game.feed import Article
from readon.web.views.result import RevealedStory, share_of, verdict

BRIDGE = {"headline": "Bridge reopens", "hint": 5, "rates": (5, 4, 1)}
LEDE = {"headline": "Buried lede", "hint": 9, "rates": (1, 9)}


def words(page):
    return " ".join(re.sub(r"<[^>]+>", " ", page.text).split())


def test_the_result_names_the_next_rival_and_the_best_story_missed(start_feed, play):
    text = words(play(start_feed(4, BRIDGE, LEDE), "read", "read", "skip", "skip"))
    assert "47% of the optimum" in text  # 5 + 4 of 5 + 4 + 1 + 9.
    assert "Next to beat Read everything , 2 points ahead of you." in text
    assert "Best story you missed Buried lede 10 more points for 2 more reads." in text
    assert "left 2 reads unspent" in text
    assert "worst-case proof" in text


def test_a_perfect_round_has_nobody_to_beat(client, start_feed, play):
    game = start_feed(4, BRIDGE, LEDE)
    play(game, "read", "read", "skip", "read", "read")
    text = words(client.get(f"{game}/result"))
    assert "A perfect round" in text
    assert "Next to beat Nobody" in text
    assert "Best story you missed None" in text


@pytest.mark.parametrize(
    ("score", "expected"),
    [
        (0, "Not a word was read"),
        (5, "The algorithms take this one"),
        (10, "You outread 1 of 2 algorithms"),
        (11, "You outread every algorithm"),
    ],
)
def test_a_tie_is_not_a_win(score, expected):
    assert verdict(score, 20, {"A": 5, "B": 10}) == expected


def test_only_the_optimum_is_100_percent():
    assert [share_of(score, 1000) for score in (290, 999, 1000)] == [29, 99, 100]


@pytest.mark.parametrize(
    ("url", "linked"), [("https://example.org/a", True), ("javascript:void(0)", False), ("", False)]
)
def test_only_web_addresses_are_linked(url, linked):
    assert bool(RevealedStory(1, Article(1, (1,), url=url), 0, 0, 0).link) == linked


def test_a_long_feed_is_revealed_page_by_page(client, start_feed, play):
    game = start_feed(2, *[BRIDGE] * 60, LEDE | {"rates": (9, 9)})
    play(game, "read", "read")
    first, second = (client.get(f"{game}/result?page={page}").text for page in (1, 2))
    assert (first.count("<details"), second.count("<details")) == (50, 11)
    assert 'href="?page=2#story-61"' in first


def test_history_links_each_game_and_its_trace(client, start_feed, play):
    finished, running = start_feed(1, BRIDGE), start_feed(1, BRIDGE)
    play(finished, "read")
    links = re.findall(r'href="(/games/[^"]+)"', client.get("/history").text)
    assert {running, f"{finished}/result", f"{finished}/trace.csv"} <= set(links)
    assert f"{running}/result" not in links
    download = client.get(f"{finished}/trace.csv")
    assert download.headers["content-disposition"].startswith("attachment")
    [row] = csv.DictReader(io.StringIO(download.content.decode("utf-8-sig")))
    assert (row["move"], row["points"]) == ("read", "5")

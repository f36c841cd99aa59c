from fractions import Fraction
from itertools import combinations
from random import Random
from statistics import mean

import pytest

from readon.game.moves import Move
from readon.game.observation import observe
from readon.game.state import replay
from readon.play.games.dealing import NewGame, deal
from readon.play.games.puzzles import PUZZLES
from tests.support.api import ApiPlayer

# The reads that cannot tell one story from another, the optimum and the best online value.
KNOWN = {
    "puzzle-scoop": (2, 249, Fraction(307, 3)),
    "puzzle-long": (1, 11, Fraction(29, 10)),
    "puzzle-clickbait": (1, 13, Fraction(35, 12)),
}


@pytest.mark.parametrize("name", PUZZLES)
def test_nothing_shows_the_special_story_before_its_scoop(name):
    feeds = [PUZZLES[name].draw(Random(seed)) for seed in range(200)]
    special = PUZZLES[name].bound.feed.articles[0].rates
    for position in range(len(feeds[0].articles)):
        assert {feed.articles[position].rates == special for feed in feeds} == {True, False}
        moves = [Move.SKIP] * position + [Move.READ] * KNOWN[name][0]
        first, *others = (observe(replay(feed, moves)) for feed in feeds)
        assert all(seen == first for seen in others)


def test_each_game_is_shuffled_afresh_unless_a_seed_is_given():
    assert len({deal(NewGame("puzzle-scoop")).articles for _ in range(20)}) > 1
    assert deal(NewGame("puzzle-scoop", seed=1)) == deal(NewGame("puzzle-scoop", seed=1))


def test_the_best_play_described_earns_the_value_shown():
    def scoop_score(early):
        return 81 + 8 if 0 not in early else sum(83 if i in early else 3 for i in range(3))

    placings = combinations(range(9), 3)
    best = PUZZLES["puzzle-scoop"].bound.best_online
    assert mean(Fraction(scoop_score(early)) for early in placings) == best
    for name in ("puzzle-long", "puzzle-clickbait"):
        bound = PUZZLES[name].bound
        assert mean(Fraction(a.gain(2)) for a in bound.feed.articles) == bound.best_online


@pytest.mark.parametrize("name", PUZZLES)
def test_a_puzzle_plays_through_the_api(client, name):
    player = ApiPlayer(client)
    view = player.start(preset=name)
    assert view["article"]["headline"] == PUZZLES[name].headline
    assert "feed" not in {
        k for k, v in player.get(f"/games/{view['id']}/trace").json().items() if v
    }
    assert player.result(player.finish(view))["optimum"] == KNOWN[name][1]
    assert PUZZLES[name].bound.best_online == KNOWN[name][2]

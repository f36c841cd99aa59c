import json
from dataclasses import replace
from fractions import Fraction
from itertools import permutations
from random import Random
from statistics import mean

import pytest

from readon.game.feed import Feed
from readon.game.feed_file import load_feed
from readon.lab.simulation import simulate
from readon.lab.worst.blueprints import ArticleGroup, blueprint, mutated
from readon.lab.worst.search import find_worst
from readon.lab.worst.threshold import states, threshold_cap, threshold_mean
from readon.scoring.hints import accuracy, broken_assumptions
from readon.scoring.optimum import optimum
from readon.scoring.threshold import threshold_expectation
from tests.support.cli import readon


def small_blueprint(rng):
    sizes = rng.choice([(1, 1, 1, 1), (2, 3), (1, 3, 1), (4,)])
    groups = [
        ArticleGroup(n, rng.randint(1, 9), rng.randint(1, 8), rng.randint(0, 3)) for n in sizes
    ]
    return blueprint(rng.randint(4, 10), groups)


@pytest.mark.parametrize("seed", range(20))
def test_the_exact_mean_equals_the_mean_over_all_orders(seed):
    rng = Random(seed)
    plan, g = small_blueprint(rng), Fraction(rng.randint(1, 8), 8)
    articles = [replace(each, tiebreak=at) for at, each in enumerate(plan.feed().articles)]
    orders = (Feed(plan.budget, order) for order in permutations(articles))
    expected = mean(threshold_expectation(feed, g).score for feed in orders)
    assert threshold_mean(plan, g) == pytest.approx(float(expected), rel=1e-12)


@pytest.mark.parametrize("seed", range(20))
def test_changed_feeds_keep_the_assumptions_and_stay_under_the_cap(seed):
    rng = Random(seed)
    plan, g = small_blueprint(rng), Fraction(rng.randint(1, 15), 100)
    for _ in range(15):
        plan = mutated(plan, rng)
        feed = plan.feed()
        assert not broken_assumptions(feed)
        assert plan.optimum == optimum(feed).score
        assert plan.accuracy == pytest.approx(float(accuracy(feed)))
        if states(plan) < 300:
            assert plan.optimum / threshold_mean(plan, g) / plan.accuracy <= threshold_cap(g)


def test_a_crowd_makes_a_lone_jackpot_worse(tmp_path):
    out = tmp_path / "worst.json"
    found = json.loads(readon("lab", "worst", "--steps", 30, "--out", out, "--json").stdout)
    assert found["exact"]
    assert 2 / 0.0215 + 0.02 < found["ratio_over_c"] < found["cap"] < 95.47
    played = simulate(load_feed(out.read_bytes()), "threshold", 2000, 1)
    assert played.mean == pytest.approx(found["mean"], abs=4 * played.stderr)


def test_the_best_g_has_the_mildest_worst_case():
    found = json.loads(readon("lab", "worst", "--best-g", "--steps", 0, "--json").stdout)
    assert found["ratio_over_c"] == min(each["ratio_over_c"] for each in found["by_g"])
    assert found["g"] > 0.5


def test_a_sampled_winner_is_measured_on_fresh_trials():
    case = find_worst("virtual", steps=6, trials=10, seed=3)
    assert case.trials == 200
    assert case.mean == simulate(case.blueprint.feed(), "virtual", 200, 4).mean
    assert len({group.length for group in case.blueprint.groups}) == 1


def test_an_own_strategy_that_never_scores_has_no_ratio(tmp_path):
    own = tmp_path / "idle.py"
    own.write_text(
        "from readon.game.moves import Move\n"
        "from readon.strategies.base import Strategy\n"
        "class Idle(Strategy):\n"
        "    def choose(self, seen): return Move.SKIP\n"
    )
    done = readon("lab", "worst", "--strategy", f"{own}:Idle", "--steps", 1, "--trials", 2)
    assert "no points at all" in done.stdout


@pytest.mark.parametrize(
    "arguments",
    [("--strategy", "nope"), ("--best-g", "--g", "0.1"), ("--out", "no/such/folder.json")],
)
def test_bad_input_gets_one_line(arguments):
    done = readon("lab", "worst", *arguments)
    assert (done.returncode, len(done.stderr.splitlines())) == (2, 1)

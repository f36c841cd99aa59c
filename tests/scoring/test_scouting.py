from collections import Counter
from dataclasses import replace
from itertools import product
from math import prod
from random import Random
from statistics import fmean

import pytest

from readon.content.rounds import draw_numbers
from readon.game.coaching import exact_coaching, fitted_coaching
from readon.game.feed import Article, Feed
from readon.game.moves import Move, Resume
from readon.game.observation import observe
from readon.game.plans import moves_of
from readon.game.rules import Rules
from readon.game.state import replay, start, step
from readon.game.twists import TWISTS
from readon.scoring.optimum import optimum
from readon.scoring.scouting.choices import Crossroads, follows_fixed_rule, reads_and_leaves
from readon.scoring.scouting.lookout import Lookout
from readon.scoring.scouting.suspicion import HONEST_READERS, suspicion
from readon.scoring.scouting.yardstick import NOISES
from readon.strategies.coach import coach_for
from readon.strategies.two_thresholds import TwoThresholds
from tests.support.scouts import a_little_short

READ, SKIP = Move.READ, Move.SKIP


def played(feed, wants):
    state, moves = start(feed), []
    while not state.over:
        seen = observe(state)
        moves.append(READ if READ in seen.legal and wants(seen) else SKIP)
        state = step(state, moves[-1])
    return moves


def verdict(lookout, feed, moves):
    return lookout.judge(moves, replay(feed, moves).score, optimum(feed).score)


def noisy_coach(lookout, rng, noise):
    def wants(seen):
        at = Crossroads(seen.position, seen.chunks_read, seen.time_left)
        return lookout.yardstick.edge(at) + rng.gauss(0, noise) >= 0

    return wants


def test_over_every_plan_of_a_feed_honest_suspicion_has_a_mean_of_one():
    drawn = draw_numbers(TWISTS[0], 2)
    feed = replace(drawn, budget=5, articles=drawn.articles[:4])
    yardstick = Lookout(feed, exact_coaching(TWISTS[0].model)).yardstick
    chances, suspicions, plans = [], [], Counter()
    for plan in product(*(range(article.length + 1) for article in feed.articles)):
        if sum(plan) <= feed.budget:
            moves = moves_of(feed, plan)
            made = reads_and_leaves(feed, moves)
            chances.append(
                fmean(
                    prod(reader.chance(yardstick.edge(at), read) for at, read in made)
                    for reader in HONEST_READERS
                )
            )
            suspicions.append(suspicion(yardstick, made))
            plans[replay(feed, moves).score] += 1
    assert sum(chances) == pytest.approx(1)
    assert fmean(suspicions, chances) == pytest.approx(1)
    assert min(suspicions) < 0.1 < 2 < max(suspicions)
    assert {score: n for score, n in enumerate(yardstick.plans_by_score) if n} == plans


def test_the_exact_shares_of_noisy_coaches_agree_with_playing_them():
    feed, rng = draw_numbers(TWISTS[1], 3), Random(0)
    lookout = Lookout(feed, exact_coaching(TWISTS[1].model))
    games = (played(feed, noisy_coach(lookout, rng, noise)) for noise in NOISES * 200)
    scores = sorted(replay(feed, moves).score for moves in games)
    for score in scores[::100]:
        share = sum(each >= score for each in scores) / len(scores)
        assert lookout.yardstick.share_reaching(score) == pytest.approx(share, abs=0.05)
    assert lookout.yardstick.share_reaching(0) == pytest.approx(1)
    assert lookout.yardstick.share_reaching(optimum(feed).score + 1) == 0


@pytest.mark.parametrize("twist", TWISTS, ids=lambda twist: twist.title)
def test_every_twist_holds_scouts_and_lets_honest_readers_pass(twist):
    rng, honest, scouts = Random(0), Counter(), Counter()
    for seed in range(6):
        feed = draw_numbers(twist, seed)
        lookout = Lookout(feed, exact_coaching(twist.model))
        for noise in (0, *NOISES * 3):
            honest[verdict(lookout, feed, played(feed, noisy_coach(lookout, rng, noise)))] += 1
        scouts[verdict(lookout, feed, a_little_short(feed))] += 1
    assert honest[None] >= honest.total() - 1
    assert scouts["luck"] >= 3


def test_a_kind_feed_holds_neither_the_coach_nor_a_fixed_rule():
    twist, perfect, ahead = TWISTS[1], 0, 0
    coaching = exact_coaching(twist.model)
    for seed in (63, 93, 106):  # Two that flatter thresholds, and one where the coach is perfect.
        feed = draw_numbers(twist, seed)
        lookout, coach = Lookout(feed, coaching), coach_for(coaching, feed)
        moves = played(feed, lambda seen, coach=coach: coach.choose(seen) == READ)
        assert lookout.yardstick.coach_score == replay(feed, moves).score
        assert verdict(lookout, feed, moves) is None
        perfect += lookout.yardstick.coach_score == optimum(feed).score
        for rule in (TwoThresholds(None, 8, 7), TwoThresholds(None, 7, 7)):
            moves = played(feed, lambda seen, rule=rule: rule.choose(seen) == READ)
            assert verdict(lookout, feed, moves) is None
            ahead += replay(feed, moves).score > lookout.yardstick.coach_score
    assert perfect
    assert ahead


def test_a_feed_that_rewards_natural_slips_does_not_hold_a_crowd():
    twist, rng = TWISTS[3], Random(0)
    feed = draw_numbers(twist, "published/Buried ledes/51")
    lookout = Lookout(feed, exact_coaching(twist.model))
    games = [played(feed, noisy_coach(lookout, rng, noise)) for noise in NOISES * 25]
    assert sum(verdict(lookout, feed, each) is not None for each in games) <= 5
    assert sum(replay(feed, each).score > lookout.yardstick.coach_score for each in games) > 10


def test_a_rare_optimum_is_held():
    feed = draw_numbers(TWISTS[0], 1)
    lookout = Lookout(feed, exact_coaching(TWISTS[0].model))
    assert verdict(lookout, feed, optimum(feed).moves) == "optimum"


def test_bookmarks_in_place_of_skips_do_not_change_a_suspicion(monkeypatch):
    feed, seen = draw_numbers(TWISTS[4], 0), []
    lookout, moves = Lookout(feed, exact_coaching(TWISTS[4].model)), a_little_short(feed)
    monkeypatch.setattr(
        "readon.scoring.scouting.lookout.suspicion",
        lambda *given: seen.append(suspicion(*given)) or seen[-1],
    )
    state, hidden = start(feed), []
    for move in moves:
        hides = move == SKIP and Move.BOOKMARK in observe(state).legal
        hidden.append(Move.BOOKMARK if hides else move)
        state = step(state, hidden[-1])
    assert hidden.count(Move.BOOKMARK) == 2
    assert verdict(lookout, feed, moves) == verdict(lookout, feed, hidden) == "luck"
    assert seen[0] == seen[1]


@pytest.mark.parametrize(
    ("wants", "fixed"),
    [
        (lambda s: True, True),
        (lambda s: s.chunks_read < 2, True),
        (lambda s: s.current.tell == "substance" and (s.rates or [s.hint])[-1] >= 5, True),
        (lambda s: s.current.tell == "substance" and (s.rates or [s.hint])[-1] not in (2, 3), True),
        (lambda s: s.position % 2, False),
        (lambda s: s.current.tell == "padding", False),
    ],
)
def test_fixed_rules_are_recognised(wants, fixed):
    feed = draw_numbers(TWISTS[3], 1)
    assert follows_fixed_rule(feed, reads_and_leaves(feed, played(feed, wants))) == fixed


def test_a_bookmarked_story_is_judged_when_it_is_resumed():
    feed = Feed(2, (Article(5, (5, 1)), Article(3, (3,))), rules=Rules(bookmarks=1))
    moves = [Move.BOOKMARK, READ, SKIP, Resume(0), READ]
    assert reads_and_leaves(feed, moves) == [((1, 0, 2), True), ((0, 0, 1), True)]


def test_a_fitted_chain_needs_more_proof():
    twist, verdicts = TWISTS[1], Counter()
    exact = exact_coaching(twist.model)
    for seed in range(12):
        feed = draw_numbers(twist, seed)
        lookouts = Lookout(feed, exact), Lookout(feed, replace(exact, exact=False))
        verdicts[tuple(verdict(each, feed, a_little_short(feed)) for each in lookouts)] += 1
    assert verdicts["luck", None]
    assert verdicts["luck", "luck"]
    assert not verdicts[None, "luck"]


@pytest.mark.parametrize("scale", [1, 10**7])
def test_a_collection_is_judged_whatever_the_scale_of_its_points(scale):
    rng = Random(2)
    rated = [[scale * rng.choice((1, 2, 9)) for _ in range(10)] for _ in range(300)]
    feed = Feed(24, tuple(Article(max(rates), tuple(rates)) for rates in rated[:24]))
    lookout = Lookout(feed, fitted_coaching((max(rates), rates) for rates in rated))
    assert verdict(lookout, feed, a_little_short(feed)) == "luck"
    assert verdict(lookout, feed, played(feed, noisy_coach(lookout, rng, 1))) is None


def test_without_a_coach_only_the_optimum_is_held():
    feed = draw_numbers(TWISTS[0], 1)
    lookout = Lookout(feed, None)
    assert verdict(lookout, feed, optimum(feed).moves) == "optimum"
    assert verdict(lookout, feed, a_little_short(feed)) is None

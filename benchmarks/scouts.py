"""How many honest games and how many scouts a daily board holds. All players are simulated.

Beside each rate stands that of a plainer rule on the same games: hold a score above the 99.5th
percentile of noisy coaches on that feed. Labelled documents add rows for a daily on real news.
Run: python benchmarks/scouts.py [DOCUMENTS] [--feeds 80] [--seed unseen]
"""

import argparse
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from random import Random
from statistics import fmean
from time import process_time
from typing import NamedTuple

from scout_readers import Plan, Readers

from readon.content.collection import ROUND_ARTICLES, round_budget
from readon.content.importing.raw_article import KEPT_CHUNKS
from readon.content.rounds import draw_numbers
from readon.game.coaching import Coaching, exact_coaching, fitted_coaching
from readon.game.feed import Article, Feed
from readon.game.plans import moves_of
from readon.game.state import replay
from readon.game.twists import TWISTS
from readon.lab.validity.agreement import rated
from readon.lab.validity.documents import read_documents
from readon.scoring.report import score_feed
from readon.scoring.scouting.lookout import Lookout
from readon.scoring.scouting.yardstick import NOISES

Kinds = dict[str, tuple[int, Callable[[Readers], Plan]]]  # With their games on each feed.
PERCENTILE = 0.995
NEWS = "Real news"
HONEST: Kinds = {
    "The coach": (1, lambda r: r.coach_with_noise(0)),
    "Reads everything": (1, Readers.everything),
    "Two thresholds": (8, Readers.thresholds),
    "Two thresholds, slipping on 1 move in 20": (20, lambda r: r.thresholds(0.05)),
    "Noisy coach": (55, Readers.noisy_coach),
    "Coach that tosses a coin at close calls": (15, Readers.gambler),
}
# A star marks a kind that played no part in tuning the rule.
OTHER_HONEST: Kinds = {
    "Coach that is too eager or too wary": (15, Readers.leaning_coach),
    "Coach that tosses a coin at any choice now and then": (15, Readers.careless_coach),
    "Paces itself and likes some topics": (15, Readers.pacer),
    "Softmax coach that likes some topics*": (15, Readers.softmax_coach),
    "Forager that learns what a read is worth*": (15, Readers.forager),
}
BOOKMARKER = "Noisy coach that uses Friday's bookmarks*"
WORD_READERS: Kinds = {
    "News: senses 25% of the next rate's variance": (20, lambda r: r.word_reader(0.25)),
    "News: senses 50% of it": (20, lambda r: r.word_reader(0.5)),
}
NEAR, AT_95, AT_90 = "Optimum less 1 or 2 points", "0.95 of the optimum", "0.90 of the optimum"
SCOUTS: Kinds = {
    NEAR: (4, lambda r: r.spoilt_optimum(r.best.score - r.rng.randint(1, 2))),
    AT_95: (6, lambda r: r.spoilt_optimum(0.95 * r.best.score)),
    AT_90: (4, lambda r: r.spoilt_optimum(0.90 * r.best.score)),
    "Remembers each rate to about a point": (3, Readers.noisy_scout),
    "Knows only what one honest game showed": (3, Readers.second_try),
    "Drops one of the optimum's stories*": (2, Readers.drops_a_story),
    "Forgets the last third*": (2, Readers.forgets_the_end),
    "Leaves the coach as seldom as 0.95 allows": (
        1,
        lambda r: r.hidden_in_the_coach(0.95 * r.best.score),
    ),
}


class Judged(NamedTuple):
    twist: str
    feed: int
    kind: str
    held: bool
    by_percentile: bool
    beats_coach: bool
    seconds: float


def dailies(options: argparse.Namespace) -> Iterator[tuple[str, Feed, Coaching]]:
    for twist in TWISTS:
        for n in range(options.feeds):
            feed = draw_numbers(twist, f"{options.seed}/{twist.title}/{n}")
            yield twist.title, feed, exact_coaching(twist.model)
    if options.documents:
        ratings = rated(read_documents(options.documents), rechunk=True, first=KEPT_CHUNKS)
        coaching = fitted_coaching((each.hint, each.rates) for each in ratings)
        for n in range(options.feeds):
            drawn = Random(f"{options.seed}/news/{n}").sample(ratings, ROUND_ARTICLES)
            articles = tuple(Article(each.hint, each.rates) for each in drawn)
            yield NEWS, Feed(round_budget([a.length for a in articles]), articles), coaching


def play(twist: str, number: int, feed: Feed, coaching: Coaching, seed: str) -> Iterator[Judged]:
    readers = Readers(feed, coaching, Random(f"{seed}/{number}"))
    lookout = Lookout(feed, coaching)
    assert lookout.yardstick
    kinds = HONEST | OTHER_HONEST | SCOUTS | (WORD_READERS if twist == NEWS else {})
    plans = [(kind, plan(readers)) for kind, (games, plan) in kinds.items() for _ in range(games)]
    played = [(kind, moves_of(feed, plan), readers.score(plan)) for kind, plan in plans]
    for noise in (0, *NOISES) * 4 if feed.rules.bookmarks else ():
        moves = readers.bookmarker(noise)
        played.append((BOOKMARKER, moves, int(replay(feed, moves).score)))
    for kind, moves, score in played:
        began = process_time()
        held = lookout.judge(moves, score, float(readers.best.score)) is not None
        seconds = process_time() - began
        rare = lookout.yardstick.share_reaching(score) <= 1 - PERCENTILE
        yield Judged(
            twist, number, kind, held, rare, score > lookout.yardstick.coach_score, seconds
        )


def rates(games: Iterable[Judged], digits: int = 0) -> str:
    ours, plain = zip(*((game.held, game.by_percentile) for game in games), strict=True)
    return f"{fmean(ours):.{digits}%} ({fmean(plain):.{digits}%})"


def worst_day(games: Iterable[Judged]) -> str:
    days = defaultdict(list)
    for game in games:
        days[game.feed].append(game)
    ours = max(fmean(game.held for game in day) for day in days.values())
    plain = max(fmean(game.by_percentile for game in day) for day in days.values())
    return f"{ours:.0%} ({plain:.0%})"


def print_by_twist(groups: dict[str, list[Judged]]) -> None:
    print(f"| Twist | Honest | Honest, worst day | {NEAR} | {AT_95} | {AT_90} |")
    print("|---|--:|--:|--:|--:|--:|")
    for name, games in groups.items():
        honest = [game for game in games if game.kind in HONEST]
        scouts = (rates(g for g in games if g.kind == kind) for kind in (NEAR, AT_95, AT_90))
        print("|", " | ".join((name, rates(honest, 2), worst_day(honest), *scouts)), "|")


def print_by_kind(games: list[Judged]) -> None:
    print("\n| Player | Held | Beats the coach | Held, of those |\n|---|--:|--:|--:|")
    for kind in (*HONEST, *OTHER_HONEST, BOOKMARKER, *WORD_READERS, *SCOUTS):
        own = [g for g in games if g.kind == kind and (g.twist != NEWS or kind in WORD_READERS)]
        if own:
            ahead, digits = [g for g in own if g.beats_coach], 0 if kind in SCOUTS else 2
            of_those = rates(ahead, digits) if ahead else ""
            print(f"| {kind} | {rates(own, digits)} | {len(ahead) / len(own):.0%} | {of_those} |")


def print_cost(feeds: list[tuple[str, Feed, Coaching]], games: list[Judged]) -> None:
    began = process_time()
    for _, feed, coaching in feeds:
        score_feed(feed, coaching=coaching)
    scored = process_time()
    for _, feed, coaching in feeds:
        yardstick = Lookout(feed, coaching).yardstick
        assert yardstick
        yardstick.share_reaching(0)
    per_report, per_feed = (scored - began) / len(feeds), (process_time() - scored) / len(feeds)
    per_game = fmean(game.seconds for game in games if game.kind in HONEST)
    print(
        f"\nA feed's optimum and rivals take {per_report * 1000:.1f} ms. Preparing it takes "
        f"{per_feed / per_report:.1f} times that, and an honest game {per_game / per_report:.2f}."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("documents", type=Path, nargs="?")
    parser.add_argument("--feeds", type=int, default=80, help="of each twist")
    parser.add_argument("--seed", default="unseen")
    options = parser.parse_args()
    feeds = list(dailies(options))
    games = [
        game
        for number, (twist, feed, coaching) in enumerate(feeds)
        for game in play(twist, number, feed, coaching, options.seed)
    ]
    groups = {twist.title: [g for g in games if g.twist == twist.title] for twist in TWISTS}
    groups["The week"] = [game for game in games if game.twist != NEWS]
    if options.documents:
        groups[NEWS] = [game for game in games if game.twist == NEWS]
    print_by_twist(groups)
    print_by_kind(games)
    print_cost(feeds[::10], games)


if __name__ == "__main__":
    main()

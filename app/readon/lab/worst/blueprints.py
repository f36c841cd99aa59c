"""The feeds that the worst-case search moves among: a few groups of identical articles.

Every blueprint keeps the theorem's assumptions: no rate is above its hint or rises, and no
article is longer than the budget.
"""

from collections.abc import Iterator
from fractions import Fraction
from math import ceil
from random import Random
from typing import NamedTuple

from readon.game.feed import Article, Feed

JACKPOT = 10**8


class ArticleGroup(NamedTuple):
    size: int
    hint: int
    length: int
    padding: int = 0  # So many last steps pay 1; the others pay the hint.

    def gain(self, time: float) -> float:
        solid = min(time, self.length - self.padding)
        return solid * self.hint + (time - solid)

    def article(self) -> Article:
        return Article(self.hint, (self.hint,) * (self.length - self.padding) + (1,) * self.padding)


class Blueprint(NamedTuple):
    budget: int
    groups: tuple[ArticleGroup, ...]  # By strictly falling hint.

    @property
    def articles(self) -> int:
        return sum(group.size for group in self.groups)

    @property
    def accuracy(self) -> float:
        return max(group.hint * group.length / group.gain(group.length) for group in self.groups)

    @property
    def optimum(self) -> int:
        """Rates never rise, so it is the sum of the richest steps."""
        left, points = self.budget, 0
        for group in self.groups:
            time = min(left, group.size * (group.length - group.padding))
            left, points = left - time, points + time * group.hint
        return points + min(left, sum(group.size * group.padding for group in self.groups))

    def feed(self) -> Feed:
        articles = (each for group in self.groups for each in [group.article()] * group.size)
        return Feed(self.budget, tuple(articles))


def blueprint(budget: int, groups: list[ArticleGroup]) -> Blueprint:
    """Bring rough groups within the assumptions. Of two equal hints, the earlier is raised."""
    tidy: list[ArticleGroup] = []
    best_first = sorted(groups, key=lambda group: -group.hint)
    for group in reversed(best_first):
        length = min(max(group.length, 1), budget)
        hint = max(min(group.hint, 2 * JACKPOT), tidy[-1].hint + 1 if tidy else 1)
        tidy.append(ArticleGroup(max(group.size, 1), hint, length, min(group.padding, length - 1)))
    return Blueprint(budget, tuple(reversed(tidy)))


def starting_points(budget: int, crowd: int, cut: Fraction) -> Iterator[Blueprint]:
    """Jackpots that share the budget, alone or in a crowd of worthless articles that waste it."""
    cut = min(cut, Fraction(budget))
    # One step short of filling half the budget, a sample lets more of the crowd through.
    just_short = (budget - 1) // 2 // ceil(budget / 2 / cut)
    for jackpots in (1, 2, 3, budget // 4):
        top = ArticleGroup(jackpots, JACKPOT, budget // jackpots)
        yield blueprint(budget, [top])
        for length in (ceil(cut), just_short, top.length):
            yield blueprint(budget, [top, ArticleGroup(crowd, 1, length)])
    # Under a long cut, a sampled decoy fills the sample alone and shuts the jackpot out.
    decoy = ArticleGroup(1, JACKPOT + 1, budget // 2)
    for length in (just_short, budget):
        below = [
            ArticleGroup(1, JACKPOT, just_short),
            ArticleGroup(1, 2, just_short),
            ArticleGroup(crowd, 1, length),
        ]
        yield blueprint(budget, [decoy, *below])


def mutated(plan: Blueprint, rng: Random) -> Blueprint:
    """A neighbour: one group changed, split, dropped or given a decoy just above it."""
    groups = list(plan.groups)
    at = rng.randrange(len(groups))
    group = groups[at]
    length = rng.choice(
        [
            group.length + rng.choice([-1, 1]),
            round(group.length * rng.lognormvariate(0, 0.4)),
            plan.budget // rng.randint(1, 6) - rng.randint(0, 1),
            rng.randint(1, plan.budget),
        ]
    )
    match rng.choice(["length"] * 3 + ["size", "size", "hint", "split", "decoy", "other"]):
        case "length":
            groups[at] = group._replace(length=length)
        case "size":
            size = rng.choice([group.size - 1, group.size + 1, group.size // 2, group.size * 2])
            groups[at : at + 1] = [group._replace(size=size)] if size or len(groups) == 1 else []
        case "hint":
            hint = rng.choice([1, JACKPOT, round(group.hint * rng.lognormvariate(0, 1))])
            groups[at] = group._replace(hint=hint)
        case "split":
            groups[at : at + 1] = [
                ArticleGroup(1, group.hint, length),
                group._replace(size=group.size - 1),
            ]
        case "decoy":
            groups.insert(at, ArticleGroup(rng.randint(1, 3), group.hint, length))
        case _ if rng.random() < 0.5:
            groups[at] = group._replace(padding=rng.randrange(group.length))
        case _:
            groups = [each._replace(length=length) for each in groups]
    return blueprint(plan.budget, groups)

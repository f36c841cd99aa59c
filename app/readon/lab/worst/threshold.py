"""Threshold's mean over all orders of a blueprint without sampling, and a cap on its ratio.

A random order with r ~ Bin(n, 1/2) puts each article in the sample by a fair coin of its own.
The articles that *pass* are outside the sample and above rho, and they arrive in random order.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from math import comb, exp, log, prod

from readon.lab.worst.blueprints import Blueprint

Counts = tuple[int, ...]  # How many articles of each group pass.


def states(plan: Blueprint) -> int:
    """The cost of `threshold_mean`."""
    return prod(group.size + 1 for group in plan.groups)


def threshold_mean(plan: Blueprint, g: Fraction) -> float:
    """Exact but for floating-point rounding. Time is counted in whole ticks, so fills are exact."""
    ticks = 2 * g.denominator
    budget = plan.budget * ticks
    cuts = [min(group.length * ticks, int(g * budget)) for group in plan.groups]
    sizes = [group.size for group in plan.groups]
    strides = [prod(size + 1 for size in sizes[at + 1 :]) for at in range(len(sizes))]
    whole = [group.gain(cut / ticks) for group, cut in zip(plan.groups, cuts, strict=True)]

    means: list[float] = []  # The mean score of each passing set, by which article comes last.
    for index, counts in enumerate(product(*(range(size + 1) for size in sizes))):
        over, total = _dot(counts, cuts) - budget, 0.0
        for at, count in enumerate(counts):
            if count:
                last = whole[at] if over <= 0 else 0.0
                if 0 < over < cuts[at]:
                    last = plan.groups[at].gain((cuts[at] - over) / ticks)
                total += count * (means[index - strides[at]] + last)
        means.append(total / (sum(counts) or 1))
    passing = _passing(sizes, cuts, budget // 2)
    return sum(chance * means[_dot(counts, strides)] for counts, chance in passing)


def _dot(counts: Counts, weights: list[int]) -> int:
    return sum(count * weight for count, weight in zip(counts, weights, strict=False))


def _passing(sizes: list[int], cuts: list[int], room: int) -> Iterator[tuple[Counts, float]]:
    """Toss the coins, best hint first, until the sample fills `room`. Later groups are left off."""
    if not sizes:
        yield (), 1.0
        return
    size, needed = sizes[0], -(-room // cuts[0])
    for passed in range(size + 1):
        if passed + needed <= size:
            yield (passed,), comb(passed + needed - 1, passed) / 2 ** (passed + needed)
        else:
            chance = comb(size, passed) / 2**size
            for later, rest in _passing(sizes[1:], cuts[1:], room - (size - passed) * cuts[0]):
                yield (passed, *later), chance * rest


def threshold_cap(g: Fraction) -> float | None:
    """Our own upper bound on ratio/C, argued in docs/lab.md. It needs g below 1/2."""
    if g >= Fraction(1, 2):
        return None
    passing, sampled = float((1 - g) / g), float(1 / (2 * g))  # Both in units of the cut.
    both = passing + sampled
    out_of_time = exp(-passing * log(2 * passing / both) - sampled * log(2 * sampled / both))
    return 2 / (float(g) * (1 - out_of_time)) if out_of_time < 1 else None

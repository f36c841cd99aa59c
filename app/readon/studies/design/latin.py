"""Latin squares: the order of a person's blocks, and the item levels that their articles have.

A *mix* is one level of every item factor, as indexes. Each article has a mix of its own, and a
person's list is a mix that is added to all of them. So the lists give an article every mix once.
"""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from math import lcm

Mix = tuple[int, ...]


def in_step(number: int, one: int, other: int) -> tuple[int, int]:
    """Counts through two cycles at once: each evenly, and every pair once in `one * other`."""
    return number % one, (number + number // lcm(one, other)) % other


@lru_cache(64)
def mixes(sizes: tuple[int, ...]) -> tuple[Mix, ...]:
    """Every mix, ordered so that however many are taken from the start, each factor is even."""
    found: list[Mix] = [()]
    for size in sizes:
        pairs = (in_step(number, len(found), size) for number in range(len(found) * size))
        found = [(*found[at], level) for at, level in pairs]
    return tuple(found)


def added(one: Mix, other: Mix, sizes: Sequence[int]) -> Mix:
    return tuple((a + b) % size for a, b, size in zip(one, other, sizes, strict=True))


@lru_cache(64)
def mixes_by_round(sizes: tuple[int, ...], lengths: tuple[int, ...]) -> tuple[tuple[Mix, ...], ...]:
    """Even within each round. What a round has too much of, the next ones make up for."""
    every, used, rounds = mixes(sizes), Counter[Mix](), []

    def unevenness(proposed: Sequence[Mix]) -> tuple[int, int]:
        totals, levels = used + Counter(proposed), Counter[tuple[int, int]]()
        for mix, count in totals.items():
            levels.update(dict.fromkeys(enumerate(mix), count))
        return sum(n * n for n in levels.values()), sum(n * n for n in totals.values())

    for length in lengths:
        plain = [every[at % len(every)] for at in range(length)]
        shifted = (tuple(added(mix, shift, sizes) for mix in plain) for shift in every)
        rounds.append(min(shifted, key=unevenness))
        used.update(rounds[-1])
    return tuple(rounds)


def balanced_latin_square(size: int) -> list[list[int]]:
    """Williams's design: each block is as often in each place, and straight after each other."""
    first = [(step + 1) // 2 if step % 2 else -(step // 2) for step in range(size)]
    rows = [[(block + shift) % size for block in first] for shift in range(size)]
    return rows + [row[::-1] for row in rows] if size % 2 and size > 1 else rows

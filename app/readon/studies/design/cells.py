"""What a study's factors make when they are crossed.

A *group* is one level of each between-participant factor: what a person is assigned to.
A *cell* is one level of every between and within factor. A *block* is a person's rounds in one
cell. *Item factors* vary from article to article, by a person's *list*.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product

from readon.studies.design.conditions import Condition, Factor

MAX_CELLS = 48
MAX_ROUNDS = 100


@dataclass(frozen=True)
class Group:
    key: str  # As "hints=honest"; "all" without factors.
    levels: Mapping[str, str]  # Factor to level.


@dataclass(frozen=True)
class Cell:
    key: str  # As "hints=honest/time=tight".
    levels: Mapping[str, str]
    condition: Condition
    group_key: str


@dataclass(frozen=True)
class Round:
    index: int  # From 0, practice rounds included.
    practice: bool
    cell_key: str
    levels: Mapping[str, str]
    condition: Condition
    order: int | None = field(default=None, compare=False)  # None for a sample that is nobody's.


def crossed(factors: Sequence[Factor]) -> list[dict[str, str]]:
    named = ([(factor.name, level.name) for level in factor.levels] for factor in factors)
    return [dict(pairs) for pairs in product(*named)]


def key_of(levels: Mapping[str, str]) -> str:
    return "/".join(f"{factor}={level}" for factor, level in levels.items()) or "all"

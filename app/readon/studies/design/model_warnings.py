"""Which reader models a design could not fit, or not tell apart."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from random import Random
from statistics import fmean

from readon.strategies.base import play_through
from readon.studies.design.cells import Cell, Round
from readon.studies.design.checking import DesignCheck
from readon.studies.design.rounds import deal_round
from readon.studies.design.study import Design
from readon.studies.models import Choices, choices_of, simulated_reader, why_not
from readon.studies.models.catalogue import THRESHOLD_MODEL

_ARTICLES_MET = 800  # In all cells together, unless one round of each has more.


def with_model_warnings(checked: DesignCheck, design: Design, materials: bytes) -> DesignCheck:
    return replace(checked, warnings=(*checked.warnings, *model_warnings(design, materials)))


def model_warnings(design: Design, materials: bytes) -> Iterator[str]:
    # SciPy is slow to import, and a server that checks no design never needs it.
    from readon.studies.models.separation import alike_models

    rounds = max(1, _ARTICLES_MET // sum(cell.condition.articles for cell in design.cells))
    between = [factor.name for factor in design.cell_factors if factor.assign == "between"]
    people: defaultdict[tuple[str, ...], dict[tuple[str, ...], Choices]] = defaultdict(dict)
    for cell in design.cells:
        group = tuple(cell.levels[name] for name in between)
        people[group][(cell.key,)] = _rehearsed(design, cell, materials, rounds)
    everything = Choices.join(own for person in people.values() for own in person.values())
    if reason := why_not(THRESHOLD_MODEL, everything):
        yield f"No reader model or threshold can be fitted: in a simulation, {reason}."
        return
    if why_not("sample-threshold", everything):
        yield "The paper's Threshold cannot be fitted to anyone who plays a round without hints."
    alike = alike_models([*people.values()], design.rounds.per_cell / rounds)
    for pair in alike:
        if pair.same:
            yield (
                f"The reader model {pair.other} is the same as {pair.simpler} in this design: "
                "no choice bears on what sets them apart."
            )
    if weak := [f"{pair.other} from {pair.simpler}" for pair in alike if not pair.same]:
        yield (
            f"One participant's choices are too few to tell these reader models apart: "
            f"{'; '.join(weak)}. More or longer rounds would help."
        )


def _rehearsed(design: Design, cell: Cell, materials: bytes, rounds: int) -> Choices:
    """By a reader whose threshold is the mean hint."""
    round = Round(0, False, cell.key, cell.levels, cell.condition)
    dealt = [deal_round(design, round, seed, 0, materials, text=False) for seed in range(rounds)]
    params = {"threshold": fmean(a.hint for each in dealt for a in each.feed.articles)}
    rng, games = Random(cell.key), []
    for each in dealt:
        moves = play_through(each.feed, simulated_reader(THRESHOLD_MODEL, params, rng)).moves
        games.append(choices_of(each.feed, moves, each.coaching))
    return Choices.join(games)

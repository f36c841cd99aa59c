"""How often each kind of test on the declared outcomes finds an effect where there is none."""

import sys
import time
from collections import Counter, defaultdict
from random import Random
from statistics import fmean

from readon.studies.analysis.course import Occasion, order_effects, practice_effect
from readon.studies.analysis.measures import counted
from readon.studies.analysis.outcomes import analyse
from readon.studies.analysis.population import Population, Readers, factors_of
from readon.studies.analysis.verdicts import corrected, verdicts_of
from readon.studies.design import load_design
from readon.studies.design.outcomes import DECISION_TIME, DEPTH, OPENED, SHARE, Outcome

STUDIES = int(sys.argv[1]) if sys.argv[1:] else 400
ALPHA, TARGET = 0.05, (0.02, 0.09)
RATING = Outcome("rating", "7-point rating", "")
PLAYED = (SHARE, OPENED, DEPTH)
FAMILY = (*PLAYED, DECISION_TIME, RATING)


def design_of(between, within, per_cell):
    """The levels differ only in their names."""
    factors = (
        f'{{ name = "{name}", assign = "{name}", levels = ['
        + ", ".join(f'{{ name = "{level}" }}' for level in levels)
        + "] }"
        for name, levels in (("between", between), ("within", within))
    )
    return load_design(f"""
        slug = "no-effect"
        title = "No effect"
        target = 20
        consent = "Simulated."
        instructions = "Simulated."
        rounds = {{ practice = 0, per_cell = {per_cell} }}
        base = {{ articles = 10, budget = 10 }}
        factors = [{", ".join(factors)}]
    """)


# With the groups' sizes: small and unequal, as attrition leaves them.
DESIGNS = {
    "2 × 2": (design_of("ab", "xy", 2), (8, 12)),
    "3 × 3": (design_of("abc", "xyz", 1), (9, 12, 12)),
}


def measured(person):
    """For each outcome, its value in each round and in each cell."""
    games = {cell: [*person.games(cell)] for cell in person.blocks}
    rng = Random(person.seed)
    mood = rng.gauss(5, 1)
    drawn = {
        DECISION_TIME: lambda: 1500 * person.slowness * rng.lognormvariate(0, 0.3),
        RATING: lambda: min(7, max(1, round(rng.gauss(mood, 1)))),
    }
    for outcome in FAMILY:
        rounds = [
            Occasion(cell, game.round, value)
            for cell in games
            for game in games[cell]
            if (value := drawn[outcome]() if outcome in drawn else counted(outcome, [game]))
            is not None
        ]
        cells = {
            cell: fmean(own) if outcome in drawn else counted(outcome, games[cell])
            for cell in games
            if (own := [each.value for each in rounds if each.cell == cell])
        }
        yield outcome, rounds, cells


def p_values(design, sizes, study):
    """Each with its effect's name and its column."""
    factors, population = factors_of(design), Population(design, b"", study, Readers(5.5))
    rounds, cells = defaultdict(list), defaultdict(list)
    for group, size in zip(design.groups, sizes, strict=True):
        for number in range(size):
            person = population.person(group.key, number, f"{study}/{group.key}/{number}")
            for outcome, by_round, by_cell in measured(person):
                rounds[outcome].append(by_round)
                cells[outcome].append(by_cell)
    analyses = {outcome: analyse(factors, cells[outcome]) for outcome in FAMILY}
    family = defaultdict(list)
    for verdict in corrected(verdicts_of(analyses), [outcome.name for outcome in FAMILY], 0):
        family[verdict.effect.name].append(verdict.p_holm)
        yield verdict.effect.name, verdict.outcome.label, verdict.p
    yield from ((name, "Any, corrected", min(ps)) for name, ps in family.items())
    for outcome in FAMILY:
        for effect, _ in (
            practice_effect(rounds[outcome]),
            *order_effects(factors, cells[outcome]),
        ):
            yield effect.name, outcome.label, effect.test.p


def main() -> int:
    began, shares = time.process_time(), []
    columns = [*(outcome.label for outcome in FAMILY), "Any, corrected"]
    print(f"| Design | Effect | {' | '.join(columns)} |")
    for label, (design, sizes) in DESIGNS.items():
        found = defaultdict(Counter)
        for study in range(STUDIES):
            for effect, column, p in p_values(design, sizes, study):
                found[effect][column] += p < ALPHA
        for effect, hits in found.items():
            shares += [count / STUDIES for count in hits.values()]
            row = (f"{hits[each] / STUDIES:.2%}" if each in hits else "" for each in columns)
            print(f"| {label} | {effect} | {' | '.join(row)} |")
    met = TARGET[0] <= min(shares) and max(shares) <= TARGET[1]
    print(f"Target, {TARGET[0]:.0%} to {TARGET[1]:.0%}: {'met' if met else 'MISSED'}")
    print(f"{time.process_time() - began:.0f} s of CPU")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())

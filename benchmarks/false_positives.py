"""How often the report's tests find an effect in simulated studies that have none."""

import sys
import time
from collections import Counter

from readon.studies.analysis.outcomes import analyse
from readon.studies.analysis.population import Population, Readers, factors_of
from readon.studies.design import load_design
from readon.studies.design.outcomes import ADJUSTED, SCORE, THRESHOLD

STUDIES, ALPHA, TARGET = 400, 0.05, (0.02, 0.09)
GROUP_SIZES = (8, 12)  # Small and unequal, as attrition leaves them.
# The levels differ only in a note and in feedback, which simulated readers ignore.
DESIGN = load_design("""
slug = "no-effect"
title = "No effect"
target = 20
consent = "Simulated."
instructions = "Simulated."
rounds = { practice = 0, per_cell = 2 }
base = { articles = 12, budget = 12 }

[[factors]]
name = "between"
assign = "between"
levels = [{ name = "a", note = "A" }, { name = "b", note = "B" }]

[[factors]]
name = "within"
assign = "within"
levels = [{ name = "x", feedback = "none" }, { name = "y", feedback = "score" }]
""")


def main() -> int:
    began, factors = time.process_time(), factors_of(DESIGN)
    found, tested = Counter(), Counter()
    for study in range(STUDIES):
        population = Population(DESIGN, b"", study, Readers(threshold=5.5))
        people = [
            population.person(group.key, number, f"{study}/{group.key}/{number}")
            for group, size in zip(DESIGN.groups, GROUP_SIZES, strict=True)
            for number in range(size)
        ]
        measured = [{cell: person.measures(cell) for cell in person.blocks} for person in people]
        for outcome in (SCORE, ADJUSTED, THRESHOLD):
            values = [
                {
                    cell: row[outcome.name]
                    for cell, row in cells.items()
                    if row[outcome.name] is not None
                }
                for cells in measured
            ]
            for effect in analyse(factors, values).effects:
                if effect.test:
                    tested[outcome, effect.name] += 1
                    found[outcome, effect.name] += effect.test.p < ALPHA
    for (outcome, name), count in tested.items():
        hits = found[outcome, name]
        print(f"{outcome.label:<20} {name:<17} {hits:>3} of {count}  {hits / count:.2%}")
    shares = [found[key] / STUDIES for key in tested if key[0] is SCORE]
    met = len(shares) == 3 and all(TARGET[0] <= share <= TARGET[1] for share in shares)
    print(f"Target for the score, {TARGET[0]:.0%} to {TARGET[1]:.0%}: {'met' if met else 'MISSED'}")
    print(f"{time.process_time() - began:.0f} s of CPU")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())

"""Whether the report's reader models survive a manipulation, and what they cost.

Usage: pooled_models.py [classes] [false-positives] [cost] [--seed WORD]
"""

import argparse
import resource
import sys
import time
from collections import Counter
from importlib.resources import files
from random import Random

from false_positives import DESIGN as NO_EFFECT
from false_positives import GROUP_SIZES

from readon import play_through
from readon.store.studies.kinds import ParticipantStatus
from readon.strategies.coach import coach_for
from readon.studies.analysis.exported import ExportedGame, ExportedParticipant
from readon.studies.analysis.fits import fit_participants, thresholds_by_cell
from readon.studies.analysis.outcomes import analyse
from readon.studies.analysis.population import Population, Readers, factors_of
from readon.studies.design import load_design
from readon.studies.models import MODELS, Choices, choices_of, draw_params, simulated_reader

EXAMPLE = load_design(files("readon.studies.design").joinpath("example.toml").read_text("utf-8"))
READERS, SAMPLES, STUDIES = 30, 3, 400
SHIFT = {"tight": 6.5, "ample": 4.5}


def played(dealt, model, params, rng):
    feed = dealt.feed
    reader = simulated_reader(model, params, rng, coach_for(dealt.coaching, feed))
    return choices_of(feed, play_through(feed, reader).moves, dealt.coaching)


def sample(models, seed, thresholds=None):
    """A reader of the plain example for each model named."""
    population, people = Population(EXAMPLE, b"", seed, Readers(threshold=5.5)), []
    for number, model in enumerate(models):
        name, group = f"{seed}/{number}", EXAMPLE.groups[number % 2]
        rng = Random(name)
        params, games = draw_params(model, rng), []
        for cell, block in population.person(group.key, number // 2, name).blocks.items():
            own = params | ({"threshold": thresholds[cell[1]]} if thresholds else {})
            games += [
                ExportedGame(cell, True, "exact", choices=played(dealt, model, own, rng))
                for dealt in block
            ]
        status = ParticipantStatus.FINISHED
        people.append(ExportedParticipant(name, status, cell[:1], True, False, (), games))
    return people


def row(label, chosen):
    shares = (f"{chosen[name] / chosen.total():.0%}" for name in (*MODELS, None))
    print(f"| {label} | {' | '.join(shares)} |", flush=True)


def classes(seed):
    print(f"| Simulated as | {' | '.join(MODELS)} | none |")
    met = True
    for label, model, thresholds, target in (
        ("one-threshold, 6.5 then 4.5", "one-threshold", SHIFT, 0.85),
        ("one-threshold, 5.5 in both", "one-threshold", dict.fromkeys(SHIFT, 5.5), 0.85),
        ("moving-threshold", "moving-threshold", None, 0.8),
    ):
        samples = (
            sample([model] * READERS, f"{seed}/{label}/{n}", thresholds) for n in range(SAMPLES)
        )
        chosen = Counter(p.comparison.best for each in samples for p in fit_participants(each))
        row(label, chosen)
        met &= chosen[model] >= target * chosen.total()
    print("All six in each sample:")
    models, mixed = (
        [name for name in MODELS for _ in range(10)],
        {name: Counter() for name in MODELS},
    )
    for n in range(2 * SAMPLES):
        fitted = fit_participants(sample(models, f"{seed}/mixed/{n}"))
        for model, person in zip(models, fitted, strict=True):
            mixed[model][person.comparison.best] += 1
    for model, chosen in mixed.items():
        row(model, chosen)
    return met


def false_positives(seed):
    factors, found, estimates = factors_of(NO_EFFECT), Counter(), Counter()
    for study in range(STUDIES):
        population, people = Population(NO_EFFECT, b"", study, Readers(threshold=5.5)), []
        for group, size in zip(NO_EFFECT.groups, GROUP_SIZES, strict=True):
            for number in range(size):
                name = f"{seed}/{study}/{group.key}/{number}"
                person, rng = population.person(group.key, number, name), Random(name)
                people.append({})
                for cell, block in person.blocks.items():
                    params = {"threshold": person.thresholds[cell]}
                    games = (played(dealt, "one-threshold", params, rng) for dealt in block)
                    people[-1][cell] = Choices.join(games)
        rows = thresholds_by_cell(people, [True] * len(people))
        estimates.update(r["threshold"] is not None for cells in rows for r in cells.values())
        for measure in ("threshold_tested", "threshold_gap_tested", "threshold"):
            values = [{cell: r[measure] for cell, r in cells.items()} for cells in rows]
            for effect in analyse(factors, values).effects:
                found[measure, effect.name] += effect.test.p < 0.05
    for (measure, name), hits in found.items():
        print(f"{measure:<22} {name:<17} {hits / STUDIES:.2%}")
    print(f"Cells with an estimate: {estimates[True]:,} of {estimates.total():,}")
    tested = [hits / STUDIES for (measure, _), hits in found.items() if measure != "threshold"]
    return not estimates[False] and all(0.02 <= share <= 0.09 for share in tested)


def cost(seed):
    people, seconds = sample([*MODELS] * 50, seed), {}
    for count in (30, 300):
        began = time.process_time()
        fit_participants(people[:count])
        seconds[count] = time.process_time() - began
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    ratio = seconds[300] / seconds[30]
    print(
        f"30: {seconds[30]:.1f} s; 300: {seconds[300]:.1f} s, {ratio:.1f} times; {megabytes:.0f} MB"
    )
    return seconds[300] < 120 and ratio <= 12 and megabytes < 1000


if __name__ == "__main__":
    parts = {"classes": classes, "false-positives": false_positives, "cost": cost}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=[*parts])
    parser.add_argument("--seed", default="published")
    given = parser.parse_args()
    results = [parts[name](given.seed) for name in given.parts]
    sys.exit(not all(results))

"""How often tests find an effect that is 0 on average but differs from article to article."""

import time
from collections import Counter, defaultdict
from statistics import fmean

import numpy as np

from readon.studies.analysis.crossed import ArticleValue, analyse_crossed
from readon.studies.analysis.effects import EffectFactor
from readon.studies.analysis.outcomes import analyse

STUDIES, PEOPLE, ARTICLES, ALPHA, TARGET = 400, 40, 24, 0.05, (0.02, 0.09)
LEVELS = ("a", "b")
SDS = (0.6, 0.3, 0.6, 0.6)  # People, their slopes, articles, their slopes. The noise has 1.
REACHED = 0.8  # The share of articles that a person meets.
CASES = {
    "Item factor, opened or not": ("items", lambda latent: latent > 0),
    "Item factor, paragraphs read": ("items", lambda latent: np.clip(np.round(latent + 2), 1, 5)),
    "Variant between people, log time": ("variant", lambda latent: latent),
    "Collection within people, opened or not": ("collection", lambda latent: latent > 0),
}


def simulated(rng, design, measure, people=PEOPLE, articles=ARTICLES):
    who, what = np.indices((people, articles)).reshape(2, -1)
    level = {"items": who + what, "variant": who, "collection": what}[design] % 2
    own, own_slope, its, its_slope = (
        rng.normal(0, sd, units.max() + 1)[units]
        for sd, units in zip(SDS, (who, who, what, what), strict=True)
    )
    values = measure(
        own + its + (own_slope + its_slope) * (level - 0.5) + rng.normal(size=len(who))
    )
    return [
        ArticleValue(str(who[at]), what[at], (LEVELS[level[at]],), float(values[at]))
        for at in np.flatnonzero(rng.random(len(who)) < REACHED)
    ]


def people_only(factors, rows):
    people = defaultdict(lambda: defaultdict(list))
    for row in rows:
        people[row.participant][row.cell].append(row.value)
    return analyse(factors, [{c: fmean(v) for c, v in own.items()} for own in people.values()])


def main():
    rng, met = np.random.default_rng(0), True
    print("| Design and outcome | People and articles | People only |\n|---|--:|--:|")
    for name, (design, measure) in CASES.items():
        factors, found = [EffectFactor("factor", LEVELS, design != "variant")], Counter()
        for _ in range(STUDIES):
            rows = simulated(rng, design, measure)
            for test in (analyse_crossed, people_only):
                found[test] += test(factors, rows).effects[0].test.p < ALPHA
        both, alone = found[analyse_crossed] / STUDIES, found[people_only] / STUDIES
        met &= TARGET[0] <= both <= TARGET[1]
        print(f"| {name} | {both:.2%} | {alone:.2%} |", flush=True)
    for people, articles in ((30, 24), (300, 24), (300, 200)):
        rows, began = simulated(rng, "items", np.asarray, people, articles), time.process_time()
        analyse_crossed([EffectFactor("factor", LEVELS, True)], rows)
        print(f"{people} people, {articles} articles: {time.process_time() - began:.2f} s of CPU")
    return 0 if met else 1


if __name__ == "__main__":
    raise SystemExit(main())

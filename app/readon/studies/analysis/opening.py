"""How often articles were opened at each level of an item factor."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import NamedTuple

from readon.studies.analysis.effects import EffectFactor
from readon.studies.analysis.outcomes import CellMean
from readon.studies.analysis.reading import ExportedParticipant


class OpeningRate(NamedTuple):
    factor: str
    level: str
    headlines: int
    share: CellMean  # Of each participant's own share.
    against_first: CellMean | None  # Within participants. None for the first level.


def opening_rates(
    factors: Sequence[EffectFactor], people: Sequence[ExportedParticipant]
) -> Iterator[OpeningRate]:
    for at, factor in enumerate(factors):
        tallies = [_opened_by_level(person, at) for person in people]
        first = factor.levels[0]
        for level in factor.levels:
            met = [each for each in tallies if level in each]
            share = CellMean.of((level,), [fmean(each[level]) for each in met])
            gaps = [fmean(each[level]) - fmean(each[first]) for each in met if first in each]
            against = None if level == first else CellMean.of((level,), gaps)
            yield OpeningRate(factor.name, level, sum(len(e[level]) for e in met), share, against)


def _opened_by_level(person: ExportedParticipant, factor: int) -> dict[str, list[bool]]:
    opened = defaultdict(list)
    for game in person.games:
        for headline in game.headlines:
            opened[headline.levels[factor]].append(headline.opened)
    return dict(opened)

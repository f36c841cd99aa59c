"""The tests that the report opens on: standardised, and corrected for the number of outcomes."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from math import exp, isfinite, lgamma, nan, sqrt
from statistics import fmean

from readon.studies.analysis.effects import CONFIDENCE, Effect, level_combinations
from readon.studies.analysis.exported import ExportedVersion
from readon.studies.analysis.outcomes import Analysis
from readon.studies.design.outcomes import DEPTH, OPENED, SHARE, Outcome

HEDGES_G = "Hedges’ g"


class OutcomeRole(StrEnum):
    PRIMARY = "primary"
    SECONDARY = "secondary"
    EXPLORATORY = "exploratory"


@dataclass(frozen=True)
class Verdict:
    """One effect on one outcome."""

    outcome: Outcome
    effect: Effect
    participants: int
    left_out: int
    sizes: Sequence[float]  # Standardised, for each contrast.
    size_name: str = HEDGES_G
    articles: int | None = None  # Where they are a sample too.
    family: int = 1  # How many primary outcomes this effect was to be tested on.
    p_holm: float = nan  # Only for a primary outcome.

    @property
    def p(self) -> float:
        return self.effect.test.p if self.effect.test else nan

    @property
    def is_clear(self) -> bool:
        return (self.p_holm if isfinite(self.p_holm) else self.p) < 1 - CONFIDENCE


def leading_names(version: ExportedVersion) -> Sequence[str]:
    """The primary outcomes, or else one that the cells' own settings do not decide."""
    if version.primary:
        return version.primary
    if version.item_factors:
        return [OPENED.name]
    # The optimum knows no clock, so more seconds give anyone a larger share of it.
    return [(DEPTH if version.time_limits_differ else SHARE).name]


def role_of(outcome: Outcome, version: ExportedVersion) -> OutcomeRole:
    if outcome.name in version.primary:
        return OutcomeRole.PRIMARY
    return OutcomeRole.SECONDARY if outcome.name in version.secondary else OutcomeRole.EXPLORATORY


def verdicts_of(analyses: Mapping[Outcome, Analysis]) -> Iterator[Verdict]:
    for outcome, analysis in analyses.items():
        for effect in analysis.effects:
            sizes = [hedges_g(each.interval.value, analysis) for each in effect.contrasts]
            yield Verdict(outcome, effect, analysis.participants, analysis.incomplete, sizes)


def hedges_g(difference: float, analysis: Analysis) -> float:
    """In units of the root of the cells' mean variance, for between and within effects alike."""
    groups = len(level_combinations(analysis.factors, within=False))
    sd, df = sqrt(fmean(row.sd**2 for row in analysis.means)), analysis.participants - groups
    if not sd > 1e-9 or df < 2:
        return nan
    return difference / sd * exp(lgamma(df / 2) - lgamma((df - 1) / 2)) / sqrt(df / 2)


def holm(ps: Sequence[float]) -> list[float]:
    """A test that could not be made is NaN. It stays so, and still counts."""
    adjusted, floor = [nan] * len(ps), 0.0
    for rank, (p, at) in enumerate(sorted((p, at) for at, p in enumerate(ps) if isfinite(p))):
        floor = adjusted[at] = max(floor, min(1.0, (len(ps) - rank) * p))
    return adjusted


def corrected(verdicts: Iterable[Verdict], primary: Sequence[str], untested: int) -> list[Verdict]:
    """Each effect is corrected over the primary outcomes, of which `untested` have no data."""
    found = [*verdicts]
    families = defaultdict(list)
    for at, verdict in enumerate(found):
        if verdict.outcome.name in primary:
            families[verdict.effect.name].append(at)
    for family in families.values():
        ps = [*(found[at].p for at in family), *[nan] * untested]
        for at, p in zip(family, holm(ps), strict=False):
            found[at] = replace(found[at], family=len(ps), p_holm=p)
    return found

"""Who left, group by group, and whether the groups differ in that."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from math import nan
from typing import NamedTuple

from scipy import stats  # type: ignore[import-untyped]

from readon.store.studies.kinds import LOST, NOT_ADMITTED, ParticipantStatus
from readon.studies.analysis.effects import level_combinations
from readon.studies.analysis.exported import Export, ExportedParticipant
from readon.studies.analysis.outcomes import Cell, cell_label, cells_of

_LEAST_EXPECTED = 5  # Below it, the chi-squared distribution is a rough guide.


class GroupAttrition(NamedTuple):
    label: str
    statuses: Counter[str]
    excluded: int  # Of those who finished.

    @property
    def lost(self) -> int:
        return sum(self.statuses[status] for status in LOST)

    @property
    def ended(self) -> int:
        return self.lost + self.statuses[ParticipantStatus.FINISHED]

    @property
    def share(self) -> float:
        return self.lost / self.ended if self.ended else nan

    @property
    def bounds(self) -> tuple[float, float]:
        if not self.ended:
            return nan, nan
        low, high = stats.binomtest(self.lost, self.ended).proportion_ci(method="wilson")
        return float(low), float(high)


class CellAttrition(NamedTuple):
    cell: Cell
    begun: int
    finished: int
    left_after: int  # Participants who were lost with this cell as their last main round.


class GroupDifference(NamedTuple):
    chi_squared: float
    df: int
    p: float
    rough: bool


@dataclass(frozen=True)
class Attrition:
    groups: list[GroupAttrition]
    cells: list[CellAttrition]
    difference: GroupDifference | None
    not_admitted: Counter[str]  # By status. They never had a place, so no group lost them.


def attrition_of(export: Export) -> Attrition:
    people = [each for each in export.participants if each.status not in NOT_ADMITTED]
    not_admitted = Counter[str](p.status for p in export.participants if p.status in NOT_ADMITTED)
    groups = [
        _counted(cell_label(group), [person for person in people if person.group == group])
        for group in level_combinations(export.factors, within=False)
    ]
    difference = _difference([group for group in groups if group.ended])
    if unassigned := [person for person in people if person.group is None]:
        groups.append(_counted("Not yet in a group", unassigned))
    begun = Counter(game.cell for person in people for game in person.games)
    finished = Counter(game.cell for person in people for game in person.games if game.finished)
    last = Counter(p.games[-1].cell for p in people if p.games and p.status in LOST)
    cells = [CellAttrition(c, begun[c], finished[c], last[c]) for c in cells_of(export.factors)]
    return Attrition(groups, cells, difference, not_admitted)


def _counted(label: str, people: Sequence[ExportedParticipant]) -> GroupAttrition:
    excluded = sum(
        person.excluded and person.status == ParticipantStatus.FINISHED for person in people
    )
    return GroupAttrition(label, Counter(person.status for person in people), excluded)


def _difference(groups: Sequence[GroupAttrition]) -> GroupDifference | None:
    table = [(group.lost, group.ended - group.lost) for group in groups]
    if len(table) < 2 or not all(map(any, zip(*table, strict=True))):
        return None
    found = stats.chi2_contingency(table, correction=False)
    rough = bool(found.expected_freq.min() < _LEAST_EXPECTED)
    return GroupDifference(float(found.statistic), int(found.dof), float(found.pvalue), rough)

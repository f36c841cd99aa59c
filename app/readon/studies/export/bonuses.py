"""Bonus lists in Prolific's bulk format. They hold platform ids, so no data set has them.

Prolific pays a list within one of its studies, and refuses all of it for one stray id.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from readon.store.engine.database import Database
from readon.store.studies.export import snapshot_of
from readon.store.studies.kinds import ParticipantKind
from readon.studies.export.designs import designs_of
from readon.studies.flow.pay import bonus_owed

MAX_BONUSES_IN_A_LIST = 200  # As Prolific advises.
_PROLIFIC_ID = re.compile("[0-9a-fA-F]{24}")


class Owed(NamedTuple):
    platform_id: str
    amount: Decimal
    prolific_study: str  # The link's STUDY_ID, or "" if it had none.
    currency: str


@dataclass(frozen=True)
class BonusList:
    owed: tuple[Owed, ...]
    prolific_study: str = ""
    part: int = 1
    parts: int = 1
    doubtful: bool = False  # These ids are not Prolific's 24 hex digits.

    @property
    def name(self) -> str:
        """Safe in a file name, and the same however many more people finish."""
        # No STUDY_ID starts with _, so none can take that list's name.
        return "doubtful" if self.doubtful else f"{self.prolific_study or '_none'}-{self.part}"

    @property
    def total(self) -> Decimal:
        return sum((each.amount for each in self.owed), Decimal(0))

    @property
    def total_with_currency(self) -> str:
        """As "2.50 GBP". Two versions of a study may differ in their currency."""
        totals: dict[str, Decimal] = {}
        for each in self.owed:
            totals[each.currency] = totals.get(each.currency, Decimal(0)) + each.amount
        return " + ".join(f"{total} {currency}" for currency, total in totals.items())

    @property
    def lines(self) -> list[str]:
        """With no header, which Prolific would refuse."""
        return [f"{each.platform_id},{each.amount}" for each in self.owed]

    @property
    def text(self) -> str:
        return "".join(f"{line}\n" for line in self.lines)


def bonus_lists(database: Database, slug: str, *, pilots: bool = False) -> list[BonusList]:
    """Everyone who is owed a bonus is in exactly one. The doubtful ids, if any, come last."""
    by_study: dict[str, list[Owed]] = {}
    doubtful = []
    for each in _owed(database, slug, pilots):
        if _PROLIFIC_ID.fullmatch(each.platform_id):
            by_study.setdefault(each.prolific_study.lower(), []).append(each)
        else:
            doubtful.append(each)
    lists = []
    for owed in by_study.values():
        starts = range(0, len(owed), MAX_BONUSES_IN_A_LIST)
        for part, start in enumerate(starts, start=1):
            some = tuple(owed[start : start + MAX_BONUSES_IN_A_LIST])
            lists.append(BonusList(some, owed[0].prolific_study, part, len(starts)))
    return [*lists, BonusList(tuple(doubtful), doubtful=True)] if doubtful else lists


def bonus_lines(database: Database, slug: str, *, pilots: bool = False) -> list[str]:
    """The lines of all the lists."""
    return [line for each in bonus_lists(database, slug, pilots=pilots) for line in each.lines]


def _owed(database: Database, slug: str, pilots: bool) -> Iterator[Owed]:
    """In the order of finishing, so that a latecomer pushes nobody into the next list."""
    wanted = ("prolific", ParticipantKind.PILOT if pilots else ParticipantKind.REAL)
    with snapshot_of(database, slug) as snapshot:
        identities, designs = snapshot.identities(), designs_of(snapshot.versions())
        for person, identity in sorted(identities, key=lambda pair: pair[0].last_seen_ms):
            if (person.platform, person.kind) != wanted:
                continue
            design = designs[person.version_id].design
            earned = bonus_owed(snapshot.connection, design, person)
            if (amount := Decimal(earned or 0).quantize(Decimal("0.01"))) > 0:
                prolific = design.platforms.prolific
                study = identity.parameters.get(prolific.study_parameter, "") if prolific else ""
                yield Owed(identity.external_id, amount, study, design.payment.currency)

"""An export as the analysis sees it: the participants of one design and kind, and their rounds."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import nan
from pathlib import Path
from types import MappingProxyType
from typing import NamedTuple

from readon.store.studies.kinds import ParticipantStatus
from readon.studies.analysis.conduct import Conduct
from readon.studies.analysis.effects import EffectFactor
from readon.studies.analysis.outcomes import Cell
from readon.studies.models import Choices


class Meeting(NamedTuple):
    """What one participant did with one article."""

    article: tuple[str, str] | None  # The same in any variant. None if imported without an id.
    levels: Cell  # Of the item factors.
    conduct: Conduct
    recalled: Sequence[bool]


@dataclass(frozen=True)
class ExportedGame:
    """A main round. Only a finished one has scores, and choices only in the main sample."""

    cell: Cell
    finished: bool
    coach: str
    score: float = nan
    adjusted: float = nan
    choices: Choices = field(default_factory=lambda: Choices.of_game([]))
    feed: str = ""
    kept: float | None = None  # Of a Briefing.
    meetings: Sequence[Meeting] = ()  # Only where a factor varies over the articles.
    share: float | None = None  # Of the optimum.
    share_at_reads: float | None = None
    round: int = 0
    conduct: Conduct = field(default_factory=Conduct)
    recalled: Sequence[bool] = ()  # For each recall question after it.


@dataclass(frozen=True)
class ExportedParticipant:
    name: str
    status: ParticipantStatus
    group: Cell | None
    main_sample: bool
    excluded: bool
    reasons: tuple[str, ...]
    games: list[ExportedGame]  # In the order played.
    agent: str = ""


class ExportedVersion(NamedTuple):
    name: str
    title: str
    hash: str
    software: str
    frozen: bool
    target: int
    factors: list[EffectFactor]
    groups: dict[str, Cell]  # By key.
    cells: dict[str, Cell]
    paced: list[Cell]
    materials_hash: str | None = None  # None for generated stories, and in older exports.
    timed: Sequence[Cell] = ()
    without_hints: Sequence[Cell] = ()
    item_factors: Sequence[EffectFactor] = ()
    primary: Sequence[str] = ()  # The outcomes that `[analysis]` names.
    secondary: Sequence[str] = ()
    varies_articles: bool = False  # Some factor changes the articles, or their variants.
    prompts: Mapping[str, str] = MappingProxyType({})  # By question. Not in older exports.
    cells_differ_in_points: bool = False  # In what even the same reader would score.
    time_limits_differ: bool = False


@dataclass(frozen=True)
class Export:
    slug: str
    excel: bool
    version: ExportedVersion
    kind: str
    participants: list[ExportedParticipant]
    notes: list[str]
    folder: Path = field(compare=False)
    agents: Sequence[str] = ()  # The names of those that took part in this design.

    @property
    def factors(self) -> list[EffectFactor]:
        return self.version.factors

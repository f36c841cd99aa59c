"""What an import found, and its account of whatever could not be used."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from readon.content.collection import RealArticle
from readon.content.importing.raw_article import KEPT_CHUNKS
from readon.content.importing.roles import (
    ROLES,
    ChosenColumns,
    ColumnChoice,
    ColumnUse,
    positions,
    some,
)
from readon.content.pictures import Picture
from readon.errors import InputError, quoted

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")


@dataclass(frozen=True, slots=True)
class Found:
    source: str
    place: str
    article: RealArticle
    chunks_left_out: int = 0


@dataclass(frozen=True, slots=True)
class Skipped:
    source: str
    place: str
    headline: str
    reason: str


@dataclass(frozen=True, slots=True)
class Failed:
    source: str
    reason: str


@dataclass(slots=True)
class Harvest:
    found: list[Found] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)
    failed: list[Failed] = field(default_factory=list)
    summaries: list[Skipped] = field(default_factory=list)  # Found, but without their full text.
    notes: list[str] = field(default_factory=list)  # Such as a table's unused columns.
    tables: dict[str, list[ColumnUse]] = field(default_factory=dict)  # By source.
    pictures: dict[str, Picture] = field(default_factory=dict)  # By key: those read from files.

    @property
    def articles(self) -> list[RealArticle]:
        return [each.article for each in self.found]

    def column_choice(self, chosen: ChosenColumns) -> ColumnChoice:
        return ColumnChoice(chosen, [use for uses in self.tables.values() for use in uses])

    def check_columns(self, chosen: ChosenColumns) -> None:
        """Refuse a name that no table has, since estimates would take its place."""
        names = self.column_choice(chosen).names
        for meant, name in chosen.items():
            if name and self.found and not positions({meant: name}, names):
                there = some([quoted(each) for each in names])
                raise InputError(
                    f"there is no column {quoted(name)} for {ROLES[meant]}; "
                    + (f"the columns are {there}" if there else "no source is a table")
                )

    def leave_out(self, reasons: Sequence[str | None]) -> None:
        """Count as skipped each found article that has a reason beside it."""
        judged = list(zip(self.found, reasons, strict=True))
        self.found = [each for each, reason in judged if not reason]
        self.skipped += (
            Skipped(each.source, each.place, each.article.headline, reason)
            for each, reason in judged
            if reason
        )

    def shortenings(self) -> list[str]:
        """A warning, if the ends of long articles were left out."""
        lost = [each.chunks_left_out for each in self.found if each.chunks_left_out]
        kept = f"only the first {KEPT_CHUNKS} chunks are kept of {len(lost):,} long"
        plural = "" if len(lost) == 1 else "s"
        return [f"{kept} article{plural}, leaving out {sum(lost):,}"] if lost else []

    def problems(self) -> list[str]:
        """One line for each source that failed and each entry that was skipped or fell short."""
        lines = [f"{each.source}: {each.reason}" for each in self.failed]
        for each in self.skipped:
            title = f" {quoted(each.headline)}" if each.headline else ""
            lines.append(f"{each.source}, {each.place}{title} skipped: {each.reason}")
        for each in self.summaries:
            where = f"{each.source}, {each.place} {quoted(each.headline)}"
            lines.append(f"{where} keeps its summary: {each.reason}")
        lines += self.notes
        return [one_line(line) for line in lines]


def one_line(message: str) -> str:
    """A file's name may hold a line break or a terminal's control codes."""
    return _CONTROL.sub("\ufffd", message)

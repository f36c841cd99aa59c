"""The whole study file, and the groups, cells and rounds that follow from it.

A person's `order` says in which order their blocks come. With item factors it is their number in
their group, from which their list and their panel follow too.
"""

import hashlib
import json
from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import cached_property
from math import ceil, prod
from typing import Annotated, Literal, Self

from pydantic import Field, ValidationInfo, model_validator

from readon.errors import InputError, NotFound, quoted
from readon.language import Language, marked
from readon.language.catalogues import language_for
from readon.studies.design.cells import MAX_ROUNDS, Cell, Group, Round, crossed, key_of
from readon.studies.design.coherence import check_coherence
from readon.studies.design.conditions import ConditionSettings, Factor, Level, overlay
from readon.studies.design.exclusions import Exclusions, Quality
from readon.studies.design.institution import FooterLink, LogoName
from readon.studies.design.latin import balanced_latin_square, in_step
from readon.studies.design.outcomes import AnalysisPlan
from readon.studies.design.payment import Payment, RoundResult
from readon.studies.design.platforms import MAX_KEPT_PARAMETERS, Code, Platforms
from readon.studies.design.questions import (
    Comprehension,
    Questionnaires,
    RecallSection,
    StudyQuestion,
)
from readon.studies.design.screener import Screener
from readon.studies.design.section import FileMistake, Line, Prose, Section, Switch, Whole, shaped
from readon.studies.design.surveys import MAX_SURVEYS, Survey
from readon.studies.design.translation import LanguageTag, Wording, check_wording

MAX_SLUG_CHARACTERS = 60
# Its wording may name messages that this release no longer has, and must open all the same.
STORED = "stored"
_USUAL_DEBRIEF = marked("Thank you for taking part.")


class Rounds(Section):
    practice: Annotated[Whole, Field(ge=0, le=10)] = 1
    per_cell: Annotated[Whole, Field(ge=1, le=MAX_ROUNDS)] = 3
    feeds: Literal["fresh", "same"] = "fresh"
    repeat_articles: Switch = False  # A collection that runs out is dealt again.


class Design(Section):
    """Text is plain unless `markdown` is set: a blank line starts a paragraph."""

    slug: Annotated[
        str,
        shaped(
            f"(?=.{{1,{MAX_SLUG_CHARACTERS}}}$)[a-z0-9]+([_-][a-z0-9]+)*",
            f"up to {MAX_SLUG_CHARACTERS} small letters and digits, with - or _ between words",
        ),
    ]
    title: Line
    description: Prose | None = None  # For the data set. Participants do not see it.
    contact: Line | None = None
    logo: LogoName | None = None
    logo_alt: Line | None = None
    footer: tuple[FooterLink, ...] = ()
    markdown: Switch = False
    target: Annotated[Whole, Field(ge=1, le=100_000)]  # Finished participants, in all.
    hard_cap: Switch = False  # Then paid arrivals too are turned away while every place is held.
    dropout_minutes: Annotated[Whole, Field(ge=1, le=20_160)] = 30
    consent: Prose
    instructions: Prose
    debrief: Prose = _USUAL_DEBRIEF
    screener: Screener = Screener()
    ineligible: Prose | None = None  # The ending of whoever fails the screener.
    language: LanguageTag = "en"
    wording: Wording = Field(default_factory=dict)
    comprehension: Comprehension = Comprehension()
    rounds: Rounds = Rounds()
    base: ConditionSettings = ConditionSettings()
    factors: Annotated[tuple[Factor, ...], Field(max_length=5)] = ()
    questionnaires: Questionnaires = Questionnaires()
    recall: RecallSection = RecallSection()
    payment: Payment = Payment()
    platforms: Platforms = Platforms()
    keep_parameters: Annotated[tuple[Code, ...], Field(max_length=MAX_KEPT_PARAMETERS)] = ()
    surveys: Annotated[tuple[Survey, ...], Field(max_length=MAX_SURVEYS)] = ()
    follows: Line | None = None  # The slug of the wave before.
    quality: Quality = Quality()
    exclusions: Exclusions = Exclusions()
    analysis: AnalysisPlan = AnalysisPlan()

    @model_validator(mode="after")
    def _sections_fit(self) -> Self:
        check_coherence(self)
        return self

    @model_validator(mode="after")
    def _wording_fits(self, info: ValidationInfo) -> Self:
        if info.context != STORED:
            check_wording(self.language, self.wording)
        return self

    @cached_property
    def words(self) -> Language:
        """The language, under the study's own wording."""
        return language_for(self.language, self.wording)

    @property
    def shown_debrief(self) -> str:
        return self.words.text(self.debrief) if self.debrief == _USUAL_DEBRIEF else self.debrief

    @property
    def question_pages(self) -> dict[str, Sequence[StudyQuestion]]:
        """By stage, in the order in which a participant meets them."""
        first = {"screener": self.screener.questions, "check": self.comprehension.questions}
        return {**first, **self.questionnaires.pages}

    def times_asked(self, stage: str) -> int:
        blocks = self.main_rounds // self.rounds.per_cell
        return {"between": self.main_rounds, "block": blocks}.get(stage, 1)

    def block_of(self, round_: Round) -> int | None:
        """From 0, in the order played. None for a practice round."""
        main = round_.index - self.rounds.practice
        return None if round_.practice else main // self.rounds.per_cell

    def ends_block(self, round_: Round) -> bool:
        played = round_.index - self.rounds.practice + 1
        return not round_.practice and played % self.rounds.per_cell == 0

    @property
    def has_briefing(self) -> bool:
        return any(cell.condition.is_briefing for cell in self.cells)

    @cached_property
    def hash(self) -> str:
        """SHA-256 of the settings that differ from their defaults, so new keys leave it alone."""
        settings = self.model_dump(mode="json", exclude_defaults=True)
        return _digest(json.dumps(settings, sort_keys=True, separators=(",", ":")))

    @cached_property
    def consent_version(self) -> str:
        return _digest(self.consent)[:12]

    @property
    def between(self) -> tuple[Factor, ...]:
        return tuple(factor for factor in self.factors if factor.assign == "between")

    @property
    def within(self) -> tuple[Factor, ...]:
        return tuple(factor for factor in self.factors if factor.assign == "within")

    @property
    def item_factors(self) -> tuple[Factor, ...]:
        return tuple(factor for factor in self.factors if factor.assign == "items")

    @property
    def cell_factors(self) -> tuple[Factor, ...]:
        return tuple(factor for factor in self.factors if factor.assign != "items")

    @cached_property
    def groups(self) -> tuple[Group, ...]:
        return tuple(Group(key_of(levels), levels) for levels in crossed(self.between))

    @cached_property
    def cells(self) -> tuple[Cell, ...]:
        return tuple(self._cell(levels) for levels in crossed(self.cell_factors))

    def cell_named(self, key: str) -> Cell:
        return next(cell for cell in self.cells if cell.key == key)

    def variants_at(self, levels: Mapping[str, str]) -> tuple[str, ...]:
        """The variants that these levels name together, or if they name none, the base's."""
        named = [level.variant for level in self._levels_named(levels) if level.variant]
        return (self.base.variant,) if self.base.variant and not named else tuple(named)

    def variants_in(self, levels: Mapping[str, str]) -> tuple[tuple[str, ...], ...]:
        """In the cell with these levels: `variants_at` each combination of the item factors."""
        return tuple(self.variants_at({**levels, **each}) for each in crossed(self.item_factors))

    @property
    def target_per_group(self) -> int:
        return ceil(self.target / len(self.groups))

    @property
    def places(self) -> int:
        """The target, rounded up to divide among the groups."""
        return self.target_per_group * len(self.groups)

    @property
    def main_rounds(self) -> int:
        return self.rounds.per_cell * prod(len(factor.levels) for factor in self.within)

    @property
    def orders(self) -> int:
        """How many orders of the blocks there are."""
        return len(balanced_latin_square(self.main_rounds // self.rounds.per_cell))

    @property
    def lists(self) -> int:
        """How many Latin-square lists there are: 1 without item factors."""
        return prod(len(factor.levels) for factor in self.item_factors)

    def list_of(self, group_key: str, order: int) -> int:
        """Each group starts on another list, so that a half-filled study is even too."""
        return (order + [group.key for group in self.groups].index(group_key)) % self.lists

    def block_order(self, order: int) -> int:
        """From 0 to below `orders`. Each goes with each list equally often."""
        return in_step(order, self.lists, self.orders)[1] if self.lists > 1 else order % self.orders

    def schedule(self, group_key: str, order: int) -> list[Round]:
        """A person's rounds. `order` is any whole number."""
        cells = [cell for cell in self.cells if cell.group_key == group_key]
        if not cells:
            raise NotFound(f"the study {self.slug} has no group {quoted(group_key)}")
        blocks = [cells[at] for at in balanced_latin_square(len(cells))[self.block_order(order)]]
        practice = [blocks[at % len(blocks)] for at in range(self.rounds.practice)]
        main = [cell for cell in blocks for _ in range(self.rounds.per_cell)]
        return [
            Round(index, index < len(practice), cell.key, cell.levels, cell.condition, order)
            for index, cell in enumerate([*practice, *main])
        ]

    def _levels_named(self, levels: Mapping[str, str]) -> list[Level]:
        return [
            level
            for each in self.factors
            for level in each.levels
            if level.name == levels.get(each.name)
        ]

    def _cell(self, levels: dict[str, str]) -> Cell:
        try:
            condition = overlay([self.base, *self._levels_named(levels)])
        except InputError as error:
            raise FileMistake(
                f"the cell {key_of(levels)}" if levels else "base", str(error)
            ) from None
        group = {factor.name: levels[factor.name] for factor in self.between}
        return Cell(key_of(levels), levels, condition, key_of(group))


def bonus(design: Design, results: Sequence[RoundResult]) -> Decimal:
    """What the main rounds with these results earn: from 0 to the cap, with two decimals."""
    return design.payment.bonus_for(results)


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()

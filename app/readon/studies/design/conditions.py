"""Conditions: the base settings, overlaid by one level of each factor."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from random import Random
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, create_model, model_validator

from readon.content.shaping import shape
from readon.content.stories.casting import MAX_CHUNKS
from readon.errors import InputError
from readon.game.coaching import CoachKind, exact_coaching
from readon.game.feed import Feed
from readon.game.model import ArticleModel
from readon.game.observation import with_hints_shown
from readon.game.presets import BRIEFING, PRESETS
from readon.game.rule_values import OneOf, OnOff, RuleValues, WholeRange
from readon.game.rules import RULES, Rules, parse_rules, rules_in_force
from readon.play.collections.names import collection_name
from readon.scoring.rivals import rivals
from readon.studies.design.section import (
    FileMistake,
    Line,
    Name,
    Number,
    Prose,
    Section,
    Share,
    Switch,
    Whole,
    refuse_repeats,
    shaped,
    unknown,
)

MAX_LEVEL_CHARACTERS = 30
_OFF = "none"
Feedback = Literal["none", "score", "optimum", "coach"]  # Each shows all that those before do.
_Hint = Annotated[Whole, Field(ge=1, le=9)]
_Length = Annotated[Whole, Field(ge=1, le=MAX_CHUNKS)]
_Delay = Annotated[Whole, Field(ge=0, le=60_000)]
# The names of columns that stand beside a factor's own in the export and the analysis.
_TAKEN_NAMES = ("participant", "game", "round", "cell", "group", "score", "practice")


class Generator(Section):
    """The parameters of `ArticleModel`."""

    min_hint: _Hint | None = None
    max_hint: _Hint | None = None
    min_length: _Length | None = None
    max_length: _Length | None = None
    first_at_hint: Share | None = None
    first_below_hint: Share | None = None
    first_dud: Share | None = None
    first_anything: Share | None = None
    next_same: Share | None = None
    next_fades: Share | None = None
    next_dud: Share | None = None
    next_revives: Share | None = None
    tell_accuracy: Annotated[Number, Field(ge=0.5, le=1)] | None = None


def _in_study_file(values: RuleValues) -> Any:
    """TOML has no null, so a choice is turned off by a word. `Rules` checks the rest."""
    match values:
        case OnOff():
            return Switch
        case OneOf(labels=labels):
            return Literal[(*labels, _OFF)]
        case WholeRange(least=least, most=most):
            return Annotated[Whole, Field(ge=least, le=most)]
    return Number


# Every key's default is None, so a new rule leaves the hash of a stored study alone.
_RULE_KEYS: dict[str, Any] = {
    name: (_in_study_file(rule.values) | None, None) for name, rule in RULES.items()
}
if TYPE_CHECKING:
    RuleSettings = Section
else:
    RuleSettings = create_model("RuleSettings", __base__=Section, **_RULE_KEYS)


def _known_preset(name: str) -> str:
    if name not in PRESETS:
        raise ValueError(unknown("preset", name, PRESETS))
    return name


class ConditionSettings(Section):
    """Part of a condition. None leaves a setting as it is."""

    preset: Annotated[str, AfterValidator(_known_preset)] | None = None
    collection: Annotated[str, AfterValidator(collection_name)] | None = None
    variant: Line | None = None
    articles: Annotated[Whole, Field(ge=2, le=100)] | None = None
    budget: Annotated[Whole, Field(ge=1, le=200)] | None = None
    hint_noise: Share | None = None
    text: Switch | None = None
    min_display_ms: _Delay | None = None
    skip_delay_ms: _Delay | None = None
    feedback: Feedback | None = None
    rivals: Annotated[tuple[str, ...], Field(max_length=20)] | None = None
    note: Prose | None = None
    generator: Generator = Generator()
    rules: RuleSettings = RuleSettings()

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.preset not in (None, BRIEFING) and self.collection is not None:
            raise FileMistake("collection", "give preset or collection, not both")
        return self

    def given(self) -> dict[str, Any]:
        """What is set here, by dotted key."""
        flat = self.model_dump(exclude_none=True, exclude={"name"})
        for table in ("generator", "rules"):
            flat |= {f"{table}.{key}": value for key, value in flat.pop(table).items()}
        return flat


class Level(ConditionSettings):
    name: Annotated[
        str,
        shaped(
            f"[A-Za-z0-9][A-Za-z0-9_.-]{{0,{MAX_LEVEL_CHARACTERS - 1}}}",
            f"up to {MAX_LEVEL_CHARACTERS} letters A to Z, digits, _, . and -",
        ),
    ]


class Factor(Section):
    name: Name
    assign: Literal["between", "within", "items"]
    levels: Annotated[tuple[Level, ...], Field(min_length=2, max_length=12)]

    @model_validator(mode="after")
    def _distinct(self) -> Self:
        if self.name in _TAKEN_NAMES:
            raise FileMistake("name", f"must not be one of {', '.join(_TAKEN_NAMES)}")
        refuse_repeats("levels", "name", (level.name for level in self.levels))
        if self.assign == "items":
            self._varies_only_variants()
        return self

    def _varies_only_variants(self) -> None:
        for number, level in enumerate(self.levels, 1):
            for key in sorted(level.given().keys() - {"variant"}):
                message = (
                    'holds for a whole round; with assign = "items", a level sets only variant'
                )
                raise FileMistake(f"levels[{number}].{key}", message)
        if not any(level.variant for level in self.levels):
            raise FileMistake("levels", 'with assign = "items", give them variant = "LEVEL"')

    @property
    def keys(self) -> set[str]:
        """What its levels set. A preset and a collection answer the same question.

        Variants are left out: whether two of them go together depends on the collection.
        """
        keys = {key for level in self.levels for key in level.given()} - {"variant"}
        return {"preset or collection" if k in ("preset", "collection") else k for k in keys}


@dataclass(frozen=True)
class Condition:
    """Every setting of one cell. It has a preset or a collection; a Briefing may have both."""

    preset: str | None
    collection: str | None
    articles: int
    budget: int
    model: ArticleModel  # Unused with a collection.
    rules: Rules  # The pace is here.
    hint_noise: float = 0.0
    text: bool = True
    min_display_ms: int = 0  # No move until a headline or a chunk has been shown this long.
    skip_delay_ms: int = 0  # After a skip, the wait for the next headline.
    feedback: Feedback = "score"  # Shown after a round.
    rivals: tuple[str, ...] = ()  # Names of the rivals whose scores are shown after a round.
    note: str = ""  # Shown before a round.

    @property
    def is_briefing(self) -> bool:
        return self.preset == BRIEFING


def overlay(layers: Iterable[ConditionSettings]) -> Condition:
    """Raise InputError where the settings do not go together."""
    given: dict[str, Any] = {}
    for layer in layers:
        if layer.preset or layer.collection:
            given.pop("preset", None)
            given.pop("collection", None)
        given |= layer.given()
    given.pop("variant", None)  # It can differ from article to article: see `Design.variants_at`.
    generator, rules = _take(given, "generator."), _take(given, "rules.")
    rules = {name: None if value == _OFF else value for name, value in rules.items()}
    preset = PRESETS[given.pop("preset", "standard")]
    if (collection := given.pop("collection", None)) and generator:
        raise InputError(f"generator.{min(generator)} has no effect on a collection")
    condition = Condition(
        preset=None if collection and preset.name != BRIEFING else preset.name,
        collection=collection,
        model=_with_parameters(preset.model, generator),
        rules=parse_rules(rules, preset.rules),
        **{"articles": preset.articles, "budget": preset.budget, **given},
    )
    _check_together(condition)
    _check_feedback(condition)
    return condition


def _take(given: dict[str, Any], prefix: str) -> dict[str, Any]:
    return {k.removeprefix(prefix): given.pop(k) for k in list(given) if k.startswith(prefix)}


def _with_parameters(model: ArticleModel, parameters: dict[str, Any]) -> ArticleModel:
    """Chances that are not given share what is left, in the preset's proportions."""
    values = asdict(model) | parameters
    for size in ("hint", "length"):
        if (most := values[f"max_{size}"]) < values[f"min_{size}"]:
            raise InputError(f"generator.min_{size} must not be above max_{size}, which is {most}")
    for prefix in ("first_", "next_"):
        names = [name for name in values if name.startswith(prefix)]
        free = [name for name in names if name not in parameters]
        if free == names:
            continue
        left = 1 - sum(parameters.get(name, 0) for name in names)
        room = sum(values[name] for name in free)
        if left < -1e-9 or (left > 1e-9 and not room):
            raise InputError(f"generator: {', '.join(names)} must add up to 1, not {1 - left:g}")
        for name in free:
            values[name] *= left / room if left > 1e-9 else 0
    return replace(model, **values)


def _check_together(condition: Condition) -> None:
    rules = condition.rules
    for name, rule in rules_in_force(rules).items():
        if rule.needs_words and not condition.text:
            raise InputError(f"rules.{name} needs words, so it cannot go with text = false")
    if condition.is_briefing and not condition.text:
        raise InputError("a Briefing asks about words, so it cannot go with text = false")
    if rules.tells and condition.collection:
        raise InputError("rules.tells needs generated stories, so it cannot go with a collection")
    if rules.noisy_hints and condition.hint_noise:
        raise InputError("hint_noise and rules.noisy_hints both replace the hints; choose one")
    if rules.paced and condition.min_display_ms + condition.skip_delay_ms >= rules.pace_ms:
        raise InputError(
            f"min_display_ms + skip_delay_ms must be below rules.pace_ms, which is {rules.pace_ms}"
        )
    if 0 < 1000 * rules.time_limit_s <= condition.min_display_ms:
        raise InputError(
            f"min_display_ms must be below rules.time_limit_s, which is {rules.time_limit_s} "
            "seconds, or no move could be made"
        )


def coach_kind_of(condition: Condition) -> CoachKind:
    """What the coach of this condition's rounds will be, without dealing one."""
    kind = exact_coaching(condition.model).kind_for(_sample_round(condition))
    return (
        "estimate" if kind == "exact" and (condition.collection or condition.hint_noise) else kind
    )


def _sample_round(condition: Condition) -> Feed:
    articles = (condition.model.chain.draw(Random(0)),) * condition.articles
    return shape(Feed(condition.budget, articles), condition.rules, 0)


def _check_feedback(condition: Condition) -> None:
    if not condition.rivals and condition.feedback != "coach":
        return
    if condition.rivals and condition.feedback == "none":
        raise InputError('rivals are feedback: with feedback = "none", set rivals = []')
    # Which rivals play depends on the rules, so the scorer is asked about a sample round.
    sample = _sample_round(condition)
    names = [rival.name for rival in rivals(replace(sample, articles=sample.articles[:2]))]
    if exact_coaching(condition.model).kind_for(with_hints_shown(sample)) != "none":
        names.append("coach")
    elif condition.feedback == "coach":
        raise InputError('there is no coach for these rules or this size; use feedback = "optimum"')
    for name in condition.rivals:
        if name not in names:
            raise InputError(f"rivals: {unknown('rival', name, names)}")

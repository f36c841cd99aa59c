"""How a simulated participant answers, how long it takes, and when it leaves."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from math import ceil
from random import Random

from readon.errors import InputError, quoted
from readon.game.observation import Observation
from readon.studies.design import Condition, Design, deal_round
from readon.studies.design.cells import Round
from readon.studies.design.effort import draw_slowness, looking_seconds
from readon.studies.design.questions import ChoiceQuestion
from readon.studies.flow import Step
from readon.studies.flow.steps import Field
from readon.studies.models import MODELS, draw_params, find_model

LONGEST_THOUGHT_MS = 30_000
_MOST_SHARE = 0.9  # Somebody must finish.
_HASTE = 0.03  # A careless person's times, as a share of other people's.
_REMEMBERS = 0.5  # Otherwise a recall question is guessed.
_HALF_KNOWN_AT = 0.5  # The slowness at which half of a Briefing's answers are remembered.
_GUESSES = 0.5  # Otherwise a forgotten answer is "I don't know".


@dataclass(frozen=True)
class SimulatedPopulation:
    models: tuple[str, ...] = ()  # Each person draws one. Without any, all that the design allows.
    params: Mapping[str, float] = field(default_factory=dict)  # The rest are drawn.
    dropout: float = 0.1  # The share who leave in the middle of a round.
    careless: float = 0.05  # The share who rush, and guess at questions.

    def checked(self, design: Design, materials: bytes) -> "SimulatedPopulation":
        """With its models named. Raises InputError before anybody is enrolled."""
        for name, share in (("dropout", self.dropout), ("careless", self.careless)):
            if not 0 <= share <= _MOST_SHARE:
                raise InputError(f"{name} must be a share from 0 to {_MOST_SHARE}, not {share:g}")
        lacking = _what_models_lack(design, materials)
        possible = [name for name in MODELS if name not in lacking]
        models = [find_model(name) for name in self.models or possible]
        for model in models:
            if model.name in lacking:
                raise InputError(f"{model.name} needs {lacking[model.name]}")
        known = dict.fromkeys(each.name for model in models for each in model.parameters)
        for name in self.params:
            if name not in known:
                choices = ", ".join(known)
                raise InputError(f"unknown parameter {quoted(name)}; choose from {choices}")
        for model in models:
            model.complete(self.params_of(model.name))
        return replace(self, models=tuple(model.name for model in models))

    def params_of(self, model: str) -> dict[str, float]:
        names = (each.name for each in find_model(model).parameters)
        return {name: self.params[name] for name in names if name in self.params}


class SimulatedPerson:
    def __init__(self, population: SimulatedPopulation, design: Design, seed: str) -> None:
        self.rng = rng = Random(seed)
        self.feed_seed = rng.getrandbits(62)
        self.model = rng.choice(population.models)
        self.params = draw_params(self.model, rng) | population.params_of(self.model)
        self.careless = rng.random() < population.careless
        self.device = rng.choices(("keyboard", "mouse", "touch"), (5, 3, 2))[0]
        self._slowness = _HASTE if self.careless else draw_slowness(rng)
        last_round = rng.randrange(design.rounds.practice + design.main_rounds)
        self._last_round = last_round if rng.random() < population.dropout else None

    @property
    def truth(self) -> dict[str, object]:
        return {"model": self.model, "params": self.params}

    def leaves_after(self, step: Step, condition: Condition) -> int | None:
        """How many moves it makes in this round before it vanishes. No round is over by then."""
        if step.round_index != self._last_round:
            return None
        return self.rng.randrange(min(condition.articles, condition.budget))

    def decision_ms(self, seen: Observation, condition: Condition) -> int:
        paragraph = bool(seen.article and seen.article.chunks)
        return self._about(looking_seconds(condition, paragraph=paragraph))

    def page_ms(self, step: Step) -> int:
        return self._about(2 + 5 * sum(len(f.items) for f in step.fields) + len(step.text) / 25)

    def answers(self, step: Step) -> dict[str, str]:
        if step.kind == "briefing":
            return {each.name: self._remembered(each) for each in step.fields}
        knows = self.rng.random() < _REMEMBERS if step.kind == "recall" else True
        form: dict[str, str] = {}
        for each in (item for asked in step.fields for item in asked.items):
            right = each.question.right_form() if knows and not self.careless else {}
            form |= right or each.question.guessed_form(self.rng)
        return form

    def _remembered(self, asked: Field) -> str:
        """Slower readers remember more. Of what is forgotten, the careless guess all."""
        question = asked.question
        if not self.careless and self.rng.random() < self._slowness / (
            self._slowness + _HALF_KNOWN_AT
        ):
            return question.right_form()[asked.name]
        assert isinstance(question, ChoiceQuestion)
        not_known = len(question.options) - 1
        guesses = self.careless or self.rng.random() < _GUESSES
        return str(self.rng.randrange(not_known) if guesses else not_known)

    def _about(self, seconds: float) -> int:
        """Response times are close to log-normal."""
        time_ms = 1_000 * seconds * self._slowness * self.rng.lognormvariate(0, 0.4)
        return min(ceil(time_ms), LONGEST_THOUGHT_MS)


def _what_models_lack(design: Design, materials: bytes) -> dict[str, str]:
    """By name, for the models that cannot play every cell."""
    uncoached = _cell_without_coach(design, materials)
    unhinted = next((c.key for c in design.cells if c.condition.rules.hidden_hints), None)
    lacking = {}
    for name, model in MODELS.items():
        if model.needs_coach and uncoached:
            lacking[name] = f"a coach, and the cell {uncoached} has none"
        elif model.needs_hints and unhinted:
            lacking[name] = f"hints, and the cell {unhinted} hides them"
    return lacking


def _cell_without_coach(design: Design, materials: bytes) -> str | None:
    for cell in design.cells:
        round_ = Round(0, False, cell.key, cell.levels, cell.condition)
        dealt = deal_round(design, round_, 0, 0, materials, text=False)
        if dealt.coaching.kind_for(dealt.feed) == "none":
            return cell.key
    return None

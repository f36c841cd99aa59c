"""What an agent sends to a study, and sees of it: no more than a participant's pages show."""

from typing import Any, Self

from pydantic import BaseModel, ConfigDict, Field, StrictInt

from readon.game.moves import Move
from readon.game.numbers import plain
from readon.game.observation import SeenArticle
from readon.language import _
from readon.play.games.turns import Delays, Turn
from readon.strategies.registry import STRATEGIES
from readon.studies.agents.questions import AgentQuestion, agent_questions
from readon.studies.agents.runs import as_on_the_page
from readon.studies.flow.steps import Feedback
from readon.studies.flow.whereabouts import Whereabouts
from readon.web.api.schemas import MoveRequest, Number
from readon.web.views.tips import lessons_of


class StepRequest(BaseModel):
    model_config = ConfigDict(extra="forbid")

    step: StrictInt = Field(description="The `step` of the view that this answers.")
    answers: dict[str, Any] = Field(default_factory=dict, description="By the questions' ids.")


class AgentMoveRequest(MoveRequest):
    step: StrictInt = Field(description="The `step` of the round that this move belongs to.")


class AgentArticleView(BaseModel):
    index: int
    headline: str
    hint: int | None
    length: int | None
    rates: list[Number] | None
    chunks: list[str]
    section: str
    source: str
    skimming: bool
    teaser: str
    image: str = Field(description="The address of its picture, or empty.")
    image_alt: str

    @classmethod
    def of(cls, article: SeenArticle, pictures: str) -> Self:
        rates = None if article.rates is None else [plain(rate) for rate in article.rates]
        image = article.image and f"{pictures}/{article.index}"
        return cls.model_validate(article._asdict() | {"image": image, "rates": rates})


class AgentGameView(BaseModel):
    seq: int
    over: bool
    budget: int
    score: Number | None
    time_left: Number
    legal: list[Move]
    position: int
    article: AgentArticleView | None = Field(description="Null too while it is held back.")
    bookmarks: list[AgentArticleView]
    advice: float | None
    ends_in_ms: int | None
    wait_ms: int = Field(description="Wait this long, and look again, before the next move.")

    @classmethod
    def of(cls, turn: Turn, delays: Delays, now_ms: int, pictures: str) -> Self:
        seen = as_on_the_page(turn.seen)
        held_ms = 0 if seen.over else delays.due_in_ms(turn, now_ms)
        allowed_ms = turn.moved_ms + delays.held_ms(seen) + delays.display_ms
        article = None if held_ms else seen.article
        return cls(
            seq=turn.seq,
            over=seen.over,
            budget=seen.budget,
            score=None if seen.score is None else plain(seen.score),
            time_left=plain(seen.time_left),
            legal=[] if held_ms else list(seen.legal),
            position=seen.position,
            article=AgentArticleView.of(article, pictures) if article else None,
            bookmarks=[AgentArticleView.of(each, pictures) for each in seen.bookmarks],
            advice=seen.advice,
            ends_in_ms=turn.ends_in_ms(now_ms),
            wait_ms=0 if seen.over or not any(delays) else held_ms or max(allowed_ms - now_ms, 0),
        )


class AgentRoundView(BaseModel):
    index: int = Field(description="From 0, practice included.")
    rounds: int
    practice: bool
    articles: int
    rules: list[str] = Field(description="The rules in force, as a participant is told them.")
    pace_ms: int | None
    time_limit_s: int | None
    questions_follow: bool = Field(description="They decide how many of the points are kept.")


class AgentFeedbackView(BaseModel):
    score: float
    kept: float | None
    optimum: float | None
    reads_made: int | None
    optimum_at_reads: float | None
    rivals: dict[str, float]

    @classmethod
    def of(cls, feedback: Feedback) -> Self:
        rivals = {
            _(STRATEGIES[name].label) if name in STRATEGIES else name: score
            for name, score in feedback.rivals.items()
        }
        return cls.model_validate(vars(feedback) | {"rivals": rivals})


class RunView(BaseModel):
    participant: str = Field(description="The run's pseudonym in the export.")
    title: str
    step: int
    kind: str = Field(description="Of the step or, once `over`, how the run ended.")
    over: bool
    instructions: str | None = Field(description="Null at a screener, which comes before them.")
    text: str
    questions: list[AgentQuestion]
    tries_left: int | None
    round: AgentRoundView | None
    game: AgentGameView | None = Field(description="Once the round has been started.")
    feedback: AgentFeedbackView | None

    @classmethod
    def of(cls, place: Whereabouts, game: AgentGameView | None) -> Self:
        step = place.step
        return cls(
            participant=place.person.code,
            title=place.design.title,
            step=step.position,
            kind=step.kind,
            over=not place.person.status.may_carry_on,
            instructions=None if place.stop.kind == "screener" else place.design.instructions,
            text=step.text,
            questions=agent_questions(step.fields),
            tries_left=step.tries_left,
            round=_round_at(place),
            game=game,
            feedback=AgentFeedbackView.of(step.feedback) if step.feedback else None,
        )


def _round_at(place: Whereabouts) -> AgentRoundView | None:
    if (round_ := place.stop.round) is None:
        return None
    condition, rules = round_.condition, round_.condition.rules
    return AgentRoundView(
        index=round_.index,
        rounds=len(place.rounds),
        practice=round_.practice,
        articles=condition.articles,
        rules=[
            f"{title}. {lesson.text} {_('Example: %(example)s', example=lesson.example)}"
            for title, lesson in lessons_of(rules, stock_tells=place.info.library.is_first).items()
        ],
        pace_ms=rules.pace_ms if rules.paced else None,
        time_limit_s=rules.time_limit_s or None,
        questions_follow=condition.is_briefing,
    )

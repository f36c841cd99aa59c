"""A Briefing's questions through the API."""

from dataclasses import asdict
from typing import Self

from fastapi import Request
from pydantic import BaseModel, ConfigDict, Field, StrictInt

from readon.play.briefing.briefings import Quiz
from readon.web.api.description import WITH_BODY, refusals
from readon.web.api.players import Token
from readon.web.api.routing import api_router
from readon.web.api.schemas import Number
from readon.web.deps import services

router = api_router("/games", "games", 401, 404)


class AnswersRequest(BaseModel):
    model_config = ConfigDict(extra="forbid")

    answers: list[StrictInt | None] = Field(
        description="For each question, an option's index from 0, or null for “I don't know”."
    )


class QuestionView(BaseModel):
    article: int
    headline: str
    prompt: str
    options: list[str]
    given: int | None = Field(description="This and the rest are null until it is answered.")
    answer: int | None = Field(description="The index of the right option.")
    paragraph: str | None
    points: int | None


class QuizView(BaseModel):
    answered: bool
    questions: list[QuestionView]
    gathered: Number | None
    kept: Number | None

    @classmethod
    def of(cls, quiz: Quiz) -> Self:
        return cls.model_validate(asdict(quiz) | {"answered": quiz.answered})


@router.get("/{id}/questions", responses=refusals(409, 422))
def show_questions(request: Request, token: Token, id: str) -> QuizView:
    """The questions of a Briefing. 409 until its round is over."""
    return QuizView.of(services(request).briefings.quiz(token, id))


@router.post("/{id}/questions", responses=refusals(*WITH_BODY, 409))
def answer_questions(request: Request, token: Token, id: str, body: AnswersRequest) -> QuizView:
    """Only the first answers count. Any later ones get the same reply."""
    return QuizView.of(services(request).briefings.answer(token, id, body.answers))

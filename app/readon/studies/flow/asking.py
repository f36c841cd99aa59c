"""Questions as form fields, and the answers that come back."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from readon.errors import InputError
from readon.game.plans import chunks_read
from readon.play.games.stored_games import moves_in
from readon.store.engine.database import Database
from readon.store.games.records import game_by_id
from readon.store.studies.participants import recall_of
from readon.studies.design import RecallQuestion, pick_recall
from readon.studies.design.questions import ChoiceQuestion
from readon.studies.flow.steps import BadAnswers, Field


class Answered(NamedTuple):
    """The columns of an answer that do not depend on who gave it, or when."""

    question: str
    value: str
    correct: bool | None
    attention: bool


def read_answers(asked: Sequence[Field], form: Mapping[str, str]) -> list[Answered]:
    answers, problems = [], {}
    for each in asked:
        question = each.question
        try:
            value = question.read_form(form)
        except InputError as error:
            problems[each.name] = str(error)
        else:
            answers.append(Answered(question.id, value, question.is_correct(value), each.attention))
    if problems:
        raise BadAnswers(problems)
    return answers


def recall_asked(database: Database, game_id: int, count: int, seed: str) -> list[Field]:
    """Questions on paragraphs that were read in this finished game. The same on every call."""
    possible = [RecallQuestion(**stored) for stored in recall_of(database, game_id)]
    record = game_by_id(database, game_id) if possible else None
    if record is None:
        return []
    picked = pick_recall(possible, chunks_read(record.feed, moves_in(record)), count, seed)
    return [_as_choice(each, number) for number, each in enumerate(picked, start=1)]


def _as_choice(recall: RecallQuestion, number: int) -> Field:
    question = ChoiceQuestion.model_construct(
        id=f"recall{number}_story{recall.article + 1}_paragraph{recall.chunk + 1}",
        prompt=recall.prompt,
        options=tuple(recall.options),
        answer=recall.options[recall.answer],
    )
    return Field(question, about=recall.headline)

"""Questions as form fields, and the answers that come back."""

from collections.abc import Mapping, Sequence
from itertools import count as counting
from random import Random
from typing import NamedTuple

from readon.errors import InputError
from readon.game.plans import chunks_read
from readon.play.games.stored_games import moves_in
from readon.store.engine.database import Database
from readon.store.games.records import game_by_id
from readon.store.studies.participants import recall_of
from readon.studies.design import Design, RecallQuestion, StudyQuestion, pick_recall
from readon.studies.design.questions import ChoiceQuestion, GridQuestion, ids_of, items_of
from readon.studies.flow.steps import BadAnswers, Field


class Answered(NamedTuple):
    """The columns of an answer that do not depend on who gave it, or when."""

    question: str
    value: str
    correct: bool | None
    attention: bool
    shown: bool = True
    question_order: int | None = None


def page_asked(
    design: Design, stage: str, earlier: Mapping[str, str] | None, seed: str
) -> list[Field]:
    """The same on every call. `earlier` has the latest answers, or is None where none is stored."""
    forms, page = design.questionnaires, design.question_pages[stage]
    known = {item.id: item for each in design.question_pages.values() for item in items_of(each)}
    here, fields = set(ids_of(page)), dict[str, Field]()
    for question in _shuffled(page, Random(seed)) if stage in forms.shuffle else page:
        parent: StudyQuestion | None = None
        shown = True
        if condition := question.show_if:
            parent = known[condition.question]
            if parent.id in here:
                shown = fields[parent.id].shown
            elif earlier is not None:
                shown, parent = parent.meets(condition, earlier), None
        is_open, is_attention = parent is not None, stage in forms.pages
        rows = [
            Field(row, is_attention and row.is_check, is_row=True, may_not_apply=is_open)
            for row in question.items
            if row is not question
        ]
        if isinstance(question, GridQuestion) and question.shuffle:
            Random(f"{seed}/{question.id}").shuffle(rows)
        field = Field(
            question,
            is_attention and question.is_check,
            rows=tuple(rows),
            depends_on=parent,
            may_not_apply=is_open,
            shown=shown,
        )
        fields |= dict.fromkeys(ids_of([question]), field)
    return [field for name, field in fields.items() if name == field.key]


def _shuffled(page: Sequence[StudyQuestion], rng: Random) -> list[StudyQuestion]:
    """A question stays behind the one that it depends on."""
    runs: list[list[StudyQuestion]] = []
    run_of: dict[str, list[StudyQuestion]] = {}
    for question in page:
        run = run_of.get(question.show_if.question) if question.show_if else None
        if run is None:
            runs.append(run := [])
        run.append(question)
        run_of |= dict.fromkeys(ids_of([question]), run)
    rng.shuffle(runs)
    return [question for run in runs for question in run]


def read_answers(asked: Sequence[Field], form: Mapping[str, str]) -> list[Answered]:
    """Whatever was sent for a question that does not apply is dropped."""
    answers, problems, values, order = [], {}, dict[str, str](), counting()
    for field in asked:
        parent, condition = field.depends_on, field.question.show_if
        if not field.shown or (parent and condition and not parent.meets(condition, values)):
            answers += not_shown([field.question])
            continue
        for each in field.items:
            question, place = each.question, next(order)
            try:
                read = question.read_parts(form)
            except InputError as error:
                problems[each.name] = str(error)
                continue
            values |= read
            for key, value in read.items():
                is_main = key == question.id  # A check counts once, whatever its parts.
                correct = question.judge(read) if is_main else None
                answers.append(
                    Answered(key, value, correct, each.attention and is_main, True, place)
                )
    if problems:
        raise BadAnswers(problems)
    return answers


def not_shown(questions: Sequence[StudyQuestion]) -> list[Answered]:
    parts = (part for item in items_of(questions) for part in item.parts)
    return [Answered(part.key, "", None, False, shown=False) for part in parts]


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

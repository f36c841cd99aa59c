"""A Briefing's questions as a step of a study."""

from collections.abc import Sequence

from readon.content.briefing.quiz import points_kept
from readon.play.briefing.briefings import questions_asked
from readon.store.briefings import set_answers
from readon.store.engine.database import Database
from readon.store.games.move_writer import AlsoWrite
from readon.store.games.records import game_by_id
from readon.store.studies.participants import PlayedRound
from readon.studies.design.questions import ChoiceQuestion
from readon.studies.flow.asking import Answered
from readon.studies.flow.steps import Field

NOT_KNOWN = "(not known)"  # As "I don't know" is stored and exported.


def briefing_asked(database: Database, game_id: int) -> list[Field]:
    if (record := game_by_id(database, game_id)) is None:
        return []
    fields = []
    for number, each in enumerate(questions_asked(database, game_id), start=1):
        question = ChoiceQuestion.model_construct(
            id=f"briefing{number}_story{each.article + 1}_paragraph{each.chunk + 1}",
            prompt=each.prompt,
            options=(*each.options, NOT_KNOWN),
            answer=each.options[each.answer],
        )
        headline = record.feed.articles[each.article].headline
        fields.append(Field(question, about=headline, may_not_know=True))
    return fields


def mark_briefing(database: Database, game: PlayedRound, answers: Sequence[Answered]) -> AlsoWrite:
    """The write that stores the points kept, to be committed with the step."""
    asked = questions_asked(database, game.game_id)
    given = [
        None if answer.value == NOT_KNOWN else question.options.index(answer.value)
        for question, answer in zip(asked, answers, strict=True)
    ]
    kept = points_kept(game.score or 0, asked, given)
    return lambda transaction: set_answers(transaction, game.game_id, given, kept)

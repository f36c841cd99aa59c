"""Asks a finished Briefing's questions, and takes their answers once."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass

from readon.content.briefing.quiz import BriefingQuestion, pick_questions, points_kept
from readon.errors import InputError, NotFound
from readon.game.numbers import plain
from readon.game.plans import chunks_read
from readon.play.games.endings import Ended
from readon.play.games.running import Games
from readon.play.games.stored_games import moves_in, state_of
from readon.play.games.turns import Conflict
from readon.store import briefings as store
from readon.store.engine.database import Database, Transaction
from readon.store.engine.locks import Shared
from readon.store.games.move_writer import AlsoWrite
from readon.store.games.records import GameRecord


@dataclass(frozen=True)
class AskedQuestion:
    """The last four are None until the questions have been answered."""

    article: int
    headline: str
    prompt: str
    options: tuple[str, ...]
    given: int | None = None  # None also for "I don't know".
    answer: int | None = None
    paragraph: str | None = None
    points: int | None = None


@dataclass(frozen=True)
class Quiz:
    game_id: str
    questions: tuple[AskedQuestion, ...]
    gathered: float | None = None  # Both are None until the questions have been answered.
    kept: float | None = None

    @property
    def answered(self) -> bool:
        return self.kept is not None

    @property
    def right(self) -> int:
        return sum(each.given == each.answer is not None for each in self.questions)


def set_questions(ended: Ended) -> AlsoWrite | None:
    """Stores the questions with the last move. With nothing to ask, no answers are awaited."""
    record = ended.record
    if not record.game.is_briefing:
        return None
    game_id, last = record.game.id, state_of(record)
    chunks = chunks_read(record.feed, moves_in(record))
    read = {(article, chunk) for article, some in enumerate(chunks) for chunk in some}
    # The paragraph of the last read stays in view for as long as the player likes.
    if not last.time_left and len(read) > 1:
        read.discard((last.position, chunks[last.position][-1]))

    def write(transaction: Transaction) -> None:
        possible = map(BriefingQuestion.from_json, store.possible_questions(transaction, game_id))
        asked = pick_questions([*possible], read)
        store.set_asked(transaction, game_id, [asdict(question) for question in asked])
        if not asked:
            store.set_answers(transaction, game_id, [], points_kept(float(last.score), [], []))

    return write


def questions_asked(database: Database, game_id: int) -> list[BriefingQuestion]:
    """With their answers, so not for a player's eyes."""
    return [*map(BriefingQuestion.from_json, store.asked_and_answered(database, game_id)[0])]


class Briefings:
    def __init__(self, database: Database, games: Games) -> None:
        self._database, self._games = database, games

    def quiz(self, token: str | None, game_id: str) -> Quiz:
        return self.quiz_of(self._finished(token, game_id))

    def answer(self, token: str | None, game_id: str, answers: Sequence[int | None]) -> Quiz:
        """An option's index or None for each question. Later answers change nothing."""
        record = self._finished(token, game_id)
        game = record.game
        if game.kept is None:
            asked = questions_asked(self._database, game.id)
            _check(asked, answers)
            kept = points_kept(game.score or 0, asked, answers)
            with self._database.write_connection(Shared.PLAYER.lock(game.player_id)) as writing:
                store.set_answers(writing, game.id, answers, kept)
        return self.quiz_of(record)

    def quiz_of(self, record: GameRecord) -> Quiz:
        """Of a finished Briefing, whoever's it is: the caller decides who may see it."""
        stored, answers, kept = store.asked_and_answered(self._database, record.game.id)
        questions = []
        for number, each in enumerate(map(BriefingQuestion.from_json, stored)):
            article = record.feed.articles[each.article]
            shown = each.article, article.headline, each.prompt, each.options
            if answers is None:
                questions.append(AskedQuestion(*shown))
            else:
                paragraph = article.chunks[each.chunk], article.rates[each.chunk]
                questions.append(AskedQuestion(*shown, answers[number], each.answer, *paragraph))
        if kept is None:
            return Quiz(record.game.code, tuple(questions))
        return Quiz(record.game.code, tuple(questions), plain(record.game.score or 0), plain(kept))

    def _finished(self, token: str | None, game_id: str) -> GameRecord:
        record, running = self._games.load(token, game_id)
        if not record.game.is_briefing:
            raise NotFound("This game is not a Briefing, so it has no questions.")
        if record.game.ended_ms is None:
            raise Conflict("The game is not over yet.", running.turn)
        return record


def _check(asked: Sequence[BriefingQuestion], answers: Sequence[int | None]) -> None:
    if len(answers) != len(asked):
        raise InputError(f"answers: give {len(asked)}, one for each question, not {len(answers)}")
    for number, (question, given) in enumerate(zip(asked, answers, strict=True)):
        if given is not None and not 0 <= given < len(question.options):
            last = len(question.options) - 1
            raise InputError(f"answers.{number}: must be from 0 to {last}, or null")

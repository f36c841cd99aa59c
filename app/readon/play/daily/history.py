"""A player's daily rounds, looked back on: each day's standing, recall, streaks and the archive."""

import datetime
from collections.abc import Collection, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import dataclass
from random import Random

from readon.content.stories import Question
from readon.content.stories.recall import pick_across_stories, shuffled
from readon.errors import InputError, NotFound
from readon.game.kinds import Origin
from readon.game.plans import reading_of
from readon.game.twists import twist_of
from readon.play.calendar import closes_ms, days_after
from readon.play.clock import Clock
from readon.play.daily.news import FEWEST_ARTICLES, NewsDailies, describe_news
from readon.play.daily.rounds import DailyRounds
from readon.play.games.deadlines import Deadlines
from readon.play.games.stored_games import moves_in
from readon.play.players.identity import Players
from readon.play.results.result import GameSummary, summary_of
from readon.store import daily as store
from readon.store.engine.database import Database
from readon.store.games.records import GameRecord, game_by_id
from readon.store.tables import DailyAttempt, DailyRound, Game, Player

QUESTIONS = 3
DAYS_PER_PAGE = 28
_Attempts = dict[str, tuple[DailyAttempt, Game]]


class RecallClosed(Exception):
    """The answers came after the day had closed."""


@dataclass(frozen=True)
class Day:
    day: str
    title: str
    description: str
    closed: bool
    attempt: GameSummary | None  # The player's first.
    counted: bool  # It was finished before the day closed, so it is part of a streak.
    badge: bool
    collection: str | None = None
    playable: bool = True  # Not while a collection has too few new articles.

    @property
    def date(self) -> datetime.date:
        return datetime.date.fromisoformat(self.day)


@dataclass(frozen=True)
class Streak:
    current: int
    longest: int


@dataclass(frozen=True)
class DailyRecall:
    questions: tuple[tuple[str, Question], ...]  # Each with its story's headline.
    answers: tuple[int, ...] | None


class DailyHistory:
    def __init__(
        self,
        database: Database,
        players: Players,
        daily: DailyRounds,
        news: NewsDailies,
        deadlines: Deadlines,
        clock: Clock,
    ) -> None:
        self._database, self._players, self._daily, self._clock = database, players, daily, clock
        self._news, self._deadlines = news, deadlines

    def of(self, collection: str | None) -> "DailyHistory":
        """Raises NotFound unless the collection has a daily."""
        view = copy(self)
        view._daily = self._daily.of(collection)  # noqa: SLF001
        return view

    def todays_news(self, token: str | None) -> list[Day]:
        today, days = self._daily.today, []
        for name in self._news.names(today):
            with suppress(NotFound):  # It has just been taken away.
                days.append(self.of(name).day(token, today))
        return days

    def day(self, token: str | None, day: str) -> Day:
        self._daily.check(day)
        return self._days(token, [day])[0]

    def archive(self, token: str | None, page: int) -> tuple[list[Day], int, bool]:
        """One page of days, newest first, its number, and whether there are older ones."""
        days = self._daily.days()
        page = min(max(page, 1), (len(days) - 1) // DAYS_PER_PAGE + 1)
        shown = days[(page - 1) * DAYS_PER_PAGE : page * DAYS_PER_PAGE]
        return self._days(token, shown), page, shown[-1] != days[-1]

    def streak(self, token: str | None, day: str) -> Streak:
        """As it stood on `day`. A collection has none, since a day without news would end it."""
        if self._daily.collection:
            return Streak(0, 0)
        attempts = self._attempts(token).items()
        return streak_of({d for d, (_, game) in attempts if d <= day and _counts(game)}, day)

    def unfinished(self, token: str | None, day: str) -> GameSummary | None:
        player = self._players.find(token)
        if player is None:
            return None
        games = store.games_on(self._database, player.id, day, self._daily.collection)
        return next(
            (summary_of(g) for g in games if g.ended_ms is None and g.origin == Origin.DAILY), None
        )

    def recall(self, token: str | None, day: str) -> DailyRecall | None:
        """None where there is nothing to ask, or the day closed with the questions unanswered."""
        attempt, game = self._attempts(token).get(day, (None, None))
        if attempt is None or game is None or game.ended_ms is None:
            return None
        if attempt.answers is None and self._clock() >= closes_ms(day):
            return None
        record = game_by_id(self._database, game.id)
        dealt = store.find_round(self._database, day, game.collection)
        if record is None or dealt is None or len(asked := _asked(record, dealt[0])) < QUESTIONS:
            return None
        return DailyRecall(asked, None if attempt.answers is None else tuple(attempt.answers))

    def questions_wait(self, record: GameRecord) -> bool:
        """Whether this finished game, of a day still open, has recall questions to answer."""
        dealt = store.round_to_recall(self._database, record.game.id)
        return dealt is not None and len(_asked(record, dealt)) == QUESTIONS

    def answer(self, token: str | None, day: str, answers: Sequence[int]) -> None:
        """There is one try: later answers change nothing."""
        self._daily.check(day)
        if (recall := self.recall(token, day)) is None:
            if self._clock() >= closes_ms(day):
                raise RecallClosed
            raise NotFound("You have no recall questions open for that day.")
        questions = [question for _, question in recall.questions]
        pairs = list(zip(answers, questions, strict=False))
        if len(answers) != QUESTIONS or not all(0 <= a < len(q.options) for a, q in pairs):
            raise InputError(f"Choose one answer to each of the {QUESTIONS} questions.")
        badge = all(given == question.answer for given, question in pairs)
        store.save_answers(self._database, self._attempts(token)[day][1].id, answers, badge)

    def public_games(self, day: str, player_ids: Sequence[int]) -> dict[int, str]:
        """The ids of these players' games that `public_game` shows."""
        if self._clock() < closes_ms(day):
            return {}
        return store.listed_codes(self._database, day, player_ids, self._daily.collection)

    def public_game(self, day: str, game_id: str) -> tuple[GameRecord, Player]:
        """Anyone's ranked game, once its day has closed, unless they keep their games private."""
        self._daily.check(day)
        if self._clock() < closes_ms(day):
            raise NotFound("Other people’s games are shown once the day has closed.")
        found = store.listed_game(self._database, day, game_id, self._daily.collection)
        record = game_by_id(self._database, found[0].id) if found else None
        if found is None or record is None:
            raise NotFound(
                "There is no such ranked game on that day, or its player keeps it private."
            )
        return record, found[1]

    def _attempts(self, token: str | None) -> _Attempts:
        player = self._players.find(token)
        if player is None:
            return {}
        attempts = store.attempts_of(self._database, player.id, self._daily.collection)
        left = (day for day, (_, game) in attempts.items() if game.ranked and game.ended_ms is None)
        if any(self._clock() >= closes_ms(day) for day in left):
            self._deadlines.enforce_for(player.id)
            return store.attempts_of(self._database, player.id, self._daily.collection)
        return attempts

    def _days(self, token: str | None, days: list[str]) -> list[Day]:
        attempts, collection = self._attempts(token), self._daily.collection
        dealt = store.twists_dealt(self._database, days, collection)

        def described(day: str) -> Day:
            twist, playable = twist_of(day), True
            title, description = dealt.get(day, (twist.title, twist.description))
            if collection and day not in dealt:
                new = self._news.new_articles(collection)
                title, description, playable = (
                    collection,
                    describe_news(new),
                    new >= FEWEST_ARTICLES,
                )
            attempt, game = attempts.get(day, (None, None))
            return Day(
                day=day,
                title=title,
                description=description,
                closed=self._clock() >= closes_ms(day),
                attempt=summary_of(game) if game else None,
                counted=game is not None and _counts(game),
                badge=attempt is not None and attempt.badge,
                collection=collection,
                playable=playable,
            )

        return [described(day) for day in days]


def streak_of(days: Collection[str], today: str) -> Streak:
    """A streak lives on until a whole day has been missed."""
    runs: dict[str, int] = {}
    for day in sorted(days):
        runs[day] = runs.get(days_after(day, -1), 0) + 1
    return Streak(runs.get(today) or runs.get(days_after(today, -1), 0), max([0, *runs.values()]))


def _counts(game: Game) -> bool:
    return (
        game.day is not None and game.ended_ms is not None and game.ended_ms < closes_ms(game.day)
    )


def _asked(record: GameRecord, dealt: DailyRound) -> tuple[tuple[str, Question], ...]:
    """On paragraphs that were read, and from different stories as far as that goes."""
    reads, rng = reading_of(record.feed, moves_in(record))[0], Random(record.game.code)
    by_story = []
    for article, read, stored in zip(record.feed.articles, reads, dealt.questions, strict=True):
        known = [
            (article.headline, Question(q["chunk"], q["prompt"], tuple(q["options"]), q["answer"]))
            for q in stored
            if q["chunk"] < read
        ]
        by_story.append(shuffled(known, rng))
    return tuple(pick_across_stories(by_story, QUESTIONS, rng))

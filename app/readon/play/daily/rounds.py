"""The daily round: one feed a day for everyone, of which each player's first attempt ranks."""

import hmac
from collections.abc import Sequence
from copy import copy
from dataclasses import asdict, replace

from readon.content.rounds import outline, text_seed, write_round
from readon.content.stories import round_questions
from readon.errors import NotFound, quoted
from readon.game.coaching import Coaching, exact_coaching
from readon.game.feed import Feed
from readon.game.kinds import Origin
from readon.game.rules import dump_rules
from readon.game.twists import DAILY, twist_of
from readon.play.calendar import day_of, days_after, days_between, is_day
from readon.play.clock import Clock
from readon.play.collections.with_daily import require_daily
from readon.play.daily.news import NewsDailies
from readon.play.daily.topics import topic_order
from readon.play.games.dealing import NewGame
from readon.play.games.opening import Opener, Opening
from readon.play.games.stored_games import state_of, turn_of
from readon.play.games.turns import Turn
from readon.play.players.identity import Players
from readon.store import daily as store
from readon.store.engine.database import Database, Transaction
from readon.store.games.records import WithGame, game_by_id
from readon.store.tables import DailyRound, Game, Player

BACK_ISSUES = 6  # Days before a site's first daily, so that a new site offers every twist.


class DailyRounds:
    """The fictional ones. `of` gives a collection's."""

    def __init__(
        self,
        database: Database,
        players: Players,
        opener: Opener,
        news: NewsDailies,
        clock: Clock,
        on_start: Sequence[WithGame] = (),
    ) -> None:
        """`on_start` runs in the transaction that stores a player's first game of a day."""
        self._on_start = on_start
        self._database, self._players, self._opener, self._clock = database, players, opener, clock
        self._news = news
        self.collection: str | None = None

    def of(self, collection: str | None) -> "DailyRounds":
        """Raises NotFound unless the collection has a daily."""
        view = copy(self)
        view.collection = require_daily(self._database, collection) if collection else None
        return view

    def is_offered(self, collection: str | None) -> bool:
        return collection is None or store.has_daily(self._database, collection)

    @property
    def today(self) -> str:
        return day_of(self._clock())

    @property
    def earliest(self) -> str:
        return days_after(store.first_day(self._database) or self.today, -BACK_ISSUES)

    def days(self) -> list[str]:
        """Today and the archive, newest first. A collection has only the days that were dealt."""
        today = self.today
        if self.collection:
            past = (day for day in store.days_dealt(self._database, self.collection) if day < today)
            return [today, *sorted(past, reverse=True)]
        oldest = max(0, days_between(self.earliest, today))
        return [days_after(today, -age) for age in range(oldest + 1)]

    def check(self, day: str) -> None:
        """Raise NotFound unless `day` is today or in the archive."""
        if not is_day(day):
            raise NotFound(f"{quoted(day)} is not a date such as {self.today}.")
        if day > self.today:
            raise NotFound(f"The daily round of {day} is not out yet.")
        if self.collection:
            if day not in self.days():
                raise NotFound(f"{quoted(self.collection)} had no daily round on {day}.")
        elif day < self.earliest:
            raise NotFound(f"The archive begins on {self.earliest}.")

    def start(self, token: str | None, day: str) -> Turn:
        """Begin or continue a day's round. A past day's never ranks."""
        self.check(day)
        return self._start(self._players.require(token), day, bot=False)

    def start_today(self, player: Player, wanted: NewGame) -> Turn:
        return self.of(wanted.collection)._start(player, self.today, wanted.bot)  # noqa: SLF001

    def _start(self, player: Player, day: str, bot: bool) -> Turn:
        earlier = store.games_on(self._database, player.id, day, self.collection)
        for game in earlier:
            unfinished = game.origin == Origin.DAILY and game.ended_ms is None
            if unfinished and (record := game_by_id(self._database, game.id)):
                return turn_of(record, state_of(record))
        row, feed = self._round(day)
        preset, coaching = None if self.collection else DAILY, Coaching.from_text(row.coaching)
        opening = Opening(feed, Origin.DAILY, coaching, preset, self.collection, day, bot=bot)
        if earlier or day != self.today:
            return self._opener.open(player, opening, None if earlier else self._begin)
        try:
            return self._opener.open(player, replace(opening, ranked=True), self._begin)
        except store.AlreadyAttempted:
            return self._start(player, day, bot)

    def _begin(self, transaction: Transaction, game: Game) -> None:
        if game.ranked:
            store.claim_attempt(transaction, game)
        for hook in self._on_start:
            hook(transaction, game)

    def _round(self, day: str) -> tuple[DailyRound, Feed]:
        if stored := store.find_round(self._database, day, self.collection):
            return stored
        if self.collection is None:
            return self._deal(day)
        self._news.deal(self.collection, day)
        return self._round(day)

    def _deal(self, day: str) -> tuple[DailyRound, Feed]:
        secret, twist = store.daily_secret(self._database, self.today), twist_of(day)
        seed = hmac.digest(secret, day.encode(), "sha256").hex()
        order = topic_order(self._database, secret, self.earliest, day)
        feed, topics = write_round(twist, seed, met=order)
        outlines = [outline(article, sectioned=False) for article in feed.articles]
        questions = round_questions(outlines, text_seed(seed), order)
        row = DailyRound(
            day=day,
            title=twist.title,
            description=twist.description,
            feed_key="",  # The store works it out.
            rules=dump_rules(feed.rules),
            coaching=exact_coaching(twist.model).text,
            questions=[[asdict(question) for question in story] for story in questions],
        )
        store.add_round(self._database, row, feed, topics)
        stored = store.find_round(self._database, day)  # Another server's, if that came first.
        assert stored is not None
        return stored

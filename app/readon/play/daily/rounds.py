"""The daily round: one feed a day for everyone, of which each player's first attempt ranks."""

import hmac
from collections.abc import Sequence
from dataclasses import asdict, replace

from readon.content.rounds import outline, text_seed, write_round
from readon.content.stories import round_questions
from readon.errors import NotFound, quoted
from readon.game.coaching import Coaching, exact_coaching
from readon.game.feed import Feed
from readon.game.kinds import Origin
from readon.game.rules import dump_rules
from readon.game.twists import DAILY, twist_of
from readon.play.calendar import day_of, days_after, is_day
from readon.play.clock import Clock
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
    def __init__(
        self,
        database: Database,
        players: Players,
        opener: Opener,
        clock: Clock,
        on_start: Sequence[WithGame] = (),
    ) -> None:
        """`on_start` runs in the transaction that stores a player's first game of a day."""
        self._on_start = on_start
        self._database, self._players, self._opener, self._clock = database, players, opener, clock

    @property
    def today(self) -> str:
        return day_of(self._clock())

    @property
    def earliest(self) -> str:
        return days_after(store.first_day(self._database) or self.today, -BACK_ISSUES)

    def check(self, day: str) -> None:
        """Raise NotFound unless `day` is today or in the archive."""
        if not is_day(day):
            raise NotFound(f"{quoted(day)} is not a date such as {self.today}.")
        if day > self.today:
            raise NotFound(f"The daily round of {day} is not out yet.")
        if day < self.earliest:
            raise NotFound(f"The archive begins on {self.earliest}.")

    def start(self, token: str | None, day: str) -> Turn:
        """Begin or continue a day's round. A past day's never ranks."""
        self.check(day)
        return self._start(self._players.require(token), day, bot=False)

    def start_today(self, player: Player, wanted: NewGame) -> Turn:
        return self._start(player, self.today, wanted.bot)

    def _start(self, player: Player, day: str, bot: bool) -> Turn:
        earlier = store.games_on(self._database, player.id, day)
        for game in earlier:
            unfinished = game.origin == Origin.DAILY and game.ended_ms is None
            if unfinished and (record := game_by_id(self._database, game.id)):
                return turn_of(record, state_of(record))
        row, feed = store.find_round(self._database, day) or self._deal(day)
        opening = Opening(
            feed, Origin.DAILY, Coaching.from_text(row.coaching), DAILY, day=day, bot=bot
        )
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

"""Stores a new game, on a feed that the caller has chosen."""

import secrets
from collections.abc import Sequence
from dataclasses import asdict, dataclass

from readon.content.briefing.quiz import BriefingQuestion
from readon.game.coaching import Coaching
from readon.game.feed import Feed
from readon.game.kinds import Actor, Origin
from readon.game.moves import Action
from readon.game.rules import dump_rules
from readon.play.clock import Clock
from readon.play.games.deadlines import Deadlines, is_watched, watch
from readon.play.games.running import Games
from readon.play.games.stored_games import move_row
from readon.play.games.turns import Turn
from readon.store.briefings import add_briefing
from readon.store.engine.database import Database, Transaction
from readon.store.games.deadlines import add_timed_games
from readon.store.games.records import GameRecord, WithGame, add_game, add_games
from readon.store.tables import Game, Player


class WouldCloseGame(Exception):
    """The player has a skill game open, so nothing was started."""


@dataclass(frozen=True)
class Opening:
    """A game about to begin."""

    feed: Feed
    origin: Origin
    coaching: Coaching | None = None
    preset: str | None = None
    collection: str | None = None
    day: str | None = None
    ranked: bool = False
    bot: bool = False
    moves: Sequence[Action] = ()  # Made by the server first. They must not end the game.
    # A simulated participant plays in the past, so a sweep would find their time up at once.
    swept: bool = True
    questions: Sequence[BriefingQuestion] = ()  # All that a Briefing could ask.
    topics: Sequence[str] = ()  # Of a feed whose stories have just been written.

    def deadline_ms(self, now_ms: int) -> int | None:
        """A player starts the clock on the game's page. A participant has just pressed Start."""
        limit_s, starts_now = self.feed.rules.time_limit_s, self.bot or self.origin == Origin.STUDY
        return now_ms + 1000 * limit_s if limit_s and starts_now else None

    def game_of(self, player_id: int, now_ms: int) -> Game:
        return Game(
            code=_new_game_code(),
            player_id=player_id,
            feed_key="",  # The store works it out.
            rules=dump_rules(self.feed.rules),
            origin=self.origin,
            preset=self.preset,
            collection=self.collection,
            day=self.day,
            ranked=self.ranked,
            bot=self.bot,
            started_ms=now_ms,
            deadline_ms=self.deadline_ms(now_ms),
        )


def _new_game_code() -> str:
    return secrets.token_hex(10)


def open_together(
    transaction: Transaction, player_ids: Sequence[int], opening: Opening, now_ms: int, ends_ms: int
) -> dict[int, int]:
    """An unranked game for each, with one start and one deadline. The ids are by the player's."""
    game = opening.game_of(player_ids[0], now_ms)
    game.deadline_ms = ends_ms
    record = GameRecord(game, opening.feed, (), opening.coaching)
    codes = {player_id: _new_game_code() for player_id in player_ids}
    games = add_games(transaction, record, codes, opening.topics)
    add_timed_games(transaction, games, ends_ms)
    if game.is_briefing:
        questions = [*map(asdict, opening.questions)]
        for game_id in games.values():
            add_briefing(transaction, game_id, questions)
    return games


class Opener:
    def __init__(
        self, database: Database, games: Games, deadlines: Deadlines, clock: Clock
    ) -> None:
        self._database, self._games = database, games
        self._deadlines, self._clock = deadlines, clock

    def open(
        self,
        player: Player,
        opening: Opening,
        also: WithGame | None = None,
        *,
        spares_open_game: bool = False,
    ) -> Turn:
        feed, now_ms = opening.feed, self._clock()
        game = opening.game_of(player.id, now_ms)
        made = (
            move_row(0, seq, move, Actor.SERVER, now_ms) for seq, move in enumerate(opening.moves)
        )
        record = GameRecord(game, feed, (*made,), opening.coaching)
        supersedes = False

        def with_game(transaction: Transaction, game: Game) -> None:
            nonlocal supersedes
            if game.is_briefing:
                add_briefing(transaction, game.id, [*map(asdict, opening.questions)])
            if also:
                also(transaction, game)
            supersedes = opening.swept and is_watched(game) and watch(transaction, game)
            if supersedes and spares_open_game:
                raise WouldCloseGame

        record = add_game(self._database, record, with_game, opening.topics)
        if opening.swept and game.deadline_ms is not None:
            self._deadlines.expect(game.deadline_ms)
        if supersedes:
            self._deadlines.keep_newest(player.id)
        if game.ranked:
            self._deadlines.sweep_in_passing()
        return self._games.resume(record, player.token_hash).turn

"""A player's trend and habits, from their latest coached games."""

from dataclasses import dataclass
from datetime import datetime
from statistics import fmean

from readon.game.kinds import Actor
from readon.play.clock import as_datetime
from readon.play.games.stored_games import moves_in
from readon.play.players.identity import Players
from readon.scoring.habits import Habit, habits_of
from readon.scoring.review import Review, review_game
from readon.store.engine.database import Database
from readon.store.games.records import coached_game_ids, game_by_id
from readon.store.tables import Game

PROFILE_GAMES = 20
_LEAST_COST_OF_A_HABIT = 1.0  # Points a game.
_LEAST_GAMES_TO_COMPARE = 6


@dataclass(frozen=True)
class ProfiledGame:
    game: Game
    started: datetime
    review: Review

    @property
    def share(self) -> float:
        """The luck-adjusted score, in percent of V₀. Nobody reads at less than none of it."""
        return 100 * max(0, self.review.adjusted) / self.review.expected


@dataclass(frozen=True)
class Profile:
    games: tuple[ProfiledGame, ...]  # Oldest first.
    costs: dict[Habit, float]  # Points lost a game.

    @property
    def share(self) -> float:
        return fmean(game.share for game in self.games)

    @property
    def halves(self) -> tuple[float, float] | None:
        """The mean share of the earlier games and of the later ones, if there are enough."""
        if len(self.games) < _LEAST_GAMES_TO_COMPARE:
            return None
        shares, half = [game.share for game in self.games], len(self.games) // 2
        return fmean(shares[:-half]), fmean(shares[-half:])

    @property
    def habit(self) -> Habit | None:
        costliest = max(self.costs, key=self.costs.__getitem__)
        return costliest if self.costs[costliest] >= _LEAST_COST_OF_A_HABIT else None


class Profiles:
    def __init__(self, database: Database, players: Players) -> None:
        self._database, self._players = database, players

    def profile(self, token: str | None) -> Profile | None:
        """None until the visitor has finished a coached game."""
        player = self._players.find(token)
        if player is None:
            return None
        games, lost = [], dict.fromkeys(Habit, 0.0)
        ids = coached_game_ids(self._database, player.id, PROFILE_GAMES)
        for game_id in reversed(ids):
            if (record := game_by_id(self._database, game_id)) is None:
                continue  # Deleted since it was listed.
            if (review := review_game(record.feed, moves_in(record), record.coaching)) is None:
                continue
            games.append(ProfiledGame(record.game, as_datetime(record.game.started_ms), review))
            for seq, habit in habits_of(review.moves).items():
                if (
                    record.moves[seq].actor != Actor.SERVER
                ):  # Leaving a game is not a way of reading.
                    lost[habit] += review.moves[seq].regret
        if not games:
            return None
        return Profile(tuple(games), {habit: cost / len(games) for habit, cost in lost.items()})

"""The clock of a game with a time limit: starting it, and noting when its page is out of sight."""

from readon.play.clock import Clock
from readon.play.games.deadlines import Deadlines
from readon.play.games.running import Games
from readon.play.games.stored_games import away_ms
from readon.play.games.turns import Turn
from readon.store.engine.database import Database
from readon.store.games.time_limits import set_away, set_deadline


class TimeLimits:
    def __init__(
        self, database: Database, games: Games, deadlines: Deadlines, clock: Clock
    ) -> None:
        self._database, self._games = database, games
        self._deadlines, self._clock = deadlines, clock

    def start(self, token: str | None, game_id: str) -> Turn:
        """The game as it stands, with its clock running if it was waiting for that."""
        record, running = self._games.load(token, game_id)
        if not running.turn.awaits_start:
            return running.turn
        now_ms = self._clock()
        deadline_ms = now_ms + 1000 * record.feed.rules.time_limit_s
        set_deadline(self._database, record.game, now_ms, deadline_ms)
        self._deadlines.expect(deadline_ms)
        return self._games.turn(token, game_id)

    def note_visibility(self, token: str | None, game_id: str, *, hidden: bool) -> Turn:
        """A move brings its turn's hidden time. This is for the turn that the deadline ends."""
        record, running = self._games.load(token, game_id)
        game, turn, now_ms = record.game, running.turn, self._clock()
        was_hidden = game.away_seq == turn.seq and game.away_since_ms is not None
        if turn.ends_in_ms(now_ms) and hidden != was_hidden:
            so_far = away_ms(record, now_ms) or 0
            set_away(self._database, game, turn.seq, so_far, now_ms if hidden else None)
        return turn

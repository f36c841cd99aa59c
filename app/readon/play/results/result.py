"""Looking back: a game's result and trace, and a player's history."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from datetime import datetime
from math import ceil

from readon.errors import InputError, NotFound, quoted
from readon.game.feed import Feed
from readon.game.kinds import Origin
from readon.game.numbers import plain
from readon.game.plans import reading_of
from readon.game.rules import Rules
from readon.play.calendar import is_sealed
from readon.play.clock import Clock, as_datetime
from readon.play.games.deadlines import Deadlines
from readon.play.games.large_games import make_way
from readon.play.games.score_cache import recent_review_of, report_of
from readon.play.games.stored_games import moves_in, require_result
from readon.play.players.identity import Players, token_hash
from readon.play.results.speed import AtReadsMade, at_reads_made
from readon.play.results.trace import Trace, trace_of
from readon.play.worker import in_worker
from readon.scoring.report import Report
from readon.scoring.review import Review
from readon.scoring.rivals import Rival
from readon.scoring.simulated import SIMULATED_RIVALS, simulated_rival
from readon.store.engine.database import Database
from readon.store.games.feeds import save_simulated_rival, simulated_rivals
from readon.store.games.records import (
    GameRecord,
    awaiting_rooms,
    ended_by_server,
    find_even_hidden,
    list_games,
    rules_of,
)
from readon.store.tables import Game

HISTORY_PAGE_SIZE = 20
_LAST_POSSIBLE_PAGE = 10**8
# Totals do not say where the points lie.
_NEVER_SEALED = ("optimum", "rivals", "left_out", "saw_hints")


@dataclass(frozen=True)
class GameSummary:
    id: str
    preset: str | None
    collection: str | None
    started: datetime
    over: bool
    score: float | None  # These three are None until the game is over.
    optimum: float | None
    rivals: dict[str, float] | None
    rules: Rules
    day: str | None  # If the feed is a daily round's.
    ranked: bool
    retry: bool
    kept: float | None = None  # Of a Briefing.
    awaits_answers: bool = False  # Then the scores are None too.
    in_room: bool = False
    awaits_room: bool = False  # Then the optimum and the rivals are None.


@dataclass(frozen=True)
class Result:
    game: GameSummary
    feed: Feed
    score: float
    steps: tuple[float, ...]  # The player's reads of each article.
    points: tuple[float, ...]
    skimmed: tuple[bool, ...]
    report: Report
    simulated: tuple[Rival, ...]  # Those that have been asked for on this feed.
    review: Review | None
    sealed: bool  # A daily round that has not closed: nothing unread may be shown.
    timed: AtReadsMade | None = None

    def to_json(self) -> dict[str, object]:
        mine: dict[str, object] = {
            "score": self.score,
            "kept": self.game.kept,
            "steps": list(self.steps),
            "skimmed": list(self.skimmed),
            "coach": self.review.coach if self.review else "none",
        }
        if self.review:
            regrets = [move.regret for move in self.review.moves]
            mine |= {"expected": self.review.expected, "adjusted": self.review.adjusted}
            mine["regrets"] = regrets
        if self.timed:
            mine |= self.timed.to_json()
        simulated = {r.name: {"mean": r.score, "stderr": r.stderr} for r in self.simulated}
        report = self.report.to_json()
        report["saw_hints"] = [
            r.name for r in (*self.report.rivals, *self.simulated) if r.saw_hints
        ]
        if self.sealed:
            report = {name: report[name] if name in _NEVER_SEALED else None for name in report}
        return report | mine | {"sealed": self.sealed} | {"simulated_rivals": simulated}


@dataclass(frozen=True)
class History:
    games: tuple[GameSummary, ...]  # Newest first.
    page: int  # From 1.
    pages: int
    total: int


class Results:
    def __init__(
        self, database: Database, players: Players, deadlines: Deadlines, clock: Clock
    ) -> None:
        self._database, self._players, self._clock = database, players, clock
        self._deadlines = deadlines

    def result(self, token: str | None, game_id: str) -> Result:
        return self.result_of(self._deadlines.load(token, game_id))

    def add_rival(self, token: str | None, game_id: str, name: str) -> Result:
        """Simulate a rival on this game's feed, unless that has been done."""
        if name not in SIMULATED_RIVALS:
            known = ", ".join(SIMULATED_RIVALS)
            raise InputError(f"unknown rival {quoted(name)}; choose from {known}")
        record = self._deadlines.load(token, game_id)
        if all(rival.name != name for rival in self.result_of(record).simulated):
            rival = in_worker(simulated_rival, record.feed, name)
            save_simulated_rival(self._database, record.game, name, asdict(rival))
        return self.result_of(record)

    def result_of(self, record: GameRecord) -> Result:
        """Whoever's game it is: the caller decides who may see it."""
        make_way(record)
        require_result(record)
        feed = record.feed
        times, points, skimmed = reading_of(feed, moves_in(record))
        return Result(
            game=summary_of(record.game),
            feed=feed,
            score=plain(sum(points)),
            steps=tuple(map(plain, times)),
            points=tuple(map(plain, points)),
            skimmed=tuple(skimmed),
            report=report_of(record),
            simulated=tuple(
                Rival(**stored) for stored in simulated_rivals(self._database, record.game)
            ),
            review=recent_review_of(record),
            sealed=is_sealed(record.game, self._clock()),
            timed=at_reads_made(record),
        )

    def trace(self, token: str | None, game_id: str) -> Trace:
        record = self._deadlines.load(token, game_id)
        return trace_of(record, is_sealed(record.game, self._clock()))

    def exported_trace(self, token: str | None, game_id: str) -> dict[str, object]:
        """Of a game on a private collection, players still get what they did themselves."""
        try:
            return self.trace(token, game_id).to_json()
        except NotFound:
            if record := find_even_hidden(self._database, game_id, token_hash(token or "")):
                return trace_of(record).without_articles().to_json()
            raise

    def history(self, token: str | None, page: int = 1) -> History:
        """Empty for a visitor who has not played."""
        player = self._players.find(token)
        if player is None:
            return History((), 1, 1, 0)
        page = min(max(page, 1), _LAST_POSSIBLE_PAGE)
        offset = (page - 1) * HISTORY_PAGE_SIZE
        games, total = list_games(self._database, player.id, offset, HISTORY_PAGE_SIZE)
        pages = max(1, ceil(total / HISTORY_PAGE_SIZE))
        if page > pages:
            return self.history(token, pages)
        sealed = awaiting_rooms(self._database, games)
        summaries = (summary_of(game, awaits_room=game.code in sealed) for game in games)
        return History(tuple(summaries), page, pages, total)

    def closed_by_server(self, games: Sequence[GameSummary]) -> set[str]:
        """The ids of those that were left or ran out of time, so closed as skipping the rest."""
        return ended_by_server(self._database, [game.id for game in games if game.over])


def summary_of(game: Game, *, awaits_room: bool = False) -> GameSummary:
    hidden = game.awaits_answers
    sealed = hidden or awaits_room
    return GameSummary(
        id=game.code,
        preset=game.preset,
        collection=game.collection,
        started=as_datetime(game.started_ms),
        over=game.ended_ms is not None,
        score=None if game.score is None or hidden else plain(game.score),
        optimum=None if game.optimum is None or sealed else plain(game.optimum),
        rivals=None if sealed else game.rivals,
        rules=rules_of(game),
        day=game.day,
        ranked=game.ranked,
        retry=game.origin == Origin.RETRY,
        kept=None if game.kept is None else plain(game.kept),
        awaits_answers=hidden,
        in_room=game.origin == Origin.ROOM,
        awaits_room=awaits_room,
    )

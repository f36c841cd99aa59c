"""The boards as their readers see them."""

from collections import Counter
from dataclasses import dataclass, replace
from datetime import date
from itertools import accumulate
from math import ceil

from readon.errors import InputError, NotFound, quoted
from readon.game.kinds import Actor
from readon.play.boards.catalogue import Board, board_of_key, find_board
from readon.play.boards.holds import REASONS
from readon.play.boards.ranking import MIN_GAMES, RECENT_GAMES
from readon.play.boards.skill_marks import skill_marks
from readon.play.calendar import closes_ms, day_of
from readon.play.clock import Clock
from readon.play.collections.with_daily import require_daily
from readon.play.games.deadlines import Deadlines
from readon.play.players.identity import Players
from readon.play.players.names import display_name
from readon.store.boards.reading import (
    BoardReader,
    NamedRow,
    PlayerIds,
    Tallies,
    read_board,
    statuses_of,
)
from readon.store.daily import has_daily
from readon.store.engine.database import Database
from readon.store.games.deadlines import open_skill_games
from readon.store.games.records import GameRecord

PAGE_SIZE = 25
_BIN_WIDTHS, _MOST_BINS = (1, 2, 5, 10, 20, 50), 30
_HIDDEN = "The operator has taken this game off the board."


@dataclass(frozen=True)
class RankedRow:
    rank: int | None  # None for an algorithm, which takes no place from a player.
    name: str
    score: float  # Points on a daily board; the mean luck-adjusted score on a skill board.
    adjusted: float | None = None
    margin: float | None = None  # Half of the 95% interval.
    games: int | None = None
    you: bool = False
    player_id: int | None = None  # For the operator only.

    @property
    def algorithm(self) -> bool:
        return self.rank is None


@dataclass(frozen=True)
class Bin:
    low: int  # Included.
    high: int  # Not included.
    players: int


@dataclass(frozen=True)
class Standing:
    """How the reader stands on a board, whether or not they have a row."""

    row: RankedRow | None = None
    page: int | None = None
    ahead_of: int = 0  # Players with a lower score.
    next_score: float | None = None  # The nearest better one.
    games_needed: int = 0
    notice: str | None = None  # About held and hidden games.


@dataclass(frozen=True)
class BoardPage:
    board: Board
    day: str | None
    closed: bool
    page: int  # From 1.
    pages: int
    total: int  # Players.
    rows: tuple[RankedRow, ...]  # With the algorithms that fall on this page.
    algorithms: tuple[RankedRow, ...]  # All of them, best first.
    distribution: tuple[Bin, ...]
    you: Standing


@dataclass(frozen=True)
class Placing:
    """What became of one ranked game."""

    board: Board
    day: str | None
    notice: str | None
    closed: bool  # By the server, because it was left.


class Boards:
    def __init__(
        self, database: Database, players: Players, deadlines: Deadlines, clock: Clock
    ) -> None:
        self._database, self._players, self._clock = database, players, clock
        self._deadlines = deadlines

    def page(
        self,
        name: str,
        token: str | None,
        page: int = 1,
        day: str | None = None,
        players: PlayerIds | None = None,
        collection: str | None = None,
    ) -> BoardPage:
        """`day` is today unless given. `players` ranks only these among themselves."""
        board, now_ms = find_board(name), self._clock()
        if collection:
            if board.preset:
                raise InputError(f"only a daily board takes a collection, and not {board.name}")
            board = replace(board, collection=require_daily(self._database, collection))
        day = None if board.preset else _checked_day(day, day_of(now_ms))
        self._deadlines.sweep_in_passing()
        player = self._players.find(token)
        me = player.id if player else None
        marks = skill_marks(board.preset) if board.preset else []
        with read_board(self._database, board.key(day), players) as reader:
            tallies = reader.tallies
            ahead = list(accumulate((count for _, count in tallies), initial=0))
            ranks = {score: above + 1 for (score, _), above in zip(tallies, ahead, strict=False)}
            pages = max(1, ceil(ahead[-1] / PAGE_SIZE))
            page = min(max(page, 1), pages)
            rows = [_row(r, ranks, me) for r in reader.rows((page - 1) * PAGE_SIZE, PAGE_SIZE)]
            you = _standing(reader, board, ranks, me)
            if day:
                marks = [
                    (label, score, None) for label, score in reader.marks(day, board.collection)
                ]
        algorithms = []
        for label, score, margin in sorted(marks, key=lambda mark: -mark[1]):
            algorithms.append(RankedRow(None, label, score / 100, margin=margin))
            # It follows the last player whom it does not beat.
            above = sum(count for each, count in tallies if each >= score)
            if max(1, ceil(above / PAGE_SIZE)) == page:
                rows.append(algorithms[-1])
        rows.sort(key=lambda row: -row.score)
        closed = day is not None and now_ms >= closes_ms(day)
        return BoardPage(
            board=board,
            day=day,
            closed=closed,
            page=page,
            pages=pages,
            total=ahead[-1],
            rows=(*rows,),
            algorithms=(*algorithms,),
            distribution=_bins(tallies),
            you=you,
        )

    def placing(self, record: GameRecord) -> Placing | None:
        """None unless the game is ranked and over, and its board can be seen."""
        game = record.game
        if game.ranked and game.collection and not has_daily(self._database, game.collection):
            return None
        for key, status, reason in statuses_of(self._database, game.id) if game.ranked else ():
            if (board := board_of_key(key)).bots == game.bot:
                notice = {"held": _held(reason), "hidden": _HIDDEN}.get(status)
                return Placing(board, game.day, notice, record.moves[-1].actor == Actor.SERVER)
        return None

    def open_game(self, token: str | None) -> str | None:
        """The id of the skill game that starting another would close."""
        player = self._players.find(token)
        games = open_skill_games(self._database, player.id) if player else []
        if player and games:
            self._deadlines.enforce_for(player.id)
            games = open_skill_games(self._database, player.id)
        return games[0][1] if games else None


def _checked_day(day: str | None, today: str) -> str:
    try:
        day = date.fromisoformat(day).isoformat() if day else today
    except ValueError:
        raise InputError(f"day must be a date such as {today}, not {quoted(day)}") from None
    if not "2000" < day <= today:
        raise NotFound(f"There is no daily round for {day}.")
    return day


def _row(row: NamedRow, ranks: dict[int, int], me: int | None) -> RankedRow:
    name = display_name(row.player_id, row.name, row.name_hidden)
    rank, score, you = ranks[row.hundredths], row.hundredths / 100, row.player_id == me
    return RankedRow(
        rank=rank,
        name=name,
        score=score,
        adjusted=row.adjusted,
        margin=row.margin,
        games=row.games,
        you=you,
        player_id=row.player_id,
    )


def _standing(reader: BoardReader, board: Board, ranks: dict[int, int], me: int | None) -> Standing:
    entries = [] if me is None else reader.entries_of(me, RECENT_GAMES)
    held = [entry for entry in entries if entry.status == "held"]
    hidden = 0 if me is None else reader.hidden_games_of(me)
    if board.preset:
        counts = {"Held for the operator to look at": len(held), "Hidden by the operator": hidden}
        notice = " ".join(f"{what}: {n} of your games." for what, n in counts.items() if n) or None
    else:
        notice = _held(held[0].reason) if held else _HIDDEN if hidden else None
    mine = None if me is None else reader.row_of(me)
    if mine is None:
        needed = (MIN_GAMES if board.preset else 1) - len(entries) + len(held)
        return Standing(
            games_needed=max(0, needed) if board.preset or not notice else 0, notice=notice
        )
    better = [score for score in ranks if score > mine.hundredths]
    return Standing(
        _row(mine, ranks, me),
        (ranks[mine.hundredths] - 1 + mine.place) // PAGE_SIZE + 1,
        sum(count for score, count in reader.tallies if score < mine.hundredths),
        better[-1] / 100 if better else None,
        notice=notice,
    )


def _held(reason: str | None) -> str:
    why = REASONS.get(reason or "")
    return (
        f"This game is held off the board until the operator has looked at it, because {why}. "
        "Fair games are sometimes held too, and you need do nothing: if it is released, it takes "
        "its place. Your score stays yours, as does any review or streak."
    )


def _bins(tallies: Tallies) -> tuple[Bin, ...]:
    if not tallies:
        return ()
    low, high = tallies[-1][0] // 100, tallies[0][0] // 100
    width = next((w for w in _BIN_WIDTHS if (high - low) // w < _MOST_BINS), 100)
    counts = Counter[int]()
    for score, players in tallies:
        counts[score // 100 // width] += players
    steps = range(low // width, high // width + 1)
    return tuple(Bin(n * width, (n + 1) * width, counts[n]) for n in steps)

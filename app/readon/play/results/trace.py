"""A game's moves, each with what the player saw, as JSON and CSV."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, fields, replace
from itertools import accumulate
from math import inf

from readon.content.spreadsheet_cells import csv_text
from readon.game.feed import Feed
from readon.game.feed_file import dump_feed
from readon.game.kinds import Actor
from readon.game.moves import Resume
from readon.game.numbers import plain
from readon.game.observation import glance, with_hints_shown
from readon.game.rules import dump_rules
from readon.game.state import start, step
from readon.play.clock import as_datetime
from readon.play.games.large_games import make_way
from readon.play.games.paced.pauses import pauses_of
from readon.play.games.stored_games import ended_by, moves_in, state_of
from readon.store.games.records import GameRecord


@dataclass(frozen=True)
class TracedMove:
    seq: int
    move: str
    actor: str
    article: int | None  # The one that the move was about. None for a finish.
    headline: str | None
    hint: int | None
    length: int | None
    chunks_read: int | None  # Before the move, as is time_left.
    time_left: float
    points: float | None
    score: float | None  # After the move.
    server_time: str
    decision_ms: int | None
    hidden_ms: int | None
    device: str | None
    tell: str | None
    paused_ms: int | None  # How long a paced game's clock stood still since the previous move.
    pause_causes: str | None


@dataclass(frozen=True)
class Trace:
    about: dict[str, object]
    moves: tuple[TracedMove, ...]

    def to_json(self) -> dict[str, object]:
        return self.about | {"moves": [vars(move).copy() for move in self.moves]}

    def without_articles(self) -> "Trace":
        moves = (
            replace(move, headline=None, hint=None, length=None, points=None, score=None)
            for move in self.moves
        )
        return Trace(self.about | {"collection": None, "feed": None}, tuple(moves))

    def to_csv(self) -> str:
        header = (field.name for field in fields(TracedMove))
        return csv_text(header, (vars(move).values() for move in self.moves))


def trace_of(record: GameRecord, sealed: bool = False) -> Trace:
    """Until the game is over and unsealed, it holds nothing that the player has not seen."""
    make_way(record)
    sealed = sealed or record.awaits_room
    latest = glance(state_of(record))
    hide_points = latest.score is None or record.game.awaits_answers
    state, moves = start(with_hints_shown(record.feed) if latest.over else record.feed), []
    paced, pauses, previous_ms = record.feed.rules.paced, pauses_of(record), record.game.started_ms
    beginnings = [pause.began_ms for pause in pauses]
    ends = [*accumulate((inf if p.ended_ms is None else p.ended_ms for p in pauses), max)]
    for row, move in zip(record.moves, moves_in(record), strict=True):
        before, state = state, step(state, move)
        article = glance(state if isinstance(move, Resume) else before).article
        if sealed and row.actor == Actor.SERVER:  # Such as the skips that close an abandoned game.
            article = None
        near = pauses[bisect_right(ends, previous_ms) : bisect_left(beginnings, row.at_ms)]
        paused = [(p.cause, ms) for p in near if (ms := p.overlap_ms(previous_ms, row.at_ms))]
        previous_ms = row.at_ms
        moves.append(
            TracedMove(
                seq=row.seq,
                move=row.kind,
                actor=row.actor,
                article=article.index if article else None,
                headline=article.headline if article else None,
                hint=article.hint if article else None,
                length=article.length if article else None,
                chunks_read=len(article.chunks) if article else None,
                time_left=plain(before.time_left),
                points=None if hide_points else plain(state.score - before.score),
                score=None if hide_points else plain(state.score),
                server_time=_timestamp(row.at_ms),
                decision_ms=row.decision_ms,
                hidden_ms=row.hidden_ms,
                device=row.device,
                tell=article.tell if article else None,
                paused_ms=sum(ms for _, ms in paused) if paced else None,
                pause_causes=" ".join(cause for cause, _ in paused) or None,
            )
        )
    game = record.game
    about: dict[str, object] = {
        "id": game.code,
        "preset": game.preset,
        "collection": game.collection,
        "rules": dump_rules(record.feed.rules),
        "started": _timestamp(game.started_ms),
        "deadline": None if game.deadline_ms is None else _timestamp(game.deadline_ms),
        "over": state.over,
        "ended_by": ended_by(record),
        "score": None if hide_points else plain(state.score),
        "kept": game.kept,
        "last_chunk_ms": game.last_chunk_ms,
        "last_chunk_hidden_ms": game.last_chunk_hidden_ms,
        "last_chunk_device": game.last_chunk_device,
        "pauses": [
            {
                "cause": pause.cause,
                "seq": pause.seq,
                "began": _timestamp(pause.began_ms),
                "ended": None if pause.ended_ms is None else _timestamp(pause.ended_ms),
            }
            for pause in pauses
        ],
        "feed": dump_feed(_without_pictures(record.feed))
        if state.over and not (sealed or hide_points)
        else None,
    }
    return Trace(about, tuple(moves))


def _without_pictures(feed: Feed) -> Feed:
    """Their keys stay on the server, and the API would refuse a feed that had them."""
    articles = (replace(each, image="") if each.image else each for each in feed.articles)
    return replace(feed, articles=tuple(articles))


def _timestamp(time_ms: int) -> str:
    return as_datetime(time_ms).isoformat(timespec="milliseconds")

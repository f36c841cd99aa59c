"""Separates speed from choice: what was possible with the reads that a timed game made."""

from dataclasses import dataclass, replace

from readon.game.kinds import EndedBy
from readon.game.numbers import plain
from readon.play.games.score_cache import report_of
from readon.play.games.stored_games import ended_by, reads_made
from readon.scoring.optimum import optimum
from readon.scoring.rivals import Rival
from readon.store.games.records import GameRecord


@dataclass(frozen=True)
class AtReadsMade:
    ended_by: EndedBy | None
    seconds: float
    reads: int
    optimum: float
    rivals: tuple[Rival, ...]

    def to_json(self) -> dict[str, object]:
        return {
            "ended_by": self.ended_by,
            "seconds": self.seconds,
            "reads_made": self.reads,
            "optimum_at_reads": self.optimum,
            "rivals_at_reads": {rival.name: rival.score for rival in self.rivals},
        }


def optimum_at_reads(record: GameRecord) -> float:
    """The best score with the reads that were made as the budget."""
    reads = reads_made(record)
    return plain(optimum(replace(record.feed, budget=reads)).score) if reads else 0


def at_reads_made(record: GameRecord) -> AtReadsMade | None:
    """None unless the game had a time limit, and has ended."""
    game, reads = record.game, reads_made(record)
    if not record.feed.rules.time_limit_s or game.ended_ms is None:
        return None
    if reads:
        report = report_of(replace(record, feed=replace(record.feed, budget=reads)))
        best, rivals = plain(report.optimum.score), report.rivals
    else:
        nothing = (0,) * len(record.feed.articles)
        idle = (
            replace(r, score=0, steps=nothing, points=nothing) for r in report_of(record).rivals
        )
        best, rivals = 0, tuple(idle)
    seconds = (game.ended_ms - game.started_ms) / 1000
    return AtReadsMade(ended_by(record), seconds, reads, best, rivals)

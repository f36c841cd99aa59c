"""A player's game and a rival's, kept level story by story so that they can be shown together."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

from readon.errors import InputError, TooLarge, quoted
from readon.game.moves import Action
from readon.game.observation import with_hints_shown
from readon.play.games.score_cache import report_of
from readon.play.results.move_by_move import PlayedMove, ReviewedGame, played, reviewed
from readon.play.results.walkthrough import MAX_PARAGRAPHS, MAX_STORIES, small_enough, walk_through
from readon.scoring.report import Report
from readon.scoring.rivals import obstacle_to, rival_label
from readon.scoring.simulated import SIMULATED_RIVALS
from readon.store.games.records import GameRecord
from readon.strategies.base import play_through
from readon.strategies.coach import coach_for

COACH, OPTIMUM = "coach", "optimum"

# The player's move and the rival's. None for one who waits for the other to finish a story.
Frame = tuple[PlayedMove | None, PlayedMove | None]


@dataclass(frozen=True)
class Replay:
    mine: ReviewedGame
    rivals: dict[str, str]  # Labels by name. Empty while the game is sealed.
    rival: str | None
    frames: tuple[Frame, ...]
    tosses_coins: bool = False


def replay_of(record: GameRecord, now_ms: int, rival: str = "", toss: int = 1) -> Replay:
    """The rival is by default the coach or, where there is none, the best of the others."""
    feed = record.feed
    if not small_enough(feed):
        raise TooLarge(
            f"A replay shows feeds of up to {MAX_STORIES} stories "
            f"and {MAX_PARAGRAPHS:,} paragraphs."
        )
    mine = reviewed(record, now_ms)
    if mine.sealed:
        return Replay(mine, {}, None, _level(mine.moves, ()))
    report = report_of(record)
    ladder = sorted(report.rivals, key=lambda each: (each.name != COACH, -each.score))
    labels = {each.name: each.label for each in ladder}
    for name, (label, _) in SIMULATED_RIVALS.items():
        if not obstacle_to(name, feed):
            labels[name] = rival_label(name, label, feed.rules)
    labels[OPTIMUM] = "The optimum"
    rival = rival or ladder[0].name
    if rival not in labels:
        raise InputError(f"unknown rival {quoted(rival)}; choose from {', '.join(labels)}")
    theirs = played(feed, _moves_of(rival, record, report, toss))
    coins = rival in SIMULATED_RIVALS or rival.startswith("threshold")
    return Replay(mine, labels, rival, _level(mine.moves, theirs), coins)


def _moves_of(rival: str, record: GameRecord, report: Report, toss: int) -> Sequence[Action]:
    if rival == OPTIMUM:
        return report.optimum.moves
    feed = with_hints_shown(record.feed)
    if rival == COACH and record.coaching and (coach := coach_for(record.coaching, feed)):
        return play_through(feed, coach).moves
    return walk_through(feed, rival, toss).moves


def _level(mine: Sequence[PlayedMove], theirs: Sequence[PlayedMove]) -> tuple[Frame, ...]:
    stories = defaultdict[int, tuple[list[PlayedMove], list[PlayedMove]]](lambda: ([], []))
    for side, moves in enumerate((mine, theirs)):
        for move in moves:
            stories[move.seen.position][side].append(move)
    return tuple(frame for at in sorted(stories) for frame in zip_longest(*stories[at]))

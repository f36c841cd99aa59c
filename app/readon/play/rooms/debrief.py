"""What a class can learn from its round: its podium, its disagreements and its own threshold."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

from readon.game.feed import Article
from readon.play.rooms.played_rounds import Decision, MemberResult, PlayedRoomRound

PODIUM_PLACES = 3
DIVISIVE_STORIES = 3
_ROUNDING = 9  # Places. Sums of regrets that are equal may differ in their last bits.


class PodiumPlace(NamedTuple):
    rank: int
    score: float
    names: list[str]


class Camp(NamedTuple):
    """Those who spent the same on a story, and were paid the same."""

    reads: float
    points: float
    names: list[str]

    @property
    def size(self) -> int:
        return len(self.names)


@dataclass(frozen=True)
class DividedStory:
    index: int
    article: Article
    camps: list[Camp]  # The fewest reads first.
    unreached: int  # Readers who had run out of reads or time.

    def count(self, least_reads: int) -> int:
        return sum(camp.size for camp in self.camps if camp.reads >= least_reads)

    @property
    def division(self) -> int:
        """The pairs of readers who parted at the headline, or after the first paragraph."""
        met, opened, stayed = self.count(0), self.count(1), self.count(2)
        return (met - opened) * opened + (opened - stayed) * stayed


class Cut(NamedTuple):
    """The rule “read if the cue is at least this” that matches the most decisions."""

    at_least: float | None  # None if never reading matches best.
    matched: int
    decisions: int


class CueTally(NamedTuple):
    cue: float
    read: int
    decisions: int


class RoomHabit(NamedTuple):
    tallies: list[CueTally]  # The lowest cue first.
    cut: Cut
    coach_cut: Cut | None  # For the same positions.


class Honour(NamedTuple):
    value: float
    readers: list[MemberResult]


def podium(played: PlayedRoomRound) -> list[PodiumPlace]:
    """Equal scores share a place, and the next is left out."""
    places: list[PodiumPlace] = []
    for rank, reader in enumerate(played.readers, start=1):
        if reader.score is None:
            break
        if places and places[-1].score == reader.score:
            places[-1].names.append(reader.name)
        elif rank <= PODIUM_PLACES:
            places.append(PodiumPlace(rank, reader.score, [reader.name]))
    return places


def divided_stories(played: PlayedRoomRound) -> list[DividedStory]:
    """The most divisive first. One that everyone treated alike is never among them."""
    stories = []
    for index, article in enumerate(played.feed.articles if played.feed else ()):
        camps = defaultdict[tuple[float, float], list[str]](list)
        met = [reader for reader in played.readers if index in reader.played.reached]
        for reader in met:
            camps[reader.played.reads[index], reader.played.points[index]].append(reader.name)
        listed = [Camp(reads, points, names) for (reads, points), names in sorted(camps.items())]
        stories.append(DividedStory(index, article, listed, len(played.readers) - len(met)))
    stories.sort(key=lambda story: -story.division)
    return [story for story in stories[:DIVISIVE_STORIES] if story.division]


def habit(played: PlayedRoomRound, *, opening: bool) -> RoomHabit | None:
    """Of the whole class: at the headline, or else after a paragraph."""
    made: list[Decision] = [
        decision
        for reader in played.readers
        for decision in reader.played.decisions
        if decision.opening == opening
    ]
    if not made:
        return None
    tallies = _tallies((each.cue, each.read) for each in made)
    coach = _tallies((each.cue, each.coach_reads) for each in made if each.coach_reads is not None)
    return RoomHabit(tallies, best_cut(tallies), best_cut(coach) if coach else None)


def _tallies(decisions: Iterable[tuple[float, bool]]) -> list[CueTally]:
    by_cue = defaultdict[float, list[bool]](list)
    for cue, read in decisions:
        by_cue[cue].append(read)
    return [CueTally(cue, sum(reads), len(reads)) for cue, reads in sorted(by_cue.items())]


def best_cut(tallies: Sequence[CueTally]) -> Cut:
    """The lowest, where several match equally well."""
    total, matched = sum(each.decisions for each in tallies), sum(each.read for each in tallies)
    cuts = []
    for tally in tallies:
        cuts.append(Cut(tally.cue, matched, total))
        matched += tally.decisions - 2 * tally.read
    return max([*cuts, Cut(None, matched, total)], key=lambda cut: cut.matched)


def most_skilful(played: PlayedRoomRound) -> Honour | None:
    return _honour(played.readers, lambda reader: reader.played.adjusted)


def luckiest(played: PlayedRoomRound) -> Honour | None:
    """Of those who read at least half as much as the keenest.

    On a poor feed the most luck is with whoever gave up, and so met none of its disappointments.
    """
    most = max((sum(reader.played.reads) for reader in played.readers), default=0)
    keen = [reader for reader in played.readers if 2 * sum(reader.played.reads) >= most]
    return _honour(keen, lambda reader: reader.played.luck)


def _honour(
    readers: Sequence[MemberResult], of: Callable[[MemberResult], float | None]
) -> Honour | None:
    """None without a coach, who alone can tell luck from skill."""
    by_value = defaultdict[float, list[MemberResult]](list)
    for reader in readers:
        if (value := of(reader)) is not None:
            by_value[round(value, _ROUNDING)].append(reader)
    best = max(by_value, default=-inf)
    return Honour(best, by_value[best]) if by_value else None

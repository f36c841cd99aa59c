"""Everything that must not repeat in a round, dealt by position before any rate is looked at."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from hashlib import blake2b
from itertools import tee
from random import Random
from typing import TypeVar

from readon.content.stories.library import (
    Library,
    Topic,
    current_library,
    names,
    section_of_topic,
    tell_frames,
)
from readon.content.stories.wording import fill

MAX_ARTICLES = 200
MAX_CHUNKS = 12

T = TypeVar("T")


@dataclass(frozen=True)
class Assignment:
    topic: Topic
    lap: int  # How many other articles were given this topic before.
    place_number: int  # How many earlier articles take their names from the same pools.


def topic_of(headline: str, library: Library | None = None) -> str | None:
    """The name of the topic that a generated headline belongs to. It reads the whole library."""
    headline = headline.casefold()
    for name, longest, parts in _headline_parts(library or current_library()):
        if longest in headline and all(part in headline for part in parts):
            return name
    return None


@cache
def _headline_parts(library: Library) -> list[tuple[str, str, list[str]]]:
    """What stands around the town in every headline. A town may change “a” to “an”."""
    found = []
    for topic in map(library.topic, library.topic_names):
        for angle in topic.angles:
            for wording in (*topic.headlines, *topic.sober, *topic.teasing):
                headline = fill(wording, {**angle, "town": "\0"}.__getitem__).casefold()
                parts = [part.rstrip() for part in headline.split("\0")]
                found.append((topic.name, max(parts, key=len), parts))
    return sorted(found, key=lambda each: -sum(map(len, each[2])))


class Dealer:
    """One round's decks. Every draw is named by a key, so no draw can shift another."""

    def __init__(self, seed: str, library: Library | None = None) -> None:
        self._seed = seed
        self.library = library or current_library()
        self._orders: dict[str, list[int]] = {}

    def number(self, key: str) -> int:
        named = f"{key}\0{self._seed}".encode(errors="surrogatepass")
        return int.from_bytes(blake2b(named, digest_size=8).digest())

    def pick(self, key: str, pool: Sequence[T], offset: int = 0) -> T:
        return pool[(self.number(key) + offset) % len(pool)] if len(pool) > 1 else pool[0]

    def deal(self, key: str, pool: Sequence[T], place: int) -> T:
        """The card at `place` in the shuffled pool, which starts again when it runs out."""
        if key not in self._orders:
            self._orders[key] = Random(self.number(key)).sample(range(len(pool)), len(pool))
        return pool[self._orders[key][place % len(pool)]]

    def assignments(
        self, sections: Sequence[str | None], met: Mapping[str, int] | None = None
    ) -> list[Assignment]:
        """Give each article the least used topic of its section.

        Those that the reader has `met` least often, by name, come first.
        """
        chosen = self._choose_topics(sections, met or {})
        in_place: Counter[str | None] = Counter()
        dealt = []
        for position in range(len(sections)):
            name, lap = chosen[position]
            topic = self.library.topic(name)
            dealt.append(Assignment(topic, lap, in_place[topic.place]))
            in_place[topic.place] += 1
        return dealt

    def _choose_topics(
        self, sections: Sequence[str | None], met: Mapping[str, int]
    ) -> dict[int, tuple[str, int]]:
        """By position, the topic's name and its lap."""
        # Each section goes through the deck once, and only as far as it needs to.
        kinds = set(sections)
        decks = dict(zip(kinds, tee(self._topic_deck(met), len(kinds)), strict=True))
        passed: dict[str | None, list[str]] = {section: [] for section in kinds}
        uses: Counter[str] = Counter()
        chosen = {}
        # Articles that may take any topic choose last, so that they use up no section.
        for position in sorted(range(len(sections)), key=lambda at: sections[at] is None):
            section = sections[position]
            for name in decks[section]:
                if section is None or section_of_topic(name) == section:
                    passed[section].append(name)
                    if name not in uses:
                        break
            else:
                name = min(passed[section] or self._topic_deck(met), key=uses.__getitem__)
            chosen[position] = name, uses[name]
            uses[name] += 1
        return chosen

    def _topic_deck(self, met: Mapping[str, int]) -> Iterator[str]:
        """Shuffled a card at a time, so that a large library costs no more than a small one."""
        rng, left, put_off = Random(self.number("topics")), list(self.library.topic_names), []
        while left:
            at = rng.randrange(len(left))
            name, left[at] = left[at], left[-1]
            left.pop()
            if met.get(name):
                put_off.append(name)
            else:
                yield name
        yield from sorted(put_off, key=met.__getitem__)

    def town(self, dealt: Assignment) -> str:
        return "".join(self._pair(dealt.topic.place, "town_start", "town_end", dealt.place_number))

    def person(self, dealt: Assignment, index: int) -> tuple[str, str]:
        number = 2 * dealt.place_number + index
        surname, forename = self._pair(dealt.topic.place, "surname", "forename", number)
        return forename, surname

    def stock_headline(self, position: int, substance: bool) -> str:
        return self._tell("headline", substance, position)

    def stock_ending(self, position: int, chunk: int, substance: bool) -> str:
        return self._tell("ending", substance, position * (MAX_CHUNKS - 1) + chunk)

    def _tell(self, kind: str, substance: bool, place: int) -> str:
        """Go through all the frames before using another reading of the first."""
        frames = tell_frames()[kind, substance]
        lap, frame = divmod(place, len(frames))
        readings = self.deal(f"{kind}/{substance}", frames, frame)
        return self.pick(f"{kind}/{substance}/{frame}", readings, offset=lap)

    def _pair(self, place: str | None, first: str, second: str, number: int) -> tuple[str, str]:
        """A name in two parts. When a first part comes round again, it gets a new partner."""
        pools, prefix = names(place), f"{place}/" if place else ""
        lap, index = divmod(number, len(pools[first]))
        return (
            self.deal(prefix + first, pools[first], index),
            self.deal(prefix + second, pools[second], index + lap),
        )

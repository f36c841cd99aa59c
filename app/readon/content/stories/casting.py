"""Everything that must not repeat in a round, dealt by position before any rate is looked at."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from hashlib import blake2b
from random import Random
from typing import TypeVar

from readon.content.stories.library import Topic, names, tell_frames, topics
from readon.content.stories.wording import fill

MAX_ARTICLES = 200
MAX_CHUNKS = 12

T = TypeVar("T")


@dataclass(frozen=True)
class Assignment:
    topic: Topic
    lap: int  # How many other articles were given this topic before.


def topic_of(headline: str) -> str | None:
    """The name of the topic that a generated headline belongs to."""
    headline = headline.casefold()
    fitting = (name for name, parts in _headline_parts() if all(p in headline for p in parts))
    return next(fitting, None)


@cache
def _headline_parts() -> list[tuple[str, list[str]]]:
    """What stands around the town in every headline. A town may change “a” to “an”."""
    found = []
    for topic in topics():
        for angle in topic.angles:
            for wording in topic.headlines:
                headline = fill(wording, {**angle, "town": "\0"}.__getitem__).casefold()
                found.append((topic.name, [part.rstrip() for part in headline.split("\0")]))
    return sorted(found, key=lambda each: -sum(map(len, each[1])))


class Dealer:
    """One round's decks. Every draw is named by a key, so no draw can shift another."""

    def __init__(self, seed: str) -> None:
        self._seed = seed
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
        deck = [self.deal("topics", topics(), place) for place in range(len(topics()))]
        if met:
            deck.sort(key=lambda topic: met.get(topic.name, 0))
        uses: Counter[str] = Counter()
        dealt = {}
        # Articles that may take any topic choose last, so that they use up no section.
        for position in sorted(range(len(sections)), key=lambda at: sections[at] is None):
            section = sections[position]
            fitting = [topic for topic in deck if topic.section == section] if section else deck
            unused = (topic for topic in fitting if topic.name not in uses)
            topic = next(unused, None) or min(fitting or deck, key=lambda topic: uses[topic.name])
            dealt[position] = Assignment(topic, uses[topic.name])
            uses[topic.name] += 1
        return [dealt[position] for position in range(len(sections))]

    def town(self, position: int) -> str:
        return "".join(self._pair("town_start", "town_end", position))

    def person(self, place: int) -> tuple[str, str]:
        surname, forename = self._pair("surname", "forename", place)
        return forename, surname

    def headline_tell(self, position: int, substance: bool) -> str:
        return self._tell("headline", substance, position)

    def ending_tell(self, position: int, chunk: int, substance: bool) -> str:
        return self._tell("ending", substance, position * (MAX_CHUNKS - 1) + chunk)

    def _tell(self, kind: str, substance: bool, place: int) -> str:
        """Go through all the frames before using another reading of the first."""
        frames = tell_frames()[kind, substance]
        lap, frame = divmod(place, len(frames))
        readings = self.deal(f"{kind}/{substance}", frames, frame)
        return self.pick(f"{kind}/{substance}/{frame}", readings, offset=lap)

    def _pair(self, first: str, second: str, place: int) -> tuple[str, str]:
        """A name in two parts. When a first part comes round again, it gets a new partner."""
        pools = names()
        lap, index = divmod(place, len(pools[first]))
        return self.deal(first, pools[first], index), self.deal(second, pools[second], index + lap)

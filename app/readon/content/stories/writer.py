"""Turn outlines into stories.

A chunk with facts tells the story's next untold beat, and a chunk without them leaves the story
where it is. So however the rates fall, the news comes in order and starts at the beginning.
A tell of substance is a thread that leads to that beat, and a tell of padding is a drift.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from random import Random

from readon.content.stories.casting import MAX_ARTICLES, MAX_CHUNKS, Assignment, Dealer
from readon.content.stories.library import (
    EMPTY_TIERS,
    SECTIONS,
    Fact,
    Library,
    spare_prose,
    spare_threads,
)
from readon.content.stories.wording import fill, slots
from readon.errors import InputError, TooLarge, quoted

_TIER_BY_RATE = ("padding", "vague", "light", "light", "solid", "solid", "solid", "rich", "rich")
_OPTIONS = 4


@dataclass(frozen=True)
class Outline:
    """What to write. `tells[j]` says whether chunk j is announced as substance or as padding."""

    rates: tuple[int, ...]
    tells: tuple[bool, ...] | None = None
    section: str | None = None


@dataclass(frozen=True)
class Story:
    headline: str
    chunks: tuple[str, ...]
    section: str
    topic: str = ""


@dataclass(frozen=True)
class Question:
    """Multiple choice on a fact that chunk number `chunk` states. Both indexes count from 0."""

    chunk: int
    prompt: str
    options: tuple[str, ...]
    answer: int


@dataclass(frozen=True)
class StatedFact:
    """What chunk number `chunk` says in answer to `prompt`, and all that it might have said."""

    chunk: int
    prompt: str
    truth: str
    values: tuple[str, ...]


def write_stories(
    outlines: Sequence[Outline],
    seed: str,
    met: Mapping[str, int] | None = None,
    library: Library | None = None,
) -> list[Story]:
    """Write one round. No text depends on a later rate, or on the rates of another article."""
    return [draft.story() for draft in _drafts(outlines, seed, met, library)]


def recall_questions(outlines: Sequence[Outline], seed: str, position: int) -> list[Question]:
    """One question for each fact in the story that `write_stories` puts at `position`."""
    if not 0 <= position < len(outlines):
        raise InputError(f"No article at position {position}: the round has {len(outlines)}.")
    return _drafts(outlines, seed)[position].questions()


def round_questions(
    outlines: Sequence[Outline],
    seed: str,
    met: Mapping[str, int] | None = None,
    library: Library | None = None,
) -> list[list[Question]]:
    """`recall_questions` for every position, drafting the round only once."""
    return [draft.questions() for draft in _drafts(outlines, seed, met, library)]


def stated_facts(
    outlines: Sequence[Outline],
    seed: str,
    met: Mapping[str, int] | None = None,
    library: Library | None = None,
) -> list[list[StatedFact]]:
    """The facts of each story that `write_stories` gives."""
    return [draft.facts() for draft in _drafts(outlines, seed, met, library)]


class _Draft:
    """One article: its topic, angle, town and cast."""

    def __init__(self, dealer: Dealer, position: int, dealt: Assignment, outline: Outline) -> None:
        self._dealer, self._position, self._outline = dealer, position, outline
        self._topic, self._lap = dealt.topic, dealt.lap
        angle = dealer.pick(f"{self._topic.name}/angle", self._topic.angles, self._lap)
        self._setting = {**angle, "town": dealer.town(dealt)}
        self._beats = self._topic.prose.beats + spare_prose().beats
        self._cast = {
            slot: dealer.person(dealt, index) for index, slot in enumerate(self._topic.roles)
        }

    def story(self) -> Story:
        tells, topic = self._outline.tells, self._topic
        chunks = [text for text, _ in self._chunks()]
        if not tells:
            headline, endings = self._headline(topic.headlines), []
        elif self._dealer.library.is_first:
            frame = self._dealer.stock_headline(self._position, tells[0])
            headline = frame.format(self._headline(topic.headlines))
            endings = [
                self._dealer.stock_ending(self._position, index, substance)
                for index, substance in enumerate(tells[1:])
            ]
        else:
            headline = self._headline(topic.sober if tells[0] else topic.teasing)
            endings = self._endings(tells[1:])
        for index, ending in enumerate(endings):
            chunks[index] += " " + ending
        return Story(headline, tuple(chunks), self._outline.section or topic.section, topic.name)

    def _headline(self, wordings: Sequence[str]) -> str:
        wording = self._dealer.pick(f"{self._topic.name}/head", wordings, self._lap)
        return fill(wording, self._setting.__getitem__)

    def _endings(self, tells: Sequence[bool]) -> list[str]:
        """Each chunk's closing tell. It knows the rates so far, and repeats none before it."""
        used: list[str] = []
        told = 0
        for chunk, (rate, substance) in enumerate(zip(self._outline.rates, tells, strict=False)):
            told += _tier(rate) not in EMPTY_TIERS
            if substance:
                pools = [*(beat.threads for beat in self._beats[told : told + 2]), spare_threads()]
            else:
                pools = [self._topic.prose.drifts, spare_prose().drifts]
            start = self._dealer.number(f"{self._position}/endings") + chunk
            turned = (pool[(start + at) % len(pool)] for pool in pools for at in range(len(pool)))
            used.append(next(wording for wording in turned if wording not in used))
        return [fill(wording, self._setting.__getitem__) for wording in used]

    def questions(self) -> list[Question]:
        questions = []
        for chunk, (_, stated) in enumerate(self._chunks()):
            for slot, fact in stated.items():
                random = Random(self._dealer.number(f"{self._position}/options/{slot}"))
                truth = self._value(slot, fact)
                others = [value for value in fact.values if value != truth]
                options = random.sample(others, _OPTIONS - 1)
                answer = random.randrange(_OPTIONS)
                options.insert(answer, truth)
                prompt = fill(fact.question, self._setting.__getitem__)
                questions.append(Question(chunk, prompt, tuple(options), answer))
        return questions

    def facts(self) -> list[StatedFact]:
        setting = self._setting.__getitem__
        return [
            StatedFact(chunk, fill(fact.question, setting), self._value(slot, fact), fact.values)
            for chunk, (_, stated) in enumerate(self._chunks())
            for slot, fact in stated.items()
        ]

    def _chunks(self) -> Iterator[tuple[str, dict[str, Fact]]]:
        """Each chunk's text without its tell, and the facts that it states."""
        used = dict.fromkeys((*EMPTY_TIERS, "beats"), 0)
        introduced: set[str] = set()
        for rate in self._outline.rates:
            tier = _tier(rate)
            if tier in EMPTY_TIERS:
                wording, stated = self._filler(tier, used[tier]), {}
                used[tier] += 1
            else:
                beat = self._beats[used["beats"]]
                key = f"{self._topic.name}/beat/{used['beats']}"
                wording = self._dealer.pick(key, beat.wordings[tier], self._lap)
                stated = {slot: beat.facts[slot] for slot in slots(wording) if slot in beat.facts}
                used["beats"] += 1
            yield self._sentence(wording, stated, introduced), stated

    def _filler(self, tier: str, used: int) -> str:
        own = self._topic.prose.filler[tier]
        if used < len(own):
            # A topic's second outing starts half-way through its pool.
            place = used + self._lap * (len(own) // 2)
            return self._dealer.deal(f"{self._topic.name}/{tier}", own, place)
        return self._dealer.deal(tier, spare_prose().filler[tier], self._position + used)

    def _sentence(self, wording: str, stated: dict[str, Fact], introduced: set[str]) -> str:
        def value_of(slot: str) -> str:
            if slot in stated:
                return self._value(slot, stated[slot])
            if slot not in self._cast:
                return self._setting[slot]
            forename, surname = self._cast[slot]
            if slot in introduced:
                return surname
            introduced.add(slot)
            return f"{self._topic.roles[slot]} {forename} {surname}"

        text = fill(wording, value_of)
        # No two articles share a town, so a dateline keeps a reused topic's sentences distinct.
        if self._lap and "{town}" not in wording:
            return f"{self._setting['town']}: {text}"
        return text

    def _value(self, slot: str, fact: Fact) -> str:
        return self._dealer.pick(f"{self._position}/fact/{slot}", fact.values)


def _tier(rate: int) -> str:
    return _TIER_BY_RATE[min(rate, len(_TIER_BY_RATE)) - 1]


def _drafts(
    outlines: Sequence[Outline],
    seed: str,
    met: Mapping[str, int] | None = None,
    library: Library | None = None,
) -> list[_Draft]:
    if len(outlines) > MAX_ARTICLES:
        raise TooLarge(
            f"Stories are written for at most {MAX_ARTICLES} articles, not {len(outlines)}."
        )
    for position, outline in enumerate(outlines):
        _check(outline, f"Article {position + 1}")
    dealer = Dealer(seed, library)
    assignments = dealer.assignments([outline.section for outline in outlines], met)
    return [
        _Draft(dealer, position, assignments[position], outline)
        for position, outline in enumerate(outlines)
    ]


def _check(outline: Outline, place: str) -> None:
    length = len(outline.rates)
    if length > MAX_CHUNKS:
        raise TooLarge(f"{place}: a written story has at most {MAX_CHUNKS} chunks, not {length}.")
    if min(outline.rates, default=0) < 1:
        raise InputError(f"{place}: rates must be one or more positive whole numbers.")
    if outline.tells is not None and len(outline.tells) != length:
        raise InputError(f"{place}: tells must have one entry for each of its {length} rates.")
    if outline.section not in (None, *SECTIONS):
        raise InputError(
            f"{place}: section {quoted(outline.section)} is not one of {', '.join(SECTIONS)}."
        )

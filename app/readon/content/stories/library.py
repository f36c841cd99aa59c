"""The prose files, each read when it is first needed. docs/contributing.md has their format."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from importlib.resources import files
from typing import Any

from readon.content.stories.wording import expand, values

SECTIONS: tuple[str, ...] = ("City", "Science", "Business", "Culture", "Sport", "Country")
FACTUAL_TIERS = ("light", "solid", "rich")
EMPTY_TIERS = ("padding", "vague")
_FOLDER = files(__package__)

Wordings = tuple[str, ...]


@dataclass(frozen=True)
class Fact:
    question: str
    values: tuple[str, ...]


@dataclass(frozen=True)
class Beat:
    """One step of a story, worded for each factual tier."""

    facts: Mapping[str, Fact]
    wordings: Mapping[str, Wordings]
    threads: Wordings  # Tells of substance, which end the chunk before this beat.


@dataclass(frozen=True)
class Prose:
    beats: tuple[Beat, ...]
    filler: Mapping[str, Wordings]  # By empty tier.
    drifts: Wordings  # Tells of padding, which end any chunk.


@dataclass(frozen=True)
class Topic:
    name: str
    section: str
    roles: Mapping[str, str]  # A person's slot, and the job title that introduces them.
    angles: tuple[Mapping[str, str], ...]
    headlines: Wordings  # For a round without tells.
    sober: Wordings  # Headlines that tell of substance.
    teasing: Wordings  # Headlines that tell of padding.
    place: str | None  # Picks the names of towns and people. None has those of names.toml.
    prose: Prose


@dataclass(frozen=True)
class Library:
    """The topics that a round is dealt from, by name."""

    topic_names: tuple[str, ...]
    # The first library has shorter filler, and tells that are stock phrases added to the text.
    is_first: bool = False

    def topic(self, name: str) -> Topic:
        return _first_topic(name) if self.is_first else _topic(name)


@cache
def current_library() -> Library:
    found = (path.name for path in (_FOLDER / "topics").iterdir())
    return Library(tuple(sorted(n.removesuffix(".toml") for n in found if n.endswith(".toml"))))


@cache
def first_library() -> Library:
    """What studies deal that were stored before topics had tells of their own."""
    return Library(tuple(_first_filler()), is_first=True)


def topics() -> tuple[Topic, ...]:
    """Reads the whole library, which dealing never does."""
    return tuple(map(_topic, current_library().topic_names))


@cache
def section_of_topic(name: str) -> str:
    """From the file's first line, so that looking for a section parses no prose."""
    with (_FOLDER / f"topics/{name}.toml").open(encoding="utf-8") as file:
        return str(tomllib.loads(file.readline())["section"])


@cache
def _topic(name: str) -> Topic:
    return parse_topic(name, _read(f"topics/{name}"))


@cache
def _first_topic(name: str) -> Topic:
    topic, filler = _topic(name), _first_filler()[name]
    prose = replace(topic.prose, filler={tier: tuple(filler[tier]) for tier in EMPTY_TIERS})
    return replace(topic, prose=prose)


@cache
def _first_filler() -> dict[str, Any]:
    return _read("first/filler")


@cache
def spare_prose() -> Prose:
    """What any story goes on with, once its topic has run out."""
    return _parse_prose(_read("spare"))


@cache
def spare_threads() -> Wordings:
    """For a story that has used up the threads of its next beats."""
    return tuple(_read("spare")["threads"])


@cache
def names(place: str | None = None) -> Mapping[str, tuple[str, ...]]:
    table = _read("names") if place is None else places()[place]
    return {
        pool: tuple(name for pattern in patterns for name in expand(pattern))
        for pool, patterns in table.items()
    }


@cache
def places() -> Mapping[str, Mapping[str, list[str]]]:
    return _read("places")


@cache
def tell_frames() -> Mapping[tuple[str, bool], tuple[Wordings, ...]]:
    """The first library's tells, by "headline" or "ending" and by promise, frame by frame."""
    return {
        (place, promise == "substance"): tuple(expand(frame) for frame in frames)
        for place, promises in _read("first/tells").items()
        for promise, frames in promises.items()
    }


def parse_topic(name: str, table: Mapping[str, Any]) -> Topic:
    return Topic(
        name=name,
        section=table["section"],
        roles=table["roles"],
        angles=tuple(table["angles"]),
        headlines=tuple(table["headlines"]),
        sober=tuple(table["sober"]),
        teasing=tuple(table["teasing"]),
        place=table.get("place"),
        prose=_parse_prose(table),
    )


def _parse_prose(table: Mapping[str, Any]) -> Prose:
    beats = tuple(
        Beat(
            facts={slot: _parse_fact(*fact) for slot, fact in beat["facts"].items()},
            wordings={tier: tuple(beat[tier]) for tier in FACTUAL_TIERS},
            threads=tuple(beat["threads"]),
        )
        for beat in table["beats"]
    )
    filler = {tier: tuple(table[tier]) for tier in EMPTY_TIERS}
    return Prose(beats, filler, tuple(table["drifts"]))


def _parse_fact(question: str, pattern: str) -> Fact:
    return Fact(question, names()[pattern[1:]] if pattern.startswith("@") else values(pattern))


def _read(name: str) -> dict[str, Any]:
    return tomllib.loads((_FOLDER / f"{name}.toml").read_text(encoding="utf-8"))

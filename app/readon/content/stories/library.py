"""The prose files, read once on first use. docs/contributing.md describes their format."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

from readon.content.stories.wording import expand, values

SECTIONS: tuple[str, ...] = ("City", "Science", "Business", "Culture", "Sport", "Country")
FACTUAL_TIERS = ("light", "solid", "rich")
EMPTY_TIERS = ("padding", "vague")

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


@dataclass(frozen=True)
class Prose:
    beats: tuple[Beat, ...]
    filler: Mapping[str, Wordings]  # By empty tier.


@dataclass(frozen=True)
class Topic:
    name: str
    section: str
    roles: Mapping[str, str]  # A person's slot, and the job title that introduces them.
    angles: tuple[Mapping[str, str], ...]
    headlines: Wordings
    prose: Prose


@cache
def topics() -> tuple[Topic, ...]:
    paths = (files(__package__) / "topics").iterdir()
    names = sorted(path.name.removesuffix(".toml") for path in paths if path.name.endswith(".toml"))
    return tuple(parse_topic(name, _read(f"topics/{name}")) for name in names)


@cache
def spare_prose() -> Prose:
    """What any story goes on with, once its topic has run out."""
    return _parse_prose(_read("spare"))


@cache
def names() -> Mapping[str, tuple[str, ...]]:
    return {
        pool: tuple(name for pattern in patterns for name in expand(pattern))
        for pool, patterns in _read("names").items()
    }


@cache
def tell_frames() -> Mapping[tuple[str, bool], tuple[Wordings, ...]]:
    """By place ("headline" or "ending") and by promise: each frame with all its readings."""
    return {
        (place, promise == "substance"): tuple(expand(frame) for frame in frames)
        for place, promises in _read("tells").items()
        for promise, frames in promises.items()
    }


def parse_topic(name: str, table: Mapping[str, Any]) -> Topic:
    return Topic(
        name=name,
        section=table["section"],
        roles=table["roles"],
        angles=tuple(table["angles"]),
        headlines=tuple(table["headlines"]),
        prose=_parse_prose(table),
    )


def _parse_prose(table: Mapping[str, Any]) -> Prose:
    beats = tuple(
        Beat(
            facts={slot: _parse_fact(*fact) for slot, fact in beat["facts"].items()},
            wordings={tier: tuple(beat[tier]) for tier in FACTUAL_TIERS},
        )
        for beat in table["beats"]
    )
    return Prose(beats, {tier: tuple(table[tier]) for tier in EMPTY_TIERS})


def _parse_fact(question: str, pattern: str) -> Fact:
    return Fact(question, names()[pattern[1:]] if pattern.startswith("@") else values(pattern))


def _read(name: str) -> dict[str, Any]:
    return tomllib.loads((files(__package__) / f"{name}.toml").read_text(encoding="utf-8"))

"""Whether a design can be a later wave of others."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from readon.errors import InputError, quoted
from readon.studies.design.allotting import REPEAT_KEY, needs_by_collection
from readon.studies.design.materials import pools_of
from readon.studies.design.study import Design


class EarlierWave(NamedTuple):
    design: Design
    materials: bytes


def check_wave(design: Design, materials: bytes, earlier: Sequence[EarlierWave]) -> None:
    """`earlier` begins with the wave that this one follows. Raises InputError."""
    before = earlier[0].design
    if _levels(design) != _levels(before):
        raise InputError(
            f"follows: people keep their group, so the between factors must match, but "
            f"{before.slug} has {_described(before)} and this study has {_described(design)}"
        )
    if not _ways_in(design) & _ways_in(before):
        raise InputError(
            f"follows: people are recognised by their id on one platform, but {before.slug} uses "
            f"{' and '.join(sorted(_ways_in(before)))} and this study "
            f"{' and '.join(sorted(_ways_in(design)))}"
        )
    if not design.rounds.repeat_articles:
        _check_enough_articles(design, materials, earlier)


def wave_warnings(design: Design, before: Design, finished: int, known: int) -> Iterator[str]:
    """`finished` counts the real finishers of `before`, and `known` those that have an id."""
    if known < finished:
        yield (
            f"{finished - known:,} of the {finished:,} who finished {before.slug} cannot come "
            "back: they gave no id, or the ids were purged after it closed."
        )
    if before.platforms.lab_is_open and not before.platforms.lab.require_id:
        yield (
            f"The lab link of {before.slug} needs no id, and whoever gives none cannot come back. "
            "Give each person their own link, or set require_id = true in its [platforms.lab]."
        )
    if design.platforms.sona:
        yield (
            "People from SONA are recognised only if it gives them the same survey code in both "
            "studies. Try that with a pilot first."
        )
    if design.target_per_group < before.target_per_group:
        yield (
            f"A group has {design.target_per_group:,} places here and "
            f"{before.target_per_group:,} in {before.slug}. Nobody changes group, so some who "
            "come back may be turned away."
        )


def _levels(design: Design) -> dict[str, list[str]]:
    return {each.name: sorted(level.name for level in each.levels) for each in design.between}


def _described(design: Design) -> str:
    factors = (f"{name} ({', '.join(levels)})" for name, levels in _levels(design).items())
    return " × ".join(factors) or "none"


def _ways_in(design: Design) -> set[str]:
    platforms = design.platforms
    used = {"Prolific": platforms.prolific, "SONA": platforms.sona, "lab": platforms.lab_is_open}
    return {name for name, is_used in used.items() if is_used}


def _most_needed(design: Design) -> Counter[str]:
    most = Counter[str]()
    for group in design.groups:
        for order in range(design.orders * design.lists):
            most |= needs_by_collection(design.schedule(group.key, order))
    return most


def _check_enough_articles(
    design: Design, materials: bytes, earlier: Sequence[EarlierWave]
) -> None:
    """For the person who has met as many of a collection's articles as anyone can have."""
    dealt = [
        (set(pools_of(wave.materials)[name].fingerprints), count)
        for wave in earlier
        for name, count in _most_needed(wave.design).items()
    ]
    for name, need in _most_needed(design).items():
        own = set(pools_of(materials)[name].fingerprints)
        shared = own & set().union(*(marks for marks, _ in dealt))
        met = min(len(shared), sum(min(count, len(own & marks)) for marks, count in dealt))
        if len(own) - met < need:
            raise InputError(
                f"follows: {quoted(name)} has {len(own):,} articles, one person may have met "
                f"{met:,} of them in earlier waves, and their rounds here need {need:,}; import "
                f"more, play fewer, or let people meet an article twice with {REPEAT_KEY}"
            )

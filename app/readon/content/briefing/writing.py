"""Turns the facts of generated stories into questions that reading answers, and nothing else."""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise
from random import Random

from readon.content.briefing.quiz import BriefingQuestion, Detail, in_asking_order
from readon.content.rounds import outline
from readon.content.stories.library import Library, names
from readon.content.stories.writer import StatedFact, stated_facts
from readon.game.feed import Feed

_OPTIONS = 4
_SPELT = ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine")
_NUMBER = re.compile(rf"\d[\d,]*|\b(?:{'|'.join(_SPELT)})\b")
_LEAST_RATIO, _LEAST_GAP = 1.2, 2  # Between neighbouring options, for a size to tell them apart.


def write_questions(
    feed: Feed, seed: str, met: Mapping[str, int] | None = None, library: Library | None = None
) -> list[BriefingQuestion]:
    """All that could be asked about a feed whose stories were just written from `seed`."""
    rng, questions = Random(f"briefing/{seed}"), []
    outlines = [outline(article, feed.rules.sections is not None) for article in feed.articles]
    for position, facts in enumerate(stated_facts(outlines, seed, met, library)):
        beside = " / ".join([feed.articles[position].headline, *(fact.prompt for fact in facts)])
        for fact in facts:
            options = _spread_options(fact, rng)
            if not any(_mentions(beside, option) for option in options):
                answer, detail = options.index(fact.truth), _detail(options)
                questions.append(
                    BriefingQuestion(position, fact.chunk, fact.prompt, options, answer, detail)
                )
    return in_asking_order(questions, feed, rng)


def _spread_options(fact: StatedFact, rng: Random) -> tuple[str, ...]:
    """Evenly spaced among the values that the writer draws from, with the truth in any place.

    So each option is as likely as the others to be the true one, whatever common sense says.
    """
    count = len(fact.values)
    stride = count // _OPTIONS
    first = fact.values.index(fact.truth) - rng.randrange(_OPTIONS) * stride
    places = sorted((first + step * stride) % count for step in range(_OPTIONS))
    return tuple(fact.values[place] for place in places)


def _mentions(text: str, option: str) -> bool:
    pattern = rf"\b{re.escape(option.lower())}s?\b"
    return option.lower() in text.lower() and re.search(pattern, text.lower()) is not None


def _detail(options: Sequence[str]) -> Detail:
    numbers = [_NUMBER.findall(option) for option in options]
    if not all(numbers):
        is_name = any(len({*options} & {*pool}) > 1 for pool in names().values())
        return Detail.LABEL if is_name else Detail.THING
    units = {_NUMBER.sub("", option) for option in options}
    if len(units) > 1 or any(len(found) > 1 for found in numbers):  # Dates and times of day.
        return Detail.FIGURE
    sizes = sorted(
        _SPELT.index(text) + 1 if text in _SPELT else int(text.replace(",", ""))
        for (text,) in numbers
    )
    apart = all(b >= max(a * _LEAST_RATIO, a + _LEAST_GAP) for a, b in pairwise(sizes))
    return Detail.SIZE if apart else Detail.FIGURE

"""A preset's numbers, shaped by the rules, with the story writer's text: a round ready to play."""

from collections.abc import Mapping
from dataclasses import replace
from random import Random
from typing import NamedTuple

from readon.content.shaping import shape
from readon.content.stories import SECTIONS, Outline, write_stories
from readon.content.stories.library import Library
from readon.game.feed import Article, Feed
from readon.game.presets import Preset, find_preset
from readon.game.rules import parse_rules


class WrittenFeed(NamedTuple):
    feed: Feed
    topics: tuple[str, ...] = ()  # Of its generated stories, by name.


def generate(
    preset: Preset | str = "standard",
    seed: int | str = 0,
    rules: Mapping[str, object] | None = None,
) -> Feed:
    """The same arguments give the same feed; 7 and "7" are the same seed.

    `rules` are laid over the preset's own.
    """
    return write_round(preset, seed, rules).feed


def write_round(
    preset: Preset | str,
    seed: int | str,
    rules: Mapping[str, object] | None = None,
    met: Mapping[str, int] | None = None,
) -> WrittenFeed:
    """As `generate`, on the topics that are lowest in `met`. They change none of the numbers."""
    if isinstance(preset, str):
        preset = find_preset(preset)
    if rules:
        preset = replace(preset, rules=parse_rules(rules, preset.rules))
    return _written(draw_numbers(preset, seed), text_seed(seed), met, None)


def draw_numbers(preset: Preset, seed: int | str) -> Feed:
    """The feed that `generate` gives, before its text is written."""
    bare = preset.draw(Random(f"numbers/{seed}"))
    return shape(bare, preset.rules, seed, preset.model.tell_accuracy)


def text_seed(seed: int | str) -> str:
    return f"text/{seed}"


def outline(article: Article, sectioned: bool) -> Outline:
    tells = tuple(tell == "substance" for tell in article.tells) or None
    section = article.section if sectioned and article.section in SECTIONS else None
    return Outline(article.rates, tells, section)


def with_stories(
    feed: Feed, seed: str, met: Mapping[str, int] | None = None, library: Library | None = None
) -> Feed:
    return _written(feed, seed, met, library).feed


def _written(
    feed: Feed, seed: str, met: Mapping[str, int] | None, library: Library | None
) -> WrittenFeed:
    outlines = [outline(article, feed.rules.sections is not None) for article in feed.articles]
    stories = write_stories(outlines, seed, met, library)
    articles = (
        replace(article, headline=story.headline, chunks=story.chunks, section=story.section)
        for article, story in zip(feed.articles, stories, strict=True)
    )
    topics = tuple(story.topic for story in stories)
    return WrittenFeed(replace(feed, articles=tuple(articles)), topics)

"""A preset's numbers, shaped by the rules, with the story writer's text: a round ready to play."""

from collections.abc import Mapping
from dataclasses import replace
from random import Random

from readon.content.shaping import shape
from readon.content.stories import SECTIONS, Outline, write_stories
from readon.game.feed import Article, Feed
from readon.game.presets import Preset, find_preset
from readon.game.rules import parse_rules


def generate(
    preset: Preset | str = "standard",
    seed: int | str = 0,
    rules: Mapping[str, object] | None = None,
) -> Feed:
    """The same arguments give the same feed; 7 and "7" are the same seed.

    `rules` are laid over the preset's own.
    """
    if isinstance(preset, str):
        preset = find_preset(preset)
    if rules:
        preset = replace(preset, rules=parse_rules(rules, preset.rules))
    return with_stories(draw_numbers(preset, seed), text_seed(seed))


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


def with_stories(feed: Feed, seed: str, met: Mapping[str, int] | None = None) -> Feed:
    sectioned = feed.rules.sections is not None
    stories = write_stories([outline(article, sectioned) for article in feed.articles], seed, met)
    articles = (
        replace(article, headline=story.headline, chunks=story.chunks, section=story.section)
        for article, story in zip(feed.articles, stories, strict=True)
    )
    return replace(feed, articles=tuple(articles))

"""Named kinds of round."""

from dataclasses import dataclass, field
from fractions import Fraction
from random import Random

from readon.errors import InputError, quoted
from readon.game.feed import Feed
from readon.game.model import ArticleModel
from readon.game.rules import Rules

BRIEFING = "briefing"  # The preset whose round is followed by questions.
UNTUNED_G = Fraction("0.15")
_STANDARD_G = Fraction("0.12")


@dataclass(frozen=True)
class Preset:
    name: str
    title: str
    description: str
    articles: int = 24
    budget: int = 24
    model: ArticleModel = field(default_factory=ArticleModel)
    tuned_g: Fraction = UNTUNED_G  # From benchmarks/tune_threshold.py.
    rules: Rules = field(default_factory=Rules)

    def draw(self, rng: Random) -> Feed:
        """Bare numbers, before the rules shape them and the text is written."""
        articles = tuple(self.model.chain.draw(rng) for _ in range(self.articles))
        return Feed(self.budget, articles, preset=self.name)


def _mode(name: str, title: str, description: str, rules: Rules) -> Preset:
    """The standard round under other rules."""
    return Preset(name, title, description, tuned_g=_STANDARD_G, rules=rules)


PRESETS = {
    preset.name: preset
    for preset in (
        Preset(
            "first",
            "First edition",
            "Eight stories and eight reads, with the rules explained as you go.",
            articles=8,
            budget=8,
            tuned_g=Fraction("0.24"),
        ),
        Preset(
            "standard",
            "Standard",
            "Twenty-four stories: solid pieces, clickbait and the odd buried lede.",
            tuned_g=_STANDARD_G,
        ),
        Preset(
            "diminishing",
            "Diminishing",
            "The paper’s own setting: a story never gets better as it goes on.",
            model=ArticleModel(next_fades=0.30, next_revives=0.0),
            tuned_g=Fraction("0.08"),
        ),
        _mode(
            "tells",
            "Tells",
            "A sober headline or an open thread promises substance, and teasing or drifting "
            "warns of padding. They are right nine times in ten.",
            Rules(tells=True),
        ),
        _mode(
            "paced",
            "Live wire",
            "The feed keeps moving: a headline scrolls past, "
            "and an open story runs on until you leave.",
            Rules(paced=True),
        ),
        _mode(
            "surfing",
            "Surfing",
            "Closest to the real web: sections, unknown lengths, skimming and two bookmarks.",
            Rules(bookmarks=2, skimming=True, hidden_lengths=True, sections="grouped"),
        ),
        _mode(
            "bookmarks",
            "Bookmarks",
            "Put up to two stories aside and come back to them at any time.",
            Rules(bookmarks=2),
        ),
        _mode(
            "skimming",
            "Skimming",
            "Skim a story to get its richest paragraphs first, for fewer points each.",
            Rules(skimming=True),
        ),
        _mode(
            "judge-by-text",
            "Judge by the text",
            "Points stay hidden until the end, so you have only the words to go by.",
            Rules(judge_by_text=True),
        ),
        _mode(
            "noisy-hints",
            "Noisy hints",
            "The hint is the worth of one paragraph picked at random, so a story can beat it.",
            Rules(noisy_hints=True),
        ),
        _mode(
            "hidden-lengths",
            "Hidden lengths",
            "You learn how long a story is only when it ends.",
            Rules(hidden_lengths=True),
        ),
        _mode(
            "sections",
            "Sections",
            "Stories come section by section, and some sections are better than others today.",
            Rules(sections="grouped"),
        ),
        _mode(
            "recommended",
            "Recommended",
            "A recommender puts what it thinks best first, and is often wrong.",
            Rules(sections="recommended"),
        ),
        _mode(
            "richer-hints",
            "Sources",
            "Three papers write the stories: work out whose hints to trust.",
            Rules(richer_hints=True),
        ),
        _mode(
            "advice",
            "Advice",
            "An adviser names the lowest hint worth opening, and is one point out.",
            Rules(advice=True),
        ),
        _mode(
            BRIEFING,
            "The Briefing",
            "Two minutes, with no hints and no points on screen. Then questions on what you read: "
            "you keep only what you remember.",
            Rules(judge_by_text=True, time_limit_s=120, hidden_hints=True),
        ),
    )
}
SKILL_PRESETS = ("standard", "diminishing", "tells")  # Those with a skill board.


def find_preset(name: str) -> Preset:
    if name not in PRESETS:
        raise InputError(f"unknown preset {quoted(name)}; choose from {', '.join(PRESETS)}")
    return PRESETS[name]


def tuned_g(feed: Feed) -> Fraction:
    return PRESETS[feed.preset].tuned_g if feed.preset in PRESETS else UNTUNED_G

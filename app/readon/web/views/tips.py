"""The tips that teach the rules, each at the moment when it applies."""

from functools import lru_cache

from markupsafe import Markup

from readon.game.observation import Observation
from readon.game.presets import BRIEFING
from readon.game.rule_values import OneOf
from readon.game.rules import STOCK_TELLS, Lesson, Rules, dump_rules, rules_in_force
from readon.language import Language, _, current_language, percent
from readon.play.games.turns import Turn
from readon.web.views.editions import reminder
from readon.web.views.rendering import macro
from readon.web.views.wording import counted

TEACHING_PRESET = "first"
_RANKED = "A ranked game: if you start another or stay away a day, the rest is skipped."
_GOOD_HINT = 6
_GOOD_RATE = 5


def tip_for(turn: Turn) -> str | None:
    if turn.preset == BRIEFING and turn.awaits_start:
        return None  # Its first screen explains itself.
    if turn.closed:
        return "This ranked game was left unfinished, so it was closed as skipping the rest."
    if turn.preset == TEACHING_PRESET and turn.seen.rules == Rules():
        return _first_edition_tip(turn.seen)
    if turn.seq:
        return None
    mode = reminder(turn.seen.rules, turn.preset)
    if turn.skill:  # The line on the mode gives way to the lessons while they are unfolded.
        return Markup('<span class="mode">{}</span> {}').format(mode, _RANKED) if mode else _RANKED
    return mode


def lessons_panel(rules: Rules, *, unfolded: bool) -> Markup:
    """Each rule in force, with an example. It stands outside the turn, so no move pays for it."""
    return _lessons_in(current_language(), rules, unfolded)


@lru_cache(256)
def _lessons_in(language: Language, rules: Rules, unfolded: bool) -> Markup:
    lessons = lessons_of(rules)
    return macro("game/_lessons.html", "panel")(lessons, unfolded) if lessons else Markup()


def lessons_of(rules: Rules, *, stock_tells: bool = False) -> dict[str, Lesson]:
    """By title, in the current language."""
    lessons = {}
    settings = dump_rules(rules) | {"skim_fraction": percent(rules.skim_fraction)}
    # Backwards, which puts the rules that add buttons near the top.
    for name, rule in reversed(rules_in_force(rules).items()):
        value, lesson = getattr(rules, name), rule.lesson
        if stock_tells and name == "tells":
            lesson = STOCK_TELLS
        assert lesson is not None
        title = rule.values.labels[value] if isinstance(rule.values, OneOf) else rule.label or name
        parts = lesson if isinstance(lesson, Lesson) else lesson[value]
        lessons[_(title)] = Lesson(*(_(part, **settings) for part in parts))
    return lessons


def _first_edition_tip(seen: Observation) -> str:
    if seen.over:
        return "The round is over. Now see how the algorithms did on the same stories."
    if not seen.rates:
        return _at_headline(seen)
    paid = counted(float(seen.rates[-1]), "point")
    if len(seen.rates) == seen.length:
        return "You have read it all. Moving on is free."
    if _is_last_story(seen):
        return "No more stories are coming, so spend what you have left."
    if seen.rates[-1] >= _GOOD_RATE:
        return f"{paid} for one read. A good paragraph is often followed by another."
    return f"Only {paid}. A thin story seldom recovers, and leaving it is free."


def _at_headline(seen: Observation) -> str:
    if seen.position == 0:
        return (
            f"You have {counted(seen.budget, 'read')}, and each buys one paragraph. "
            f"The hint says that none here pays more than {counted(seen.hint, 'point')}. "
            "Skipping is free, but you can’t come back."
        )
    if _is_last_story(seen):
        return "This is the last story, and unspent reads are worth nothing."
    if seen.hint >= _GOOD_HINT:
        return f"A hint of {seen.hint} is promising, but it may be clickbait. One read will tell."
    return f"At most {seen.hint} points a paragraph. Hints go up to 9: better may be coming."


def _is_last_story(seen: Observation) -> bool:
    return seen.position == seen.articles - 1

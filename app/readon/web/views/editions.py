"""Rules as the pages offer and name them."""

from typing import Any, NamedTuple

from readon.game.presets import PRESETS, Preset
from readon.game.rule_values import OneOf, OnOff, WholeRange
from readon.game.rules import RULES, Rule, Rules, rules_in_force
from readon.web.views.wording import counted

PLAY_PRESET = "tells"  # Behind the Play button, once the first edition has been played.
PLAIN_PRESETS = ("standard", "diminishing")  # Those that a mix of rules can be laid over.
FEATURED = (PLAY_PRESET, "paced", "surfing")
_GROUPS = {
    "The plain game": ("first", *PLAIN_PRESETS),
    "More ways to read": ("bookmarks", "skimming"),
    "Less to go on": ("briefing", "judge-by-text", "hidden-lengths", "noisy-hints"),
    "More to go on": ("sections", "recommended", "richer-hints", "advice"),
}


class Menu(NamedTuple):
    """A rule that is chosen from a list."""

    label: str
    options: dict[str, str]  # By the value that the form sends. The first turns the rule off.


def _menu(rule: Rule) -> Menu | None:
    match rule.values:
        case OneOf(labels=labels, off_label=off_label):
            return Menu(rule.label, {"": off_label, **labels})
        case WholeRange(offered=offered, noun=noun) if offered:
            return Menu(rule.label, {str(n): counted(n, noun) if n else "None" for n in offered})
        case WholeRange(least=least, most=most):
            return Menu(rule.label, {str(n): str(n or "None") for n in range(least, most + 1)})
    return None


_OFFERED = {name: rule for name, rule in RULES.items() if rule.label}
_POSITIONS = {
    name: rule.values.menu_position
    for name, rule in _OFFERED.items()
    if isinstance(rule.values, OnOff)
}
SWITCH_LABELS = {name: RULES[name].label for name in sorted(_POSITIONS, key=_POSITIONS.__getitem__)}
MENUS = {name: menu for name, rule in _OFFERED.items() if (menu := _menu(rule))}


def preset_groups() -> dict[str, list[Preset]]:
    return {title: [PRESETS[name] for name in names] for title, names in _GROUPS.items()}


def own_rules(rules: Rules, preset: str | None) -> bool:
    """Whether the edition's name leaves something about these rules unsaid."""
    return rules != (PRESETS[preset].rules if preset in PRESETS else Rules())


def rule_names(rules: Rules) -> str:
    in_force = rules_in_force(rules)
    names = [
        _named(RULES[name], getattr(rules, name))
        for name in (*SWITCH_LABELS, *MENUS)
        if name in in_force
    ]
    return ", ".join(names).lower() or "no extra rules"


def _named(rule: Rule, value: Any) -> str:
    match rule.values:
        case OneOf(labels=labels):
            return labels[value]
        case WholeRange(noun=noun):
            return counted(value, noun)
    return rule.label


def reminder(rules: Rules, preset: str | None) -> str | None:
    """One line on the mode, for the start of a round."""
    if rules == Rules():
        return None
    if preset is None or own_rules(rules, preset):
        return f"This round has {rule_names(rules)}."
    return PRESETS[preset].description

"""Rules as the pages offer and name them."""

from readon.game.presets import PRESETS, Preset
from readon.game.rules import Rules
from readon.web.views.wording import counted

PLAY_PRESET = "tells"  # Behind the Play button, once the first edition has been played.
PLAIN_PRESETS = ("standard", "diminishing")  # Those that a mix of rules can be laid over.
SWITCH_LABELS = {
    "tells": "Tells",
    "paced": "Live wire",
    "skimming": "Skimming",
    "judge_by_text": "Hidden points",
    "hidden_lengths": "Hidden lengths",
    "noisy_hints": "Noisy hints",
    "richer_hints": "Sources",
    "advice": "Advice",
}
SECTION_LABELS = {"grouped": "Sections", "recommended": "Recommended order"}
FEATURED = (PLAY_PRESET, "paced", "surfing")
_GROUPS = {
    "The plain game": ("first", *PLAIN_PRESETS),
    "More ways to read": ("bookmarks", "skimming"),
    "Less to go on": ("judge-by-text", "hidden-lengths", "noisy-hints"),
    "More to go on": ("sections", "recommended", "richer-hints", "advice"),
}


def preset_groups() -> dict[str, list[Preset]]:
    return {title: [PRESETS[name] for name in names] for title, names in _GROUPS.items()}


def own_rules(rules: Rules, preset: str | None) -> bool:
    """Whether the edition's name leaves something about these rules unsaid."""
    return rules != (PRESETS[preset].rules if preset in PRESETS else Rules())


def rule_names(rules: Rules) -> str:
    names = [label for name, label in SWITCH_LABELS.items() if getattr(rules, name)]
    if rules.sections:
        names.append(SECTION_LABELS[rules.sections])
    if rules.bookmarks:
        names.append(counted(rules.bookmarks, "bookmark"))
    return ", ".join(names).lower() or "no extra rules"


def reminder(rules: Rules, preset: str | None) -> str | None:
    """One line on the mode, for the start of a round."""
    if rules == Rules():
        return None
    if preset is None or own_rules(rules, preset):
        return f"This round has {rule_names(rules)}."
    return PRESETS[preset].description

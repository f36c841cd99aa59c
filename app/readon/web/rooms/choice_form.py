"""The form in which a host chooses what a room plays."""

from typing import Self

from pydantic import BaseModel, Field

from readon.errors import InputError, quoted
from readon.game.presets import PRESETS
from readon.game.rules import RULES
from readon.play.collections.catalogue import CollectionSummary
from readon.play.games.dealing import DEFAULT_PRESET
from readon.play.games.puzzles import PUZZLES
from readon.play.rooms.choice import RoundChoice
from readon.web.views.editions import MENUS, SWITCH_LABELS, own_rules, rule_names
from readon.web.views.wording import counted

_SECONDS = (60, 120, 180, 300, 480, 600, 900, 1_800)
# The round's own time takes the place of that rule.
ROOM_MENUS = {name: menu for name, menu in MENUS.items() if name != "time_limit_s"}


class ChoiceForm(BaseModel):
    edition: str = f"preset:{DEFAULT_PRESET}"  # Or "collection:NAME".
    seconds: str = ""
    rule: list[str] = Field(default_factory=list)  # A switch's name, or a menu's "NAME=VALUE".

    @classmethod
    def of(cls, choice: RoundChoice) -> Self:
        edition = f"preset:{choice.preset or DEFAULT_PRESET}"
        return cls(
            edition=f"collection:{choice.collection}" if choice.collection else edition,
            seconds=str(choice.seconds or ""),
            rule=[
                name if on is True else f"{name}={on}" for name, on in choice.rules.items() if on
            ],
        )

    def choice(self) -> RoundChoice:
        kind, _colon, name = self.edition.partition(":")
        rules = dict(_rule(each) for each in self.rule if each)
        seconds = _whole(self.seconds, "the time") if self.seconds else None
        if kind == "collection":
            return RoundChoice(None, name, rules, seconds)
        return RoundChoice(name, None, rules, seconds)

    def options(self, collections: list[CollectionSummary]) -> dict[str, object]:
        """What its template offers."""
        times = {str(each): duration(each) for each in _SECONDS}
        if self.seconds.isdecimal() and len(self.seconds) < 6:  # One that was set through the API.
            times.setdefault(self.seconds, duration(int(self.seconds)))
        editions = {
            "Made-up stories, in English": {
                f"preset:{name}": preset.title for name, preset in PRESETS.items()
            },
            "Real articles": {f"collection:{each.name}": each.name for each in collections},
        }
        return {
            "editions": editions,
            "times": times,
            "switches": SWITCH_LABELS,
            "menus": ROOM_MENUS,
        }


def _rule(sent: str) -> tuple[str, object]:
    name, has_value, value = sent.partition("=")
    if has_value and name in RULES and RULES[name].values.type == "integer":
        return name, _whole(value, name)
    return name, value if has_value else True


def _whole(typed: str, what: str) -> int:
    if not (typed.isdecimal() and len(typed) < 10):
        raise InputError(f"{what} must be a whole number, not {quoted(typed)}")
    return int(typed)


def duration(seconds: int) -> str:
    return counted(seconds, "second") if seconds % 60 else counted(seconds // 60, "minute")


def edition_title(preset: str | None, collection: str | None) -> str:
    preset = preset or DEFAULT_PRESET
    return collection or (PUZZLES[preset].title if preset in PUZZLES else PRESETS[preset].title)


def described(choice: RoundChoice) -> str:
    """As "Standard, with bookmarks · 5 minutes"."""
    title, rules = edition_title(choice.preset, choice.collection), choice.rules_in_full
    if own_rules(rules, choice.preset):
        title += f", with {rule_names(rules)}"
    return f"{title} · {duration(choice.seconds_in_full)}"

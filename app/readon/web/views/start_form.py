"""The form that starts a game: a Play button's hidden fields, or a mix of rules."""

import json
from typing import TYPE_CHECKING, Any

from pydantic import BaseModel, Field, create_model

from readon.errors import InputError, quoted
from readon.game.presets import PRESETS, SKILL_PRESETS
from readon.game.rules import RULES, Rules, dump_rules, parse_rules
from readon.play.games.dealing import DEFAULT_PRESET, NewGame
from readon.play.results.result import GameSummary
from readon.web.views.editions import MENUS, PLAY_PRESET, own_rules
from readon.web.views.tips import TEACHING_PRESET

# A field for each rule that “Mix your own” offers as a list.
_MENU_FIELDS: dict[str, Any] = {
    name: (int, 0) if RULES[name].values.type == "integer" else (str, "") for name in MENUS
}
if TYPE_CHECKING:
    _Menus = BaseModel
else:
    _Menus = create_model("Menus", **_MENU_FIELDS)


class StartForm(_Menus):
    preset: str = ""
    collection: str = ""
    seed: str = ""
    rules: str = Field(
        default="", max_length=500
    )  # A JSON object, laid over the edition's own rules.
    ask_first: bool = False  # Before closing a ranked game. Pages send it, and programs need not.
    close: str = ""  # The id of the ranked game that the player has agreed to close.
    # Only “Mix your own” sends the rest.
    edition: str = ""  # "preset:NAME" or "collection:NAME".
    rule: list[str] = Field(default_factory=list)

    def wanted(self) -> NewGame:
        seed = self.seed or None
        if not self.edition:
            return NewGame(self.preset or None, self.collection or None, seed, rules=self._rules())
        rules: dict[str, object] = dict.fromkeys(self.rule, True)
        for menu in MENUS:
            chosen = getattr(self, menu)
            rules[menu] = None if chosen == "" else chosen
        kind, _, name = self.edition.partition(":")
        if kind == "collection":
            return NewGame(collection=name, seed=seed, rules=rules)
        return NewGame(preset=name, seed=seed, rules=rules)

    def fields_to_resend(self) -> list[tuple[str, object]]:
        """Those that say which game is wanted."""
        given = self.model_dump(exclude_defaults=True, exclude={"ask_first", "close", "rule"})
        return [*given.items(), *(("rule", name) for name in self.rule)]

    def _rules(self) -> dict[str, object] | None:
        if not self.rules:
            return None
        try:
            rules: dict[str, object] = json.loads(self.rules)
        except ValueError:
            raise InputError(f"rules must be JSON, not {quoted(self.rules)}") from None
        parse_rules(rules)
        return rules


def same_again(game: GameSummary) -> dict[str, str]:
    """The form fields of Play again. After the first edition comes a whole round."""
    if game.collection is not None:
        fields = {"collection": game.collection}
    elif game.preset not in (None, TEACHING_PRESET):
        fields = {"preset": str(game.preset)}
    else:
        fields = {"preset": PLAY_PRESET if game.rules == Rules() else DEFAULT_PRESET}
    if own_rules(game.rules, game.preset):
        fields["rules"] = json.dumps(dump_rules(game.rules))
    return fields


def ranked_edition(fields: dict[str, str]) -> str | None:
    """The title of the edition, if these fields of Play again start a ranked game."""
    preset = fields.get("preset", "")
    return PRESETS[preset].title if preset in SKILL_PRESETS and "rules" not in fields else None

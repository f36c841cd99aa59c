"""What a public export changes, so that it is fit to share."""

import hmac
import secrets
from collections.abc import Sequence

from readon.store.tables import Participant
from readon.studies.design.questions import QUESTION_TYPES
from readon.studies.export.game_rows import Cells

_MOMENTS = ("consent_ms", "started_ms", "ended_ms", "at_ms")


class Disguise:
    """Drawn afresh for each export, and stored nowhere."""

    def __init__(self) -> None:
        self._key = secrets.token_bytes(32)

    def renamed(self, people: Sequence[Participant]) -> list[tuple[str, Participant]]:
        """In a random order, since the order of arrival can be matched with a platform's log."""
        shuffled = secrets.SystemRandom().sample(people, len(people))
        width = len(str(len(people)))
        return [(f"p{number:0{width}}", person) for number, person in enumerate(shuffled, 1)]

    def apply(self, person: Participant, tables: dict[str, list[Cells]]) -> None:
        for rows in tables.values():
            for row in rows:
                for name in _MOMENTS:
                    if row.get(name) is not None:
                        row[name] -= person.consent_ms
        # A platform's records hold the bonus, so it would point at a person.
        tables["participants"][0] |= {"consent_time": None, "bonus": None}
        imported = {game["game"] for game in tables["games"] if game["collection"]}
        rounds = {game["round"] for game in tables["games"] if game["collection"]}
        for game in tables["games"]:
            game |= {name: self.alias(name, game[name]) for name in ("feed", "collection")}
        for article in tables["articles"]:
            if article["game"] in imported:
                article |= dict.fromkeys(("headline", "text", "url", "teaser", "image_alt"))
                article |= {n: self.alias(n, article[n]) for n in ("section", "source", "image")}
        for move in tables["moves"]:
            if move["game"] in imported:
                move["section"] = self.alias("section", move.get("section"))
        for answer in tables["answers"]:
            if QUESTION_TYPES[answer["type"]].is_free_text:
                answer["value"] = None
            elif answer["stage"] in ("recall", "briefing") and answer["round"] in rounds:
                answer |= {"value": None, "value_number": None}  # It may quote the article.

    def alias(self, kind: str, name: str | None) -> str | None:
        if not name:
            return None
        return f"{kind}-{hmac.digest(self._key, f'{kind} {name}'.encode(), 'sha256').hex()[:16]}"

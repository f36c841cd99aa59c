"""What a page shows that its text cannot hold, and how the researcher is told."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from readon.content.importing import markup
from readon.content.importing.notation.elements import texts_before

_NAMED_LOSSES = 10


@dataclass(frozen=True, slots=True)
class Loss:
    """Something that a reader of the page sees, and that its text cannot hold."""

    what: str
    after: str  # The words before it.
    unless_kept: tuple[str, ...] = ()  # Pieces of it, where it may reach the text after all.

    def is_missing_from(self, text: str) -> bool:
        return not self.unless_kept or any(piece not in text for piece in self.unless_kept)


def notes(losses: Iterable[Loss]) -> tuple[str, ...]:
    lines = [
        f"{each.what} was left out " + (f"after “{each.after}”" if each.after else "at the start")
        for each in dict.fromkeys(losses)
    ]
    if len(lines) > _NAMED_LOSSES + 1:
        lines[_NAMED_LOSSES:] = [f"{len(lines) - _NAMED_LOSSES:,} later parts were left out too"]
    return tuple(lines)


def loss_of(what: str, element: Any) -> list[Loss]:
    """A loss, unless it lies in what is left out anyway."""
    around = list(element.iterancestors())
    if markup.is_marked_as_aside(element) or around[-1:] != [element.getroottree().getroot()]:
        return []
    if any(each.tag in markup.NOT_PROSE or markup.is_marked_as_aside(each) for each in around):
        return []
    words = next((text for text in map(markup.plain, texts_before(element)) if text), "")
    return [Loss(what, words if len(words) <= 40 else words[-40:].split(" ", 1)[-1])]

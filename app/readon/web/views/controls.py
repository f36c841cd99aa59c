"""The buttons of a turn. Each keeps its id and place through a game; only its meaning changes."""

from typing import NamedTuple

from readon.game.moves import Move
from readon.game.observation import Observation
from readon.language import _, current_language, percent

CLOSE = "close"  # Sent in place of a move, to leave a finished game for its result.
START = "start"  # Sent in place of a move, to start the clock of a timed game.
# Each arrow points at its button.
_SKIP_KEYS = {"ltr": "S ArrowLeft", "rtl": "S ArrowRight"}
_READ_KEYS = {"ltr": "R ArrowRight", "rtl": "R ArrowLeft"}


class Control(NamedTuple):
    id: str
    move: str
    label: str
    keys: str  # Names as in KeyboardEvent.key. The first is a letter, shown on the button.
    enabled: bool = True
    primary: bool = False


def controls_for(seen: Observation, closing: str) -> tuple[Control, ...]:
    return _leave(seen, closing), _read(seen)


def start_controls() -> tuple[Control, ...]:
    return (
        Control(
            "skip", Move.SKIP, _("Skip"), _SKIP_KEYS[current_language().direction], enabled=False
        ),
        Control("read", START, _("Start"), _READ_KEYS[current_language().direction], primary=True),
    )


def extra_controls_for(seen: Observation) -> tuple[Control, ...]:
    """The moves that rules add. They have a row of their own, so that the other two stay put."""
    extras = []
    if seen.rules.bookmarks:
        label = _("Keep bookmark") if seen.resumed else _("Bookmark")
        extras.append(Control("bookmark", Move.BOOKMARK, label, "B", Move.BOOKMARK in seen.legal))
    if seen.rules.skimming:
        label = _("Skim for %(share)s", share=percent(seen.rules.skim_fraction))
        extras.append(Control("skim", Move.SKIM, label, "K", Move.SKIM in seen.legal))
    return tuple(extras)


def _leave(seen: Observation, closing: str) -> Control:
    keys, can_read = _SKIP_KEYS[current_language().direction], Move.READ in seen.legal
    if seen.over:
        return Control("skip", CLOSE, _(closing), keys, primary=True)
    if seen.article is None:
        return Control("skip", Move.SKIP, _("Skip"), keys, enabled=False)
    if seen.resumed:
        label = _("Back to the feed") if seen.position < seen.articles else _("Leave story")
    else:
        label = _("Skip") if can_read else _("Next story")
    return Control("skip", Move.SKIP, label, keys, primary=not can_read)


def _read(seen: Observation) -> Control:
    # Not in Skip's place, where one press too many would throw the bookmarks away.
    if Move.FINISH in seen.legal:
        return Control("read", Move.FINISH, _("Finish"), "F")
    label, can_read = _("Read"), Move.READ in seen.legal
    if seen.article and seen.article.chunks:
        label = _("Skim on") if seen.article.skimming else _("Read on")
    return Control(
        "read",
        Move.READ,
        label,
        _READ_KEYS[current_language().direction],
        enabled=can_read,
        primary=can_read,
    )

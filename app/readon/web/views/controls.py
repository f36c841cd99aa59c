"""The buttons of a turn. Each keeps its id and place through a game; only its meaning changes."""

from typing import NamedTuple

from readon.game.moves import Move
from readon.game.observation import Observation
from readon.language import marked

CLOSE = "close"  # Sent in place of a move, to leave a finished game for its result.
START = "start"  # Sent in place of a move, to start the clock of a timed game.
_SKIP_KEYS, _READ_KEYS = "S ArrowLeft", "R ArrowRight"  # The template mirrors the arrows.


class Control(NamedTuple):
    id: str
    move: str
    label: str  # A message. The memoised template translates it, so that no move pays for that.
    keys: str  # Names as in KeyboardEvent.key. The first is a letter, shown on the button.
    enabled: bool = True
    primary: bool = False
    share: float = 0  # For the label.


def controls_for(seen: Observation, closing: str) -> tuple[Control, ...]:
    return _leave(seen, closing), _read(seen)


def start_controls() -> tuple[Control, ...]:
    return (
        Control("skip", Move.SKIP, marked("Skip"), _SKIP_KEYS, enabled=False),
        Control("read", START, marked("Start"), _READ_KEYS, primary=True),
    )


def extra_controls_for(seen: Observation) -> tuple[Control, ...]:
    """The moves that rules add. They have a row of their own, so that the other two stay put."""
    extras = []
    if seen.rules.bookmarks:
        label = marked("Keep bookmark") if seen.resumed else marked("Bookmark")
        extras.append(Control("bookmark", Move.BOOKMARK, label, "B", Move.BOOKMARK in seen.legal))
    if seen.rules.skimming:
        label = marked("Skim for %(share)s")
        share = seen.rules.skim_fraction
        extras.append(Control("skim", Move.SKIM, label, "K", Move.SKIM in seen.legal, share=share))
    return tuple(extras)


def _leave(seen: Observation, closing: str) -> Control:
    keys, can_read = _SKIP_KEYS, Move.READ in seen.legal
    if seen.over:
        return Control("skip", CLOSE, closing, keys, primary=True)
    if seen.article is None:
        return Control("skip", Move.SKIP, marked("Skip"), keys, enabled=False)
    if seen.resumed:
        label = (
            marked("Back to the feed") if seen.position < seen.articles else marked("Leave story")
        )
    else:
        label = marked("Skip") if can_read else marked("Next story")
    return Control("skip", Move.SKIP, label, keys, primary=not can_read)


def _read(seen: Observation) -> Control:
    # Not in Skip's place, where one press too many would throw the bookmarks away.
    if Move.FINISH in seen.legal:
        return Control("read", Move.FINISH, marked("Finish"), "F")
    label, can_read = marked("Read"), Move.READ in seen.legal
    if seen.article and seen.article.chunks:
        label = marked("Skim on") if seen.article.skimming else marked("Read on")
    return Control(
        "read",
        Move.READ,
        label,
        _READ_KEYS,
        enabled=can_read,
        primary=can_read,
    )

"""The buttons of a turn. Each keeps its id and place through a game; only its meaning changes."""

from typing import NamedTuple

from readon.game.moves import Move
from readon.game.observation import Observation

CLOSE = "close"  # Sent in place of a move, to leave a finished game for its result.
START = "start"  # Sent in place of a move, to start the clock of a timed game.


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
        Control("skip", Move.SKIP, "Skip", "S ArrowLeft", enabled=False),
        Control("read", START, "Start", "R ArrowRight", primary=True),
    )


def extra_controls_for(seen: Observation) -> tuple[Control, ...]:
    """The moves that rules add. They have a row of their own, so that the other two stay put."""
    extras = []
    if seen.rules.bookmarks:
        label = "Keep bookmark" if seen.resumed else "Bookmark"
        extras.append(Control("bookmark", Move.BOOKMARK, label, "B", Move.BOOKMARK in seen.legal))
    if seen.rules.skimming:
        label = f"Skim for {seen.rules.skim_fraction:.0%}"
        extras.append(Control("skim", Move.SKIM, label, "K", Move.SKIM in seen.legal))
    return tuple(extras)


def _leave(seen: Observation, closing: str) -> Control:
    keys, can_read = "S ArrowLeft", Move.READ in seen.legal
    if seen.over:
        return Control("skip", CLOSE, closing, keys, primary=True)
    if seen.article is None:
        return Control("skip", Move.SKIP, "Skip", keys, enabled=False)
    if seen.resumed:
        label = "Back to the feed" if seen.position < seen.articles else "Leave story"
    else:
        label = "Skip" if can_read else "Next story"
    return Control("skip", Move.SKIP, label, keys, primary=not can_read)


def _read(seen: Observation) -> Control:
    # Not in Skip's place, where one press too many would throw the bookmarks away.
    if Move.FINISH in seen.legal:
        return Control("read", Move.FINISH, "Finish", "F")
    label, can_read = "Read", Move.READ in seen.legal
    if seen.article and seen.article.chunks:
        label = "Skim on" if seen.article.skimming else "Read on"
    return Control("read", Move.READ, label, "R ArrowRight", enabled=can_read, primary=can_read)

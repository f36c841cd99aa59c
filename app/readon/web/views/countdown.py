"""The parts of a turn that a time limit adds."""

from markupsafe import Markup

from readon.game.presets import BRIEFING
from readon.play.clock import Clock
from readon.play.games.turns import Turn
from readon.web.views.controls import controls_for, start_controls
from readon.web.views.rendering import macro


def turn_without_story(turn: Turn, closing: str, notice: str) -> Markup:
    """Before the clock starts, or after the time has run out."""
    controls = start_controls() if turn.awaits_start else controls_for(turn.seen, closing)
    return macro("game/_timed_turn.html", "fields")(turn, controls, notice, turn.preset == BRIEFING)


def with_time_left(fields: Markup, turn: Turn, clock: Clock) -> Markup:
    """Every answer sets the page's countdown right. The field has no name, so is not sent back."""
    if turn.deadline_ms is None:
        return fields
    return fields + Markup('<input id="ends-in" type="hidden" value="{}">').format(
        turn.ends_in_ms(clock())
    )

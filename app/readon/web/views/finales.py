"""How a game's page ends: at the result or, in a Briefing, at the questions."""

from collections.abc import Container

from readon.game.presets import BRIEFING
from readon.play.briefing.last_turn import veiled
from readon.play.games.turns import Turn

_LAST_READ = "last-read"


class Finale:
    """The last turn stays on view, with a button that leads on."""

    def shown(self, turn: Turn) -> Turn:
        return turn

    def closing(self, usual: str) -> str:
        """That button's label, outside a study."""
        return usual

    def query_after_move(self, turn: Turn, usual: str) -> str:
        """For a browser without scripts, which is sent back to the game's page."""
        return usual

    def address_instead(self, turn: Turn, query: Container[str]) -> str | None:
        """Where to go if the game's page is not to be shown."""
        return None


class _BeforeQuestions(Finale):
    """The last paragraph is shown only in answer to the move that paid for it."""

    def shown(self, turn: Turn) -> Turn:
        return veiled(turn)

    def closing(self, usual: str) -> str:
        return "Questions"

    def query_after_move(self, turn: Turn, usual: str) -> str:
        return f"?{_LAST_READ}" if turn.seen.over else usual

    def address_instead(self, turn: Turn, query: Container[str]) -> str | None:
        return f"/games/{turn.id}/questions" if turn.seen.over and _LAST_READ not in query else None


_USUAL, _BEFORE_QUESTIONS = Finale(), _BeforeQuestions()


def finale_of(turn: Turn) -> Finale:
    return _BEFORE_QUESTIONS if turn.preset == BRIEFING else _USUAL

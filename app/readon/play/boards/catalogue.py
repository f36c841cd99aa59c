"""Which boards there are."""

from dataclasses import dataclass

from readon.errors import NotFound, quoted
from readon.game.presets import PRESETS, SKILL_PRESETS


@dataclass(frozen=True)
class Board:
    preset: str | None  # None for the daily round.
    bots: bool

    @property
    def name(self) -> str:
        return (f"skill-{self.preset}" if self.preset else "daily") + "-bots" * self.bots

    @property
    def edition(self) -> str:
        return PRESETS[self.preset].title if self.preset else "Daily"

    @property
    def title(self) -> str:
        title = f"Skill: {self.edition}" if self.preset else "The daily round"
        return title + ", for bots" * self.bots

    @property
    def twin(self) -> "Board":
        """The bots' board for the people's, and the other way round."""
        return Board(self.preset, not self.bots)

    def key(self, day: str | None) -> str:
        return self.name if self.preset else f"{self.name}/{day}"


BOARDS = {
    board.name: board
    for board in (Board(p, bots) for bots in (False, True) for p in (None, *SKILL_PRESETS))
}
_SHORT_NAMES = {"skill": "skill-standard", "skill-bots": "skill-standard-bots"}


def find_board(name: str) -> Board:
    if (board := BOARDS.get(_SHORT_NAMES.get(name, name))) is None:
        raise NotFound(f"There is no board {quoted(name)}; choose from {', '.join(BOARDS)}.")
    return board


def board_of_key(key: str) -> Board:
    return BOARDS[key.partition("/")[0]]

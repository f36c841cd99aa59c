"""Which boards there are."""

from dataclasses import dataclass, replace

from readon.errors import NotFound, quoted
from readon.game.presets import PRESETS, SKILL_PRESETS


@dataclass(frozen=True)
class Board:
    preset: str | None  # None for the daily round.
    bots: bool
    collection: str | None = None  # Of a daily on real news.

    @property
    def name(self) -> str:
        return (f"skill-{self.preset}" if self.preset else "daily") + "-bots" * self.bots

    @property
    def edition(self) -> str:
        return PRESETS[self.preset].title if self.preset else self.collection or "Daily"

    @property
    def title(self) -> str:
        title = f"Skill: {self.edition}" if self.preset else "The daily round"
        title += f" on {self.collection}" if self.collection else ""
        return title + ", for bots" * self.bots

    @property
    def twin(self) -> "Board":
        """The bots' board for the people's, and the other way round."""
        return replace(self, bots=not self.bots)

    def key(self, day: str | None) -> str:
        if self.preset:
            return self.name
        return f"{self.name}/{day}" + (f"/{self.collection}" if self.collection else "")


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
    name, _, day_and_more = key.partition("/")
    return replace(BOARDS[name], collection=day_and_more.partition("/")[2] or None)

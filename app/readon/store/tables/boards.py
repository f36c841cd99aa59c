"""The boards' tables. They are written when a game ends, so that no page has to scan games.

A `board` is a board's name, and for a daily one also its day: "daily/2026-03-01".
A collection's daily adds its name: "daily/2026-03-01/preprints".
"""

from sqlalchemy import BigInteger, Double, Index
from sqlmodel import Field, SQLModel

from readon.store.tables.daily import FICTION


class BoardEntry(SQLModel, table=True):
    """A finished ranked game."""

    __tablename__ = "board_entry"
    __table_args__ = (
        Index("board_entry_by_board", "player_id", "board", "game_id"),
        Index("board_entry_by_player", "player_id", "game_id"),
        Index("board_entry_by_status", "status", "game_id"),
    )

    game_id: int = Field(foreign_key="game.id", primary_key=True)
    board: str = Field(primary_key=True)
    player_id: int = Field(foreign_key="player.id")
    score: float = Field(sa_type=Double)
    adjusted: float | None = Field(default=None, sa_type=Double)
    flawless: bool | None = None  # No regret at all. None for a bot, or without an exact coach.
    status: str = "listed"  # Or "held", or "hidden".
    reason: str | None = None  # Why it was held. It stays after a release.


class BoardRow(SQLModel, table=True):
    """A player on a board."""

    __tablename__ = "board_row"
    __table_args__ = (Index("board_row_in_order", "board", "hundredths", "place"),)

    player_id: int = Field(foreign_key="player.id", primary_key=True)
    board: str = Field(primary_key=True)
    hundredths: int  # The one number that is both ranked and shown.
    place: int = 0  # Among equals, from 0 and without gaps, so that any page is one index seek.
    games: int = 1
    adjusted: float | None = Field(default=None, sa_type=Double)
    margin: float | None = Field(default=None, sa_type=Double)


class BoardTally(SQLModel, table=True):
    """How many rows have each score. Ranks and the distribution come from here."""

    __tablename__ = "board_tally"

    board: str = Field(primary_key=True)
    hundredths: int = Field(primary_key=True)
    players: int


class BoardMark(SQLModel, table=True):
    """An algorithm's score on a day's feed."""

    __tablename__ = "board_mark"

    day: str = Field(primary_key=True)
    name: str = Field(primary_key=True)
    collection: str = Field(default=FICTION, primary_key=True)
    label: str
    hundredths: int


class OpenGame(SQLModel, table=True):
    """A ranked game, or a timed one whose clock runs, that has not ended."""

    __tablename__ = "open_game"

    game_id: int = Field(foreign_key="game.id", primary_key=True)
    player_id: int = Field(foreign_key="player.id", index=True)
    skill: bool
    # When to look at it again. Moves do not renew this, so that they stay one insert each.
    due_ms: int = Field(sa_type=BigInteger, index=True)

"""Live rooms, their members and their rounds."""

from enum import StrEnum
from typing import Any

from sqlalchemy import JSON, BigInteger, Double, UniqueConstraint
from sqlmodel import Column, Field, SQLModel

from readon.store.tables.columns import EnumText


class Room(SQLModel, table=True):
    # Secret, and never used again. The QR code carries it, to show that the code is no guess.
    key: str = Field(primary_key=True)
    code: str = Field(unique=True)  # Short, and free for another room once this one is gone.
    host_id: int | None = Field(foreign_key="player.id", index=True)  # None once they are deleted.
    group_code: str | None = Field(
        default=None, foreign_key="player_group.code", ondelete="SET NULL", index=True
    )
    language: str | None = None  # Of the players' pages. None leaves it to each browser.
    preset: str | None = None  # These four are for the next round.
    collection: str | None = None
    rules: dict[str, Any] = Field(sa_type=JSON)  # Only those laid over the edition's own.
    seconds: int | None = None
    locked: bool = False
    revision: int = 0  # Counts every change to the room, its members or its rounds.
    created_ms: int = Field(sa_type=BigInteger)
    expires_ms: int = Field(sa_type=BigInteger, index=True)


class Presence(StrEnum):
    IN = "in"
    LEFT = "left"
    REMOVED = "removed"  # Only the host can undo it.


class RoomMember(SQLModel, table=True):
    __tablename__ = "room_member"
    __table_args__ = (UniqueConstraint("room_key", "player_id"),)

    id: int = Field(default=None, primary_key=True)
    room_key: str = Field(foreign_key="room.key")
    player_id: int = Field(foreign_key="player.id", index=True)
    name: str
    named_by_host: bool = False  # Then the member cannot change it.
    presence: Presence = Field(sa_column=Column(EnumText(Presence), nullable=False))
    joined_ms: int = Field(sa_type=BigInteger)


class RoomRound(SQLModel, table=True):
    """It runs for as long as one of its games does, so its end is not stored."""

    __tablename__ = "room_round"
    __table_args__ = (UniqueConstraint("room_key", "number"),)

    id: int = Field(default=None, primary_key=True)
    room_key: str = Field(foreign_key="room.key")
    number: int  # From 1.
    preset: str | None = None
    collection: str | None = None
    topics: str  # Of its generated stories, between spaces. The next round avoids them.
    optimum: float = Field(sa_type=Double)
    rivals: list[dict[str, Any]] = Field(sa_type=JSON)
    started_ms: int = Field(sa_type=BigInteger)
    deadline_ms: int = Field(sa_type=BigInteger)


class RoomGame(SQLModel, table=True):
    __tablename__ = "room_game"

    game_id: int = Field(foreign_key="game.id", primary_key=True)
    round_id: int = Field(foreign_key="room_round.id", index=True)
    # None after two members were merged into one player. The game stays sealed with its round.
    member_id: int | None = Field(foreign_key="room_member.id", index=True)

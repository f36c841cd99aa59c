"""Games, with their feeds, moves and streams."""

from typing import Any

from sqlalchemy import JSON, BigInteger, Double, Index
from sqlmodel import Column, Field, Relationship, SQLModel

from readon.game.kinds import Actor, Origin
from readon.game.presets import BRIEFING
from readon.store.tables.columns import EnumText


class StoredFeed(SQLModel, table=True):
    """Immutable, and keyed by its content."""

    __tablename__ = "feed"

    key: str = Field(primary_key=True)
    numbers: str  # A feed file without text.
    text: bytes  # Its articles' text fields, as zlib-compressed JSON.
    topics: str | None = None  # Of generated stories, between spaces. Not part of the key.


class StoredStream(SQLModel, table=True):
    """A stretch of time in which a paced game's clock ran. The gaps between them are its pauses."""

    __tablename__ = "stream"

    id: str = Field(primary_key=True)
    game_id: int = Field(foreign_key="game.id", index=True)
    attached_ms: int = Field(sa_type=BigInteger)
    until_ms: int = Field(sa_type=BigInteger)  # Renewed while attached, so a crash leaves it true.
    cause: str | None = None  # Of its end. None while attached, and after a crash.


class Game(SQLModel, table=True):
    __table_args__ = (Index("game_by_player", "player_id", "id"), Index("game_by_feed", "feed_key"))

    # Counts up, so that the moves of running games share a few pages of the file.
    id: int = Field(default=None, primary_key=True)
    code: str = Field(unique=True)  # The id that the outside sees.
    player_id: int = Field(foreign_key="player.id")
    feed_key: str = Field(foreign_key="feed.key")
    rules: dict[str, Any] = Field(sa_type=JSON)
    origin: Origin = Field(sa_column=Column(EnumText(Origin), nullable=False))
    preset: str | None = None
    collection: str | None = None
    started_ms: int = Field(sa_type=BigInteger)
    ended_ms: int | None = Field(default=None, sa_type=BigInteger)
    score: float | None = Field(default=None, sa_type=Double)
    optimum: float | None = Field(default=None, sa_type=Double)
    rivals: dict[str, float] | None = Field(default=None, sa_column=Column(JSON(none_as_null=True)))
    # A chunk's reading time is the next move's decision time, and the last chunk has no next move.
    last_chunk_ms: int | None = None
    last_chunk_hidden_ms: int | None = None
    last_chunk_device: str | None = None
    coaching_key: str | None = None  # None for a preset's own chain, or where there is no coach.
    coach: str | None = None  # Set at the end, as are `expected` and `adjusted`.
    expected: float | None = Field(default=None, sa_type=Double)
    adjusted: float | None = Field(default=None, sa_type=Double)
    day: str | None = None  # The UTC date, if the feed is a daily round's.
    ranked: bool = False
    bot: bool = False  # Started, or moved at least once, through the JSON API.
    kept: float | None = Field(default=None, sa_type=Double)  # Of a Briefing, once it is answered.
    # Under a time limit. None until the clock starts, which also moves `started_ms` up.
    deadline_ms: int | None = Field(default=None, sa_type=BigInteger)
    # How long turn `away_seq` has been out of sight, and since when if it still is.
    away_seq: int | None = None
    away_ms: int | None = None
    away_since_ms: int | None = Field(default=None, sa_type=BigInteger)
    streams: list[StoredStream] = Relationship(
        sa_relationship_kwargs={
            "lazy": "selectin",
            "order_by": "(StoredStream.attached_ms, StoredStream.until_ms)",
        }
    )

    @property
    def is_briefing(self) -> bool:
        return self.preset == BRIEFING

    @property
    def awaits_answers(self) -> bool:
        """Until its questions are answered, a Briefing shows neither its text nor its points."""
        return self.is_briefing and self.ended_ms is not None and self.kept is None

    @property
    def final_score(self) -> float | None:
        """What a challenge is decided by, or None while that is open."""
        return self.kept if self.is_briefing else self.score


class StoredMove(SQLModel, table=True):
    """Only ever appended."""

    __tablename__ = "move"

    game_id: int = Field(foreign_key="game.id", primary_key=True)
    seq: int = Field(primary_key=True)
    kind: str
    argument: int | None = None
    actor: Actor = Field(sa_column=Column(EnumText(Actor), nullable=False))
    at_ms: int = Field(sa_type=BigInteger)
    # As the browser reports them.
    decision_ms: int | None = None
    hidden_ms: int | None = None
    device: str | None = None


class StoredCoaching(SQLModel, table=True):
    """Immutable, and keyed by its content."""

    __tablename__ = "coaching"

    key: str = Field(primary_key=True)
    text: str


class SimulatedRival(SQLModel, table=True):
    __tablename__ = "simulated_rival"

    feed_key: str = Field(foreign_key="feed.key", primary_key=True)
    rules: str = Field(primary_key=True)
    name: str = Field(primary_key=True)
    result: dict[str, Any] = Field(sa_type=JSON)

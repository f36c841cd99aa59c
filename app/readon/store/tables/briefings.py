"""The questions of a Briefing."""

from typing import Any

from sqlalchemy import JSON
from sqlmodel import Column, Field, SQLModel


class StoredBriefing(SQLModel, table=True):
    """Written with its game, since a feed's stories are never written again from a seed."""

    __tablename__ = "briefing"

    game_id: int = Field(foreign_key="game.id", primary_key=True)
    possible: list[dict[str, Any]] = Field(sa_type=JSON)  # On the whole feed.
    # Set with the game's last move.
    asked: list[dict[str, Any]] | None = Field(
        default=None, sa_column=Column(JSON(none_as_null=True))
    )
    # An option's index for each question asked, or null for "I don't know".
    answers: list[int | None] | None = Field(
        default=None, sa_column=Column(JSON(none_as_null=True))
    )

"""The daily rounds. A `collection` is a collection's name, or FICTION."""

from typing import Any

from sqlalchemy import JSON
from sqlmodel import Column, Field, SQLModel

FICTION = ""  # Part of a key, which cannot be null.


class DailySecret(SQLModel, table=True):
    """One row. Whoever reads it can work out every daily round to come."""

    __tablename__ = "daily_secret"

    id: int = Field(default=1, primary_key=True)
    secret: str
    first_day: str  # When it was made.


class DailyRound(SQLModel, table=True):
    """Immutable, so that a later release cannot change a day."""

    __tablename__ = "daily_round"

    day: str = Field(primary_key=True)
    collection: str = Field(default=FICTION, primary_key=True)
    title: str
    description: str
    feed_key: str = Field(foreign_key="feed.key")
    rules: dict[str, Any] = Field(sa_type=JSON)
    coaching: str
    questions: list[list[dict[str, Any]]] = Field(sa_type=JSON)  # By article.


class DailyAttempt(SQLModel, table=True):
    """The one game of a player's day that ranks."""

    __tablename__ = "daily_attempt"

    player_id: int = Field(foreign_key="player.id", primary_key=True)
    day: str = Field(primary_key=True)
    collection: str = Field(default=FICTION, primary_key=True)
    game_id: int = Field(foreign_key="game.id", unique=True)
    answers: list[int] | None = Field(default=None, sa_column=Column(JSON(none_as_null=True)))
    badge: bool = False


class DailyCollection(SQLModel, table=True):
    """A collection that has been given a daily round. It shows none while it is private."""

    __tablename__ = "daily_collection"

    name: str = Field(foreign_key="collection.name", primary_key=True)


class DailyArticle(SQLModel, table=True):
    """An article that a day has used. It outlives the article, which may come again."""

    __tablename__ = "daily_article"

    collection: str = Field(primary_key=True)
    key: str = Field(primary_key=True)

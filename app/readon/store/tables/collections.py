"""Collections of imported articles."""

from typing import Any

from sqlalchemy import JSON, BigInteger, UniqueConstraint
from sqlmodel import Field, SQLModel

from readon.store.tables.researchers import FIRST_RESEARCHER_ID


class Collection(SQLModel, table=True):
    id: int = Field(default=None, primary_key=True)
    name: str = Field(unique=True)
    revision: int = 0  # Counts changes, so that a process can tell when its cache is old.
    hints: dict[str, Any] | None = Field(default=None, sa_type=JSON)
    private: bool | None = None  # As its owner said. Until they do, `in_study` decides.
    in_study: bool = False  # A study has taken a snapshot of it.
    owner_id: int = FIRST_RESEARCHER_ID
    every_s: int | None = None  # Between refreshes. Null, like `keep`, unless it follows a feed.
    keep: int | None = None


class CollectionArticle(SQLModel, table=True):
    __tablename__ = "collection_article"
    __table_args__ = (UniqueConstraint("collection_id", "key"),)

    id: int = Field(default=None, primary_key=True)
    collection_id: int = Field(foreign_key="collection.id")
    key: str  # Its id in an exported table.
    article: dict[str, Any] = Field(sa_type=JSON)
    signals: dict[str, Any] = Field(sa_type=JSON)
    # Both are null unless a followed feed brought it.
    arrived_ms: int | None = Field(default=None, sa_type=BigInteger)
    published_ms: int | None = Field(default=None, sa_type=BigInteger)


class FollowedSource(SQLModel, table=True):
    __tablename__ = "followed_source"

    collection_id: int = Field(foreign_key="collection.id", primary_key=True)
    number: int = Field(primary_key=True)
    address: str  # A URL or a whole path. It may hold a secret, as `moved_to` and `validators` may.
    moved_to: str | None = None  # By a permanent redirect.
    public_only: bool  # A stranger chose the address, so it may not lead to a private one.
    validators: dict[str, str] = Field(sa_type=JSON)  # For a conditional request.
    seen: list[str] = Field(sa_type=JSON)  # Marks of the entries that it lists, or lately did.
    due_ms: int | None = Field(default=None, sa_type=BigInteger)  # Null once it is gone.
    held_until_ms: int = Field(sa_type=BigInteger)  # By Retry-After.
    tried_ms: int | None = Field(default=None, sa_type=BigInteger)
    read_ms: int | None = Field(default=None, sa_type=BigInteger)  # Its last good answer.
    failures: int  # In a row.
    problem: str | None = None
    claim: str | None = None  # The token of the refresh that is asking it.
    claimed_until_ms: int = Field(sa_type=BigInteger)

"""Collections of imported articles."""

from typing import Any

from sqlalchemy import JSON, UniqueConstraint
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


class CollectionArticle(SQLModel, table=True):
    __tablename__ = "collection_article"
    __table_args__ = (UniqueConstraint("collection_id", "key"),)

    id: int = Field(default=None, primary_key=True)
    collection_id: int = Field(foreign_key="collection.id")
    key: str  # Its id in an exported table.
    article: dict[str, Any] = Field(sa_type=JSON)
    signals: dict[str, Any] = Field(sa_type=JSON)

"""Articles' pictures, and the feeds that show them."""

from sqlmodel import Field, SQLModel


class StoredPicture(SQLModel, table=True):
    """Immutable, and keyed by its content."""

    __tablename__ = "picture"

    key: str = Field(primary_key=True)
    width: int
    height: int
    data: bytes


class FeedPicture(SQLModel, table=True):
    """Says which pictures games still need, so that no feed has to be read for that."""

    __tablename__ = "feed_picture"

    feed_key: str = Field(foreign_key="feed.key", primary_key=True)
    picture_key: str = Field(primary_key=True, index=True)

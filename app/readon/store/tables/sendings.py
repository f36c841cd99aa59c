"""Forms that were sent."""

from sqlalchemy import BigInteger
from sqlmodel import Field, SQLModel


class Sending(SQLModel, table=True):
    digest: str = Field(primary_key=True)  # Of the form's key, address and values.
    at_ms: int = Field(sa_type=BigInteger, index=True)
    token_hash: str | None = None  # Of the player who was answered, so that it is erased with them.
    sealed_answer: bytes | None = None  # Readable only with the form's key. None while it runs.

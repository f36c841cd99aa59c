"""Players."""

from sqlalchemy import BigInteger
from sqlmodel import Field, SQLModel


class Player(SQLModel, table=True):
    id: int = Field(default=None, primary_key=True)
    token_hash: str = Field(unique=True)
    name: str | None = None
    created_ms: int = Field(sa_type=BigInteger)
    name_hidden: bool = False  # By the operator.
    recovery_hash: str | None = Field(default=None, unique=True, index=True)
    locked_token: bytes | None = None  # The token, readable only with the recovery code.
    games_private: bool = False  # Others cannot open their daily games from the board.

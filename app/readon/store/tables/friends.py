"""Challenges and groups."""

from sqlalchemy import BigInteger, UniqueConstraint
from sqlmodel import Field, SQLModel


class Challenge(SQLModel, table=True):
    code: str = Field(primary_key=True)
    game_id: int = Field(foreign_key="game.id", unique=True)
    created_ms: int = Field(sa_type=BigInteger)


class ChallengeAnswer(SQLModel, table=True):
    __tablename__ = "challenge_answer"
    __table_args__ = (UniqueConstraint("challenge_code", "player_id"),)

    code: str = Field(primary_key=True)
    challenge_code: str = Field(foreign_key="challenge.code")
    player_id: int = Field(foreign_key="player.id", index=True)
    game_id: int = Field(foreign_key="game.id", index=True)
    accepted_ms: int = Field(sa_type=BigInteger)


class ChallengeFollower(SQLModel, table=True):
    """Someone who accepted a daily round's challenge, and has yet to start that round."""

    __tablename__ = "challenge_follower"

    player_id: int = Field(foreign_key="player.id", primary_key=True)
    challenge_code: str = Field(foreign_key="challenge.code", primary_key=True, index=True)
    followed_ms: int = Field(sa_type=BigInteger)


class WarmUp(SQLModel, table=True):
    __tablename__ = "challenge_warm_up"

    game_id: int = Field(foreign_key="game.id", primary_key=True)
    challenge_code: str = Field(foreign_key="challenge.code", index=True)


class PlayerGroup(SQLModel, table=True):
    __tablename__ = "player_group"

    code: str = Field(primary_key=True)
    join_code: str = Field(unique=True)
    name: str
    owner_id: int = Field(foreign_key="player.id", index=True)
    created_ms: int = Field(sa_type=BigInteger)


class Membership(SQLModel, table=True):
    __tablename__ = "group_member"
    __table_args__ = (UniqueConstraint("group_code", "player_id"),)

    code: str = Field(primary_key=True)
    group_code: str = Field(foreign_key="player_group.code")
    player_id: int = Field(foreign_key="player.id", index=True)
    joined_ms: int = Field(sa_type=BigInteger)
    name: str | None = None  # In this group, in place of the player's own.
    name_hidden: bool = False  # By the group's owner.

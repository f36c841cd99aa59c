"""Researchers, their logins, what they share, and what they did to a study."""

from sqlalchemy import BigInteger
from sqlmodel import Field, SQLModel

# It can own things before its row exists, which its first password makes. So no key refers to it.
FIRST_RESEARCHER_ID = 1


class Researcher(SQLModel, table=True):
    """Never deleted, since studies' logs name them."""

    id: int = Field(primary_key=True)
    password_hash: str  # Empty until the invitation is accepted.
    changed_ms: int = Field(sa_type=BigInteger)
    name: str = Field(default="admin", unique=True, index=True)
    is_admin: bool = True
    disabled: bool = False


class ResearcherToken(SQLModel, table=True):
    __tablename__ = "researcher_token"

    token_hash: str = Field(primary_key=True)
    purpose: str  # "setup" or "session".
    expires_ms: int = Field(sa_type=BigInteger)
    researcher_id: int = FIRST_RESEARCHER_ID
    made_by: int | None = None  # The administrator who has seen this set-up link.


class LoginAttempt(SQLModel, table=True):
    """A recent attempt that has not succeeded."""

    __tablename__ = "login_attempt"

    id: int = Field(default=None, primary_key=True)
    address_hash: str
    at_ms: int = Field(sa_type=BigInteger)
    account: str = ""  # Its id; empty if no name was given, and "?" if the name is nobody's.


class ResearcherShare(SQLModel, table=True):
    __tablename__ = "researcher_share"

    kind: str = Field(primary_key=True)  # "study" or "collection".
    owned_id: int = Field(primary_key=True)
    researcher_id: int = Field(foreign_key="researcher.id", primary_key=True)


class StudyEvent(SQLModel, table=True):
    """A line of a study's log. It names no participant, so that no erasure has to change it."""

    __tablename__ = "study_event"

    id: int = Field(default=None, primary_key=True)
    study_id: int = Field(foreign_key="study.id", index=True)
    at_ms: int = Field(sa_type=BigInteger)
    researcher_id: int | None = Field(foreign_key="researcher.id")  # None for the command line.
    action: str
    detail: str = ""
    colleague_id: int | None = Field(default=None, foreign_key="researcher.id")

"""The tables of studies and their participants."""

from typing import Any

from sqlalchemy import JSON, BigInteger, Index, UniqueConstraint
from sqlmodel import Column, Field, SQLModel

from readon.store.studies.kinds import ParticipantKind, ParticipantStatus
from readon.store.tables.columns import EnumText
from readon.store.tables.researchers import FIRST_RESEARCHER_ID


class Study(SQLModel, table=True):
    id: int = Field(default=None, primary_key=True)
    slug: str = Field(unique=True)
    status: str = "draft"  # Or "open", "paused", "closed".
    seed: int = Field(sa_type=BigInteger)  # Secret: the feeds follow from it.
    identity_key: str  # Secret: it keys the hashes of platform ids.
    preview_key: str
    pilot_key: str
    owner_id: int = FIRST_RESEARCHER_ID
    created_ms: int = Field(sa_type=BigInteger)
    topics: str | None = None  # Of its generated stories, between spaces. None: the first library.


class StudyVersion(SQLModel, table=True):
    """Immutable but for `frozen_ms`. A study's current version is the one with the highest id.

    A replaced draft that pilots or simulated participants played is kept for them, so several
    rows can share a number. At most one of those is frozen.
    """

    __tablename__ = "study_version"

    id: int = Field(default=None, primary_key=True)
    study_id: int = Field(foreign_key="study.id", index=True)
    number: int
    hash: str
    source: str  # The study file.
    materials: bytes  # A snapshot of the collections that it uses.
    software: str
    created_ms: int = Field(sa_type=BigInteger)
    frozen_ms: int | None = Field(default=None, sa_type=BigInteger)  # The first real participant.
    dropout_ms: int = Field(default=1_800_000, sa_type=BigInteger)  # The file's dropout_minutes.
    materials_hash: str | None = None  # None for generated stories.
    logo: bytes | None = None  # A PNG.
    logo_hash: str | None = None
    follows: str | None = None  # The slug of the wave before.


class Participant(SQLModel, table=True):
    __table_args__ = (
        UniqueConstraint("study_id", "kind", "identity_hash"),
        Index("participant_by_version", "version_id", "kind", "status"),
    )

    id: int = Field(default=None, primary_key=True)
    code: str = Field(unique=True)  # The pseudonym.
    study_id: int = Field(foreign_key="study.id")
    version_id: int = Field(foreign_key="study_version.id")
    player_id: int = Field(foreign_key="player.id", unique=True)
    kind: ParticipantKind = Field(sa_column=Column(EnumText(ParticipantKind), nullable=False))
    platform: str  # "prolific", "sona", "lab" or "agent".
    identity_hash: str | None = None  # Survives a purge, so that nobody takes part twice.
    group_key: str
    order_index: int = 0
    seed: int = Field(sa_type=BigInteger)
    status: ParticipantStatus = Field(
        default=ParticipantStatus.ACTIVE,
        sa_column=Column(
            EnumText(ParticipantStatus), nullable=False, default=ParticipantStatus.ACTIVE
        ),
    )
    step: int = 0
    consent_version: str
    consent_ms: int = Field(sa_type=BigInteger)
    last_seen_ms: int = Field(sa_type=BigInteger)
    ended_ms: int | None = Field(default=None, sa_type=BigInteger)
    resume_hash: str | None = Field(default=None, unique=True)
    bonus: str | None = None  # A decimal.
    simulated_as: dict[str, Any] | None = Field(
        default=None, sa_column=Column(JSON(none_as_null=True))
    )
    over_target: bool = False  # Let in while every place was held.
    first_code: str | None = Field(default=None, index=True)  # Their code in the first wave.
    kept_parameters: dict[str, str] | None = Field(
        default=None, sa_column=Column(JSON(none_as_null=True))
    )
    agent: str | None = None  # An agent's name.


class AgentKey(SQLModel, table=True):
    """Revoking a key deletes its row."""

    __tablename__ = "agent_key"

    study_id: int = Field(foreign_key="study.id", primary_key=True)
    agent: str = Field(primary_key=True)
    key_hash: str = Field(unique=True)
    created_ms: int = Field(sa_type=BigInteger)


class RefusedLink(SQLModel, table=True):
    """How often a study has refused a link for one cause. Nothing of the link is kept."""

    __tablename__ = "refused_link"

    study_id: int = Field(foreign_key="study.id", primary_key=True)
    cause: str = Field(primary_key=True)
    times: int
    last_ms: int = Field(sa_type=BigInteger)


class PlatformIdentity(SQLModel, table=True):
    """All that ties a participant to a person. Purging deletes these rows."""

    __tablename__ = "platform_identity"

    participant_id: int = Field(foreign_key="participant.id", primary_key=True)
    external_id: str
    parameters: dict[str, str] = Field(sa_type=JSON)


class StudyRound(SQLModel, table=True):
    __tablename__ = "study_round"

    participant_id: int = Field(foreign_key="participant.id", primary_key=True)
    index: int = Field(primary_key=True)
    game_id: int = Field(foreign_key="game.id", unique=True)
    practice: bool
    cell_key: str
    recall: list[dict[str, Any]] = Field(default_factory=list, sa_type=JSON)
    # Each imported article of the feed as a `ShownItem`. None in rounds from before format 0018.
    shown: list[dict[str, Any]] | None = Field(default=None, sa_type=JSON)


class SurveyVisit(SQLModel, table=True):
    __tablename__ = "survey_visit"

    participant_id: int = Field(foreign_key="participant.id", primary_key=True)
    survey: str = Field(primary_key=True)
    allowed_ms: int = Field(sa_type=BigInteger)  # Added to the dropout time until they return.
    left_ms: int = Field(sa_type=BigInteger)  # The first time.
    returned_ms: int | None = Field(default=None, sa_type=BigInteger)


class StudyAnswer(SQLModel, table=True):
    __tablename__ = "answer"

    participant_id: int = Field(foreign_key="participant.id", primary_key=True)
    stage: str = Field(primary_key=True)  # The kind of the step that asked it.
    round_index: int = Field(default=-1, primary_key=True)  # -1 where there is none.
    question: str = Field(primary_key=True)
    attempt: int = Field(default=1, primary_key=True)
    value: str
    correct: bool | None = None
    attention: bool = False
    at_ms: int = Field(sa_type=BigInteger)
    # Both are None in older answers, whose questions were all shown, in the file's order.
    shown: bool | None = None
    question_order: int | None = None


class KeptReport(SQLModel, table=True):
    """The last report on one sample, and the run that is making the next."""

    __tablename__ = "study_report"

    version_id: int = Field(primary_key=True)  # No foreign key: a draft may be replaced.
    kind: str = Field(primary_key=True)
    study_id: int = Field(foreign_key="study.id")
    run: str | None = None  # Names the run under way. Only that run may store its result.
    started_ms: int = Field(sa_type=BigInteger)
    alive_ms: int = Field(sa_type=BigInteger)
    failure: str | None = None  # Of the last run.
    data_ms: int | None = Field(default=None, sa_type=BigInteger)
    data_stamp: str | None = None
    archive: bytes | None = None  # A ZIP file.

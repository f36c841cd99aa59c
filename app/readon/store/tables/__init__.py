"""Every table. Importing one imports them all, since erasure follows the foreign keys between them.

They validate nothing: input is checked before it gets here, and by constraints.
Times are milliseconds since 1970, UTC.
"""

from sqlalchemy import Table
from sqlmodel import SQLModel

from readon.store.tables.boards import BoardEntry, BoardMark, BoardRow, BoardTally, OpenGame
from readon.store.tables.briefings import StoredBriefing
from readon.store.tables.collections import Collection, CollectionArticle, FollowedSource
from readon.store.tables.daily import (
    FICTION,
    DailyArticle,
    DailyAttempt,
    DailyCollection,
    DailyRound,
    DailySecret,
)
from readon.store.tables.friends import (
    Challenge,
    ChallengeAnswer,
    ChallengeFollower,
    Membership,
    PlayerGroup,
    WarmUp,
)
from readon.store.tables.games import (
    Game,
    SimulatedRival,
    StoredCoaching,
    StoredFeed,
    StoredMove,
    StoredStream,
)
from readon.store.tables.pictures import FeedPicture, StoredPicture
from readon.store.tables.players import Player
from readon.store.tables.researchers import (
    LoginAttempt,
    Researcher,
    ResearcherShare,
    ResearcherToken,
    StudyEvent,
)
from readon.store.tables.rooms import Presence, Room, RoomGame, RoomMember, RoomRound
from readon.store.tables.sendings import Sending
from readon.store.tables.studies import (
    AgentKey,
    KeptReport,
    Participant,
    PlatformIdentity,
    RefusedLink,
    Study,
    StudyAnswer,
    StudyRound,
    StudyVersion,
    SurveyVisit,
)

__all__ = [
    "FICTION",
    "AgentKey",
    "BoardEntry",
    "BoardMark",
    "BoardRow",
    "BoardTally",
    "Challenge",
    "ChallengeAnswer",
    "ChallengeFollower",
    "Collection",
    "CollectionArticle",
    "DailyArticle",
    "DailyAttempt",
    "DailyCollection",
    "DailyRound",
    "DailySecret",
    "FeedPicture",
    "FollowedSource",
    "Game",
    "KeptReport",
    "LoginAttempt",
    "Membership",
    "OpenGame",
    "Participant",
    "PlatformIdentity",
    "Player",
    "PlayerGroup",
    "Presence",
    "RefusedLink",
    "Researcher",
    "ResearcherShare",
    "ResearcherToken",
    "Room",
    "RoomGame",
    "RoomMember",
    "RoomRound",
    "Sending",
    "SimulatedRival",
    "StoredBriefing",
    "StoredCoaching",
    "StoredFeed",
    "StoredMove",
    "StoredPicture",
    "StoredStream",
    "Study",
    "StudyAnswer",
    "StudyEvent",
    "StudyRound",
    "StudyVersion",
    "SurveyVisit",
    "WarmUp",
    "table_of",
]


def table_of(model: type[SQLModel]) -> Table:
    """For Core statements, which cost a fifth of a session's CPU."""
    return SQLModel.metadata.tables[str(model.__tablename__)]

"""What is stored about one player, for their export. It names no other player."""

from collections.abc import Iterator
from typing import Any

from sqlalchemy import Select, select

from readon.store.collections import private_names
from readon.store.engine.database import Database
from readon.store.tables import (
    FICTION,
    BoardEntry,
    BoardRow,
    Challenge,
    ChallengeAnswer,
    ChallengeFollower,
    DailyAttempt,
    Game,
    Membership,
    PlayerGroup,
    Room,
    RoomGame,
    RoomMember,
    RoomRound,
    StoredBriefing,
    table_of,
)

_GAMES = table_of(Game)
_GAME = _GAMES.c.code.label("game")
_BATCH = 200


def games_of(database: Database, player_id: int) -> Iterator[dict[str, Any]]:
    """Each game's public id and what it counts for, oldest first. No snapshot is held open."""
    entries, last = table_of(BoardEntry), 0
    status = select(entries.c.status).where(entries.c.game_id == _GAMES.c.id)
    status = status.order_by(entries.c.board).limit(1)
    query = select(
        *_GAMES.c["id", "code", "origin", "day", "ranked", "bot"],
        status.scalar_subquery().label("board_status"),
    ).where(_GAMES.c.player_id == player_id)
    query = query.order_by(_GAMES.c.id).limit(_BATCH)
    while batch := _rows(database, query.where(_GAMES.c.id > last)):
        last = batch[-1]["id"]
        for game in batch:
            game["id"] = game.pop("code")
            yield game


def personal_rows(database: Database, player_id: int) -> dict[str, list[dict[str, Any]]]:
    attempts, rows = table_of(DailyAttempt), table_of(BoardRow)
    challenges, answers = table_of(Challenge), table_of(ChallengeAnswer)
    groups, members = table_of(PlayerGroup), table_of(Membership)
    followers = table_of(ChallengeFollower)
    briefings = table_of(StoredBriefing)
    rooms, seats, rounds = table_of(Room), table_of(RoomMember), table_of(RoomRound)
    my_game = _GAMES.c.player_id == player_id
    queries: dict[str, Select[Any]] = {
        "dailies": select(_GAME, *attempts.c["day", "answers", "badge"])
        .join_from(attempts, _GAMES)
        .where(attempts.c.player_id == player_id, attempts.c.collection == FICTION)
        .order_by(attempts.c.day),
        "news_dailies": select(_GAME, attempts.c.day)
        .join_from(attempts, _GAMES)
        .where(attempts.c.player_id == player_id, attempts.c.collection != FICTION)
        .order_by(_GAMES.c.id),
        "briefings": select(_GAME, *briefings.c["asked", "answers"], _GAMES.c.kept)
        .join_from(briefings, _GAMES)
        .where(my_game, _GAMES.c.kept.is_not(None))  # The questions hold their right answers.
        .order_by(_GAMES.c.id),
        "boards": select(*rows.c["board", "hundredths", "games"])
        .where(rows.c.player_id == player_id)
        .order_by(rows.c.board),
        "challenges_made": select(_GAME, challenges.c.created_ms)
        .join_from(challenges, _GAMES)
        .where(my_game)
        .order_by(_GAMES.c.id),
        "challenges_accepted": select(_GAME, answers.c.accepted_ms)
        .join_from(answers, _GAMES)
        .where(answers.c.player_id == player_id)
        .order_by(answers.c.accepted_ms, _GAMES.c.id),
        "challenges_followed": select(_GAMES.c.day, followers.c.followed_ms)
        .select_from(followers.join(challenges).join(_GAMES))
        .where(followers.c.player_id == player_id)
        .order_by(followers.c.followed_ms),
        "rooms_hosted": select(*rooms.c["code", "created_ms", "expires_ms"])
        .where(rooms.c.host_id == player_id)
        .order_by(*rooms.c["created_ms", "code"]),
        "rooms_joined": select(rooms.c.code, *seats.c["name", "presence", "joined_ms"])
        .join_from(seats, rooms)
        .where(seats.c.player_id == player_id)
        .order_by(seats.c.id),
        "room_games": select(_GAME, rooms.c.code.label("room"), rounds.c.number.label("round"))
        .select_from(_GAMES.join(table_of(RoomGame)).join(rounds).join(rooms))
        .where(my_game)
        .order_by(_GAMES.c.id),
        "groups_owned": select(*groups.c["name", "created_ms"])
        .where(groups.c.owner_id == player_id)
        .order_by(*groups.c["created_ms", "name"]),
        "groups_joined": select(
            groups.c.name,
            members.c.joined_ms,
            members.c.name.label("member_name"),
            members.c.name_hidden.label("member_name_hidden"),
        )
        .join_from(members, groups)
        .where(members.c.player_id == player_id)
        .order_by(members.c.joined_ms, groups.c.name),
    }
    found = {name: _rows(database, query) for name, query in queries.items()}
    private = private_names(database)
    for row in found["boards"]:  # As in a game's trace, a private collection goes unnamed.
        if (collection := "/".join(row["board"].split("/")[2:])) in private:
            row["board"] = row["board"].removesuffix(collection)
    return found


def _rows(database: Database, query: Select[Any]) -> list[dict[str, Any]]:
    with database.read_connection() as connection:
        return [dict(row) for row in connection.execute(query).mappings()]

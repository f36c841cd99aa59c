"""Challenges, the games that answer them, and the warm-ups that lead to them."""

from typing import NamedTuple

from sqlalchemy import ColumnElement, Connection, bindparam, case, union_all
from sqlmodel import col, delete, func, select

from readon.game.presets import BRIEFING
from readon.game.rules import rules_key
from readon.store.daily import is_on_day
from readon.store.engine.database import Database
from readon.store.engine.dialects import add_once
from readon.store.games.records import IS_OWN_ATTEMPT, IS_VISIBLE
from readon.store.tables import (
    Challenge,
    ChallengeAnswer,
    ChallengeFollower,
    Game,
    Player,
    WarmUp,
    table_of,
)

_AROUND = union_all(
    *(
        select(table.c.game_id).where(table.c.game_id == bindparam("game"))
        for table in (table_of(Challenge), table_of(ChallengeAnswer), table_of(WarmUp))
    )
)


_FINAL_SCORE = case((col(Game.preset) == BRIEFING, col(Game.kept)), else_=col(Game.score))
_SENT = table_of(Game).alias("sent")
# Merging a friend's player into the challenger's leaves an answer to their own challenge.
_BY_A_FRIEND = col(ChallengeAnswer.player_id) != (
    select(_SENT.c.player_id)
    .join(Challenge, col(Challenge.game_id) == _SENT.c.id)
    .where(Challenge.code == ChallengeAnswer.challenge_code)
    .correlate(ChallengeAnswer)
    .scalar_subquery()
)


class ChallengeSide(NamedTuple):
    """One side of a challenge. The code is the challenge's or the answer's."""

    code: str
    game: Game
    player: Player


def add_challenge(database: Database, challenge: Challenge) -> str:
    """The code of the game's one challenge, which may be an earlier one."""
    with database.write_connection(exclusive=False) as connection:
        add_once(connection, challenge)
        stored = select(Challenge.code).where(Challenge.game_id == challenge.game_id)
        return connection.execute(stored).scalar_one()


def add_answer(connection: Connection, answer: ChallengeAnswer) -> bool:
    """False if the player has answered already."""
    connection.execute(
        delete(ChallengeFollower).where(
            col(ChallengeFollower.player_id) == answer.player_id,
            col(ChallengeFollower.challenge_code) == answer.challenge_code,
        )
    )
    return add_once(connection, answer)


def add_follower(connection: Connection, follower: ChallengeFollower) -> None:
    add_once(connection, follower)


def followed_on(connection: Connection, game: Game) -> list[tuple[str, int]]:
    """The code of each challenge that waits for this game of a daily round, and since when."""
    query = (
        select(ChallengeFollower.challenge_code, ChallengeFollower.followed_ms)
        .join(Challenge)
        .join(Game)
        .where(ChallengeFollower.player_id == game.player_id, is_on_day(game.day, game.collection))
    )
    return [(code, followed_ms) for code, followed_ms in connection.execute(query)]


def add_warm_up(connection: Connection, game: Game, challenge: str) -> None:
    add_once(connection, WarmUp(game_id=game.id, challenge_code=challenge))


def find_challenge(database: Database, code: str) -> ChallengeSide | None:
    return next(iter(_challenges(database, col(Challenge.code) == code, 1)), None)


def challenge_from(database: Database, game_id: int) -> ChallengeSide | None:
    return next(iter(_challenges(database, col(Challenge.game_id) == game_id, 1)), None)


def challenges_answered_by(database: Database, game_id: int, limit: int) -> list[ChallengeSide]:
    answered = select(ChallengeAnswer.challenge_code).where(
        ChallengeAnswer.game_id == game_id, _BY_A_FRIEND
    )
    return _challenges(database, col(Challenge.code).in_(answered), limit)


def challenges_sent(database: Database, player_id: int, limit: int) -> list[ChallengeSide]:
    return _challenges(database, col(Game.player_id) == player_id, limit)


def challenges_accepted(database: Database, player_id: int, limit: int) -> list[ChallengeSide]:
    accepted = select(ChallengeAnswer.challenge_code).where(
        ChallengeAnswer.player_id == player_id, _BY_A_FRIEND
    )
    return _challenges(database, col(Challenge.code).in_(accepted), limit)


def _challenges(database: Database, which: ColumnElement[bool], limit: int) -> list[ChallengeSide]:
    query = select(Challenge.code, Game, Player).select_from(Challenge).join(Game).join(Player)
    order = col(Challenge.created_ms).desc(), col(Challenge.game_id).desc()
    newest = query.where(which, IS_VISIBLE).order_by(*order).limit(limit)
    with database.read() as session:
        return [ChallengeSide(*row) for row in session.exec(newest)]


def is_in_a_challenge(database: Database, game_id: int) -> bool:
    """As its subject, an answer or a warm-up. Few games are, and every result page asks."""
    return bool(database.rows(_AROUND, {"game": game_id}))


def warmed_up_for(database: Database, game_id: int) -> str | None:
    with database.read() as session:
        return session.exec(select(WarmUp.challenge_code).where(WarmUp.game_id == game_id)).first()


def find_answer(database: Database, challenge: str, code: str) -> ChallengeSide | None:
    return next(
        iter(list_answers(database, challenge, 0, 1, col(ChallengeAnswer.code) == code)), None
    )


def answer_by(database: Database, challenge: str, player_id: int) -> ChallengeSide | None:
    theirs = col(ChallengeAnswer.player_id) == player_id
    return next(iter(list_answers(database, challenge, 0, 1, theirs)), None)


def list_answers(
    database: Database, challenge: str, offset: int, limit: int, *which: ColumnElement[bool]
) -> list[ChallengeSide]:
    """Best first, and unfinished games last."""
    query = (
        select(ChallengeAnswer.code, Game, Player)
        .select_from(ChallengeAnswer)
        .join(Game, col(Game.id) == ChallengeAnswer.game_id)
        .join(Player, col(Player.id) == ChallengeAnswer.player_id)
        .where(ChallengeAnswer.challenge_code == challenge, _BY_A_FRIEND, *which)
        .order_by(_FINAL_SCORE.desc().nulls_last(), col(Game.id))
    )
    with database.read() as session:
        return [ChallengeSide(*row) for row in session.exec(query.offset(offset).limit(limit))]


def count_answers(database: Database, challenge: str) -> int:
    with database.read() as session:
        return session.exec(
            select(func.count()).where(ChallengeAnswer.challenge_code == challenge, _BY_A_FRIEND)
        ).one()


def first_attempt(database: Database, player_id: int, like: Game) -> Game | None:
    """The player's earliest game on the same feed under the same rules. A study's are its own."""
    query = select(Game).where(
        Game.player_id == player_id,
        Game.feed_key == like.feed_key,
        IS_OWN_ATTEMPT,
        IS_VISIBLE,
    )
    with database.read() as session:
        games = session.exec(query.order_by(col(Game.id))).all()
    alike = (game for game in games if game.is_briefing == like.is_briefing)
    return next((game for game in alike if rules_key(game.rules) == rules_key(like.rules)), None)

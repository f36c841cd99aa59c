"""Challenges: a link that gives a friend the feed of a finished game."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from math import ceil

from readon.content.briefing.quiz import BriefingQuestion
from readon.errors import InputError, NotFound
from readon.game.coaching import preset_coaching
from readon.game.kinds import Origin
from readon.game.rules import Rules, parse_rules
from readon.play.calendar import closes_ms, day_of, is_sealed
from readon.play.clock import Clock, as_datetime
from readon.play.codes import is_whole, new_code, storable
from readon.play.friends.comparison import GameComparison, compare_games
from readon.play.games.dealing import NewGame, deal_after
from readon.play.games.opening import Opener, Opening
from readon.play.games.stored_games import load_record
from readon.play.players.identity import Players
from readon.play.players.names import display_name
from readon.store.boards.reading import games_off_board
from readon.store.briefings import possible_questions
from readon.store.engine.database import Database, Transaction
from readon.store.engine.locks import Shared
from readon.store.friends import challenges as store
from readon.store.friends.challenges import ChallengeSide
from readon.store.games.records import GameRecord, game_by_id, list_games
from readon.store.tables import Challenge, ChallengeAnswer, ChallengeFollower, Game, Player

ANSWERS_PER_PAGE = 50
CHALLENGES_LISTED = 50
WARM_UP_PRESET = "first"
_YOUR_OWN = "This is your own challenge. Send its link to a friend."
_NO_CHALLENGE = (
    "There is no challenge at this link now. Its sender may have deleted their data, "
    "or its stories may have been withdrawn."
)


@dataclass(frozen=True)
class Reply:
    code: str
    name: str
    score: float | None  # None until the game is over.


@dataclass(frozen=True)
class Offer:
    """A challenge, as one visitor sees it."""

    code: str
    name: str
    score: float
    preset: str | None
    collection: str | None
    rules: Rules
    day: str | None
    sealed_until: datetime | None
    today: bool  # It is the daily round that can be started now.
    bot: bool
    yours: bool
    answers: int
    reply: Reply | None  # The visitor's own.


@dataclass(frozen=True)
class Invitation:
    """All that a challenge's page shows."""

    offer: Offer
    rehearsed: bool  # The challenger could have known the feed.
    off_board: frozenset[str]  # The codes of the challenge and replies that are held or hidden.
    newcomer: bool
    unnamed_as: str | None  # The visitor's made-up name, if they are a player without their own.
    played: bool  # The visitor has met this feed already.
    replies: tuple[Reply, ...]  # For the challenger alone.
    page: int
    pages: int


@dataclass(frozen=True)
class GameChallenges:
    """What a game's result says about challenges."""

    can_send: bool
    sealed: bool
    sent: Offer | None
    answered: tuple[Offer, ...]
    warm_up_for: Offer | None


class _AnsweredAlready(Exception):
    """Undoes the second of two games that were started at once."""


def answer_followed(transaction: Transaction, game: Game) -> None:
    """A player's first game of a day answers the challenges that led them to it."""
    for code, followed_ms in store.followed_on(transaction, game):
        store.add_answer(transaction, _answer(code, game, followed_ms))


class Challenges:
    def __init__(self, database: Database, players: Players, opener: Opener, clock: Clock) -> None:
        self._database, self._players, self._opener, self._clock = database, players, opener, clock

    def create(self, token: str | None, game_id: str) -> str:
        """The code of the game's challenge. Asking again gives the same one."""
        game = load_record(self._database, token, game_id).game
        if not game.origin.can_be_sent_as_challenge:
            what = "A retry" if game.origin == Origin.RETRY else f"A {game.origin}’s game"
            raise InputError(f"{what} cannot be sent as a challenge.")
        if game.ended_ms is None:
            raise InputError("Finish the game before you challenge a friend.")
        if game.awaits_answers:
            raise InputError("Answer the Briefing’s questions before you challenge a friend.")
        challenge = Challenge(code=new_code(), game_id=game.id, created_ms=self._clock())
        return store.add_challenge(self._database, challenge)

    def offer(self, token: str | None, code: str) -> Offer:
        return self._offer(self._require(code), self._players.find(token))

    def invitation(self, token: str | None, code: str, page: int = 1) -> Invitation:
        database, sent, visitor = self._database, self._require(code), self._players.find(token)
        offer = self._offer(sent, visitor)
        pages = max(1, ceil(offer.answers / ANSWERS_PER_PAGE)) if offer.yours else 1
        page = min(max(page, 1), pages)
        offset = (page - 1) * ANSWERS_PER_PAGE
        answers = store.list_answers(database, code, offset, ANSWERS_PER_PAGE * offer.yours)
        recent = list_games(database, visitor.id, 0, 20)[0] if visitor else []
        first = store.first_attempt(database, sent.player.id, sent.game) or sent.game
        sides = (sent, *answers)
        off_board = games_off_board(database, [side.game.id for side in sides])
        return Invitation(
            offer,
            rehearsed=sent.game.origin.player_chose_the_feed or first.id != sent.game.id,
            off_board=frozenset(side.code for side in sides if side.game.id in off_board),
            newcomer=all(game.ended_ms is None for game in recent),
            unnamed_as=_name(visitor) if visitor and not visitor.name else None,
            played=bool(visitor and store.first_attempt(database, visitor.id, sent.game)),
            replies=tuple(map(_reply, answers)),
            page=page,
            pages=pages,
        )

    def accept(self, token: str | None, code: str) -> str:
        """The id of the player's one game for this challenge: their first on its feed."""
        database, sent, player = self._database, self._require(code), self._players.require(token)
        if sent.player.id == player.id:
            raise InputError(_YOUR_OWN)
        if is_sealed(sent.game, self._clock()):
            raise InputError("This daily round has not closed. Play it as the daily round.")

        def answer(transaction: Transaction, game: Game) -> None:
            if not store.add_answer(transaction, _answer(code, game, self._clock())):
                raise _AnsweredAlready

        with suppress(_AnsweredAlready):
            if earlier := store.first_attempt(database, player.id, sent.game):
                with database.write_connection(Shared.PLAYER.lock(player.id)) as transaction:
                    answer(transaction, earlier)
            else:
                record, like = self._record(sent), sent.game
                opening = Opening(
                    record.feed,
                    Origin.CHALLENGE,
                    record.coaching,
                    like.preset,
                    like.collection,
                    like.day,
                    questions=self._questions_of(like),
                )
                self._opener.open(player, opening, answer)
        if stored := store.answer_by(database, code, player.id):
            return stored.game.code
        raise NotFound(_NO_CHALLENGE)

    def follow(self, token: str | None, code: str) -> str | None:
        """Accept a daily round's challenge without starting a game, as it is played as the daily.

        Returns the id of the game that answers it, if the player has begun one.
        """
        database, sent, player = self._database, self._require(code), self._players.require(token)
        if sent.player.id == player.id:
            raise InputError(_YOUR_OWN)
        now_ms = self._clock()
        # Stored before the look for a game, so that one started meanwhile finds it.
        with database.write_connection(Shared.PLAYER.lock(player.id)) as transaction:
            follower = ChallengeFollower(
                player_id=player.id, challenge_code=code, followed_ms=now_ms
            )
            store.add_follower(transaction, follower)
        if (game := store.first_attempt(database, player.id, sent.game)) is None:
            return None
        with database.write_connection(Shared.PLAYER.lock(player.id)) as transaction:
            store.add_answer(transaction, _answer(code, game, now_ms))
        return game.code

    def warm_up(self, token: str | None, code: str) -> str:
        """Start a short game whose result leads back to the challenge."""
        self._require(code)
        feed, topics = deal_after((), NewGame(WARM_UP_PRESET))
        coaching = preset_coaching(WARM_UP_PRESET)
        return self._opener.open(
            self._players.require(token),
            Opening(feed, Origin.FRESH, coaching, WARM_UP_PRESET, topics=topics),
            partial(store.add_warm_up, challenge=code),
        ).id

    def compare(self, token: str | None, code: str, answer_code: str) -> GameComparison:
        sent, viewer = self._require(code), self._players.find(token)
        answer = store.find_answer(self._database, code, storable(answer_code))
        if not (viewer and answer and viewer.id in (sent.player.id, answer.player.id)):
            raise NotFound("There is no such comparison, or it is between two other players.")
        if is_sealed(answer.game, self._clock()):
            raise NotFound("The games can be compared once their day has closed.")
        if answer.game.final_score is None:
            raise NotFound("The games can be compared once both are over.")
        you, them = (sent, answer) if viewer.id == sent.player.id else (answer, sent)
        return compare_games(self._record(you), self._record(them), _name(them.player))

    def around(self, token: str | None, game_id: str) -> GameChallenges:
        return self.around_own(token, load_record(self._database, token, game_id).game)

    def around_own(self, token: str | None, game: Game) -> GameChallenges:
        """For a caller that has loaded the player's game already."""
        database, sealed = self._database, is_sealed(game, self._clock())
        can_send = game.origin.can_be_sent_as_challenge and game.final_score is not None
        if not store.is_in_a_challenge(database, game.id):
            return GameChallenges(can_send, sealed, None, (), None)
        player = self._players.find(token)
        sent = store.challenge_from(database, game.id)
        answered = store.challenges_answered_by(database, game.id, CHALLENGES_LISTED)
        awaited = store.warmed_up_for(database, game.id)
        waiting = store.find_challenge(database, awaited) if awaited else None
        return GameChallenges(
            can_send,
            sealed,
            self._offer(sent, player) if sent else None,
            # An answer goes with its challenge, whose sender may have left since it was read.
            tuple(offer for each in answered if (offer := self._offer(each, player)).reply),
            self._offer(waiting, player) if waiting else None,
        )

    def mine(self, token: str | None) -> tuple[list[Offer], list[Offer]]:
        """The newest challenges that the player has sent, and has accepted."""
        if (player := self._players.find(token)) is None:
            return [], []
        sent, accepted = (
            [self._offer(each, player) for each in of(self._database, player.id, CHALLENGES_LISTED)]
            for of in (store.challenges_sent, store.challenges_accepted)
        )
        return sent, accepted

    def _require(self, code: str) -> ChallengeSide:
        if sent := store.find_challenge(self._database, storable(code)):
            return sent
        if not is_whole(code):
            raise NotFound("There is no such challenge. Check that the whole link was copied.")
        raise NotFound(_NO_CHALLENGE)

    def _record(self, entry: ChallengeSide) -> GameRecord:
        if record := game_by_id(self._database, entry.game.id):
            return record
        raise NotFound(_NO_CHALLENGE)

    def _questions_of(self, game: Game) -> list[BriefingQuestion]:
        if not game.is_briefing:
            return []
        with self._database.read_connection() as connection:
            return [*map(BriefingQuestion.from_json, possible_questions(connection, game.id))]

    def _offer(self, sent: ChallengeSide, visitor: Player | None) -> Offer:
        game, now_ms = sent.game, self._clock()
        answer = store.answer_by(self._database, sent.code, visitor.id) if visitor else None
        return Offer(
            code=sent.code,
            name=_name(sent.player),
            score=game.final_score or 0,
            preset=game.preset,
            collection=game.collection,
            rules=parse_rules(game.rules),
            day=game.day,
            sealed_until=as_datetime(closes_ms(game.day))
            if game.day and is_sealed(game, now_ms)
            else None,
            today=game.day == day_of(now_ms),
            bot=game.bot,
            yours=visitor is not None and visitor.id == sent.player.id,
            answers=store.count_answers(self._database, sent.code),
            reply=_reply(answer) if answer else None,
        )


def _answer(challenge: str, game: Game, accepted_ms: int) -> ChallengeAnswer:
    return ChallengeAnswer(
        code=new_code(),
        challenge_code=challenge,
        player_id=game.player_id,
        game_id=game.id,
        accepted_ms=accepted_ms,
    )


def _name(player: Player) -> str:
    return display_name(player.id, player.name, player.name_hidden)


def _reply(answer: ChallengeSide) -> Reply:
    return Reply(answer.code, _name(answer.player), answer.game.final_score)

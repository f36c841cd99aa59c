"""Starts a room's round for everyone at once, and moves its end."""

from dataclasses import asdict

from readon.errors import NotFound, NotNow
from readon.game.rules import MAX_TIME_LIMIT_S
from readon.play.clock import Clock
from readon.play.collections.catalogue import Collections
from readon.play.games.deadlines import Deadlines
from readon.play.games.opening import Opening, open_together
from readon.play.games.variety import ROUNDS_REMEMBERED
from readon.play.rooms.choice import RoundChoice
from readon.play.rooms.standings import RoomState
from readon.scoring.report import Report, score_feed
from readon.scoring.rivals import Rival
from readon.store.engine.database import Database
from readon.store.rooms.writing import RoomWriter, change_room
from readon.store.tables import Presence, Room, RoomRound

KEPT_DAYS = 7  # From a room's opening, and again from the start of each round.
MAX_ROUNDS = 30
EXTRA_SECONDS = 60


def expiry_ms(now_ms: int) -> int:
    return now_ms + KEPT_DAYS * 86_400_000


class RoomRounds:
    """The caller decides who may do these."""

    def __init__(
        self, database: Database, collections: Collections, deadlines: Deadlines, clock: Clock
    ) -> None:
        self._database, self._collections = database, collections
        self._deadlines, self._clock = deadlines, clock

    def start(self, state: RoomState, choice: RoundChoice | None = None) -> None:
        """The round after those in `state`. Of two presses, the second raises NotNow.

        A `choice` replaces the room's.
        """
        room, number = state.room, len(state.rounds) + 1
        if state.running:
            raise NotNow(f"Round {number - 1} is still running. End it first, or wait.")
        if number > MAX_ROUNDS:
            raise NotNow(f"This room has played {MAX_ROUNDS} rounds, the limit. Open another.")
        latest = [each.topics.split() for each in reversed(state.rounds) if each.topics]
        played = choice or RoundChoice.of(room)
        opening = played.deal(self._collections, latest[:ROUNDS_REMEMBERED])
        report = score_feed(opening.feed, coaching=opening.coaching, trust_preset=False)
        with change_room(self._database, room.key) as writer:
            if len(writer.rounds()) >= number:
                raise NotNow(f"Round {number} has been started already.")
            members = [each for each in writer.members() if each.presence == Presence.IN]
            if not members:
                raise NotNow("Nobody has joined yet.")
            now_ms = self._clock()
            deadline_ms = now_ms + 1000 * played.seconds_in_full
            round = _round_of(room, number, opening, report, now_ms, deadline_ms)
            players = [member.player_id for member in members]
            games = open_together(writer.transaction, players, opening, now_ms, round.deadline_ms)
            writer.add_round(round, {member.id: games[member.player_id] for member in members})
            writer.change(expires_ms=expiry_ms(now_ms), **(asdict(choice) if choice else {}))
        self._deadlines.expect(round.deadline_ms)

    def end(self, room: Room, number: int) -> None:
        """Unfinished games keep their points. Ending a round that is over changes nothing."""
        with change_room(self._database, room.key) as writer:
            round, unfinished = _unfinished(writer, number)
            if unfinished:
                writer.move_deadline(round, unfinished, min(self._clock(), round.deadline_ms))
        self._deadlines.end_timed_games()

    def extend(self, room: Room, number: int) -> None:
        with change_room(self._database, room.key) as writer:
            round, unfinished = _unfinished(writer, number)
            if unfinished and self._clock() < round.deadline_ms:
                latest_ms = round.started_ms + 1000 * MAX_TIME_LIMIT_S
                deadline_ms = min(round.deadline_ms + 1000 * EXTRA_SECONDS, latest_ms)
                writer.move_deadline(round, unfinished, deadline_ms)

    def send_out(self, room: Room, member_id: int, presence: Presence) -> None:
        """Their game ends, so that the round does not wait for it."""
        with change_room(self._database, room.key) as writer:
            member = next((each for each in writer.members() if each.id == member_id), None)
            if member is None or member.presence == Presence.REMOVED:
                return
            writer.change_member(member_id, presence=presence)
            for round in writer.rounds()[-1:]:
                games = writer.games(round)
                theirs = [
                    game.id for game in games if game.member_id == member_id and not game.over
                ]
                writer.move_deadline_of_games(theirs, min(self._clock(), round.deadline_ms))
        self._deadlines.end_timed_games()


def _unfinished(writer: RoomWriter, number: int) -> tuple[RoomRound, list[int]]:
    round = next((each for each in writer.rounds() if each.number == number), None)
    if round is None:
        raise NotFound("This room has no such round.")
    return round, [game.id for game in writer.games(round) if not game.over]


def _round_of(
    room: Room, number: int, opening: Opening, report: Report, now_ms: int, deadline_ms: int
) -> RoomRound:
    return RoomRound(
        room_key=room.key,
        number=number,
        preset=opening.preset,
        collection=opening.collection,
        topics=" ".join(opening.topics),
        optimum=float(report.optimum.score),
        rivals=[asdict(rival) for rival in _racing(report)],
        started_ms=now_ms,
        deadline_ms=deadline_ms,
    )


def _racing(report: Report) -> list[Rival]:
    """Threshold and the coach. Without a coach, the last rival is the one made for the rules."""
    rivals = report.rivals
    return [rival for rival in rivals if rival.name == "threshold" or rival is rivals[-1]]

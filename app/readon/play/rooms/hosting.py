"""A room from its host's side: opening it, choosing what it plays, and minding who is in it."""

from dataclasses import asdict

from readon.errors import InputError, NotAllowed, NotFound, quoted
from readon.language import ENGLISH
from readon.language.catalogues import shipped_languages
from readon.play.clock import Clock
from readon.play.codes import new_code
from readon.play.collections.catalogue import Collections
from readon.play.friends.groups import Groups
from readon.play.players.identity import Players
from readon.play.rooms.choice import RoundChoice
from readon.play.rooms.codes import Guesses, new_room_code, typed_code
from readon.play.rooms.joining import member_name
from readon.play.rooms.rounds import RoomRounds, expiry_ms
from readon.play.rooms.standings import RoomState
from readon.play.rooms.states import RoomStates
from readon.store.engine.database import Database
from readon.store.rooms.reading import MemberRow, rooms_hosted
from readon.store.rooms.writing import add_room, change_room, remove_expired_rooms, remove_room
from readon.store.tables import Presence, Room

HOST_ONLY = "Only the room’s host can do that."


def room_languages() -> list[str]:
    return [ENGLISH.tag, *shipped_languages()]


class Hosting:
    def __init__(
        self,
        database: Database,
        players: Players,
        collections: Collections,
        groups: Groups,
        states: RoomStates,
        rounds: RoomRounds,
        guesses: Guesses,
        clock: Clock,
    ) -> None:
        self._database, self._players, self._clock = database, players, clock
        self._collections, self._groups = collections, groups
        self._states, self._rounds, self._guesses = states, rounds, guesses

    def check(self, choice: RoundChoice, language: str | None = None) -> None:
        """Raise now what would otherwise stop the first round, in front of the class."""
        if language is not None and language not in room_languages():
            known = ", ".join(room_languages())
            raise InputError(f"unknown language {quoted(language)}; choose from {known}")
        choice.deal(self._collections)

    def open(
        self,
        token: str | None,
        choice: RoundChoice,
        address: str,
        language: str | None = None,
        group_code: str | None = None,
    ) -> Room:
        host = self._players.require(token)
        self.check(choice, language)
        if group_code is not None:
            self._groups.view_as_owner(token, group_code)
        now_ms = self._clock()
        room = Room(
            key=new_code(),
            code=new_room_code(),
            host_id=host.id,
            group_code=group_code,
            language=language,
            created_ms=now_ms,
            expires_ms=expiry_ms(now_ms),
            **asdict(choice),
        )
        while not add_room(self._database, room):
            room.code = new_room_code()
        self._guesses.vouch(address, room.key)
        return room

    def hosted(self, token: str | None, code: str, address: str) -> RoomState:
        """The caller's own room, which the methods below then take."""
        player, state = self._players.find(token), self._states.find(typed_code(code))
        if player and state and state.room.host_id == player.id:
            self._guesses.vouch(address, state.room.key)
            return state
        if player and state and state.member(player.id):
            raise NotAllowed(HOST_ONLY)
        raise NotFound(
            "You host no room with that code. It may have expired, or have been opened in "
            "another browser."
        )

    def hosted_rooms(self, token: str | None) -> list[Room]:
        player = self._players.find(token)
        return rooms_hosted(self._database, player.id, self._clock()) if player else []

    def choose(self, state: RoomState, choice: RoundChoice) -> None:
        """For the rounds to come."""
        self.check(choice)
        with change_room(self._database, state.room.key) as writer:
            writer.change(**asdict(choice))

    def lock(self, state: RoomState, *, locked: bool) -> None:
        with change_room(self._database, state.room.key) as writer:
            writer.change(locked=locked)

    def rename(self, state: RoomState, member_id: int, name: str | None) -> None:
        member, name = _member(state, member_id), member_name(name)
        with change_room(self._database, state.room.key) as writer:
            writer.change_member(member.id, name=name, named_by_host=True)

    def remove(self, state: RoomState, member_id: int) -> None:
        self._rounds.send_out(state.room, _member(state, member_id).id, Presence.REMOVED)

    def let_back_in(self, state: RoomState, member_id: int) -> None:
        """With the points that they had, and into a locked room too."""
        if _member(state, member_id).presence == Presence.REMOVED:
            with change_room(self._database, state.room.key) as writer:
                writer.change_member(member_id, presence=Presence.IN)

    def delete(self, state: RoomState) -> None:
        """The games stay with their players."""
        if state.running:
            self._rounds.end(state.room, len(state.rounds))
        remove_room(self._database, state.room.key)

    def delete_expired(self) -> None:
        remove_expired_rooms(self._database, self._clock())


def _member(state: RoomState, member_id: int) -> MemberRow:
    for member in state.members:
        if member.id == member_id:
            return member
    raise NotFound("That player is no longer in this room.")

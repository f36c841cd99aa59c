"""A room from a player's side: finding it by its code, joining it and leaving it."""

import secrets
import threading
from typing import NamedTuple

from cachetools import TTLCache

from readon.errors import InputError, NotAllowed, NotFound
from readon.game.kinds import Origin
from readon.language import marked
from readon.play.clock import Clock
from readon.play.codes import storable
from readon.play.players.identity import Players
from readon.play.players.names import clean_name
from readon.play.rooms.codes import Guesses, typed_code
from readon.play.rooms.rounds import RoomRounds
from readon.play.rooms.standings import RoomState
from readon.play.rooms.states import RoomStates
from readon.store.engine.database import Database
from readon.store.friends.groups import read_roster
from readon.store.rooms.reading import (
    MemberRow,
    RoomPlace,
    places_in_round_of,
    rooms_joined,
    rooms_of_group,
)
from readon.store.rooms.writing import change_room
from readon.store.tables import Game, Player, Presence, Room, RoomMember

MAX_ROOM_MEMBERS = 500
NO_SUCH_ROOM = marked("There is no room with that code. Check the digits on the big screen.")
LOCKED = marked("This room is locked. Ask the host to let you in.")
REMOVED = marked("The host has removed you from this room.")
FULL = marked("This room is full.")
_GAMES_PLACED = 10_000


class RoomVisit(NamedTuple):
    """A room as somebody who knows its code finds it."""

    state: RoomState
    player: Player | None

    @property
    def member(self) -> MemberRow | None:
        return self.state.member(self.player.id if self.player else None)

    @property
    def is_in(self) -> bool:
        return self.member is not None and self.member.presence == Presence.IN

    @property
    def is_host(self) -> bool:
        return self.player is not None and self.player.id == self.state.room.host_id

    @property
    def game_to_play(self) -> str | None:
        game = self.state.game_of(self.member)
        return game.code if game and self.is_in and not game.over else None

    @property
    def obstacle(self) -> str | None:
        """Why they cannot join."""
        return _obstacle(self.state.room, len(self.state.members), self.member)


class Joining:
    def __init__(
        self,
        database: Database,
        players: Players,
        states: RoomStates,
        rounds: RoomRounds,
        guesses: Guesses,
        clock: Clock,
    ) -> None:
        self._database, self._players, self._clock = database, players, clock
        self._states, self._rounds, self._guesses = states, rounds, guesses
        self._places: TTLCache[str, RoomPlace] = TTLCache(_GAMES_PLACED, 3_600)
        self._lock = threading.Lock()

    def visit(self, token: str | None, typed: str, address: str, key: str = "") -> RoomVisit:
        """Anyone's but the host's and the members' code is a guess, unless the `key` is right."""
        player = self._players.find(token)
        if state := self._states.find(typed_code(typed), with_moves=False):
            visit = RoomVisit(state, player)
            if (
                visit.is_host
                or visit.member
                or secrets.compare_digest(storable(key), state.room.key)
            ):
                self._guesses.vouch(address, state.room.key)
                return visit
        self._guesses.judge(
            address, player.id if player else None, state.room.key if state else None
        )
        if state is None:
            raise NotFound(NO_SUCH_ROOM)
        return RoomVisit(state, player)

    def inside(self, token: str | None, typed: str, address: str) -> RoomVisit:
        """With the running scores. To a stranger there is no such room."""
        player = self._players.require(token)
        if state := self._states.find_for(typed_code(typed), player.id):
            visit = RoomVisit(state, player)
            if visit.is_host or visit.is_in:
                return visit
            if visit.member and visit.member.presence == Presence.REMOVED:
                raise NotAllowed(REMOVED)
        self._guesses.judge(address, player.id, None)
        raise NotFound("There is no such room, or you are not in it.")

    def join(self, token: str | None, room: Room, name: str | None) -> None:
        """Joining again changes the name, unless the host has chosen it or locked the room."""
        player, name = self._players.require(token), member_name(name)
        with change_room(self._database, room.key) as writer:
            members, room = writer.members(), writer.room() or room
            member = next((each for each in members if each.player_id == player.id), None)
            if obstacle := _obstacle(room, len(members), member):
                raise NotAllowed(obstacle)
            if member:
                name = member.name if member.named_by_host or room.locked else name
                writer.change_member(member.id, name=name, presence=Presence.IN)
                return
            new = RoomMember(
                room_key=room.key,
                player_id=player.id,
                name=name,
                presence=Presence.IN,
                joined_ms=self._clock(),
            )
            writer.add_member(new)

    def leave(self, visit: RoomVisit) -> None:
        if visit.member and visit.is_in:
            self._rounds.send_out(visit.state.room, visit.member.id, Presence.LEFT)

    def usual_name(self, visit: RoomVisit) -> str:
        """The one that they had here, or have in the room's group, or else their own."""
        if visit.member or visit.player is None:
            return visit.member.name if visit.member else ""
        with read_roster(self._database) as roster:
            in_group = roster.name_in(visit.state.room.group_code, visit.player)
        return in_group or visit.player.name or ""

    def joined_rooms(self, token: str | None) -> list[Room]:
        player = self._players.find(token)
        return rooms_joined(self._database, player.id, self._clock()) if player else []

    def rooms_of_group(self, group_code: str) -> list[RoomState]:
        """The caller decides who may see them."""
        rooms = rooms_of_group(self._database, group_code, self._clock())
        return [*filter(None, (self._states.find(room.code, with_moves=False) for room in rooms))]

    def known_place(self, game_id: str) -> RoomPlace | None:
        """`find_place`, if that needs no query."""
        with self._lock:
            return self._places.get(game_id)

    def place_of(self, game: Game) -> RoomPlace | None:
        return self.find_place(game.code) if game.origin == Origin.ROOM else None

    def find_place(self, game_id: str) -> RoomPlace | None:
        """None unless the game was played in a room that still exists."""
        # The whole round's, since all its players arrive together.
        places = places_in_round_of(self._database, storable(game_id))
        with self._lock:
            self._places.update(places)
        return places.get(game_id)


def member_name(name: str | None) -> str:
    if (cleaned := clean_name(name)) is None:
        raise InputError("name is needed, so that the room knows who you are")
    return cleaned


def _obstacle(room: Room, members: int, member: MemberRow | None) -> str | None:
    if member and member.presence != Presence.LEFT:
        return REMOVED if member.presence == Presence.REMOVED else None
    if room.locked:
        return LOCKED
    return FULL if member is None and members >= MAX_ROOM_MEMBERS else None

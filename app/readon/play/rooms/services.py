"""The use cases of rooms, wired together."""

from readon.play.clock import Clock
from readon.play.collections.catalogue import Collections
from readon.play.friends.groups import Groups
from readon.play.games.deadlines import Deadlines
from readon.play.players.identity import Players
from readon.play.rooms.codes import Guesses
from readon.play.rooms.hosting import Hosting
from readon.play.rooms.joining import Joining
from readon.play.rooms.played_rounds import PlayedRounds
from readon.play.rooms.rounds import RoomRounds
from readon.play.rooms.states import RoomStates
from readon.play.rooms.watching import RoomWatcher
from readon.store.engine.database import Database


class Rooms:
    def __init__(
        self,
        database: Database,
        players: Players,
        public_collections: Collections,
        groups: Groups,
        deadlines: Deadlines,
        clock: Clock,
    ) -> None:
        states, guesses = RoomStates(database, deadlines, clock), Guesses(clock)
        self.rounds = rounds = RoomRounds(database, public_collections, deadlines, clock)
        self.hosting = Hosting(
            database, players, public_collections, groups, states, rounds, guesses, clock
        )
        self.joining = Joining(database, players, states, rounds, guesses, clock)
        self.watcher = RoomWatcher(states)
        self.played = PlayedRounds(database)

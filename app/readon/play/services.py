"""All use cases, wired to one database."""

from readon.play.boards.moderation import Moderation
from readon.play.boards.standings import Boards
from readon.play.clock import Clock, system_clock
from readon.play.collections.catalogue import Collections
from readon.play.daily.history import DailyHistory
from readon.play.daily.rounds import DailyRounds
from readon.play.friends.challenges import Challenges
from readon.play.friends.groups import Groups
from readon.play.games.moving import Games
from readon.play.games.paced.pacer import Pacer
from readon.play.players.accounts import Accounts
from readon.play.players.identity import Players
from readon.play.players.rate_limits import Limits
from readon.play.results.move_by_move import Reviews
from readon.play.results.profile import Profiles
from readon.play.results.result import Results
from readon.settings import Settings
from readon.store.boards.writing import leave_boards
from readon.store.engine.database import Database


class Services:
    def __init__(self, settings: Settings, clock: Clock = system_clock) -> None:
        self.settings, self.clock = settings, clock
        self.database = Database(settings.db)
        self.limits = Limits(settings, clock)
        self.players = Players(self.database, clock)
        self.collections = Collections(self.database)
        self.games = Games(self.database, self.players, self.collections, clock)
        self.boards = Boards(
            self.database, self.players, self.games, clock, settings.fastest_move_ms
        )
        self.moderation = Moderation(self.database)
        self.daily = DailyRounds(self.database, self.players, self.games, clock)
        self.daily_history = DailyHistory(self.database, self.players, self.daily, clock)
        self.challenges = Challenges(self.database, self.players, self.games, clock)
        self.groups = Groups(self.database, self.players, clock)
        self.pacer = Pacer(self.database, self.games, clock)
        self.results = Results(self.database, self.players, clock)
        self.reviews = Reviews(self.database, self.players, self.games, clock)
        self.profiles = Profiles(self.database, self.players)
        self.accounts = Accounts(self.database, self.players, self.results)
        self.accounts.on_leaving.append(leave_boards)

    def close(self) -> None:
        self.games.writer.close()
        self.database.close()

"""All use cases, wired to one database. Every hook between them is passed here."""

from copy import copy
from functools import partial

from readon.game.twists import DAILY
from readon.play.boards.moderation import Moderation
from readon.play.boards.ranking import rank_game
from readon.play.boards.standings import Boards
from readon.play.briefing.briefings import Briefings, set_questions
from readon.play.clock import Clock, system_clock
from readon.play.collections.catalogue import Collections
from readon.play.collections.schedule import RefreshSchedule
from readon.play.daily.history import DailyHistory
from readon.play.daily.news import NewsDailies
from readon.play.daily.rounds import DailyRounds
from readon.play.friends.challenges import Challenges, answer_followed
from readon.play.friends.groups import Groups
from readon.play.games.deadlines import Deadlines, unwatch
from readon.play.games.endings import Endings
from readon.play.games.moving import Moves
from readon.play.games.opening import Opener
from readon.play.games.paced.pacer import Pacer, Tickers
from readon.play.games.running import Games
from readon.play.games.starting import Starter
from readon.play.games.time_limits import TimeLimits
from readon.play.players.accounts import Accounts
from readon.play.players.identity import Players
from readon.play.players.rate_limits import Limits
from readon.play.results.move_by_move import Reviews
from readon.play.results.profile import Profiles
from readon.play.results.result import Results
from readon.play.rooms.services import Rooms
from readon.settings import Settings
from readon.store.boards.writing import leave_boards
from readon.store.engine.database import Database
from readon.store.rooms.writing import revise_rooms_of


class Services:
    def __init__(self, settings: Settings, clock: Clock = system_clock) -> None:
        self.settings, self.clock = settings, clock
        self.database = database = Database(settings.db)
        self.limits = Limits(settings, clock)
        self.players = players = Players(database, clock)
        self.collections = Collections(database)
        self.public_collections = Collections(database, for_players=True)
        self.refresh_schedule = RefreshSchedule(database, settings.db, clock)

        rank = partial(rank_game, fastest_move_ms=settings.fastest_move_ms)
        self.endings = Endings(database, on_ending=[unwatch, rank, set_questions])
        self.deadlines = Deadlines(database, self.endings, clock)
        self.games = Games(database, self.deadlines, clock)
        self.time_limits = TimeLimits(database, self.games, self.deadlines, clock)
        tickers = Tickers()
        self.moves = Moves(database, self.games, self.endings, clock, on_move=[tickers.show])
        self.pacer = Pacer(database, self.games, self.moves, tickers, clock)

        self.opener = Opener(database, self.games, self.deadlines, clock)
        self.news = news = NewsDailies(database, self.collections, self.public_collections)
        self.daily = DailyRounds(
            database, players, self.opener, news, clock, on_start=[answer_followed]
        )
        self.daily_history = DailyHistory(
            database, players, self.daily, news, self.deadlines, clock
        )
        self.starter = Starter(
            database,
            players,
            self.public_collections,
            self.opener,
            clock,
            own_starts={DAILY: self.daily.start_today},
        )

        self.results = results = Results(database, players, self.deadlines, clock)
        self.briefings = Briefings(database, self.games)
        self.reviews = Reviews(database, players, self.opener, self.deadlines, clock)
        self.profiles = Profiles(database, players)
        self.boards = Boards(database, players, self.deadlines, clock)
        self.moderation = Moderation(database)
        self.challenges = Challenges(database, players, self.opener, clock)
        self.groups = Groups(database, players, clock)
        self.rooms = Rooms(
            database, players, self.public_collections, self.groups, self.deadlines, clock
        )
        self.accounts = Accounts(
            database,
            players,
            trace_of=results.exported_trace,
            on_leaving=[leave_boards, revise_rooms_of],
        )

    def seen_by(self, researcher_id: int) -> "Services":
        """With only the collections that are open to this researcher."""
        view = copy(self)
        view.collections = self.collections.seen_by(researcher_id)
        return view

    def close(self) -> None:
        self.moves.close()
        self.database.close()

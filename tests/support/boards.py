"""Ranked games, played through the real use cases at a pace that the test sets."""

import asyncio
from random import Random

from readon.game.moves import Move
from readon.play.boards.ranking import refresh_rows
from readon.play.games.dealing import NewGame
from readon.play.games.turns import Timing
from readon.store.boards.writing import add_entry
from readon.store.games.records import game_by_id
from readon.store.tables import BoardEntry, Game
from readon.strategies.coach import coach_for


def greedy(seen):
    return Move.READ if Move.READ in seen.legal else seen.legal[0]


class Contestant:
    def __init__(self, services, name=None):
        self.services, self.token = services, services.players.create(name)
        self.id = services.players.require(self.token).id

    def start(self, preset="standard", **options):
        return self.services.starter.start(self.token, NewGame(preset, **options)).id

    def record(self, game):
        return self.services.games.load(self.token, game)[0]

    def play(self, game, choose=greedy, gap_ms=1000, moves=999, device=None):
        async def run():
            turn = self.services.games.turn(self.token, game)
            while not turn.seen.over and turn.seq < moves:
                self.services.clock.now_ms += gap_ms
                move, timing = choose(turn.seen), Timing(5_000, device)
                turn = await self.services.moves.make(self.token, game, turn.seq, move, timing)

        asyncio.run(run())
        return game

    def play_as_coach(self, game):
        record = self.record(game)
        return self.play(game, coach_for(record.coaching, record.feed).choose)

    def board(self, name="daily", **options):
        return self.services.boards.page(name, self.token, **options)


def stored(services, game_id):
    """Without loading it as its player, which would enforce its deadline."""
    return game_by_id(services.database, game_id).game


def crowd(services, board, scores, games=1):
    """Simulated players with these scores. Each has the ids of their `games`."""
    pattern = Contestant(services)
    model = pattern.record(pattern.start(seed=1)).game.model_dump(
        exclude={"id", "code", "player_id"}
    )
    people = [Contestant(services, f"Simulated {n}") for n in range(len(scores))]
    with services.database.write() as session:
        for person, score in zip(people, scores, strict=True):
            person.games = [Random().randbytes(10).hex() for _ in range(games)]
            for code in person.games:
                session.add(game := Game(**model, code=code, player_id=person.id))
                session.flush()
                entry = BoardEntry(
                    game_id=game.id, board=board, player_id=person.id, score=score, adjusted=score
                )
                add_entry(session.connection(), entry)
            refresh_rows(session.connection(), person.id, board)
    return people

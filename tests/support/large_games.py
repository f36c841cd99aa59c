"""Games on one long article, for tests and benchmarks."""

from readon.game.kinds import Actor
from readon.game.moves import Move
from readon.play.games.stored_games import load_record, move_row
from readon.store.games.move_writer import write_moves


def long_article(chunks, hint=1, **rules):
    return {
        "budget": 1_000_000,
        "articles": [{"hint": hint, "rates": [1] * chunks}],
        "rules": rules,
    }


def read_to_the_end(services, bot, view, first=Move.READ):
    """Store the reads in one go, since a request for each would take minutes."""
    game = load_record(services.database, bot.token, view["id"]).game
    moves = [first] + [Move.READ] * (view["article"]["length"] - 1)
    with services.database.write_connection() as connection:
        rows = (
            move_row(game.id, *made, Actor.PLAYER, game.started_ms) for made in enumerate(moves)
        )
        write_moves(connection, rows)
    return bot.get(f"/games/{view['id']}").json()

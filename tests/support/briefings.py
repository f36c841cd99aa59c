"""Playing a Briefing through the API."""

import json

from tests.support.databases import sql


def read_through(player, view):
    """Returns the last view, and the text of every paragraph in the order read."""
    read = []
    while not view["over"]:
        move = "read" if "read" in view["legal"] else "skip"
        view = player.play(view, move)
        if move == "read":
            read.append(view["article"]["chunks"][-1])
    return view, read


def right_answers(db, game_code):
    query = f"SELECT asked FROM briefing JOIN game ON game.id = game_id WHERE code = '{game_code}'"
    [(asked,)] = sql(db, query)
    return [each["answer"] for each in (json.loads(asked) if isinstance(asked, str) else asked)]

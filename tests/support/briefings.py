"""A study of one Briefing, and playing one through the API."""

import json

from tests.support.databases import sql
from tests.support.studies import SLUG

BRIEFING_STUDY = f"""
slug = "{SLUG}"
title = "Briefed"
target = 6
consent = "Yes?"
instructions = "Read."
rounds = {{ practice = 0, per_cell = 1 }}
payment = {{ bonus = "0.01 * kept", bonus_cap = 5 }}
base = {{ preset = "briefing" }}
"""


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

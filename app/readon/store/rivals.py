"""Simulated rivals, stored with the feed so that each is simulated once."""

import json
from typing import Any

from sqlalchemy import bindparam, select

from readon.store.database import Database
from readon.store.tables import Game, SimulatedRival, table_of

_RIVALS = table_of(SimulatedRival)
_RESULTS = (
    select(_RIVALS.c.result)
    .where(_RIVALS.c.feed_key == bindparam("feed_key"), _RIVALS.c.rules == bindparam("rules"))
    .order_by(_RIVALS.c.name)
)


def simulated_rivals(database: Database, game: Game) -> list[dict[str, Any]]:
    on = {"feed_key": game.feed_key, "rules": _rules_key(game)}
    return [result for (result,) in database.rows(_RESULTS, on)]


def save_simulated_rival(database: Database, game: Game, name: str, result: dict[str, Any]) -> None:
    with database.write() as session:
        session.merge(
            SimulatedRival(feed_key=game.feed_key, rules=_rules_key(game), name=name, result=result)
        )


def _rules_key(game: Game) -> str:
    return json.dumps(game.rules, sort_keys=True)

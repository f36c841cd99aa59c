"""Choices from the rows of an export's moves table."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from math import isinf, isnan, nan
from typing import Any

import numpy as np

from readon.errors import InputError, quoted
from readon.game.kinds import Actor
from readon.game.moves import Move
from readon.studies.models.choices import PASSING, READING, Choices, Situation

Row = Mapping[str, Any]


def choices_from_rows(rows: Iterable[Row]) -> Choices:
    """Cells may be the CSV's text or parsed values, and rows may come in any order.

    Pass every move of each game, choice or not: the first one gives the game's size.
    """
    games: defaultdict[object, list[Row]] = defaultdict(list)
    try:
        for row in rows:
            games[row["game"]].append(row)
        return Choices.join(_game(games[name]) for name in sorted(games, key=_natural))
    except KeyError as error:
        raise InputError(f"moves: the column {error} is missing") from None


def _natural(name: object) -> tuple[int, str]:
    return len(str(name)), str(name)  # Round 10 comes after round 9.


def _game(rows: list[Row]) -> Choices:
    rows.sort(key=lambda row: _required(row, "seq"))
    if [_required(row, "seq") for row in rows] != list(range(len(rows))):
        raise InputError(f"moves: game {quoted(rows[0]['game'])} has missing or repeated rows")
    choices = Choices.of_game(_moves(rows))
    if any(_number(row, "chunks_read") > 0 and isnan(_number(row, "last_rate")) for row in rows):
        # The export has the score even where the player could not see it.
        return replace(choices, score=np.full_like(choices.score, nan))
    return choices


def _moves(rows: list[Row]) -> Iterator[tuple[bool, bool, Situation]]:
    articles, budget = _required(rows[0], "articles_left") + 1, _required(rows[0], "time_left")
    for row in rows:
        if isnan(_number(row, "hint")):
            continue  # Past the last headline.
        hint = _number(row, "seen_hint" if "seen_hint" in row else "hint")  # Older exports lack it.
        move, legal, last_rate = row["move"], row["legal"], _number(row, "last_rate")
        can_read = Move.READ in (legal.split() if isinstance(legal, str) else legal)
        yield (
            row["actor"] == Actor.PLAYER and can_read and move in READING + PASSING,
            move in READING,
            Situation(
                article=_required(row, "article"),
                articles=articles,
                articles_left=max(1, _required(row, "articles_left") + 1),
                budget=budget,
                time_left=_required(row, "time_left", least=int(can_read)),
                score=_required(row, "score_before"),
                hint=hint,
                length=_number(row, "seen_length"),
                chunks_read=_required(row, "chunks_read"),
                cue=hint if isnan(last_rate) else last_rate,
                advantage=_number(row, "value_read") - _number(row, "value_skip"),
            ),
        )


def _number(row: Row, column: str) -> float:
    cell = row[column]
    try:
        number = nan if cell in (None, "", "NA") else float(cell)
    except (TypeError, ValueError):
        raise _bad_cell(row, column) from None
    if isinf(number):
        raise _bad_cell(row, column)
    return number


def _required(row: Row, column: str, least: int = -1) -> float:
    if not (number := _number(row, column)) >= least:
        raise _bad_cell(row, column)
    return number


def _bad_cell(row: Row, column: str) -> InputError:
    place = f"game {quoted(row['game'])}, seq {row['seq']}"
    return InputError(f"moves: {place}: {column} cannot be {quoted(row[column])}")

import csv
import io
from dataclasses import fields
from random import Random

import numpy as np
import pytest

from readon import PRESETS, Move
from readon.content.rounds import draw_numbers
from readon.errors import InputError
from readon.game.coaching import preset_coaching
from readon.game.feed import Article, Feed
from readon.game.moves import Resume
from readon.game.rules import Rules
from readon.game.state import legal_moves, start, step
from readon.store.games.move_writer import MoveRow
from readon.store.games.records import GameRecord
from readon.store.tables import Game
from readon.studies.export.columns import MOVES
from readon.studies.export.game_rows import move_rows
from readon.studies.models import MODELS, Choices, choices_from_rows, choices_of
from readon.studies.models import compare_on_held_out as compare


def random_game(preset, seed):
    """Its choices, and its exported rows. Every kind of move is made, some by the clock."""
    feed, rng = draw_numbers(PRESETS[preset], seed), Random(seed)
    state, moves, stored = start(feed), [], []
    while not state.over:
        kind = rng.choice(legal_moves(state))
        article = rng.choice(state.bookmarks).position if kind == Move.RESUME else None
        moves.append(kind if article is None else Resume(article))
        actor = rng.choice(["player"] * 5 + ["clock", "server"])
        stored.append(MoveRow(0, len(stored), kind, article, actor, 0, None, None, None))
        state = step(state, moves[-1])
    coaching = preset_coaching(preset)
    record = GameRecord(Game(started_ms=0), feed, tuple(stored), coaching)
    rows = [row | {"game": f"p-{seed}"} for row in move_rows(record)]
    return choices_of(feed, moves, coaching, [row.actor for row in stored]), rows


def through_csv(rows):
    file = io.StringIO()
    writer = csv.DictWriter(file, [column.name for column in MOVES])
    writer.writeheader()
    writer.writerows(rows)
    return list(csv.DictReader(file.getvalue().splitlines()))


@pytest.mark.parametrize("preset", ["standard", "tells", "surfing", "bookmarks", "judge-by-text"])
def test_the_exported_moves_give_the_same_choices_as_the_game(preset):
    games = [random_game(preset, seed) for seed in range(8, 12)]
    rows = through_csv(row for _, rows in games for row in rows)
    Random(0).shuffle(rows)
    expected, found = Choices.join(choices for choices, _ in games), choices_from_rows(rows)
    for column in fields(Choices):
        np.testing.assert_allclose(getattr(found, column.name), getattr(expected, column.name))
    assert found.games == 4
    assert {*compare(found).fits, *compare(found).left_out} == {*MODELS}


def test_only_the_players_unforced_reading_and_passing_are_choices():
    articles = (Article(5, (5,)), Article(6, (6, 2)), Article(7, (7, 3, 1)), Article(8, (8,)))
    feed = Feed(9, articles, Rules(bookmarks=1, skimming=True))
    moves = [
        (Move.READ, "player"),
        (Move.SKIP, "player"),  # Forced: the story has ended.
        (Move.SKIP, "clock"),
        (Move.SKIM, "player"),
        (Move.BOOKMARK, "player"),
        (Resume(2), "player"),
        (Move.SKIP, "player"),
        (Move.SKIP, "server"),
    ]
    choices = choices_of(feed, [move for move, _ in moves], actors=[actor for _, actor in moves])
    assert np.flatnonzero(choices.free).tolist() == [0, 3, 4, 6]
    assert choices.read[choices.free].tolist() == [True, True, False, False]
    assert choices.cue[choices.free].tolist() == [5, 7, 6.65, 6.65]


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda rows: rows.pop(0), "missing or repeated rows"),
        (lambda rows: rows.append(rows[1]), "missing or repeated rows"),
        (lambda rows: rows[2].update(hint="high"), "seq 2: hint cannot be"),
        (lambda rows: rows[0].update(time_left="0"), "seq 0: time_left cannot be"),
        (lambda rows: rows[0].pop("legal"), "column 'legal' is missing"),
    ],
)
def test_spoilt_rows_are_refused_with_the_place(spoil, message):
    rows = through_csv(random_game("standard", 0)[1])
    spoil(rows)
    with pytest.raises(InputError, match=message):
        choices_from_rows(rows)

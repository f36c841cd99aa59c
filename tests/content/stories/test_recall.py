"""Stored answers belong to the questions that release 223b628 picked, so the picks are pinned."""

from hashlib import sha256
from random import Random
from types import SimpleNamespace

from readon import generate
from readon.game.moves import Move
from readon.play.daily import history
from readon.studies.design import RecallQuestion, pick_recall


def rounds():
    """A seed, a feed, each article's chunks read, and the questions: none to two on a chunk."""
    feed = generate("standard", 1)
    for seed in range(200):
        rng = Random(seed)
        keenness = rng.random() ** 3
        read = [int(rng.random() * 2.9) * (rng.random() < keenness) for _ in range(12)] + [0] * 12
        questions = [
            RecallQuestion(article, chunk, "", f"{article}.{chunk}.{number}", ("a", "b"), 0)
            for article in range(24)
            for chunk in range(3)
            for number in range(int(rng.random() * 3))
        ]
        yield str(seed), feed, read, questions


def digest(picks):
    return sha256(repr(picks).encode()).hexdigest()[:16]


def test_a_study_asks_what_the_release_asked():
    picks = [
        [question.prompt for question in pick_recall(questions, read, 5, seed)]
        for seed, _, read, questions in rounds()
    ]
    assert digest(picks) == "7aac3352a047af14"


def test_the_daily_asks_what_the_release_asked(monkeypatch):
    monkeypatch.setattr(history, "moves_in", lambda record: record.moves)
    picks = []
    for seed, feed, read, questions in rounds():
        moves = [move for count in read[:12] for move in [*[Move.READ] * count, Move.SKIP]]
        record = SimpleNamespace(feed=feed, moves=moves, game=SimpleNamespace(code=seed))
        stored = [[vars(each) for each in questions if each.article == at] for at in range(24)]
        asked = history._asked(record, SimpleNamespace(questions=stored))
        picks.append([question.prompt for _, question in asked])
    assert digest(picks) == "f77f612a65fbe7f7"

import math
from random import Random

import numpy as np
import pytest

from readon.content import estimator
from readon.content.estimator import Signals, estimate_rates, signals, stems

# Each word with its terms as written.
WORDS = {
    "Bridge": ["Bridg"],
    "bridges": ["bridg"],
    "Oslo’s": ["Oslo"],
    "UN": ["Un"],
    "2024": ["2024"],
    "café": ["café"],
    "(river),": ["river"],
    "toll-free": ["toll", "free"],
    "because": [],
    "a": [],
    "?": [],
}


def naive_signals(chunks, headline):
    written = [[term for word in chunk for term in WORDS[word]] for chunk in chunks]
    held = [{term.lower() for term in terms} for terms in written]
    announced = {term.lower() for word in headline for term in WORDS[word]}
    for index, own in enumerate(held):
        novelty = names = fresh = 0
        for term in own:
            spread = sum(term in other for other in held)
            turn = sum(term in other for other in held[: index + 1])
            novelty += math.log(spread) / turn
            fresh += turn == 1
            if not any(term in terms for terms in written):
                names += math.log(1 + spread) / turn
        yield novelty**0.5, len(own & announced) ** 0.5, fresh / max(1, len(own)), names**0.5


def test_a_worked_example():
    measured = signals(["Bridges span rivers.", "The bridge in Oslo fell.", "So it is."], "Oslo")
    ln2 = math.log(2)
    expected = [(ln2**0.5, 0, 1, 0), ((ln2 / 2) ** 0.5, 1, 2 / 3, ln2**0.5), (0, 0, 0, 0)]
    assert [tuple(each) for each in measured] == [pytest.approx(each) for each in expected]


@pytest.mark.parametrize("seed", range(30))
def test_signals_equal_a_naive_count(seed):
    rng = Random(seed)
    headline, *chunks = (rng.choices(list(WORDS), k=rng.randint(1, 8)) for _ in range(2 + seed % 9))
    texts = [" ".join(chunk) for chunk in chunks]
    measured = signals(texts, " ".join(headline))
    for ours, naive in zip(measured, naive_signals(chunks, headline), strict=True):
        assert tuple(ours) == pytest.approx(naive)
    assert signals(texts, " ".join(headline), first=2) == measured[:2]


@pytest.mark.parametrize(
    ("headline", "again", "filler"),
    [
        ("大橋が再開した。", "市長は大橋を渡った。", "それはいいね。"),
        ("大桥重新开放", "市长走过大桥。", "好。"),
        ("Die Brücke öffnet", "Zwei Bru\u0308cken fehlen.", "Das ist so."),
        ("L’église rouvre", "Une église ferme.", "Il y en a."),
        ("Мосты открыты", "Город строит мосты.", "Да, это он."),
        ("افتتاح الجسر", "عبر الناس على جِسْر", "هو في"),
        ("حکومت کا اعلان", "نئی حکومت، پرانے وعدے", "یہ ہے"),
        ("सरकार की घोषणा", "नई सरकार।", "यह है"),
        ("대교가 개통", "시장은 대교를 건넜다", "그"),
        ("สะพานเปิดแล้ว", "นายกข้ามสะพานใหม่", "ดี"),
    ],
)
def test_words_that_recur_are_found_in_any_script(headline, again, filler):
    first, second, third = signals([headline, again, filler], headline)
    assert first.novelty > second.novelty > 0
    assert first.headline > second.headline > 0
    assert third == Signals()


def test_remembered_words_are_bounded(monkeypatch):
    monkeypatch.setattr(estimator, "_REMEMBERED_WORDS", 10)
    remembered = estimator._stem_of.__self__
    assert len(stems(" ".join(map(str, range(70_000, 70_100))) + " " + "x" * 1000)) == 101
    assert len(remembered) <= 11 and max(map(len, remembered), default=0) <= 40


@pytest.mark.parametrize("seed", range(20))
def test_rates_follow_the_formula(seed):
    rng = np.random.default_rng(seed)
    articles = [rng.exponential(size=(rng.integers(1, 9), 4)) for _ in range(rng.integers(2, 60))]
    scores = [each @ [0.49, 0.28, 0.33, 0.12] for each in articles]
    lifted = np.concatenate([each + each.mean() / 2 for each in scores])
    expected = np.round(np.interp(lifted, np.percentile(lifted, [25, 99]), [1, 9]))
    rates = estimate_rates([[Signals(*row) for row in each] for each in articles])
    assert [rate for each in rates for rate in each] == expected.tolist()

import re
from collections import Counter

import pytest

from readon.content.stories.library import tell_frames


def readings(kind, substance):
    return [reading for frame in tell_frames()[kind, substance] for reading in frame]


def share_by_word(tells):
    words = Counter(word for tell in tells for word in set(re.findall(r"[a-z]+", tell.lower())))
    return Counter({word: count / len(tells) for word, count in words.items()})


@pytest.mark.parametrize("kind", ["headline", "ending"])
def test_no_tell_is_listed_twice(kind):
    tells = readings(kind, True) + readings(kind, False)
    assert len(set(tells)) == len(tells)


@pytest.mark.parametrize("substance", [True, False])
def test_endings_are_short_sentences_and_enough_for_48_articles(substance):
    frames = tell_frames()["ending", substance]
    assert len(frames) * min(map(len, frames)) >= 48 * 11
    for tell in readings("ending", substance):
        assert re.fullmatch(r"[A-Z][^.\[\]|]+\.", tell)
        assert len(tell.split()) <= 5, tell


@pytest.mark.parametrize("kind", ["headline", "ending"])
def test_no_single_word_gives_the_tells_away(kind):
    substance, padding = (share_by_word(readings(kind, promise)) for promise in (True, False))
    for word in substance | padding:
        # The accuracy of guessing from this word alone, where tossing a coin gets 0.5.
        assert 0.5 + abs(substance[word] - padding[word]) / 2 < 0.6, word

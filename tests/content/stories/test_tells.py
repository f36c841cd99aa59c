import subprocess
import sys

import pytest

from readon.content.stories import Outline, write_stories
from readon.content.stories.casting import topic_of
from readon.content.stories.library import Library, current_library, first_library, topics
from readon.content.stories.tell_words import split_chunk, split_headline
from readon.content.stories.wording import fill
from tests.support.story_measures import (
    guessed_from_last_words,
    length_correlations,
    stories_of,
    told_texts,
)

BRIDGE = current_library().topic("bridge")


@pytest.fixture(scope="module")
def stories():
    return list(stories_of("tells", 80))


def is_among(text, wordings):
    settings = [angle | {"town": "\0"} for angle in BRIDGE.angles]
    filled = (fill(w, each.__getitem__).split("\0") for w in wordings for each in settings)
    return any(all(part in text for part in parts) for parts in filled)


@pytest.mark.parametrize("seed", "abcd")
def test_a_thread_leads_to_the_next_untold_beat(seed):
    outlines = [
        Outline((1, 9, 1, 5, 2, 4), (True, True, False, True, True, True)),
        Outline((1,), (False,)),
    ]
    story, teased = write_stories(outlines, seed, library=Library(("bridge",)))
    assert is_among(story.headline, BRIDGE.sober)
    assert is_among(teased.headline, BRIDGE.teasing)
    threads = [beat.threads for beat in BRIDGE.prose.beats]
    pools = [threads[0], BRIDGE.prose.drifts, threads[1], threads[2], threads[2]]
    for chunk, pool in zip(story.chunks[:-1], pools, strict=True):
        assert is_among(split_chunk(chunk)[1], pool), chunk


@pytest.mark.parametrize("rate", [1, 2, 9])
@pytest.mark.parametrize("substance", [True, False])
def test_no_tell_repeats_within_the_longest_story(rate, substance):
    written = write_stories([Outline((rate,) * 12, (substance,) * 12)] * 200, "long")
    assert len({story.headline for story in written}) == 200
    for story in written:
        assert len({split_chunk(chunk)[1] for chunk in story.chunks[:-1]}) == 11


@pytest.mark.parametrize("kind", ["headlines", "paragraphs"])
def test_the_last_five_words_do_not_give_a_tell_away(stories, kind):
    assert guessed_from_last_words(told_texts(stories)[kind]) < 0.75


def test_the_classifier_sees_through_stock_tells():
    tells = [bool(at % 2) for at in range(200)]
    written = write_stories([Outline((1,), (t,)) for t in tells], "s", library=first_library())
    texts = [(story.topic, story.headline, t) for story, t in zip(written, tells, strict=True)]
    assert guessed_from_last_words(texts) > 0.75


def test_length_does_not_predict_the_rate(stories):
    for played in (stories, list(stories_of("standard", 40))):
        assert max(map(abs, length_correlations(played))) < 0.15


def test_every_headline_gives_its_topic():
    for topic in topics():
        for at, wording in enumerate((*topic.headlines, *topic.sober, *topic.teasing)):
            setting = topic.angles[at % len(topic.angles)] | {"town": "Emberby"}
            assert topic_of(fill(wording, setting.__getitem__)) == topic.name


def test_a_stock_tell_is_found_after_the_colon_and_a_whole_headline_is_its_own():
    assert split_headline("Bridge reopens: an aside") == ("Bridge reopens: ", "an aside")
    assert split_headline("Bridge reopens") == ("", "Bridge reopens")
    chunk = "Emberby: It opened at 6.15am. Tea can wait."
    assert split_chunk(chunk) == ("Emberby: It opened at 6.15am. ", "Tea can wait.")


def test_only_the_topics_that_are_dealt_are_read():
    script = """
import sys
read = []
sys.addaudithook(lambda event, given: event == "open" and read.append(str(given[0])))
import readon
readon.generate("tells", 1)
print(sum(path.endswith(".toml") and "topics" in path for path in read))
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "24"

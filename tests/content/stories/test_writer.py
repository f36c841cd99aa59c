import os
import re
import subprocess
import sys
from collections import Counter, defaultdict
from dataclasses import replace
from random import Random
from statistics import correlation, mean

import pytest

from readon.content.stories import SECTIONS, Outline, recall_questions, write_stories
from readon.content.stories.library import names, topics
from readon.errors import InputError

SEEDS = [str(number) for number in range(12)]


def random_outline(random, tells, length=None):
    rates = tuple(
        random.choice([1, 1, 1, *range(2, 10)]) for _ in range(length or random.randint(3, 7))
    )
    return Outline(rates, tuple(random.random() < 0.5 for _ in rates) if tells else None)


def random_round(seed, tells=False, articles=24, length=None):
    random = Random(seed)
    return [random_outline(random, tells, length) for _ in range(articles)]


def sentences(stories):
    chunks = [chunk for story in stories for chunk in story.chunks]
    return [story.headline for story in stories] + [
        sentence for chunk in chunks for sentence in re.split(r"(?<=[.?]) ", chunk)
    ]


def repeats(items):
    return [item for item, count in Counter(items).items() if count > 1]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    ("tells", "articles", "length"), [(False, 24, None), (True, 48, 12), (False, 200, 12)]
)
def test_no_sentence_repeats(seed, tells, articles, length):
    assert (
        repeats(sentences(write_stories(random_round(seed, tells, articles, length), seed))) == []
    )


@pytest.mark.parametrize("rate", [1, 2, 3, 5, 9, 40])
def test_the_largest_round_works_in_one_section_at_one_rate(rate):
    stories = write_stories([Outline((rate,) * 12, section="Sport")] * 200, "large")
    assert repeats(sentences(stories)) == []
    assert {story.section for story in stories} == {"Sport"}


@pytest.mark.parametrize("tells", [False, True])
def test_every_chunk_is_clean_and_has_12_to_20_words_before_its_tell(tells):
    outlines = random_round("words", tells, 200, 12)
    for outline, story in zip(outlines, write_stories(outlines, "words"), strict=True):
        assert len(story.chunks) == len(outline.rates)
        for chunk in story.chunks:
            assert 12 <= len(chunk.split()) <= (30 if tells else 20), chunk
            assert re.fullmatch(r"[A-Z][^{}\[\]<>|]+[.?]", chunk)


def test_a_standard_round_has_no_topic_twice_even_with_four_to_a_section():
    per_section = Counter(topic.section for topic in topics())
    assert min(per_section[section] for section in SECTIONS) >= 4
    outlines = [Outline((1, 2))] * 12 + [Outline((1, 2), section=name) for name in SECTIONS] * 2
    for seed in SEEDS:
        stories = write_stories(outlines, seed)
        assert [story.section for story in stories[12:]] == [*SECTIONS] * 2
        assert not any(re.match(r"\w+: ", chunk) for story in stories for chunk in story.chunks)


def test_no_wording_is_shared_between_topics():
    wordings = [headline for topic in topics() for headline in topic.headlines]
    for topic in topics():
        wordings += [*topic.sober, *topic.teasing, *topic.prose.drifts]
        wordings += [thread for beat in topic.prose.beats for thread in beat.threads]
    for topic in topics():
        for pools in [topic.prose.filler, *(beat.wordings for beat in topic.prose.beats)]:
            wordings += [wording for pool in pools.values() for wording in pool]
    assert repeats(wordings) == []


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("tells", [False, True])
def test_text_depends_on_nothing_unread(seed, tells):
    random = Random(f"change {seed}")
    sections = [random.choice([None, *SECTIONS]) for _ in range(40)]

    def write(outlines):
        return write_stories(
            [replace(o, section=name) for o, name in zip(outlines, sections, strict=True)], seed
        )

    outlines = random_round(seed, tells, 40)
    before = write(outlines)
    for position in random.sample(range(40), 8):
        old = outlines[position]
        read = random.randrange(len(old.rates))
        rest = random_outline(random, tells, random.randint(1, 5))
        changed = random_round(f"other {seed}", tells, 40)
        changed[position] = Outline(
            old.rates[:read] + rest.rates, old.tells[: read + 1] + rest.tells[1:] if tells else None
        )
        after = write(changed)[position]
        assert after.headline == before[position].headline
        assert after.chunks[:read] == before[position].chunks[:read]


def test_without_tells_the_length_does_not_show():
    short, long = (write_stories([Outline(rates)], "s")[0] for rates in [(9, 1), (9, 1, 5)])
    assert short.chunks == long.chunks[:2]


@pytest.mark.parametrize("flipped", range(4))
def test_a_tell_changes_only_the_text_just_before_its_chunk(flipped):
    def texts(tells):
        story = write_stories([Outline((9, 1, 5, 2), tells)], "tell")[0]
        return [story.headline, *story.chunks]

    pairs = zip(texts((True,) * 4), texts(tuple(j != flipped for j in range(4))), strict=True)
    assert [index for index, (a, b) in enumerate(pairs) if a != b] == [flipped]


def test_facts_follow_the_rate_and_word_counts_barely_do():
    facts, figures, rates, words = defaultdict(set), defaultdict(list), [], []
    for seed in SEEDS[:6]:
        outlines = random_round(seed)
        for position, story in enumerate(write_stories(outlines, seed)):
            asked = Counter(q.chunk for q in recall_questions(outlines, seed, position))
            for index, rate in enumerate(outlines[position].rates):
                facts[rate].add(asked[index])
                figures[rate].append(len(re.findall(r"\d[\d,.]*", story.chunks[index])))
                rates.append(rate)
                words.append(len(story.chunks[index].split()))
    assert [facts[rate] for rate in range(1, 10)] == [{n} for n in (0, 0, 1, 1, 2, 2, 2, 3, 3)]
    assert 0 == mean(figures[1]) < mean(figures[3]) < mean(figures[6]) < mean(figures[9])
    assert abs(correlation(rates, words)) < 0.15


@pytest.mark.parametrize("seed", SEEDS)
def test_people_are_named_in_full_once_and_first(seed):
    place_of = {topic.name: topic.place for topic in topics()}
    for story in write_stories(random_round(seed, length=9), seed):
        known, pools = set(), names(place_of[story.topic])
        surname = re.compile(rf"(\w+ )?\b({'|'.join(pools['surname'])})\b")
        for before, name in surname.findall(" ".join(story.chunks)):
            assert (before.strip() in pools["forename"]) == (name not in known), story
            known.add(name)


@pytest.mark.parametrize("seed", SEEDS[:4])
def test_a_question_is_answered_by_its_chunk(seed):
    outlines = random_round(seed, tells=True, length=12)
    for position, story in enumerate(write_stories(outlines, seed)):
        for question in recall_questions(outlines, seed, position):
            assert len(set(question.options)) == 4
            assert question.options[question.answer].lower() in story.chunks[question.chunk].lower()
            assert re.fullmatch(r"[A-Z][^{}]+\?", question.prompt)


def test_ten_rounds_share_no_headline_and_few_factual_sentences():
    rounds = [write_stories([Outline((9, 6, 3))] * 24, seed) for seed in SEEDS[:10]]
    written = sentences([story for stories in rounds for story in stories])
    assert repeats(written[:240]) == []
    assert len(set(written[240:])) > 0.9 * len(written[240:])


def test_another_process_writes_the_same_text():
    call = "write_stories([Outline((9, 1, 4), (True, False, True))] * 24, 'é\\ud800')"
    script = f"from readon.content.stories import *; print(ascii({call}))"
    environment = os.environ | {"PYTHONHASHSEED": "7"}
    printed = subprocess.check_output([sys.executable, "-c", script], env=environment, text=True)
    here = write_stories([Outline((9, 1, 4), (True, False, True))] * 24, "é\ud800")
    assert printed.strip() == ascii(here)


@pytest.mark.parametrize(
    ("outlines", "message"),
    [
        ([Outline((1,))] * 201, "at most 200 articles"),
        ([Outline((1,)), Outline((1,) * 13)], "Article 2: .* at most 12 chunks"),
        ([Outline(())], "Article 1: rates"),
        ([Outline((3, 0))], "Article 1: rates"),
        ([Outline((3, 1), (True,))], "Article 1: tells"),
        ([Outline((3,), section="Horoscopes")], "Article 1: section 'Horoscopes'"),
    ],
)
def test_bad_outlines_are_refused(outlines, message):
    with pytest.raises(InputError, match=message):
        write_stories(outlines, "bad")


@pytest.mark.parametrize("position", [-1, 1])
def test_questions_need_an_article_of_the_round(position):
    with pytest.raises(InputError, match=f"position {position}"):
        recall_questions([Outline((9,))], "s", position)

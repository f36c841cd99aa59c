import re
from collections import Counter
from random import Random
from statistics import fmean

import pytest

from readon.content.briefing.quiz import BriefingQuestion, Detail, pick_questions, points_kept
from readon.play.games.dealing import NewGame, deal_briefing


@pytest.fixture(scope="module")
def briefings():
    dealt = (deal_briefing(NewGame("briefing", seed=seed)) for seed in range(1_000))
    return [(written.feed, questions) for written, questions in dealt]


def clicked_through(feed, possible):
    """The points and questions of someone who presses Read until the reads are gone."""
    every = [(at, chunk) for at, story in enumerate(feed.articles) for chunk in range(story.length)]
    read = every[: feed.budget]
    gathered = sum(feed.articles[at].rates[chunk] for at, chunk in read)
    return gathered, pick_questions(possible, read[:-1])


def share_kept(briefings, answer):
    played = [clicked_through(*each) for each in briefings]
    kept = sum(points_kept(gathered, asked, answer(asked)) for gathered, asked in played)
    return kept / sum(gathered for gathered, _ in played)


def test_a_fast_guesser_keeps_under_15_per_cent(briefings):
    rng = Random(0)
    assert share_kept(briefings, lambda asked: [rng.randrange(4) for _ in asked]) < 0.15


@pytest.mark.parametrize("place", range(4))
def test_always_choosing_one_place_does_no_better(briefings, place):
    assert share_kept(briefings, lambda asked: [place] * len(asked)) < 0.15


def test_right_answers_keep_all(briefings):
    assert share_kept(briefings, lambda asked: [each.answer for each in asked]) == 1


def test_knowing_one_paragraph_keeps_about_its_share(briefings):
    one = share_kept(briefings, lambda asked: [q.answer if q is asked[0] else None for q in asked])
    assert 0.12 < one < 0.25
    assert fmean(len(clicked_through(*each)[1]) for each in briefings) > 5


def test_the_answer_stands_in_its_paragraph_and_not_in_a_headline_or_a_question(briefings):
    for feed, possible in briefings[:100]:
        for question in possible:
            story, truth = feed.articles[question.article], question.options[question.answer]
            assert truth.lower() in story.chunks[question.chunk].lower()
            assert len(set(question.options)) == 4
            beside = [each.prompt for each in possible if each.article == question.article]
            pattern = rf"\b{re.escape(truth)}\b"
            assert not re.search(pattern, " / ".join([story.headline, *beside]), re.IGNORECASE)


def test_near_numbers_are_not_asked_for_where_there_is_anything_else(briefings):
    asked = [question for each in briefings for question in clicked_through(*each)[1]]
    details = Counter(question.detail for question in asked)
    assert details[Detail.FIGURE] < len(asked) / 100
    assert details[Detail.THING] > len(asked) / 2


@pytest.mark.parametrize(
    ("answers", "kept"),
    [
        ([0, 0, 0, 0], 60),
        ([0, 0, None, None], 30),
        ([0, 0, 0, 1], 40),
        ([0, 1, 1, 1], 0),
        ([1, 1, 1, 1], 0),
        ([None] * 4, 0),
    ],
)
def test_a_wrong_answer_costs_a_third_of_a_right_one(answers, kept):
    asked = [BriefingQuestion(0, at, "?", ("a", "b", "c", "d"), 0) for at in range(4)]
    assert points_kept(60, asked, answers) == kept


def test_of_two_options_a_wrong_one_cancels_a_right_one():
    asked = [BriefingQuestion(0, at, "?", ("yes", "no"), 0) for at in range(4)]
    assert points_kept(60, asked, [0, 0, 0, 1]) == 30

from dataclasses import replace
from statistics import fmean

from readon.studies.design import deal_round, pick_recall
from tests.support.study_files import design_with, factor


def deal(design, person, group="all", index=1, study=7, **options):
    return deal_round(design, design.schedule(group, 0)[index], study, person, b"", **options)


def numbers(dealt):
    return [(article.hint, article.rates) for article in dealt.feed.articles]


def test_hint_noise_moves_the_hints_and_nothing_else():
    design = design_with(factor("noise", "between", "hint_noise", [0, 0.5, 1]))
    moved = {"noise=b": [], "noise=c": []}
    for person in range(8):
        honest = deal(design, person, "noise=a").feed.articles
        for group, changes in moved.items():
            noisy = deal(design, person, group).feed.articles
            assert [replace(a, hint=9) for a in noisy] == [replace(a, hint=9) for a in honest]
            assert sorted(a.hint for a in noisy) == sorted(a.hint for a in honest)
            changes += [one.hint != other.hint for one, other in zip(noisy, honest, strict=True)]
        assert all(article.headline and article.chunks for article in honest)
    # One time in eight, another article has the same hint anyway.
    assert 0.3 < fmean(moved["noise=b"]) < 0.5 and 0.75 < fmean(moved["noise=c"]) < 0.92


def test_the_coach_is_exact_only_without_hint_noise():
    design = design_with(factor("noise", "between", "hint_noise", [0, 0.5]))
    dealt = [deal(design, 0, group.key, text=False) for group in design.groups]
    assert [each.coaching.kind_for(each.feed) for each in dealt] == ["exact", "estimate"]


def test_feeds_are_fresh_or_the_same_for_everyone():
    fresh, same = design_with(), design_with('[rounds]\nfeeds = "same"')
    assert deal(fresh, 1) == deal(fresh, 1)
    assert numbers(deal(fresh, 1)) != numbers(deal(fresh, 2))
    assert deal(same, 1) == deal(same, 2)
    assert numbers(deal(same, 1)) != numbers(deal(same, 1, index=2))
    assert numbers(deal(same, 1)) != numbers(deal(same, 1, study=8))


def test_without_text_the_numbers_stay():
    design = design_with(factor("words", "between", "text", [True, False]))
    worded, bare = deal(design, 1, "words=a"), deal(design, 1, "words=b")
    assert numbers(worded) == numbers(bare) == numbers(deal(design, 1, "words=a", text=False))
    assert not any(article.headline or article.chunks for article in bare.feed.articles)


def test_recall_asks_only_about_what_was_read_in_a_main_round():
    design = design_with("[recall]\nquestions = 3")
    dealt = deal(design, 1)
    read = [2 if at % 2 else 0 for at in range(24)]
    asked = pick_recall(dealt.recall, read, 3, "seed")
    assert len({question.article for question in asked}) == 3
    assert all(question.chunk < read[question.article] for question in asked)
    assert pick_recall(dealt.recall, [0] * 24, 3, "seed") == []
    assert deal(design, 1, index=0).recall == ()

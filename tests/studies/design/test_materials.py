import json
import zlib
from dataclasses import replace

import pytest

from readon.content.collection import GivenQuestion, RealArticle
from readon.content.estimator import Signals
from readon.errors import InputError, TooLarge
from readon.studies.design import check_design, deal_round, freeze_materials, materials
from tests.support.study_files import design_with


def add(services, numbers):
    articles = [
        RealArticle(f"Story {n}", (f"Bus{n} runs.",), (Signals(n, 1),), "Post") for n in numbers
    ]
    services.collections.add("news", articles)


def of_news(articles):
    return design_with(f'[base]\ncollection = "news"\narticles = {articles}\nbudget = 3')


def test_nobody_meets_an_article_twice_and_later_imports_stay_out(services):
    add(services, range(12))
    design = of_news(3)
    frozen = freeze_materials(design, services.collections)
    add(services, range(12, 30))
    dealt = [deal_round(design, round, 1, 2, frozen) for round in design.schedule("all", 0)]
    met = [article.headline for each in dealt for article in each.feed.articles]
    assert sorted(met) == sorted(f"Story {n}" for n in range(12))
    assert not any("twice" in warning for warning in check_design(design, frozen).warnings)
    assert any("twice" in warning for warning in check_design(of_news(4), frozen).warnings)


def test_a_collection_must_be_neither_too_small_nor_too_large(services, monkeypatch):
    add(services, range(4))
    with pytest.raises(InputError, match="has 4 articles, and a round needs 5"):
        freeze_materials(of_news(5), services.collections)
    monkeypatch.setattr(materials, "MAX_COLLECTION_ARTICLES", 3)
    with pytest.raises(TooLarge, match="at most 3"):
        freeze_materials(of_news(2), services.collections)


def asking(services):
    articles = [
        RealArticle(
            f"Story {n}",
            (f"Bus {n} runs.", "It is red."),
            (Signals(n, 1), Signals(1, 1)),
            "Post",
            id=n,
            curated=True,
            category=("Sport", "Arts", "")[n % 3],
            recall=(GivenQuestion(0, "Which bus?", ("None", f"Bus {n}"), 1),),
        )
        for n in range(12)
    ]
    services.collections.add("news", articles)
    base = '[base]\ncollection = "news"\narticles = 6\nbudget = 3\nrules.sections = "grouped"'
    return articles, design_with(f"{base}\n[recall]\nquestions = 2")


def test_categories_and_questions_follow_their_articles_and_outlast_the_collection(services):
    articles, design = asking(services)
    frozen = freeze_materials(design, services.collections)
    services.collections.add("news", [replace(articles[0], recall=())], update=True)
    assert freeze_materials(design, services.collections) != frozen
    services.collections.remove("news")
    for round in design.schedule("all", 0):
        dealt = deal_round(design, round, 1, 2, frozen)
        numbers = [int(each.headline.split()[1]) for each in dealt.feed.articles]
        sections = [each.section for each in dealt.feed.articles]
        assert sections == [("Sport", "Arts", "Other")[n % 3] for n in numbers]
        expected = [] if round.practice else [(at, f"Bus {n}") for at, n in enumerate(numbers)]
        assert [(q.article, q.options[q.answer]) for q in dealt.recall] == expected


def test_recall_needs_a_collection_with_questions(services):
    add(services, range(4))
    design = design_with('[base]\ncollection = "news"\narticles = 3\n[recall]\nquestions = 1')
    with pytest.raises(InputError, match="'news' has no recall questions"):
        freeze_materials(design, services.collections)


def test_a_snapshot_of_the_first_format_thaws_and_lacks_only_the_ids(services):
    add(services, [0, 1])
    rows = [
        [rating.hint, rating.rates, f"Story {n}", [f"Bus{n} runs."], "Post", ""]
        for n, (_, rating) in enumerate(services.collections.rated("news"))
    ]
    old = zlib.compress(json.dumps({"news": rows}, separators=(",", ":")).encode())
    article = materials.thaw(old)["news"][1]
    assert (article.headline, article.source, article.section) == ("Story 1", "Post", "")
    assert [real.recall for real, _ in materials.pools_of(old)["news"].rated] == [(), ()]
    assert materials.adds_only_ids(freeze_materials(of_news(2), services.collections), old)

import json
import zlib
from collections import Counter, defaultdict
from dataclasses import replace
from itertools import product
from random import Random

import pytest

from readon.content.collection import RealArticle, Variant
from readon.content.estimator import Signals
from readon.errors import InputError
from readon.store.studies.participants import Places
from readon.studies import registry
from readon.studies.design import check_design, deal_round, freeze_materials
from readon.studies.design.materials import pools_of
from readon.studies.flow.assignment import emptiest_place
from readon.studies.registry import Studies
from tests.support.study_files import design_with, factor, study_file

HEADLINE = factor("headline", "items", "variant", ["sober", "teasing"])
THREE = factor("headline", "items", "variant", ["sober", "teasing", "angry"])
TEASER = factor("teaser", "items", "variant", ["short", "long"])
TIME = factor("time", "within", "budget", [2, 4])
SIZE = factor("size", "within", "articles", [3, 4])
NOISE = factor("noise", "between", "hint_noise", [0, 0.5])
TWO_COLLECTIONS = factor("from", "within", "collection", ["news", "more"])


def article(n):
    variants = {name: Variant(headline=f"{name} {n}") for name in ("sober", "teasing", "angry")}
    variants |= {name: Variant(teaser=name) for name in ("short", "long")}
    variants["rewritten"] = Variant(
        chunks=(f"Tram{n} runs.",), signals=(Signals(1, 1),), given_rates=(9,)
    )
    text, signals = (f"Bus{n} runs.",), (Signals(n, 1),)
    return RealArticle(
        f"Story {n}", text, signals, "Post", None, f"n{n}", True, (2,), variants=variants
    )


def add(services, numbers, name="news", **changes):
    services.collections.add(name, [replace(article(n), **changes) for n in numbers])


def of_news(rest="", articles=4, rounds="per_cell = 2"):
    return f'[rounds]\n{rounds}\n[base]\ncollection = "news"\narticles = {articles}\n{rest}'


def visit(design, materials, group="all", order=0, seed=0, **more):
    rounds = design.schedule(group, order)
    return [(r, deal_round(design, r, 7, seed, materials, **more)) for r in rounds]


def numbers_met(dealt_rounds):
    return [int(a.headline.split()[1]) for _, dealt in dealt_rounds for a in dealt.feed.articles]


def finishers(design):
    """Places as the study gives them out, while a third of the arrivals drop out."""
    rng, finished, active = Random(1), Counter(), []
    while finished.total() < design.places:
        while finished.total() + len(active) < design.places and len(active) < 5:
            active.append(emptiest_place(design, Places(finished, active)))
        place = active.pop(rng.randrange(len(active)))
        if rng.random() > 1 / 3:
            finished[place] += 1
    return list(finished.elements())


def spread(counts, kinds):
    return max(counts.values()) - (min(counts.values()) if len(counts) == kinds else 0)


@pytest.mark.parametrize("feeds", ["fresh", "same"])
@pytest.mark.parametrize(
    ("rest", "articles", "size", "target"),
    [
        (HEADLINE, 4, 12, 8),
        (HEADLINE, 5, 41, 9),
        (THREE + TIME + NOISE, 4, 33, 24),
        (HEADLINE + SIZE, 4, 25, 12),
        (HEADLINE + TEASER, 6, 18, 12),
        (THREE + TEASER + NOISE, 5, 29, 14),
    ],
    ids=["exact", "spare", "mixed", "sizes", "crossed", "crossed and between"],
)
def test_lists_are_even_in_each_round_and_for_each_article(
    services, feeds, rest, articles, size, target
):
    add(services, range(size))
    text = of_news(rest, articles, f'per_cell = 2\nfeeds = "{feeds}"')
    design = design_with(text, target=target)
    materials, by_article = freeze_materials(design, services.collections), defaultdict(Counter)
    places = finishers(design)
    for seed, (group, order) in enumerate(places):
        rounds = visit(design, materials, group, order, seed)
        assert max(Counter(numbers_met(rounds)).values()) == 1
        for round, dealt in rounds:
            for each in design.item_factors:
                levels = Counter(item.levels[each.name] for item in dealt.shown)
                assert spread(levels, len(each.levels)) <= 1
            for item, shown in zip(dealt.shown, dealt.feed.articles, strict=True):
                headline = ("sober", "teasing", "angry")["abc".index(item.levels["headline"])]
                assert shown.headline == f"{headline} {item.place}"
                teaser = {None: "", "a": "short", "b": "long"}[item.levels.get("teaser")]
                assert shown.teaser == teaser
                if not round.practice:
                    by_article[group, item.place][shown.headline, shown.teaser] += 1
    allowed = 1 if design.target_per_group % design.lists else 0
    assert max(spread(counts, design.lists) for counts in by_article.values()) == allowed
    if feeds == "fresh" and size > 20:
        assert len({place for _, place in by_article}) > articles * design.main_rounds
    crossed = Counter((g, design.list_of(g, o), design.block_order(o)) for g, o in places)
    assert spread(crossed, len(design.groups) * design.lists * design.orders) <= 1


@pytest.mark.parametrize("assign", ["between", "within"])
def test_a_level_picks_a_variant_with_its_own_points(services, assign):
    add(services, range(20))
    design = design_with(of_news(factor("words", assign, "variant", ["teasing", "rewritten"])))
    materials = freeze_materials(design, services.collections)
    seen = {
        (round.levels["words"], a.headline.split()[0], a.chunks[0][:3], a.rates)
        for group in design.groups
        for round, dealt in visit(design, materials, group.key)
        for a in dealt.feed.articles
    }
    assert seen == {("a", "teasing", "Bus", (2,)), ("b", "Story", "Tra", (9,))}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (of_news('variant = "calm"'), "'news' has no variant 'calm'; it has .*teasing"),
        (
            of_news(HEADLINE + factor("mood", "between", "variant", ["angry", "long"])),
            "cannot cross",
        ),
        (
            of_news(factor("time", "items", "budget", [2, 3])),
            r"levels\[1\].budget: holds for a whole",
        ),
        (HEADLINE, "variant needs a collection"),
        (of_news(HEADLINE, 7), "has 20 articles, and one person's rounds need 21.*repeat_articles"),
    ],
    ids=["unknown", "same part", "round setting", "generated", "too few"],
)
def test_what_cannot_be_dealt_is_refused_with_the_reason(services, text, message):
    add(services, range(20))
    with pytest.raises(InputError, match=message):
        Studies(services).create(study_file(text))


def test_an_article_without_the_variant_is_named_and_shown_as_it_is(services):
    add(services, range(11))
    add(services, [11], variants={})
    info = Studies(services).create(study_file(of_news('variant = "sober"')))
    warnings = check_design(info.design, info.materials).warnings
    assert any("missing from 1 of the 12 articles in news, such as n11" in w for w in warnings)
    shown = {i.place: i.variants for _, d in visit(info.design, info.materials) for i in d.shown}
    assert shown == {n: ["sober"] for n in range(11)} | {11: []}


@pytest.mark.parametrize("items", ["", HEADLINE])
def test_two_collections_never_deal_the_same_text_even_when_it_only_just_fits(services, items):
    add(services, range(16))
    add(services, range(8), "more", id=None)
    text = of_news(TWO_COLLECTIONS + items, rounds="per_cell = 2\npractice = 0")
    info = Studies(services).create(study_file(text))
    for order, seed in product(range(2), range(5)):
        rounds = visit(info.design, info.materials, "all", order, seed)
        assert sorted(numbers_met(rounds)) == list(range(16))
    services.collections.remove("news", ["n15"])
    with pytest.raises(InputError, match=r"'more' and 'news' have 15 different .* need 16"):
        Studies(services).create(study_file(text))


@pytest.mark.parametrize("items", ["", HEADLINE])
def test_a_file_may_ask_for_repeats_but_gets_none_within_a_round(services, items):
    add(services, range(5))
    info = Studies(services).create(study_file(of_news(items, rounds="repeat_articles = true")))
    rounds = visit(info.design, info.materials)
    assert [len({*numbers_met([each])}) for each in rounds] == [4] * 4


@pytest.mark.parametrize("items", ["", HEADLINE])
def test_articles_can_be_left_out(services, items):
    add(services, range(20))
    design = design_with(of_news(items))
    materials = freeze_materials(design, services.collections)
    marks = pools_of(materials)["news"].fingerprints
    rounds = visit(design, materials, leave_out={*marks[:8]})
    assert sorted(numbers_met(rounds)) == list(range(8, 20))
    with pytest.raises(InputError, match="has 11 articles, and one person's rounds need 12"):
        visit(design, materials, leave_out={*marks[:9]})


def test_a_study_stored_in_the_first_format_keeps_its_rounds_and_its_version(services, monkeypatch):
    add(services, range(9), variants={})
    rows = [[2, [2], f"Story {n}", [f"Bus{n} runs."], "Post", ""] for n in range(9)]
    old = zlib.compress(json.dumps({"news": rows}, separators=(",", ":")).encode())
    studies, source = Studies(services), study_file(of_news())
    with monkeypatch.context() as release:
        release.setattr(registry.Studies, "materials_for", lambda *_: old)
        stored = studies.create(source)
    # As the version before ids dealt them.
    assert numbers_met(visit(stored.design, old)) == [7, 8, 6, 5, 0, 1, 4, 3, 2, 6, 1, 8]
    assert studies.change_by(source) == "none"
    assert studies.create(source).version == stored.version
    edited = studies.create(study_file(of_news(), target=6))
    assert [a.id for a, _ in pools_of(edited.materials)["news"].rated][:2] == ["n0", "n1"]

"""Deals a participant's round. The same arguments always give the same round."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from random import Random

from readon.content.briefing.quiz import BriefingQuestion, in_asking_order
from readon.content.briefing.writing import write_questions
from readon.content.collection import GivenQuestion
from readon.content.rounds import outline, text_seed, with_stories
from readon.content.shaping import shape
from readon.content.stories import round_questions
from readon.content.stories.library import Library
from readon.content.stories.recall import pick_across_stories, shuffled
from readon.game.coaching import Coaching, exact_coaching, fitted_coaching
from readon.game.feed import Article, Feed
from readon.game.model import ArticleModel
from readon.studies.design.allotting import allot
from readon.studies.design.cells import Round
from readon.studies.design.conditions import Condition
from readon.studies.design.materials import pools_of
from readon.studies.design.study import Design

_ARTICLES_TO_FIT = 12_000
_VariantSets = tuple[tuple[str, ...], ...]


@dataclass(frozen=True)
class RecallQuestion:
    """On a fact in one chunk. Indexes count from 0; `answer` is an index into `options`."""

    article: int
    chunk: int
    headline: str
    prompt: str
    options: tuple[str, ...]
    answer: int


@dataclass(frozen=True)
class ShownItem:
    """Which imported article stands at a position of a feed. It is stored apart from the feed."""

    place: int  # In the study's copy of the round's collection.
    variants: Sequence[str]  # Those of the wanted variants that this article has.
    levels: Mapping[str, str]  # Of the item factors.


@dataclass(frozen=True)
class DealtRound:
    feed: Feed
    coaching: Coaching  # `coaching.kind_for(feed)` says exact, estimate or none.
    preset: str | None
    collection: str | None
    recall: tuple[RecallQuestion, ...]  # All that could be asked; `pick_recall` chooses.
    briefing: Sequence[BriefingQuestion] = ()  # Likewise, for a Briefing.
    shown: tuple[ShownItem, ...] = ()  # In the feed's order. Empty for generated stories.


def deal_round(
    design: Design,
    round: Round,
    study_seed: int | str,
    participant_seed: int | str,
    materials: bytes,
    text: bool = True,
    leave_out: Collection[str] = (),
    met_topics: Mapping[str, int] | None = None,
    library: Library | None = None,
) -> DealtRound:
    """`text=False` gives the same numbers much sooner, without words or recall questions.

    No article comes whose fingerprint (see `Pool`) is in `leave_out`. Give the same set for all of
    a person's rounds. Raises InputError if it leaves too few. Generated stories take the least met
    topics first, unless everyone is to have the same feeds.
    """
    condition = round.condition
    if design.follows:  # Simulations give every study the same seeds.
        study_seed = f"{study_seed}/{design.slug}"
    met = met_topics if design.rounds.feeds == "fresh" else None
    # No seed names the cell, so conditions differ only in what they set.
    owner = "same" if design.rounds.feeds == "same" else f"fresh/{participant_seed}"
    seed = f"study/{study_seed}/{owner}/{round.index}"
    # By tiebreak, since rules may reorder.
    given: dict[float | None, Sequence[GivenQuestion]] = {}
    items: dict[float | None, ShownItem] = {}
    if condition.collection is None:
        rng = Random(f"numbers/{seed}")
        articles = [condition.model.chain.draw(rng) for _ in range(condition.articles)]
    else:
        pool, articles = pools_of(materials)[condition.collection], []
        rng = Random(f"tiebreaks/{study_seed}/{owner}/{round.index}")
        for place, levels in allot(design, round, materials, study_seed, owner, leave_out):
            tiebreak, has = rng.random(), pool.rated[place][0].variants
            variants = [v for v in design.variants_at({**round.levels, **levels}) if v in has]
            articles.append(replace(pool.shown(place, variants), tiebreak=tiebreak))
            items[tiebreak] = ShownItem(place, variants, levels)
            if condition.is_briefing or (design.recall.questions and not round.practice):
                given[tiebreak] = pool.real(place, variants)[0].recall
    articles = reassign_hints(articles, condition.hint_noise, Random(f"noise/{seed}"))
    # The feed names no preset, or a scorer could take that preset's coach for this one.
    bare = Feed(condition.budget, tuple(articles))
    feed = shape(bare, condition.rules, seed, condition.model.tell_accuracy)
    recall: tuple[RecallQuestion, ...] = ()
    if not (text and condition.text):
        wordless = (
            replace(a, headline="", chunks=(), url="", teaser="", image="", image_alt="")
            for a in feed.articles
        )
        feed = replace(feed, articles=tuple(wordless))
    elif condition.collection is None:
        feed = with_stories(feed, text_seed(seed), met, library)
        if design.recall.questions and not round.practice:
            recall = _questions(feed, text_seed(seed), met, library)
    else:
        recall = tuple(
            RecallQuestion(at, each.chunk, article.headline, each.prompt, each.options, each.answer)
            for at, article in enumerate(feed.articles)
            for each in given.get(article.tiebreak, ())
        )
    coaching = coaching_of(condition, materials, design.variants_in(round.levels))
    shown = tuple(items[article.tiebreak] for article in feed.articles) if items else ()
    briefing = (
        _briefing(condition, feed, seed, recall, met, library)
        if condition.is_briefing and text
        else ()
    )
    return DealtRound(
        feed, coaching, condition.preset, condition.collection, recall, briefing, shown
    )


def reassign_hints(articles: Sequence[Article], noise: float, rng: Random) -> list[Article]:
    """Each article joins, with chance `noise`, those whose hints are shuffled among them.

    The round keeps its set of hints. Whoever joins at one level also joins at any higher one.
    """
    joining = [at for at in range(len(articles)) if rng.random() < noise]
    result = list(articles)
    for taker, giver in zip(joining, shuffled(joining, rng), strict=True):
        result[taker] = replace(articles[taker], hint=articles[giver].hint)
    return result


def coaching_of(condition: Condition, materials: bytes, variants: _VariantSets = ((),)) -> Coaching:
    """Exact only for the generator's own chain.

    With reassigned hints every rate so far says something of the hidden true hint, which no chain
    over the last rate can hold. So the chain is then counted, and is an estimate.
    """
    if condition.collection is None and not condition.hint_noise:
        return exact_coaching(condition.model)
    source = (
        (materials, condition.collection, variants) if condition.collection else condition.model
    )
    return _counted(source, condition.articles, condition.hint_noise)


def pick_recall(
    questions: Iterable[RecallQuestion], read: Sequence[Iterable[int] | int], count: int, seed: str
) -> list[RecallQuestion]:
    """Up to `count` questions on chunks that were read, from different stories where possible.

    `read` has, for each article, how many chunks were read or (after skimming) which ones.
    """
    seen = [set(range(each) if isinstance(each, int) else each) for each in read]
    rng = Random(f"recall/{seed}")
    by_story: dict[int, list[RecallQuestion]] = {}
    for question in shuffled(questions, rng):
        if question.chunk in seen[question.article]:
            by_story.setdefault(question.article, []).append(question)
    return pick_across_stories(by_story.values(), count, rng)


@lru_cache(64)
def _counted(
    source: ArticleModel | tuple[bytes, str, _VariantSets], size: int, noise: float
) -> Coaching:
    rng = Random("counted chain")
    if isinstance(source, ArticleModel):
        sample = [source.chain.draw(rng) for _ in range(_ARTICLES_TO_FIT)]
    else:
        stored = pools_of(source[0])[source[1]]
        pool = [stored.shown(at, each) for each in source[2] for at in range(len(stored))]
        laps = max(1, _ARTICLES_TO_FIT // len(pool)) if noise else 1
        sample = [article for _ in range(laps) for article in shuffled(pool, rng)]
    rounds = (sample[start : start + size] for start in range(0, len(sample), size))
    noisy = (article for each in rounds for article in reassign_hints(each, noise, rng))
    coaching = fitted_coaching((article.hint, article.rates) for article in noisy)
    if isinstance(source, ArticleModel):
        return replace(coaching, tell_accuracy=source.tell_accuracy)
    return coaching


def _briefing(
    condition: Condition,
    feed: Feed,
    seed: str,
    given: Iterable[RecallQuestion],
    met: Mapping[str, int] | None,
    library: Library | None,
) -> list[BriefingQuestion]:
    if condition.collection is None:
        return write_questions(feed, text_seed(seed), met, library)
    own = (BriefingQuestion(q.article, q.chunk, q.prompt, q.options, q.answer) for q in given)
    return in_asking_order(own, feed, Random(f"briefing/{seed}"))


def _questions(
    feed: Feed, seed: str, met: Mapping[str, int] | None, library: Library | None
) -> tuple[RecallQuestion, ...]:
    outlines = [outline(article, feed.rules.sections is not None) for article in feed.articles]
    questions = round_questions(outlines, seed, met, library)
    return tuple(
        RecallQuestion(at, asked.chunk, article.headline, asked.prompt, asked.options, asked.answer)
        for at, article in enumerate(feed.articles)
        for asked in questions[at]
    )

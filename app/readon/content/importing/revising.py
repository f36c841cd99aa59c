"""What an import makes of a collection. Pure, so it needs no lock and can be done again."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Literal

from readon.content.collection import Rating, RealArticle, Variant, rate, rate_variants
from readon.content.estimator import signals
from readon.content.hints import Hints
from readon.content.importing.output import stable_ids
from readon.content.importing.repeats import (
    ALREADY_THERE,
    ANOTHER_VERSION,
    Known,
    Match,
    digest,
    is_part,
    match,
)

Outcome = Literal["added", "updated", "unchanged", "held_back", "skipped"]
_CORRECTED = "the stored version was set in a table, and only a table replaces it"
# A row that names no source gets its file's name, which says nothing new about the article.
_TABLE_NAME = re.compile(r".*\.(csv|tsv|txt|xlsx|jsonl?|ndjson)", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class CollectionMember:
    """An article as a collection holds it. `key` and `formerly` are those of `Known`."""

    key: str
    article: RealArticle
    rating: Rating
    formerly: tuple[str, ...] = ()

    @property
    def exported(self) -> RealArticle:
        own = str(self.article.id) == self.key  # Then a whole number stays one.
        return self.article if own else replace(self.article, id=self.key)


@dataclass(frozen=True, slots=True)
class Revision:
    members: Sequence[CollectionMember]  # The earlier ones in their places, and then the new.
    outcomes: Sequence[Outcome]  # For each article offered; `held_back` would be an update.
    repeats: Sequence[str | None]  # For each article offered: why it was left out, or None.


@dataclass(slots=True)
class _Draft:
    """A member on its way. Numbers that are None are still to be made."""

    key: str
    article: RealArticle
    rates: tuple[int, ...] | None = None
    hint: int | None = None
    formerly: tuple[str, ...] = ()
    variants: Mapping[str, Rating] = field(default_factory=dict)  # Those that are rated.

    @classmethod
    def of(cls, member: CollectionMember) -> "_Draft":
        hint, rates, variants = member.rating.hint, member.rating.rates, member.rating.variants
        return cls(member.key, member.article, rates, hint, member.formerly, variants)

    @property
    def unrated(self) -> bool:
        return self.rates is None or any(
            each.chunks and not each.given_rates and level not in self.variants
            for level, each in self.article.variants.items()
        )


def revise(
    members: Sequence[CollectionMember],
    offered: Sequence[RealArticle],
    hints: Hints,
    *,
    update: bool = False,
    new_hints: bool = False,
    matches: Sequence[Match] | None = None,
) -> Revision:
    """Add what is new and, with `update`, replace what was edited.

    Without `update`, new estimates put the older ones on their scale too. With it, no article
    changes but the edited ones. `new_hints` makes every hint again that was not given.
    `matches` says which member each offered article is, in place of an import's own judgement.
    """
    drafts = [_Draft.of(each) for each in members]
    known = [Known(each.key, each.article, each.formerly) for each in members]
    verdicts: list[tuple[Outcome, str | None]] = []
    new: list[RealArticle] = []
    stated: set[int] = set()  # Members whose rates the import itself spells out.
    for article, found in zip(offered, matches or match(known, offered, update), strict=True):
        if found.left_out:
            verdicts.append(("skipped", found.left_out))
        elif found.at is None:
            new.append(article)
            verdicts.append(("added", None))
        else:
            if article.given_rates:
                stated.add(found.at)
            edited = _edited(members[found.at], article, hints)
            verdicts.append(_verdict(drafts[found.at], edited, article, update))
            if verdicts[-1][0] == "updated":
                drafts[found.at] = edited
    rescale = not update and any(article.given_rates is None for article in new)
    for at, draft in enumerate(drafts):
        if rescale and at not in stated and draft.article.given_rates is None:
            draft.rates = draft.hint = None
            draft.variants = {}
        if new_hints:
            draft.hint = None
    drafts += map(_Draft, _keys(new, {each.key for each in members}), new)
    outcomes = [outcome for outcome, _ in verdicts]
    return Revision(_rated(drafts, hints), outcomes, [reason for _, reason in verdicts])


def _verdict(
    stored: _Draft, edited: _Draft, offered: RealArticle, update: bool
) -> tuple[Outcome, str | None]:
    if edited == stored:
        return "unchanged", None if update else ALREADY_THERE
    if stored.article.curated and not offered.curated:
        return "skipped", _CORRECTED
    return ("updated", None) if update else ("held_back", ANOTHER_VERSION)


def _edited(member: CollectionMember, offered: RealArticle, hints: Hints) -> _Draft:
    """The member as `offered` would have it. A number left as it was keeps its standing."""
    old, rating = member.article, member.rating
    offered = _with_stored_images(offered, old)
    before, after = digest(old), digest(offered)
    as_stored = _Draft.of(member)
    if not offered.curated and (after in (before, *member.formerly) or is_part(offered, old)):
        return as_stored  # A feed that is read again undoes no correction, and cuts no text.

    rates, given_rates = offered.given_rates, offered.given_rates
    same_rates = rates == rating.rates or (rates is None and offered.chunks == old.chunks)
    if old.given_rates is None and same_rates:
        rates, given_rates = rating.rates, None
    hint, given_hint = offered.given_hint, offered.given_hint
    if old.given_hint is None and hint in (None, rating.hint):
        untouched = before == after and rates == rating.rates
        if untouched or (rates and hint == hints.of(offered.headline, offered.chunks[0], rates)):
            hint, given_hint = rating.hint, None

    variants, rated = _edited_variants(member, offered, hints)
    article = replace(
        offered,
        variants=variants,
        id=old.id,
        curated=old.curated,
        # The stored signals may have been measured on more of the article than was kept.
        signals=old.signals if offered.chunks == old.chunks else offered.signals,
        source=old.source if _TABLE_NAME.fullmatch(offered.source) else offered.source,
        given_rates=given_rates,
        given_hint=given_hint,
    )
    if _as_exported(article) == _as_exported(old):
        return as_stored
    formerly = member.formerly if before == after else (*member.formerly, before)
    article = replace(article, curated=offered.curated)
    return _Draft(member.key, article, rates, hint, formerly, rated)


def _edited_variants(
    member: CollectionMember, offered: RealArticle, hints: Hints
) -> tuple[dict[str, Variant], dict[str, Rating]]:
    """The offered variants, and the ratings that still hold for them."""
    variants, rated = dict(offered.variants), {}
    for level, rating in member.rating.variants.items():
        old, new = member.article.variants[level], variants.get(level)
        if new is None or not new.chunks:
            continue
        same_text = new.chunks == old.chunks
        if same_text:
            new = replace(new, signals=old.signals)
        same_rates = new.given_rates == rating.rates or (not new.given_rates and same_text)
        if old.given_rates is None and same_rates:
            new, rated[level] = replace(new, given_rates=None), rating
        if old.given_hint is None and new.given_hint == rating.hint:
            made = hints.of(offered.headline, offered.chunks[0], new.given_rates or rating.rates)
            if same_rates or made == rating.hint:
                new = replace(new, given_hint=None)
        variants[level] = new
    return variants, rated


def _as_exported(article: RealArticle) -> RealArticle:
    """A table lists the questions by chunk, and has all levels and columns on every row."""
    repeated = {name: (cell,) * len(article.chunks) for name, cell in article.columns.items()}
    return replace(
        article,
        recall=tuple(sorted(article.recall, key=lambda each: each.chunk)),
        columns={},
        chunk_columns={**repeated, **article.chunk_columns},
        variants={level: each for level, each in article.variants.items() if each != Variant()},
    )


def _with_stored_images(offered: RealArticle, old: RealArticle) -> RealArticle:
    """A table that comes again without its pictures takes none away."""
    variants = {
        level: replace(each, image=old.variants.get(level, each).image)
        if level in offered.unread_images
        else each
        for level, each in offered.variants.items()
    }
    image = old.image if "" in offered.unread_images else offered.image
    return replace(offered, image=image, variants=variants)


def _keys(new: Sequence[RealArticle], taken: set[str]) -> list[str]:
    keys = []
    for id in stable_ids(new):
        key, numbers = str(id).strip() or "story", count(2)
        while key in taken:
            key = f"{id}-{next(numbers)}".strip()
        taken.add(key)
        keys.append(key)
    return keys


def _rated(drafts: Sequence[_Draft], hints: Hints) -> list[CollectionMember]:
    for draft in drafts:
        draft.rates = draft.rates or draft.article.given_rates
    if any(draft.unrated for draft in drafts):
        for draft in drafts:
            draft.article = _measured(draft.article)
        estimates = rate([draft.article for draft in drafts])
        for draft, estimate in zip(drafts, estimates, strict=True):
            draft.rates = draft.rates or estimate.rates
            draft.variants = {**estimate.variants, **draft.variants}
    members = []
    for draft in drafts:
        article, rates = draft.article, draft.rates or ()
        hint = draft.hint or article.given_hint
        hint = hint or hints.of(article.headline, article.chunks[0], rates)
        estimated = {level: each.rates for level, each in draft.variants.items()}
        rating = Rating(hint, rates, rate_variants(article, estimated, hints))
        members.append(CollectionMember(draft.key, article, rating, draft.formerly))
    return members


def _measured(article: RealArticle) -> RealArticle:
    """An article that an older estimator measured comes out of the store without signals."""
    if article.signals:
        return article
    variants = {
        level: replace(each, signals=tuple(signals(each.chunks, article.headline)))
        for level, each in article.variants.items()
    }
    measured = tuple(signals(article.chunks, article.headline))
    return replace(article, signals=measured, variants=variants)

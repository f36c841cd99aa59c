"""Named collections of imported articles, and rounds drawn from them."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from functools import lru_cache, partial
from random import Random
from typing import TypeVar

from readon.content.collection import ROUND_ARTICLES, Rating, RealArticle, at_level, variant_levels
from readon.content.hints import Hints
from readon.content.importing.revising import CollectionMember, Revision, revise
from readon.content.importing.rolling import ArticleTimes
from readon.content.pictures import Picture
from readon.errors import InputError, NotFound, Unavailable, quoted
from readon.game.coaching import Coaching, fitted_coaching
from readon.game.feed import Feed
from readon.play.collections.additions import Addition, addition_of
from readon.play.collections.names import collection_name
from readon.play.collections.overview import Overview, overview_of
from readon.play.collections.rounds import round_of
from readon.play.collections.source_status import FollowingStatus, status_of
from readon.store.collections import (
    CollectionContents,
    article_times,
    collection_contents,
    collection_revision,
    collection_sizes,
    mark_in_study,
    pick_articles,
    private_names,
    save_collection,
    save_privacy,
)
from readon.store.engine.database import Database
from readon.store.following import delete_sources, find_following
from readon.store.ownership import NameUnavailable, Owned, open_names
from readon.store.pictures import (
    find_picture,
    is_picture_open,
    picture_keys,
    remove_unused_pictures,
)

_TRIES = 10
_Result = TypeVar("_Result")
_NO_PICTURE = "there is no such picture"


@dataclass(frozen=True, slots=True)
class CollectionSummary:
    name: str
    articles: int
    private: bool = False


class Collections:
    def __init__(self, database: Database, *, for_players: bool = False) -> None:
        """For players, a private collection is not listed, named or drawn from."""
        self._database, self._for_players = database, for_players
        self._fitted = lru_cache(32)(self._fit)
        self._surveyed = lru_cache(32)(self._survey)
        self._researcher_id: int | None = None

    def seen_by(self, researcher_id: int) -> "Collections":
        """As if there were only those that the researcher owns or that are shared with them."""
        view = copy(self)
        view._researcher_id = researcher_id  # noqa: SLF001
        return view

    def open_name(self, typed: str) -> str:
        """The name as it is stored. For a researcher, someone else's is missing like any other."""
        name = collection_name(typed)
        if not self._open([name]):
            raise NotFound(self._missing(name))
        return name

    def _open(self, names: Iterable[str]) -> Sequence[str]:
        if self._researcher_id is None:
            return [*names]
        allowed = open_names(self._database, Owned.COLLECTION, self._researcher_id)
        return [name for name in names if name in allowed]

    def list(self) -> list[CollectionSummary]:
        sizes, private = collection_sizes(self._database), private_names(self._database)
        names = sorted(self._open(sizes), key=str.casefold)
        found = (CollectionSummary(name, sizes[name], name in private) for name in names)
        return [
            each for each in found if not self._for_players or (each.articles and not each.private)
        ]

    def is_private(self, name: str) -> bool:
        return self.open_name(name) in private_names(self._database)

    def set_private(self, name: str, private: bool) -> None:
        """The owner's word, which holds whether or not a study uses the collection."""
        if not (self.page(name, 0, 1) or self.following(name)):
            raise NotFound(self._missing(name))
        save_privacy(self._database, collection_name(name), private)

    def following(self, name: str) -> FollowingStatus | None:
        """None unless it follows a feed."""
        found = find_following(self._database, self.open_name(name))
        return status_of(found) if found else None

    def is_waiting(self, name: str) -> bool:
        """It follows feeds, and has no article."""
        return self.following(name) is not None and not self.page(name, 0, 1)

    def article_times(self, name: str) -> Mapping[str, ArticleTimes]:
        """By key, for the articles that a followed feed brought. Imported ones have none."""
        return article_times(self._database, self.open_name(name))

    def mark_in_study(self, names: Iterable[str]) -> None:
        """They are private from now on, unless their owner says or has said otherwise."""
        mark_in_study(self._database, self._open(names))

    def add(
        self,
        name: str,
        articles: Sequence[RealArticle],
        *,
        update: bool = False,
        hints: Hints | None = None,
        private: bool | None = None,
        pictures: Mapping[str, Picture] | None = None,
    ) -> Addition:
        """Store the new articles, and with `update` the edited ones.

        Hints and privacy stay unless given. A new collection is public unless `private`.
        """

        def added(before: CollectionContents) -> tuple[Hints, Revision]:
            kind = hints or before.hints
            changed = kind != before.hints
            return kind, revise(before.members, articles, kind, update=update, new_hints=changed)

        return addition_of(articles, self._change(name, added, private, pictures), hints)

    def set_hints(self, name: str, hints: Hints) -> Sequence[str]:
        """Make the hints again, except the given ones. No rate changes. Returns warnings."""
        self.overview(name)
        return self.add(name, [], hints=hints).warnings

    def remove(self, name: str, keys: Sequence[str] | None = None) -> int:
        """Remove these articles, or all. The rest keep their numbers. Returns how many are left.

        Removing all also stops following.
        """

        def removed(before: CollectionContents) -> tuple[Hints, Revision]:
            if not before.exists:
                raise NotFound(self._missing(name))
            present = {each.key for each in before.members}
            going = present if keys is None else set(keys)
            if unknown := going - present:
                raise NotFound(f"{quoted(name)} has no article with the id {quoted(min(unknown))}")
            left = [each for each in before.members if each.key not in going]
            return before.hints if left else Hints(), Revision(left, [], [])

        return len(self._change(self.open_name(name), removed, unfollow=keys is None).members)

    def _change(
        self,
        name: str,
        plan: Callable[[CollectionContents], tuple[Hints, Revision]],
        private: bool | None = None,
        pictures: Mapping[str, Picture] | None = None,
        unfollow: bool = False,
    ) -> Revision:
        """Plan outside the write lock, and plan again if someone else wrote meanwhile."""
        name = collection_name(name)
        for _ in range(_TRIES):
            before = collection_contents(self._database, name, signals=True)
            if before.exists and not self._open([name]):
                raise NameUnavailable(f"the name {quoted(name)} is not available; choose another")
            hints, revision = plan(before)
            if save_collection(
                self._database,
                name,
                before,
                hints,
                revision.members,
                private,
                pictures,
                self._researcher_id,
                also=partial(delete_sources, name=name) if unfollow else None,
            ):
                if had := {key for each in before.members for key in each.article.images}:
                    remove_unused_pictures(self._database, had)
                return revision
        raise Unavailable("other imports keep changing the collection")

    def rated(self, name: str, level: str | None = None) -> Sequence[tuple[RealArticle, Rating]]:
        """Every article, oldest first, with an id that no other has and without its signals.

        With a `level`, each is as that level shows it.
        """
        rated = [(each.exported, each.rating) for each in self._contents(name).members]
        return rated if level is None else [at_level(*each, level) for each in rated]

    def levels(self, name: str) -> Sequence[str]:
        """The levels that the collection's articles have variants for."""
        return variant_levels(each.article for each in self._contents(name).members)

    def picture_keys(self) -> frozenset[str]:
        """Of every stored picture. An exported table can name them without bringing the files."""
        return picture_keys(self._database, self._researcher_id)

    def picture(self, key: str) -> Picture:
        """For the researcher. Players get a picture only through a game that has shown it."""
        viewer = self._researcher_id
        if viewer and not (key.isalnum() and is_picture_open(self._database, key, viewer)):
            raise NotFound(_NO_PICTURE)
        return self._stored_picture(key)

    def _stored_picture(self, key: str) -> Picture:
        if self._for_players or not (
            key.isalnum() and (found := find_picture(self._database, key))
        ):
            raise NotFound(_NO_PICTURE)
        return found

    def pictures(self, rated: Sequence[tuple[RealArticle, Rating]]) -> Iterator[Picture]:
        keys = {key for article, _ in rated for key in article.images}
        return map(self._stored_picture, sorted(keys))

    def page(self, name: str, offset: int, limit: int) -> Sequence[CollectionMember]:
        name = collection_name(name)
        if not self._open([name]):
            return []
        return pick_articles(self._database, name, lambda ids: ids[offset : offset + limit])

    def overview(self, name: str) -> Overview:
        return self._cached(self._surveyed, name)

    def _cached(self, work: Callable[[str, int | None], _Result], name: str) -> _Result:
        name = self.open_name(name)
        try:
            return work(name, collection_revision(self._database, name))
        except NotFound:  # All views share the cache, whose own message lists every collection.
            raise NotFound(self._missing(name)) from None

    def _survey(self, name: str, _revision: int | None) -> Overview:
        contents = self._contents(name)
        return overview_of(name, contents.hints, contents.members)

    def coaching(self, name: str) -> Coaching:
        """The chain counted from the collection as it now stands."""
        return self._cached(self._fitted, name)

    def _fit(self, name: str, _revision: int | None) -> Coaching:
        members = self._contents(name).members
        return fitted_coaching((each.rating.hint, each.rating.rates) for each in members)

    def draw(self, name: str, rng: Random) -> Feed:
        """A round of random articles, shorter if the collection is small."""
        drawn = pick_articles(
            self._database,
            self.open_name(name),
            lambda ids: rng.sample(ids, min(len(ids), ROUND_ARTICLES)),
        )
        if not drawn or (self._for_players and self.is_private(name)):
            raise InputError(self._missing(name))
        return round_of(drawn, rng, for_players=self._for_players)

    def _contents(self, name: str) -> CollectionContents:
        contents = collection_contents(self._database, self.open_name(name))
        if not contents.members:
            raise NotFound(self._missing(name))
        return contents

    def _missing(self, name: str) -> str:
        known = ", ".join(repr(each.name) for each in self.list() if each.articles)
        advice = f"choose from {known}" if known else "none has been imported yet"
        return f"there is no collection {quoted(name)}; {advice}"

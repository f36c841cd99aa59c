"""What a refresh makes of a followed collection. Pure, like an import's revision.

An entry's *marks* are digests by which it is known again, after an edit or after it was dropped.
"""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from hashlib import sha256

from readon.content.collection import RealArticle
from readon.content.hints import Hints
from readon.content.importing.repeats import Known, Match, is_version, match
from readon.content.importing.revising import CollectionMember, revise

# Of entries that a feed no longer lists, since it may come back empty or short for a while.
_OLD_MARKS_KEPT = 3000


@dataclass(frozen=True, slots=True)
class Listed:
    article: RealArticle
    published_ms: int | None = None


@dataclass(frozen=True, slots=True)
class ArticleTimes:
    arrived_ms: int  # When a refresh brought it. An edit does not change this.
    published_ms: int  # By its feed, and never later than it arrived.


@dataclass(frozen=True, slots=True)
class Rolled:
    members: Sequence[CollectionMember]
    times: Mapping[str, ArticleTimes]  # By key.
    seen: Mapping[int, list[str]]  # The marks to keep for each source that was read.
    added: int
    updated: int
    dropped: int


@dataclass(frozen=True, slots=True)
class _Entry:
    article: RealArticle
    published_ms: int
    position: int
    names: Sequence[tuple[str, object]]  # Its id and link, unless its feed gives them to others.
    marks: Sequence[str]


def roll(
    members: Sequence[CollectionMember],
    times: Mapping[str, ArticleTimes],
    hints: Hints,
    listings: Mapping[int, Sequence[Listed]],
    seen: Mapping[int, Sequence[str]],
    keep: int,
    now_ms: int,
) -> Rolled:
    """Add what is new, replace what was edited, and drop all but the newest `keep`.

    `listings` and `seen` are by source. Only members with `times` count and can be dropped, and
    of them only those that nobody has corrected in a table.
    """
    by_source = {number: list(_entries(each, now_ms)) for number, each in listings.items()}
    entries = [entry for each in by_source.values() for entry in each]
    entries.sort(key=lambda each: (-each.published_ms, each.position))
    met = {mark for marks in seen.values() for mark in marks}
    edits: dict[int, _Entry] = {}
    new: list[_Entry] = []
    for entry, found in zip(entries, _matches(members, entries), strict=True):
        if found.at is not None:
            edits.setdefault(found.at, entry)
        elif not found.left_out and met.isdisjoint(entry.marks):
            new.append(entry)
        met.update(entry.marks)
    new = new[:keep][::-1]  # A collection lists its oldest first.
    offered = [each.article for each in (*edits.values(), *new)]
    matches = [*map(Match, edits), *(Match() for _ in new)]
    revision = revise(members, offered, hints, update=True, matches=matches)
    arrived = {
        member.key: ArticleTimes(now_ms, entry.published_ms)
        for member, entry in zip(revision.members[len(members) :], new, strict=True)
    }
    times = {**times, **arrived}
    passing = [m.key for m in revision.members if m.key in times and not m.article.curated]
    going = set(sorted(passing, key=lambda key: times[key].published_ms)[:-keep])
    return Rolled(
        members=[each for each in revision.members if each.key not in going],
        times=times,
        seen={n: _remembered(each, seen.get(n, ())) for n, each in by_source.items()},
        added=len(arrived.keys() - going),
        updated=revision.outcomes.count("updated"),
        dropped=len(going - arrived.keys()),
    )


def _entries(listing: Sequence[Listed], now_ms: int) -> Iterator[_Entry]:
    uses = Counter(name for each in listing for name in _names(each.article))
    for position, each in enumerate(listing):
        names = [name for name in _names(each.article) if uses[name] == 1]
        published_ms = min(each.published_ms or now_ms, now_ms)
        yield _Entry(each.article, published_ms, position, names, _marks(each.article, names))


def _names(article: RealArticle) -> list[tuple[str, object]]:
    return [(kind, name) for kind, name in (("id", article.id), ("url", article.url)) if name]


def _marks(article: RealArticle, names: Sequence[tuple[str, object]]) -> list[str]:
    """Any two of id, link, headline and text. A link is enough where the feed gives no id."""
    pairs: list[object] = [(article.headline, article.chunks)]
    pairs += ((name, words) for name in names for words in (article.headline, article.chunks))
    if article.url and len(names) == len(_names(article)):
        pairs.append(names)
    return [sha256(json.dumps(pair).encode()).hexdigest()[:16] for pair in pairs]


def _matches(members: Sequence[CollectionMember], entries: Sequence[_Entry]) -> Iterator[Match]:
    """An import's matches, and beyond them the entries whose headline or whole text was edited."""
    known = [Known(each.key, each.article, each.formerly) for each in members]
    by_mark: dict[str, int] = {}
    by_name: dict[tuple[str, object], list[int]] = defaultdict(list)
    for at, each in enumerate(members):
        names = _names(each.article)
        by_mark |= dict.fromkeys(_marks(each.article, names), at)
        for name in names:
            by_name[name].append(at)
    matches = match(known, [each.article for each in entries], updating=True)
    taken = {found.at for found in matches}
    for entry, found in zip(entries, matches, strict=True):
        if found != Match():
            yield found
            continue
        named = (at for name in entry.names for at in by_name.get(name, ()))
        same = [by_mark[mark] for mark in entry.marks if mark in by_mark]
        same = same or [at for at in named if is_version(members[at].article, entry.article)]
        if same and same[0] in taken:
            yield Match(left_out="another entry is a version of the same article")
        else:
            taken.update(same[:1])
            yield Match(same[0] if same else None)


def _remembered(entries: Sequence[_Entry], before: Sequence[str]) -> list[str]:
    now = dict.fromkeys(mark for each in entries for mark in each.marks)
    old = [mark for mark in before if mark not in now]
    return [*now, *old[: max(_OLD_MARKS_KEPT, len(before) - len(now))]]

"""Tell a new article from one that a collection already has, perhaps in another version.

Feeds change their ids between refreshes and give one id to many entries, so there the text
decides. A table's ids are a researcher's, and are trusted.
"""

import json
import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from hashlib import sha256
from unicodedata import normalize

from readon.content.collection import RealArticle
from readon.content.importing.raw_article import KEPT_CHUNKS

ALREADY_THERE = "it is already in the collection"
ANOTHER_VERSION = "another version of it is already in the collection"
_REPEAT = "it is a repeat"
# Ids that a spreadsheet rewrites as numbers or dates: 007, 1-2, or one of many digits.
_FRAGILE_ID = re.compile(r"(?![1-9]\d{0,10}$)[\d.,:/+-]+")


@dataclass(frozen=True, slots=True)
class Known:
    key: str  # Its id in an exported table. No other article of the collection has it.
    article: RealArticle
    formerly: tuple[str, ...] = ()  # Digests of the texts that updates have replaced.


@dataclass(frozen=True, slots=True)
class Match:
    """With neither field, the article is new."""

    at: int | None = None  # Which known article it is. No two offered ones get the same.
    left_out: str | None = None


def digest(article: RealArticle) -> str:
    return sha256(json.dumps([article.headline, article.chunks]).encode()).hexdigest()[:20]


def is_part(part: RealArticle, whole: RealArticle) -> bool:
    """Of two articles with one headline: whether `part` is the other's opening or teaser."""
    length = len(part.chunks)
    is_teaser = length == 1 and part.url is not None and part.url == whole.url
    return length < len(whole.chunks) and (is_teaser or part.chunks == whole.chunks[:length])


def find_repeats(known: Sequence[RealArticle], offered: Iterable[RealArticle]) -> list[str | None]:
    """For each offered article, why it is a repeat, or None if it is new."""
    articles = list(offered)
    matches = match([Known(str(each.id), each) for each in known], articles)
    return [
        found.left_out
        if found.at is None
        else (ALREADY_THERE if digest(known[found.at]) == digest(new) else ANOTHER_VERSION)
        for new, found in zip(articles, matches, strict=True)
    ]


def match(
    known: Sequence[Known], offered: Sequence[RealArticle], updating: bool = False
) -> list[Match]:
    """Equal texts are paired first, so that a mere likeness never takes another's place."""
    index = _Index(known, updating)
    texts = [digest(article) for article in offered]
    taken: set[int] = set()

    def claim(candidates: Iterable[int], otherwise: str) -> Match | None:
        found = None
        for at in candidates:
            if at not in taken:
                taken.add(at)
                return Match(at)
            found = Match(left_out=otherwise)
        return found

    equal = [claim(index.equal(*each), ALREADY_THERE) for each in zip(offered, texts, strict=True)]
    new_ids: dict[str, set[str]] = defaultdict(set)
    matches = []
    for article, text, found in zip(offered, texts, equal, strict=True):
        found = found or claim(index.versions(article, text, taken), ANOTHER_VERSION)
        if found is None:
            ids = new_ids[text]
            # A researcher may list one text twice on purpose, under two ids.
            repeated = ids and (str(article.id) in ids or not _is_named(article))
            found = Match(left_out=_REPEAT if repeated else None)
            ids.add(str(article.id))
        matches.append(found)
    return matches


class _Index:
    def __init__(self, known: Sequence[Known], updating: bool) -> None:
        self._known, self._updating = known, updating
        self._by_key = {each.key: at for at, each in enumerate(known)}
        self._by_id: dict[str, list[int]] = defaultdict(list)
        self._by_text: dict[str, list[int]] = defaultdict(list)
        self._by_mark: dict[Hashable, list[int]] = defaultdict(list)
        self._texts = [{digest(each.article), *each.formerly} for each in known]
        for at, each in enumerate(known):
            for id in {each.key, str(each.article.id)}:
                self._by_id[id].append(at)
            for text in self._texts[at]:
                self._by_text[text].append(at)
            for mark in (*self._marks(each.article), *_file_marks(each.article)):
                self._by_mark[mark].append(at)

    def equal(self, article: RealArticle, text: str) -> Iterable[int]:
        """The known articles that have, or once had, this headline and text."""
        if _is_named(article):
            return (at for at in self._by_id.get(str(article.id), ()) if text in self._texts[at])
        return self._by_text.get(text, ())

    def versions(self, article: RealArticle, text: str, taken: set[int]) -> Iterator[int]:
        """The known articles of which this may be an edit, likeliest first."""
        if not _is_named(article):
            for mark in self._marks(article):
                alike = self._by_mark.get(mark, ())
                yield from (at for at in alike if is_version(self._known[at].article, article))
                if self._updating and len(mark) > 1:  # The full text of what was a summary.
                    shorter = (at for at in alike if _is_shorter(self._known[at].article, article))
                    yield from (at for at in shorter if at not in taken)
            for mark in _file_marks(article):
                alike = self._by_mark.get(mark, ())
                yield from (at for at in alike if _is_reread(self._known[at].article, article))
            return
        for at in self._by_id.get(str(article.id), ()):
            old = self._known[at].article
            if old.headline == article.headline or _shares_words(old, article):
                yield at
        holder = self._by_key.get(str(article.id))
        if self._updating and holder is not None and holder not in taken:
            yield holder
        for at in self._by_text.get(text, ()):
            known = self._known[at]
            if at not in taken and (_FRAGILE_ID.fullmatch(known.key) or not known.article.curated):
                yield at

    def _marks(self, article: RealArticle) -> list[tuple[Hashable, ...]]:
        """What two versions of an article share where no id can be trusted."""
        marks: list[tuple[Hashable, ...]] = []
        if article.id is not None:
            marks.append((article.headline, "id", article.id))
        if article.url and (self._updating or not article.curated):
            marks.append((article.headline, "url", article.url))
        marks = marks or ([(article.headline,)] if self._updating else [])
        if len(article.chunks) >= KEPT_CHUNKS and not article.curated:  # Whole, or its opening.
            marks.append((article.headline, "opening", article.chunks[:KEPT_CHUNKS]))
        return marks


def _file_marks(article: RealArticle) -> list[tuple[Hashable, ...]]:
    """What two readings of one page or file share, though its text or its headline was mended."""
    if article.curated or article.id is not None:
        return []
    origin = (article.source, article.url)
    return [(origin, "headline", article.headline), (origin, "text", article.chunks[0][:40])]


def _is_reread(old: RealArticle, new: RealArticle) -> bool:
    """Whether one text only adds to the other, as a list or a formula does. A rewording is new."""
    texts = (normalize("NFKC", "".join(each.chunks[:KEPT_CHUNKS])) for each in (old, new))
    shorter, longer = sorted(("".join(filter(str.isalnum, text)) for text in texts), key=len)
    if max(len(old.chunks), len(new.chunks)) >= KEPT_CHUNKS:  # What was added pushed the end out.
        shorter = shorter[: len(shorter) // 2]
    rest = iter(longer)
    return all(character in rest for character in shorter)


def _is_named(article: RealArticle) -> bool:
    return article.curated and article.id is not None


def is_version(old: RealArticle, new: RealArticle) -> bool:
    return is_part(old, new) or is_part(new, old) or _shares_words(old, new)


def _is_shorter(old: RealArticle, new: RealArticle) -> bool:
    return sum(map(len, old.chunks)) < sum(map(len, new.chunks))


def _shares_words(old: RealArticle, new: RealArticle) -> bool:
    before, after = (set(" ".join(each.chunks[:KEPT_CHUNKS]).split()) for each in (old, new))
    return len(before & after) >= 0.7 * len(before | after)

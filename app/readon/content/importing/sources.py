"""Turn sources into articles, and account for whatever could not be used."""

import os
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import TypeVar
from urllib.parse import urlsplit

from readon.content.collection import RealArticle
from readon.content.estimator import signals
from readon.content.file_names import is_file_name
from readon.content.importing import addresses, readers
from readon.content.importing.addresses import Classifier
from readon.content.importing.chunker import chunk, sentences
from readon.content.importing.folders import files_in
from readon.content.importing.full_text import completed
from readon.content.importing.loading import MAX_SECONDS, Download, follow, is_url, load, uploaded
from readon.content.importing.markup import plain
from readon.content.importing.raw_article import KEPT_CHUNKS, RawArticle, Unreadable, check_length
from readon.content.importing.readers.feeds.opml import Subscription
from readon.content.importing.reading_time import length_in_words
from readon.content.importing.roles import (
    ROLES,
    ChosenColumns,
    ColumnChoice,
    ColumnUse,
    TableLog,
    positions,
    some,
)
from readon.errors import InputError, quoted

FEWEST_WORDS = 5
_LONGEST_HEADLINE = 300
_LONGEST_MADE_HEADLINE = 70
_LONGEST_SOURCE = 80
_LONGEST_URL = 2000
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
_T = TypeVar("_T")

Progress = Callable[[int, int], None]  # Files and links done, and those known of so far.


@dataclass(frozen=True, slots=True)
class Found:
    source: str
    place: str
    article: RealArticle
    chunks_left_out: int = 0


@dataclass(frozen=True, slots=True)
class Skipped:
    source: str
    place: str
    headline: str
    reason: str


@dataclass(frozen=True, slots=True)
class Failed:
    source: str
    reason: str


@dataclass(slots=True)
class Harvest:
    found: list[Found] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)
    failed: list[Failed] = field(default_factory=list)
    summaries: list[Skipped] = field(default_factory=list)  # Found, but without their full text.
    notes: list[str] = field(default_factory=list)  # Such as a table's unused columns.
    tables: dict[str, list[ColumnUse]] = field(default_factory=dict)  # By source.

    @property
    def articles(self) -> list[RealArticle]:
        return [each.article for each in self.found]

    def column_choice(self, chosen: ChosenColumns) -> ColumnChoice:
        return ColumnChoice(chosen, [use for uses in self.tables.values() for use in uses])

    def check_columns(self, chosen: ChosenColumns) -> None:
        """Refuse a name that no table has, since estimates would take its place."""
        names = self.column_choice(chosen).names
        for meant, name in chosen.items():
            if name and self.found and not positions({meant: name}, names):
                there = some([quoted(each) for each in names])
                raise InputError(
                    f"there is no column {quoted(name)} for {ROLES[meant]}; "
                    + (f"the columns are {there}" if there else "no source is a table")
                )

    def leave_out(self, reasons: Sequence[str | None]) -> None:
        """Count as skipped each found article that has a reason beside it."""
        judged = list(zip(self.found, reasons, strict=True))
        self.found = [each for each, reason in judged if not reason]
        self.skipped += (
            Skipped(each.source, each.place, each.article.headline, reason)
            for each, reason in judged
            if reason
        )

    def shortenings(self) -> list[str]:
        """A warning, if the ends of long articles were left out."""
        lost = [each.chunks_left_out for each in self.found if each.chunks_left_out]
        kept = f"only the first {KEPT_CHUNKS} chunks are kept of {len(lost):,} long"
        plural = "" if len(lost) == 1 else "s"
        return [f"{kept} article{plural}, leaving out {sum(lost):,}"] if lost else []

    def problems(self) -> list[str]:
        """One line for each source that failed and each entry that was skipped or fell short."""
        lines = [f"{each.source}: {each.reason}" for each in self.failed]
        for each in self.skipped:
            title = f" {quoted(each.headline)}" if each.headline else ""
            lines.append(f"{each.source}, {each.place}{title} skipped: {each.reason}")
        for each in self.summaries:
            where = f"{each.source}, {each.place} {quoted(each.headline)}"
            lines.append(f"{where} keeps its summary: {each.reason}")
        lines += self.notes
        return [one_line(line) for line in lines]


def one_line(message: str) -> str:
    """A file's name may hold a line break or a terminal's control codes."""
    return _CONTROL.sub("\ufffd", message)


def gather(
    sources: Iterable[str],
    full_text: bool = False,
    progress: Progress = lambda done, total: None,
    is_public: Classifier = addresses.is_public,
    seconds: float = MAX_SECONDS,
    all_chunks: bool = False,
    columns: ChosenColumns | None = None,
) -> Harvest:
    """Read every file, folder or URL. One that cannot be read does not stop the rest."""
    gatherer = _Gatherer(
        _Access(full_text, progress, is_public, seconds), all_chunks, columns or {}
    )
    for source in gatherer.counted(list(sources)):
        with gatherer.reading(source):
            if source and not is_url(source) and os.path.isdir(source):  # noqa: PTH112
                gatherer.take_folder(source)
            else:
                gatherer.take(source, load(source, seconds, is_public))
    return gatherer.harvest


def gather_files(
    files: Iterable[tuple[str, bytes]],
    all_chunks: bool = False,
    columns: ChosenColumns | None = None,
) -> Harvest:
    """Read uploads, each a name and its bytes. No path or URL is opened, whatever they name."""
    gatherer = _Gatherer(None, all_chunks, columns or {})
    for name, data in files:
        with gatherer.reading(name):
            gatherer.take(name, uploaded(name, data))
    return gatherer.harvest


@dataclass(frozen=True, slots=True)
class _Access:
    """Leave to use the network, which uploads do not have."""

    full_text: bool
    progress: Progress
    is_public: Classifier
    seconds: float


class _Gatherer:
    def __init__(self, access: _Access | None, all_chunks: bool, columns: ChosenColumns) -> None:
        self.harvest = Harvest()
        self._access, self._all_chunks = access, all_chunks
        self._columns = columns
        self._done = self._total = 0

    @contextmanager
    def reading(self, source: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.harvest.failed.append(Failed(source, str(error)))

    def counted(self, work: Sequence[_T]) -> Iterator[_T]:
        report = self._access.progress if self._access else lambda done, total: None
        self._total += len(work)
        report(self._done, self._total)
        for each in work:
            yield each
            self._done += 1
            report(self._done, self._total)

    def take_folder(self, folder: str) -> None:
        for file in self.counted(files_in(Path(folder))):
            if isinstance(file, Unreadable):
                self._skip(folder, file.place, "", file.reason)
            else:
                with self.reading(str(file)):
                    self.take(str(file), load(str(file)))

    def take(self, source: str, download: Download, feeds_only: bool = False) -> None:
        document = self._read(source, download)
        if feeds_only and document.kind != "feed":
            raise InputError("it is not a feed")
        parts = list(document)
        if not parts:
            raise InputError("it has no entries")
        self._take_feeds(source, download, [p for p in parts if isinstance(p, Subscription)])
        raws = [part for part in parts if isinstance(part, RawArticle)]
        self.harvest.notes += (f"{source}: {note}" for raw in raws for note in raw.notes)
        if (access := self._access) and access.full_text and document.kind == "feed":
            outcomes = iter(completed(raws, partial(self._follow, access, download)))
        else:
            outcomes = ((raw, None) for raw in raws)
        for part in parts:
            if isinstance(part, Unreadable):
                self._skip(source, part.place, "", part.reason)
            elif isinstance(part, RawArticle):
                raw, unfollowed = next(outcomes)
                self._take_article(source, raw, _origin(download), unfollowed)

    def _read(self, source: str, download: Download) -> readers.Document:
        log = TableLog(self._columns)
        try:
            document = readers.read_bytes(
                download.data, download.file_name, download.url, download.charset, log
            )
        finally:
            if log.uses:
                self.harvest.tables.setdefault(source, []).extend(log.uses)
        for use in (use for use in log.uses if any(use.fields.values())):
            log.notes += (
                f"{use.place or 'it'} has nothing in a column {quoted(name)} for {ROLES[meant]}"
                for meant, name in self._columns.items()
                if name and not positions({meant: name}, list(use.fields))
            )
        self.harvest.notes += (f"{source}: {note}" for note in log.notes)
        return document

    def _take_feeds(self, source: str, origin: Download, feeds: list[Subscription]) -> None:
        urls: dict[str, None] = {}
        for feed in feeds:
            if not self._access:
                reason = "an OPML file’s feeds are fetched from the command line only"
            elif not is_url(feed.url):
                reason = "only http and https links are followed"
            elif feed.url in urls:
                reason = "its feed is listed twice"
            else:
                urls[feed.url] = None
                continue
            self._skip(source, feed.place, feed.title or feed.url, reason)
        if self._access and urls:
            downloads = self._follow(self._access, origin, list(urls))
            for url, download in zip(urls, downloads, strict=True):
                with self.reading(url):
                    if isinstance(download, InputError):
                        raise download
                    self.take(url, download, feeds_only=True)

    def _follow(
        self, access: _Access, origin: Download, links: list[str]
    ) -> Iterator[Download | InputError]:
        downloads = follow(links, origin, access.seconds, access.is_public)
        return (next(downloads) for _ in self.counted(links))

    def _take_article(
        self, source: str, raw: RawArticle, name: str, unfollowed: str | None
    ) -> None:
        try:
            article, left_out = _article(raw, name, self._all_chunks)
        except InputError as error:
            also = f"; no full text: {unfollowed}" if unfollowed else ""
            self._skip(source, raw.place, raw.headline, f"{error}{also}")
            return
        self.harvest.found.append(Found(source, raw.place, article, left_out))
        if raw.curated:
            self.harvest.notes += (
                f"{source}, {raw.place}: {each}" for each in _losses(raw, article)
            )
        if unfollowed:
            kept = Skipped(source, raw.place, article.headline, unfollowed)
            self.harvest.summaries.append(kept)

    def _skip(self, source: str, place: str, headline: str, reason: str) -> None:
        headline = _shortened(headline, _LONGEST_HEADLINE)
        self.harvest.skipped.append(Skipped(source, place, headline, reason))


def _origin(download: Download) -> str:
    """A file's name stands in for a source only if it can be told from one, and so be hidden."""
    name = _shortened(plain(download.name), _LONGEST_SOURCE)
    return name if download.url or is_file_name(name) else ""


def _article(raw: RawArticle, source_name: str, all_chunks: bool) -> tuple[RealArticle, int]:
    """The article, and how many chunks of its end were left out."""
    check_length(raw.chunks or raw.paragraphs)
    whole = raw.chunks or _cut(raw.paragraphs)
    kept = raw.chunks or whole[: None if all_chunks else KEPT_CHUNKS]
    headline = _shortened(raw.headline, _LONGEST_HEADLINE) or _opening_words(kept[0])
    article = RealArticle(
        headline=headline,
        chunks=kept,
        signals=tuple(signals(whole, headline, first=len(kept))),
        source=_shortened(raw.publisher or plain(source_name), _LONGEST_SOURCE),
        url=_web_address(raw.url),
        id=raw.id,
        curated=raw.curated,
        given_rates=raw.rates,
        given_hint=raw.hint,
        category=raw.category,
        recall=raw.recall,
    )
    return article, len(whole) - len(kept)


def _losses(raw: RawArticle, article: RealArticle) -> Iterator[str]:
    """What someone typed into a table, and the article does not have."""
    if len(raw.headline) > _LONGEST_HEADLINE:
        yield f"its headline was cut to {_LONGEST_HEADLINE} characters"
    if len(raw.publisher) > _LONGEST_SOURCE:
        yield f"its source was cut to {_LONGEST_SOURCE} characters"
    if raw.url and not article.url:
        yield f"its url {quoted(raw.url)} was left out, as it is no usable http(s) address"


def _cut(paragraphs: tuple[str, ...]) -> tuple[str, ...]:
    chunks = tuple(chunk(paragraphs))
    if not chunks:
        raise InputError("it has no text")
    if len(chunks) == 1 and length_in_words(chunks[0]) < FEWEST_WORDS:
        raise InputError(f"it has fewer than {FEWEST_WORDS} words")
    return chunks


def _opening_words(text: str) -> str:
    first = sentences(" ".join(text.split()))[0].strip()
    return _shortened(first, _LONGEST_MADE_HEADLINE).removesuffix(".")


def _shortened(text: str, limit: int) -> str:
    if len(text) <= limit:
        return text
    last_space = text.rfind(" ", limit // 2, limit)
    return text[: last_space if last_space > 0 else limit - 1].rstrip(",;:. ") + "…"


def _web_address(url: str | None) -> str | None:
    """Only an address that is safe to offer as a link."""
    url = (url or "").strip().replace(" ", "%20")
    try:
        parts = urlsplit(url)
    except ValueError:
        return None
    usable = parts.scheme in ("http", "https") and parts.hostname and url.isprintable()
    return parts.geturl() if usable and len(url) <= _LONGEST_URL else None

"""Turn files, folders, archives and URLs into a harvest of articles."""

import os
import posixpath
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PureWindowsPath
from typing import TypeVar

from readon.content.importing import addresses, readers
from readon.content.importing.addresses import Classifier
from readon.content.importing.archives import Archive, is_archive_name
from readon.content.importing.finishing import finished, losses, short_headline, source_name_of
from readon.content.importing.folders import files_in
from readon.content.importing.full_text import completed
from readon.content.importing.harvest import Failed, Found, Harvest, Skipped, one_line
from readon.content.importing.illustrating import Illustrator, PicturePlace
from readon.content.importing.loading import MAX_SECONDS, Download, follow, is_url, load, uploaded
from readon.content.importing.picture_files import FolderFiles, PictureFiles, is_picture_name
from readon.content.importing.raw_article import RawArticle, Unreadable
from readon.content.importing.readers.feeds.opml import Subscription
from readon.content.importing.roles import ROLES, ChosenColumns, TableLog, positions
from readon.errors import InputError, quoted

_T = TypeVar("_T")

Progress = Callable[[int, int], None]  # Files and links done, and those known of so far.


def gather(
    sources: Iterable[str],
    full_text: bool = False,
    progress: Progress = lambda done, total: None,
    is_public: Classifier = addresses.is_public,
    seconds: float = MAX_SECONDS,
    all_chunks: bool = False,
    columns: ChosenColumns | None = None,
    pictures: Path | None = None,
    stored_pictures: Container[str] = (),
) -> Harvest:
    """Read every file, folder or URL. One that cannot be read does not stop the rest.

    `pictures` is a folder or zip to look in first. An export names `stored_pictures` by key.
    """
    access, sources = _Access(full_text, progress, is_public, seconds), list(sources)
    with closing(_Gatherer(access, all_chunks, columns or {}, stored_pictures)) as gatherer:
        if pictures is not None:
            gatherer.look_first_in(pictures)
        gatherer.open_archives((each, Path(each)) for each in sources if "://" not in each)
        for source in gatherer.counted(sources):
            with gatherer.reading(source):
                if source and not is_url(source) and os.path.isdir(source):  # noqa: PTH112
                    gatherer.take_folder(source)
                elif not gatherer.take_archive(source):
                    download = load(source, seconds, is_public)
                    if download.url:
                        gatherer.take_download(source, download)
                    else:
                        gatherer.take(source, download, gatherer.beside(Path(source)))
        return gatherer.result()


def gather_files(
    files: Iterable[tuple[str, bytes]],
    all_chunks: bool = False,
    columns: ChosenColumns | None = None,
    stored_pictures: Container[str] = (),
) -> Harvest:
    """Read uploads, each a name and its bytes. No path or URL is opened, whatever they name."""
    with closing(_Gatherer(None, all_chunks, columns or {}, stored_pictures)) as gatherer:
        gatherer.take_uploads(list(files))
        return gatherer.result()


@dataclass(frozen=True, slots=True)
class _Access:
    """Leave to use the network, which uploads do not have."""

    full_text: bool
    progress: Progress
    is_public: Classifier
    seconds: float


class _Gatherer:
    def __init__(
        self,
        access: _Access | None,
        all_chunks: bool,
        columns: ChosenColumns,
        stored: Container[str],
    ) -> None:
        self.harvest = Harvest()
        self._illustrator, self._opened = Illustrator(stored), ExitStack()
        self._files: dict[Path, PictureFiles] = {}  # Many tables may share them.
        self._first: list[PicturePlace] = []
        self._archives: dict[str, Archive | InputError] = {}  # By source.
        self._access, self._all_chunks = access, all_chunks
        self._columns = columns
        self._done = self._total = 0

    def close(self) -> None:
        self._opened.close()

    def result(self) -> Harvest:
        self.harvest.pictures = self._illustrator.pictures
        if not (self.harvest.found or self.harvest.failed or self.harvest.skipped):
            self.harvest.failed += (Failed(each, "it holds no table") for each in self._archives)
        return self.harvest

    def look_first_in(self, path: Path) -> None:
        try:
            files = self._files_at(path)
        except InputError as error:
            raise InputError(f"{one_line(str(path))}: {error}") from None
        self._first.append(PicturePlace(files))

    def open_archives(self, sources: Iterable[tuple[str, Path | bytes]]) -> None:
        """Before any table is read, as its pictures may be in a zip that is named after it."""
        for source, content in sources:
            if is_archive_name(source):
                try:
                    if not (archive := self._archive(content)).is_workbook:
                        self._archives[source] = archive
                except InputError as error:
                    self._archives[source] = error

    def _archive(self, content: Path | bytes) -> Archive:
        return self._opened.enter_context(closing(Archive(content)))

    def beside(self, table: Path) -> list[PicturePlace]:
        """Its folder, and a zip there that is named like it or for its pictures."""
        zips = [table.with_name(f"{stem}.zip") for stem in (table.stem, "pictures", "images")]
        places = []
        for path in (table.parent, *filter(os.path.isfile, zips)):
            with suppress(InputError):
                places.append(PicturePlace(self._files_at(path)))
        return places

    def _files_at(self, path: Path) -> PictureFiles:
        if path not in self._files:
            is_folder = os.path.isdir(path)  # noqa: PTH112
            self._files[path] = FolderFiles(path) if is_folder else self._archive(path)
        return self._files[path]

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
        files = FolderFiles(Path(folder))
        for file in self.counted(files_in(Path(folder))):
            if isinstance(file, Unreadable):
                self._skip(folder, file.place, "", file.reason)
            else:
                with self.reading(str(file)):
                    within = file.parent.relative_to(folder).as_posix()
                    self.take(str(file), load(str(file)), [PicturePlace(files, within)])
        self.harvest.skipped = [
            each
            for each in self.harvest.skipped
            if each.source != folder
            or not self._illustrator.has_read(files, Path(each.place).as_posix())
        ]

    def take_uploads(self, files: Sequence[tuple[str, bytes]]) -> None:
        self.open_archives(files)
        pictures = {name: data for name, data in files if is_picture_name(name)}
        loose = PictureFiles.uploaded({PureWindowsPath(n).name: d for n, d in pictures.items()})
        for name, data in files:
            with self.reading(name):
                if name not in pictures and not self.take_archive(name):
                    self.take(name, uploaded(name, data), [PicturePlace(loose)])
        self.harvest.failed += (
            Failed(name, "it is a picture that no table names")
            for name in pictures
            if not self._illustrator.has_read(loose, PureWindowsPath(name).name)
        )

    def take_download(self, url: str, download: Download) -> None:
        if is_archive_name(download.file_name):
            self._archives[url] = self._archive(download.data)
        if not self.take_archive(url):
            self.take(url, download)

    def take_archive(self, source: str) -> bool:
        """Its tables. False if the source is no zip."""
        if (archive := self._archives.get(source)) is None:
            return False
        if isinstance(archive, InputError):
            raise archive
        for path in self.counted(archive.tables()):
            with self.reading(inner := f"{source}/{path}"):
                place = PicturePlace(archive, posixpath.dirname(path))
                self.take(inner, uploaded(path, archive.read(path)), [place])
        return True

    def take(
        self,
        source: str,
        download: Download,
        near: Sequence[PicturePlace] = (),
        feeds_only: bool = False,
    ) -> None:
        zips = (each for each in self._archives.values() if isinstance(each, Archive))
        places = [*self._first, *near, *map(PicturePlace, zips)]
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
                self._take_article(source, raw, source_name_of(download), unfollowed, places)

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
        self,
        source: str,
        raw: RawArticle,
        name: str,
        unfollowed: str | None,
        places: Sequence[PicturePlace],
    ) -> None:
        try:
            article, left_out = finished(raw, name, self._all_chunks)
        except InputError as error:
            also = f"; no full text: {unfollowed}" if unfollowed else ""
            self._skip(source, raw.place, raw.headline, f"{error}{also}")
            return
        article, problems = self._illustrator.illustrated(article, raw, places)
        self.harvest.found.append(Found(source, raw.place, article, left_out))
        if raw.curated:
            self.harvest.notes += (
                f"{source}, {raw.place}: {each}" for each in (*losses(raw, article), *problems)
            )
        if unfollowed:
            kept = Skipped(source, raw.place, article.headline, unfollowed)
            self.harvest.summaries.append(kept)

    def _skip(self, source: str, place: str, headline: str, reason: str) -> None:
        headline = short_headline(headline)
        self.harvest.skipped.append(Skipped(source, place, headline, reason))

"""Ask a followed source for its feed, and say what came of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from readon.content.importing import addresses, readers
from readon.content.importing.addresses import Classifier
from readon.content.importing.finishing import finished, short_headline, source_name_of
from readon.content.importing.loading import (
    MAX_SECONDS,
    Download,
    ErrorAnswer,
    explained,
    is_url,
    load,
    load_if_changed,
)
from readon.content.importing.raw_article import RawArticle
from readon.content.importing.readers.feeds.opml import Subscription
from readon.content.importing.rolling import Listed
from readon.errors import InputError

_GONE = 410


@dataclass(frozen=True, slots=True)
class Polled:
    listed: list[Listed] | None = None  # None if the feed is unchanged, or was not read.
    left_out: list[str] = field(default_factory=list)  # Entries, each with the reason.
    validators: Mapping[str, str] = field(default_factory=dict)
    moved: tuple[str, bool] | None = None  # As in `Download`.
    problem: str | None = None
    wait_s: float | None = None  # What Retry-After asked for.
    gone: bool = False
    no_feed: bool = False  # It was read, and is something else.
    feeds: Mapping[str, bool] | None = None  # An OPML file's, each with its `public_only`.


def poll(
    address: str,
    public_only: bool = False,
    validators: Mapping[str, str] | None = None,
    seconds: float = MAX_SECONDS,
    is_public: Classifier = addresses.is_public,
) -> Polled:
    """`address` is a URL or a path."""
    try:
        if is_url(address):
            download = load_if_changed(address, validators or {}, public_only, seconds, is_public)
        else:
            download = _load_file(address)
    except ErrorAnswer as error:
        return Polled(problem=str(error), wait_s=error.wait_s, gone=error.status == _GONE)
    except InputError as error:
        return Polled(problem=str(error))
    if download.unchanged:
        return Polled(validators=download.validators, moved=download.moved)
    try:
        return _read(download)
    except InputError as error:
        return Polled(problem=str(error), no_feed=True)
    except Exception as error:  # Or one odd feed would keep the others from ever being stored.
        return Polled(problem=f"it cannot be read ({type(error).__name__})")


def _load_file(address: str) -> Download:
    with explained():
        if Path(address).exists() and not Path(address).is_file():  # A pipe would never end.
            raise InputError("it is not a file")
    return load(address)


def _read(download: Download) -> Polled:
    document = readers.read_bytes(download.data, download.file_name, download.url, download.charset)
    if document.kind not in ("feed", "subscriptions"):
        raise InputError("it is not a feed")
    listed, left_out, feeds = [], [], {}
    for part in document:
        if isinstance(part, RawArticle):
            try:
                article, _ = finished(part, source_name_of(download), all_chunks=False)
                listed.append(Listed(article, part.published_ms))
            except InputError as error:
                left_out.append(f"{part.place} “{short_headline(part.headline)}” skipped: {error}")
        elif not isinstance(part, Subscription):
            left_out.append(f"{part.place} skipped: {part.reason}")
        elif is_url(part.url):
            feeds[part.url] = not download.private
        else:
            left_out.append(f"{part.place} skipped: only http and https links are followed")
    if document.kind == "feed":
        return Polled(listed, left_out, download.validators, download.moved)
    problem = "it is a list of feeds; follow it again to add them" if feeds else "it lists no feed"
    return Polled(left_out=left_out, problem=problem, no_feed=True, feeds=feeds)

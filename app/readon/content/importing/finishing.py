"""From what a reader gives to an article: cut into chunks, measured, and within its limits."""

from collections.abc import Iterator
from urllib.parse import urlsplit

from readon.content.collection import RealArticle, Variant
from readon.content.estimator import signals
from readon.content.file_names import is_file_name
from readon.content.importing.chunker import chunk, sentences
from readon.content.importing.loading import Download
from readon.content.importing.markup import plain
from readon.content.importing.raw_article import KEPT_CHUNKS, RawArticle, check_length
from readon.content.importing.reading_time import length_in_words
from readon.errors import InputError, quoted
from readon.game.feed_file import MAX_LABEL_CHARACTERS

FEWEST_WORDS = 5
_LONGEST_HEADLINE = 300
_LONGEST_MADE_HEADLINE = 70
_LONGEST_SOURCE = 80
_LONGEST_URL = 2000


def source_name_of(download: Download) -> str:
    """A file's name stands in for a source only if it can be told from one, and so be hidden."""
    name = _shortened(plain(download.name), _LONGEST_SOURCE)
    return name if download.url or is_file_name(name) else ""


def finished(raw: RawArticle, source_name: str, all_chunks: bool) -> tuple[RealArticle, int]:
    """The article without its pictures, and how many chunks of its end were left out."""
    whole, kept = _chunks(raw, all_chunks)
    if not raw.chunks and len(whole) == 1 and length_in_words(whole[0]) < FEWEST_WORDS:
        raise InputError(f"it has fewer than {FEWEST_WORDS} words")
    headline = short_headline(raw.headline) or _opening_words(kept[0])
    variants, left_out = {}, len(whole) - len(kept)
    for level, each in raw.variants.items():
        try:
            variants[level], lost = _variant(each, headline, all_chunks)
        except InputError as error:
            raise InputError(f"at the level {quoted(level)}, {error}") from None
        left_out = max(left_out, lost)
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
        teaser=_label(raw, "teaser"),
        image_alt=_label(raw, "image_alt"),
        columns=raw.columns,
        chunk_columns=raw.chunk_columns,
        variants=variants,
    )
    return article, left_out


def short_headline(headline: str) -> str:
    return _shortened(headline, _LONGEST_HEADLINE)


def _chunks(raw: RawArticle, all_chunks: bool) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """All of them, and those that are kept."""
    check_length(raw.chunks or raw.paragraphs)
    whole = raw.chunks or _cut(raw.paragraphs)
    return whole, raw.chunks or whole[: None if all_chunks else KEPT_CHUNKS]


def _variant(raw: RawArticle, headline: str, all_chunks: bool) -> tuple[Variant, int]:
    """Its text is measured against the article's own headline, so that only the text counts."""
    whole, kept = _chunks(raw, all_chunks) if raw.chunks or raw.paragraphs else ((), ())
    variant = Variant(
        headline=short_headline(raw.headline),
        teaser=_label(raw, "teaser"),
        image_alt=_label(raw, "image_alt"),
        chunks=kept,
        signals=tuple(signals(whole, headline, first=len(kept))),
        given_rates=raw.rates,
        given_hint=raw.hint,
    )
    return variant, len(whole) - len(kept)


def _label(raw: RawArticle, name: str) -> str:
    return _shortened(getattr(raw, name), MAX_LABEL_CHARACTERS[name])


def losses(raw: RawArticle, article: RealArticle) -> Iterator[str]:
    """What someone typed into a table, and the article does not have."""
    limits = {name: MAX_LABEL_CHARACTERS[name] for name in ("teaser", "image_alt")}
    for suffix, each in (("", raw), *((f":{level}", v) for level, v in raw.variants.items())):
        for name, limit in ({"headline": _LONGEST_HEADLINE} | limits).items():
            if len(getattr(each, name)) > limit:
                yield f"its {name}{suffix} was cut to {limit:,} characters"
    for level, variant in article.variants.items():
        by_chunk = article.recall or article.chunk_columns
        if by_chunk and len(variant.chunks) not in (0, len(article.chunks)):
            yield (
                f"its text:{level} has another number of chunks, so that level has no further "
                "columns by chunk, and questions only on the chunks that are the same"
            )
        if variant.chunks and raw.rates and not variant.given_rates:
            yield f"the rates of its text:{level} are estimates; give them in rate:{level}"
    if len(raw.publisher) > _LONGEST_SOURCE:
        yield f"its source was cut to {_LONGEST_SOURCE} characters"
    if raw.url and not article.url:
        yield f"its url {quoted(raw.url)} was left out, as it is no usable http(s) address"


def _cut(paragraphs: tuple[str, ...]) -> tuple[str, ...]:
    chunks = tuple(chunk(paragraphs))
    if not chunks:
        raise InputError("it has no text")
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

"""Replace a feed's summaries with the articles that they link to."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from readon.content.importing import readers
from readon.content.importing.loading import Download
from readon.content.importing.raw_article import RawArticle, check_length
from readon.content.importing.reading_time import length_in_words
from readon.errors import InputError

MAX_LINKS = 500
# Teasers and abstracts stay below both of these.
_LONGEST_SUMMARY = 350  # Words.
_MOST_SUMMARY_PARAGRAPHS = 6

Fetch = Callable[[list[str]], Iterable[Download | InputError]]


def is_summary_only(raws: Sequence[RawArticle]) -> bool:
    """A feed of full texts may be mostly short posts, so one long entry in twenty decides."""
    return 20 * sum(map(_is_long, raws)) < len(raws)


def completed(raws: Sequence[RawArticle], fetch: Fetch) -> list[tuple[RawArticle, str | None]]:
    """Each entry, with its page's text or else with the reason why its summary stays."""
    summaries = is_summary_only(raws)
    wanted = [
        index
        for index, raw in enumerate(raws)
        if not _is_long(raw) and (summaries or _is_cut_short(raw))
    ]
    linked = [index for index in wanted if raws[index].url]
    reasons = dict.fromkeys(wanted, "it has no link")
    reasons |= dict.fromkeys(linked[MAX_LINKS:], f"only {MAX_LINKS} links of a feed are followed")
    linked = linked[:MAX_LINKS]
    texts: dict[int, RawArticle] = {}
    pages = fetch([(raws[index].url or "").strip() for index in linked])
    for index, page in zip(linked, pages, strict=True):
        try:
            texts[index] = _with_page(page, raws[index])
            del reasons[index]
        except InputError as error:
            reasons[index] = str(error)
    # A login or cookie wall answers every link with one text.
    sharing = Counter(text for text, _ in {(texts[i].paragraphs, raws[i].headline) for i in texts})
    for index in [index for index, text in texts.items() if sharing[text.paragraphs] > 1]:
        del texts[index]
        reasons[index] = "other entries lead to the same text"
    return [(texts.get(index, raw), reasons.get(index)) for index, raw in enumerate(raws)]


def _with_page(page: Download | InputError, summary: RawArticle) -> RawArticle:
    if isinstance(page, InputError):
        raise page
    document = readers.read_bytes(page.data, page.file_name, page.url, page.charset)
    if document.kind != "page":
        raise InputError("its link does not lead to a web page")
    found = [each for each in document if isinstance(each, RawArticle)]
    text = found[0].paragraphs if found else ()
    check_length(text)
    if sum(map(len, text)) <= sum(map(len, summary.paragraphs)):
        raise InputError("its page has no more text than the feed")
    notes = tuple(f"{summary.place}: {note}" for note in found[0].notes)
    return replace(summary, paragraphs=text, notes=notes)


def _is_long(raw: RawArticle) -> bool:
    words = sum(map(length_in_words, raw.paragraphs))
    return words > _LONGEST_SUMMARY or len(raw.paragraphs) > _MOST_SUMMARY_PARAGRAPHS


def _is_cut_short(raw: RawArticle) -> bool:
    return not raw.paragraphs or raw.paragraphs[-1].rstrip("])").endswith(("…", "..."))

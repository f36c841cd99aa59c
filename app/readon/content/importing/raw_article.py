"""What every reader gives, whatever the format."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from readon.content.collection import GivenQuestion
from readon.errors import TooLarge

MAX_ARTICLE_CHARACTERS = 500_000
KEPT_CHUNKS = 8  # Of a text that is cut here. Ready chunks are all kept.


@dataclass(frozen=True, slots=True)
class RawArticle:
    """One article as its source has it: plain `paragraphs` to be cut, or ready `chunks`."""

    place: str  # Where in the source, for messages: "entry 3", "line 12".
    headline: str
    paragraphs: tuple[str, ...] = ()
    chunks: tuple[str, ...] = ()
    publisher: str = ""
    url: str | None = None
    id: str | int | None = None
    curated: bool = False
    rates: tuple[int, ...] | None = None
    hint: int | None = None
    category: str = ""
    recall: tuple[GivenQuestion, ...] = ()
    notes: tuple[str, ...] = ()  # On how its source was read, for the import's report.
    teaser: str = ""
    image: str = ""  # A file's name, as it was written.
    image_alt: str = ""
    columns: Mapping[str, str] = field(default_factory=dict, hash=False)
    chunk_columns: Mapping[str, tuple[str, ...]] = field(default_factory=dict, hash=False)
    # By level. Each has only what differs from this one.
    variants: Mapping[str, "RawArticle"] = field(default_factory=dict, hash=False)
    published_ms: int | None = None  # As a feed dates it.


@dataclass(frozen=True, slots=True)
class Unreadable:
    """A part of a source that should have been an article."""

    place: str
    reason: str


def check_length(texts: Iterable[str]) -> None:
    if sum(map(len, texts)) > MAX_ARTICLE_CHARACTERS:
        raise TooLarge(f"its text is over the limit of {MAX_ARTICLE_CHARACTERS:,} characters")

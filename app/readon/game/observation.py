"""All that a reader may know. Pages, the API and strategies get this and nothing else."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from readon.game.feed import Amount, Feed, Tell
from readon.game.moves import Move
from readon.game.rules import Rules
from readon.game.state import Place, State, legal_moves

# As typeshed's MaybeNone: code written for rules that show hints need not check for None.
_NoneIfHidden = Any
_COPIED_BY_A_GLANCE = 16  # Up to here, a copy costs less than a view.


class Hidden(LookupError):
    """A strategy asked for something that the rules hide."""


class SeenArticle(NamedTuple):
    """What a rule hides is None."""

    index: int  # type: ignore[assignment]  # Hides tuple.index, which nothing here needs.
    headline: str
    hint: int | _NoneIfHidden
    tiebreak: float | _NoneIfHidden
    length: int | None
    rates: tuple[Amount, ...] | None  # The points of the chunks paid for, in the order read.
    chunks: tuple[str, ...]  # Their texts; empty strings in a feed without text.
    section: str
    source: str
    url: str
    tell: Tell | None = None  # What the words say of the next chunk.
    skimming: bool = False
    teaser: str = ""
    image: str = ""  # A key, which stays on the server: pages and the API give an address.
    image_alt: str = ""


class Observation(NamedTuple):
    rules: Rules
    budget: int
    time_left: Amount
    score: Amount | None
    articles: int
    position: int  # Where the feed stands, also while a resumed article is in view.
    article: SeenArticle | None  # None after the last headline. A spent budget leaves it in view.
    legal: tuple[Move, ...]
    bookmarks: tuple[SeenArticle, ...] = ()
    advice: float | None = None

    @property
    def over(self) -> bool:
        return not self.legal

    @property
    def resumed(self) -> bool:
        """The article in view is a bookmarked one, and the feed is waiting."""
        return self.article is not None and self.article.index != self.position

    @property
    def current(self) -> SeenArticle:
        """The article, for code that runs only while there is one, as most strategies do."""
        if self.article is None:
            raise LookupError("There is no current article.")
        return self.article

    @property
    def hint(self) -> int:
        if (hint := self.current.hint) is None:
            raise Hidden("hints are hidden under these rules")
        return hint

    @property
    def chunks_read(self) -> int:
        return len(self.current.chunks)

    @property
    def length(self) -> int:
        if (length := self.current.length) is None:
            raise Hidden("lengths are hidden under these rules")
        return length

    @property
    def rates(self) -> tuple[Amount, ...]:
        if (rates := self.current.rates) is None:
            raise Hidden("points are hidden under these rules")
        return rates

    @property
    def rank(self) -> tuple[int, float]:
        """The hint with its tiebreak: compare these, so that equal hints have an order."""
        return self.hint, self.current.tiebreak


def observe(state: State) -> Observation:
    return _observation(state, copy_all=True)


def glance(state: State) -> Observation:
    """`observe` at a cost that does not grow with what has been read, for our own walks of a game.

    The rates and chunks of a long read are views, which hold the unread ones too and are no
    tuples. So anyone else's code gets `observe`.
    """
    return _observation(state, copy_all=False)


def with_hints_shown(feed: Feed) -> Feed:
    """For the rivals, and for looking back. The same moves are legal, for the same points."""
    if not feed.rules.hidden_hints:
        return feed
    return replace(feed, rules=replace(feed.rules, hidden_hints=False))


class _Prefix(Sequence[Any]):
    """The first `length` items of `whole`, or as many empty texts if there are none."""

    __slots__ = ("_length", "_whole")

    def __init__(self, whole: tuple[object, ...], length: int) -> None:
        self._whole, self._length = whole, length

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, wanted: int | slice) -> Any:
        whole, found = self._whole, range(self._length)[wanted]
        if isinstance(found, int):
            return whole[found] if whole else ""
        return tuple([whole[at] for at in found]) if whole else ("",) * len(found)


def _observation(state: State, copy_all: bool) -> Observation:
    feed, legal, aside = state.feed, legal_moves(state), state.bookmarks
    playing = bool(legal)
    in_view = state.position < len(feed.articles)
    return Observation(
        rules=feed.rules,
        budget=feed.budget,
        time_left=state.time_left,
        score=None if playing and feed.rules.judge_by_text else state.score,
        articles=len(feed.articles),
        position=(state.waiting or state).position,
        article=_seen_article(feed, state, playing, copy_all) if in_view else None,
        legal=legal,
        bookmarks=tuple([_seen_article(feed, place, playing, copy_all) for place in aside])
        if aside
        else (),
        advice=feed.advice if feed.rules.advice else None,
    )


def _seen_article(feed: Feed, place: Place | State, playing: bool, copy_all: bool) -> SeenArticle:
    position, paid, rules = place.position, place.chunks_read, feed.rules
    article = feed.articles[position]
    length = len(article.rates)
    hide_hint = playing and rules.hidden_hints
    rates: Any
    chunks: Any
    rates, chunks = feed.skim(position) if place.skimming else (article.rates, article.chunks)
    if copy_all or paid <= _COPIED_BY_A_GLANCE:
        rates, chunks = rates[:paid], chunks[:paid] or ("",) * paid
    else:
        rates, chunks = _Prefix(rates, paid), _Prefix(chunks, paid)
    return SeenArticle(
        index=position,
        headline=article.headline,
        hint=None if hide_hint else article.hint,
        tiebreak=None if hide_hint else feed.tiebreak(position),
        length=None if rules.hidden_lengths and paid < length else length,
        rates=None if playing and rules.judge_by_text else rates,
        chunks=chunks,
        section=article.section,
        source=article.source,
        url=article.url,
        tell=article.tells[paid] if rules.tells and paid < length else None,
        skimming=place.skimming,
        teaser=article.teaser,
        image=article.image,
        image_alt=article.image_alt,
    )

"""All that a reader may know. Pages, the API and strategies get this and nothing else."""

from typing import NamedTuple

from readon.game.feed import Amount, Feed, Tell
from readon.game.moves import Move
from readon.game.rules import Rules
from readon.game.state import Place, State, legal_moves


class Hidden(LookupError):
    """A strategy asked for something that the rules hide."""


class SeenArticle(NamedTuple):
    """What a rule hides is None."""

    index: int  # type: ignore[assignment]  # Hides tuple.index, which nothing here needs.
    headline: str
    hint: int
    tiebreak: float
    length: int | None
    rates: tuple[Amount, ...] | None  # The points of the chunks paid for, in the order read.
    chunks: tuple[str, ...]  # Their texts; empty strings in a feed without text.
    section: str
    source: str
    url: str
    tell: Tell | None = None  # What the words say of the next chunk.
    skimming: bool = False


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
        return self.current.hint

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
        article = self.current
        return article.hint, article.tiebreak


def observe(state: State) -> Observation:
    feed, legal, aside = state.feed, legal_moves(state), state.bookmarks
    hide_points = feed.rules.judge_by_text and bool(legal)
    in_view = state.position < len(feed.articles)
    return Observation(
        rules=feed.rules,
        budget=feed.budget,
        time_left=state.time_left,
        score=None if hide_points else state.score,
        articles=len(feed.articles),
        position=(state.waiting or state).position,
        article=_seen_article(feed, state, hide_points) if in_view else None,
        legal=legal,
        bookmarks=tuple([_seen_article(feed, place, hide_points) for place in aside])
        if aside
        else (),
        advice=feed.advice if feed.rules.advice else None,
    )


def _seen_article(feed: Feed, place: Place | State, hide_points: bool) -> SeenArticle:
    position, paid, rules = place.position, place.chunks_read, feed.rules
    article = feed.articles[position]
    length, chunks = len(article.rates), article.chunks
    if place.skimming and chunks:
        chunks = tuple(map(chunks.__getitem__, article.richest_first))
    return SeenArticle(
        index=position,
        headline=article.headline,
        hint=article.hint,
        tiebreak=feed.tiebreak(position),
        length=None if rules.hidden_lengths and paid < length else length,
        rates=None if hide_points else feed.points(position, place.skimming)[:paid],
        chunks=chunks[:paid] or ("",) * paid,
        section=article.section,
        source=article.source,
        url=article.url,
        tell=article.tells[paid] if rules.tells and paid < length else None,
        skimming=place.skimming,
    )

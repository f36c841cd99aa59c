"""Geometry of the two drawings on the algorithms page. Across is in percent, so both stretch."""

from dataclasses import dataclass
from fractions import Fraction

from readon.game.feed import Article, Feed
from readon.play.results.walkthrough import Walkthrough
from readon.scoring.threshold import threshold_expectation
from readon.web.views.charts import Tick, round_values

SLIDER_STOPS = tuple(Fraction(hundredths, 100) for hundredths in range(1, 101))
_MOST_ROWS_WITH_NUMBERS = 12
_ROW_HEIGHT = 20


@dataclass(frozen=True)
class StoryColumn:
    article: Article
    time: float
    reached: bool


@dataclass(frozen=True)
class FeedDiagram:
    """A column for each story: its hint rises from a line, and its paragraphs hang below."""

    columns: list[StoryColumn]
    current: int | None
    top_hint: int
    rows: int
    row_height: float
    numbered: bool  # Whether the numbers fit their cells on a phone.
    number_width: float  # At most, in percent of a column. Lines break off for it.
    rho: int | None  # Only once the sample is complete.


def feed_diagram(walk: Walkthrough, moves_made: int) -> FeedDiagram:
    articles, plan = walk.feed.articles, walk.plan
    current = walk.states[moves_made - 1].position if moves_made else -1
    rows = max(article.length for article in articles)
    digits = len(str(max(max(article.hint, *article.rates) for article in articles)))
    sampled = plan is not None and walk.states[moves_made].position >= plan.sample_size
    return FeedDiagram(
        columns=[
            StoryColumn(articles[position], float(time), position <= current)
            for position, time in enumerate(walk.times(moves_made))
        ],
        current=current if moves_made else None,
        top_hint=max(article.hint for article in articles),
        rows=rows,
        row_height=_ROW_HEIGHT * min(1, _MOST_ROWS_WITH_NUMBERS / rows),
        numbered=rows <= _MOST_ROWS_WITH_NUMBERS and digits * len(articles) <= 36,
        number_width=min(92, 24 + 2.2 * digits * len(articles)),
        rho=plan.rho[0] if sampled and plan and plan.rho else None,
    )


@dataclass(frozen=True)
class ScoreCurve:
    """Threshold's exact expected score at each stop of the slider."""

    scores: list[float]
    top: float

    def down(self, score: float) -> float:
        return round(100 - 100 * score / self.top, 2)

    @property
    def vertices(self) -> str:
        return " ".join(f"{x},{self.down(score)}" for x, score in enumerate(self.scores, start=1))

    @property
    def ticks(self) -> list[Tick]:
        return [Tick(points, self.down(points)) for points in round_values(self.top)]

    @property
    def best_g(self) -> Fraction:
        return SLIDER_STOPS[self.scores.index(max(self.scores))]


def expected_score(feed: Feed, g: Fraction) -> float:
    return float(threshold_expectation(feed, g).score)


def score_curve(feed: Feed) -> ScoreCurve:
    scores = [expected_score(feed, g) for g in SLIDER_STOPS]
    return ScoreCurve(scores, max(1.0, 1.15 * max(scores)))

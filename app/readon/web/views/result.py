"""A result as the page tells it: the verdict, the ladder of readers, and the feed revealed."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean

from readon.content.stories.tell_words import split_chunk, split_headline
from readon.game.feed import Article, is_substance
from readon.play.results.result import Result
from readon.scoring.rivals import obstacle_to
from readon.scoring.simulated import SIMULATED_RIVALS
from readon.strategies.registry import STRATEGIES
from readon.web.views.charts import Chart, running_totals
from readon.web.views.wording import counted

STORIES_PER_PAGE = 50
PARAGRAPHS_PER_PAGE = 50  # Of each story. Its strip has as many cells at most.
_SPARE_STYLES = 6  # The classes .reader-0 and onward in result.css.


@dataclass(frozen=True)
class Contestant:
    label: str
    explanation: str
    score: float
    steps: Sequence[float]
    points: Sequence[float]
    style: str


@dataclass(frozen=True)
class RevealedStory:
    number: int  # From 1.
    article: Article
    you: float  # These three count reads.
    optimum: float
    threshold: float | None  # None where the rules leave Threshold out.
    missed_points: float = 0  # What the optimum got here beyond the player.
    you_skimmed: bool = False
    optimum_skimmed: bool = False
    tells_right: tuple[bool, ...] = ()  # One per paragraph, in a game with tells.
    tells_in_words: bool = False  # Only generated stories are known to carry them there.

    @property
    def headline(self) -> str:
        return self.article.headline or f"Story {self.number}"

    @property
    def headline_parts(self) -> tuple[str, str]:
        """What comes before the tell, and the tell if there is one."""
        return split_headline(self.headline) if self.tells_in_words else (self.headline, "")

    def paragraph_parts(self, at: int) -> tuple[str, str]:
        chunk = self.article.chunks[at] if self.article.chunks else ""
        has_tell = self.tells_in_words and at + 1 < self.article.length
        return split_chunk(chunk) if has_tell else (chunk, "")

    @property
    def page(self) -> int:
        return math.ceil(self.number / STORIES_PER_PAGE)

    @property
    def paragraph_pages(self) -> int:
        return math.ceil(self.article.length / PARAGRAPHS_PER_PAGE)

    def paragraphs_on(self, page: int) -> range:
        first = (page - 1) * PARAGRAPHS_PER_PAGE
        return range(self.article.length)[first : first + PARAGRAPHS_PER_PAGE]

    def paragraphs_read(self, reads: float, skimmed: bool) -> Collection[int]:
        return set(self.article.richest_first[: int(reads)]) if skimmed else range(int(reads))

    def cells(self, longest: int) -> list[tuple[int, int, float]]:
        """Each cell's first paragraph, how many it stands for, and their mean rate."""
        rates, span = self.article.rates, _span(longest)
        if span == 1:
            return [(at, 1, rate) for at, rate in enumerate(rates)]
        runs = {at: rates[at : at + span] for at in range(0, len(rates), span)}
        return [(at, len(run), fmean(run)) for at, run in runs.items()]

    def cells_skimmed(self, reads: float, longest: int) -> list[tuple[int, int]]:
        """The first paragraph and the span of each cell that the skim took from."""
        span = _span(longest)
        firsts = dict.fromkeys(at - at % span for at in self.article.richest_first[: int(reads)])
        return [(at, min(span, self.article.length - at)) for at in firsts]

    @property
    def link(self) -> str | None:
        """A feed file may hold any address, and only a web address is safe to link to."""
        url = self.article.url
        return url if url.lower().startswith(("http://", "https://")) else None


def _span(longest: int) -> int:
    return math.ceil(longest / PARAGRAPHS_PER_PAGE)


class ResultPage:
    """What lies below the first screen is worked out only if it is shown."""

    def __init__(self, result: Result, who: str = "You", can_add_rivals: bool = True) -> None:
        self._result, self._can_add_rivals = result, can_add_rivals
        self.you, self.optimum = you, optimum = _you(result, who), _optimum(result)
        rivals = _rivals(result)
        self._threshold = next((rival for rival in rivals if rival.style == "threshold"), None)
        self.yardstick = self._threshold or max(rivals, key=lambda rival: rival.score)
        self.readers = sorted([optimum, you, *rivals], key=lambda reader: -reader.score)
        self.verdict = verdict(you.score, optimum.score, {r.label: r.score for r in rivals})
        self.share = share_of(you.score, optimum.score)
        self.pages = math.ceil(len(you.points) / STORIES_PER_PAGE)
        self.next_rival: Contestant | None = None
        self.missed: RevealedStory | None = None
        if you.score != optimum.score:
            unbeaten = [reader for reader in (*rivals, optimum) if reader.score >= you.score]
            self.next_rival = min(unbeaten, key=lambda reader: reader.score)
            gaps = [best - own for best, own in zip(optimum.points, you.points, strict=True)]
            self.missed = _story(result, gaps.index(max(gaps)), self._threshold)

    @cached_property
    def stories(self) -> list[RevealedStory]:
        return [_story(self._result, at, self._threshold) for at in range(len(self.you.points))]

    @cached_property
    def longest(self) -> int:
        return max(7, *(article.length for article in self._result.feed.articles))

    @cached_property
    def top_rate(self) -> int:
        return max(9, *(max(article.rates) for article in self._result.feed.articles))

    @cached_property
    def chart(self) -> Chart:
        return running_totals([reader.points for reader in self.readers])

    @cached_property
    def tells_right(self) -> list[bool]:
        return [right for story in self.stories for right in story.tells_right]

    @property
    def on_request(self) -> dict[str, str]:
        """Labels by name, of the rivals that could still be simulated."""
        settled = {*self._obstacles, *(rival.name for rival in self._result.simulated)}
        offered = SIMULATED_RIVALS if self._can_add_rivals else {}
        return {name: label for name, (label, _) in offered.items() if name not in settled}

    @property
    def left_out(self) -> dict[str, str]:
        """Reasons by label."""
        return {
            STRATEGIES[name].label if name in STRATEGIES else name: reason
            for name, reason in self._obstacles.items()
        }

    @cached_property
    def _obstacles(self) -> dict[str, str]:
        return self._result.report.left_out | {
            name: reason
            for name in SIMULATED_RIVALS
            if (reason := obstacle_to(name, self._result.feed))
        }


@dataclass(frozen=True)
class Total:
    label: str
    explanation: str
    score: float
    style: str


@dataclass(frozen=True)
class SealedPage:
    """All that a daily's result page gets while the day is open: no story and no plan."""

    verdict: str
    share: int
    you: Total
    yardstick: Total
    optimum: Total
    readers: list[Total]


def sealed_view_of(result: Result) -> SealedPage:
    def total(reader: Contestant) -> Total:
        return Total(reader.label, reader.explanation, reader.score, reader.style)

    view = ResultPage(result)
    leading = (total(view.you), total(view.yardstick), total(view.optimum))
    return SealedPage(view.verdict, view.share, *leading, [total(r) for r in view.readers])


def _story(result: Result, at: int, threshold: Contestant | None) -> RevealedStory:
    article, best = result.feed.articles[at], result.report.optimum
    tells = zip(article.tells if result.feed.rules.tells else (), article.rates, strict=False)
    return RevealedStory(
        number=at + 1,
        article=article,
        you=result.steps[at],
        optimum=best.steps[at],
        threshold=threshold.steps[at] if threshold else None,
        missed_points=float(best.points[at]) - result.points[at],
        you_skimmed=result.skimmed[at],
        optimum_skimmed=best.skimmed[at],
        tells_right=tuple((tell == "substance") == is_substance(rate) for tell, rate in tells),
        tells_in_words=bool(result.feed.rules.tells and result.game.preset and article.chunks),
    )


def share_of(score: float, optimum: float) -> int:
    """In percent, rounded down, so that 100 means a perfect round."""
    return 100 * round(100 * score) // round(100 * optimum)  # Skims pay whole hundredths.


def verdict(score: float, optimum: float, rivals: dict[str, float]) -> str:
    beaten = [label for label, theirs in rivals.items() if score > theirs]
    if score == optimum:
        return "A perfect round"
    if score == 0:
        return "Not a word was read"
    if len(beaten) == len(rivals):
        return "You outread every algorithm"
    if beaten:
        return f"You outread {len(beaten)} of {counted(len(rivals), 'algorithm')}"
    return "The algorithms take this one"


def _you(result: Result, who: str) -> Contestant:
    opened = counted(sum(map(bool, result.steps)), "story", "stories")
    unspent = result.feed.budget - sum(result.steps)
    summary = f"{who} read {counted(sum(result.steps), 'paragraph')} in {opened}"
    summary += f" ({sum(result.skimmed)} skimmed)" if any(result.skimmed) else ""
    summary += f", and left {counted(unspent, 'read')} unspent." if unspent else "."
    return Contestant(who, summary, result.score, result.steps, result.points, "you")


def _optimum(result: Result) -> Contestant:
    best = result.report.optimum
    points = [float(earned) for earned in best.points]
    explanation = "The most that anyone could score, knowing every paragraph in advance."
    return Contestant("Optimum", explanation, float(best.score), best.steps, points, "optimum")


def _rivals(result: Result) -> list[Contestant]:
    return [
        Contestant(
            rival.label,
            rival.explanation,
            rival.score,
            rival.steps,
            rival.points,
            "threshold" if rival.name == "threshold" else str((index - 1) % _SPARE_STYLES),
        )
        for index, rival in enumerate((*result.report.rivals, *result.simulated))
    ]

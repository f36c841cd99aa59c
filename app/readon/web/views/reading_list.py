"""The result of a daily on real news, as a list of articles to read at their source."""

from dataclasses import dataclass

from readon.play.results.result import Result
from readon.web.views.result import ResultPage, RevealedStory

MOST_MISSED = 5


@dataclass(frozen=True)
class ListedStory:
    headline: str
    source: str
    link: str | None
    points: float  # What the player got from it or, for a missed one, what more the optimum got.


@dataclass(frozen=True)
class ReadingList:
    stayed: list[ListedStory]
    missed: list[ListedStory] | None  # None while they would spoil the day.


def reading_list_of(result: Result) -> ReadingList | None:
    """To stay with a story is to read past its first paragraph, or to its end."""
    if result.game.day is None or result.game.collection is None:
        return None
    stayed, missed = [], []
    for story, points in zip(ResultPage(result).stories, result.points, strict=True):
        if story.you >= min(2, story.article.length):
            stayed.append(_listed(story, points))
        elif story.missed_points > 0:
            missed.append(_listed(story, story.missed_points))
    for stories in (stayed, missed):
        stories.sort(key=lambda story: -story.points)
    return ReadingList(stayed, None if result.sealed else missed[:MOST_MISSED])


def _listed(story: RevealedStory, points: float) -> ListedStory:
    return ListedStory(story.headline, story.article.source, story.link, points)

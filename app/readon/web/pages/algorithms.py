"""“How the algorithms read”. The address holds the whole state, so nothing is stored."""

from fractions import Fraction
from typing import Annotated

from fastapi import Query, Request, Response
from pydantic import BaseModel, Field

from readon.errors import NotFound, TooLarge
from readon.game.feed import Feed
from readon.game.observation import with_hints_shown
from readon.game.presets import tuned_g
from readon.play.calendar import closes_ms
from readon.play.results import walkthrough
from readon.scoring.optimum import optimum
from readon.strategies.registry import STRATEGIES, Entry, find_strategy
from readon.strategies.threshold import PAPER_G, checked_g
from readon.web.deps import services
from readon.web.identity import token_of
from readon.web.pages.results import TITLES
from readon.web.server.policy import (
    SLOW,
)
from readon.web.server.routing import page_router
from readon.web.views.diagrams import SLIDER_STOPS, expected_score, feed_diagram, score_curve
from readon.web.views.narration import figure, narrate, what_is_proved
from readon.web.views.rendering import render, wants_fragment

router = page_router(policy=SLOW)
MAX_NUMBER = 999_999
_FIRST_STRATEGY = "threshold-tuned"
_FEEDS = {
    "example": "A worked example: 6 stories",
    "standard": "A standard round: 24 stories",
    "equal": "Equal lengths: 24 stories",
}


class Choice(BaseModel):
    strategy: str = Field(_FIRST_STRATEGY, max_length=64)
    feed: str = Field("example", max_length=64)  # One of _FEEDS, or a game's id.
    seed: int = Field(1, ge=0, le=MAX_NUMBER)
    toss: int = Field(1, ge=0, le=MAX_NUMBER)
    g: str = Field("", max_length=12)
    step: int = Field(0, ge=0, le=MAX_NUMBER)  # Past the last move means the last move.


@router.get("/algorithms")
def show_algorithms(request: Request, choice: Annotated[Choice, Query()]) -> Response:
    entry, feed = find_strategy(choice.strategy), _feed(request, choice)
    g = _g(choice, entry, feed)
    context = {
        "choice": choice,
        "entry": entry,
        "feed": feed,
        "figure": figure,
        "last_number": MAX_NUMBER,
        "optimum": optimum(feed).score,
        "obstacle": entry.obstacle(feed),
    }
    if context["obstacle"]:
        context["plays_equal"] = not entry.obstacle(walkthrough.equal_lengths_feed(1))
    else:
        context |= _walk(choice, entry, feed, g if entry.default_g else None)
    if wants_fragment(request):
        return render(request, "algorithms/_walk.html", 200, **context)
    return render(
        request,
        "algorithms/page.html",
        200,
        **context,
        strategies=STRATEGIES.values(),
        feeds=_feed_labels(request, choice.feed),
        can_tune=not STRATEGIES["threshold"].obstacle(feed),
        g=float(g),
        expected=expected_score(feed, g),
        paper_g=float(PAPER_G),
        paper_score=expected_score(feed, PAPER_G),
        curve=score_curve(feed),
        stops=SLIDER_STOPS,
    )


def _walk(choice: Choice, entry: Entry, feed: Feed, g: Fraction | None) -> dict[str, object]:
    walk = walkthrough.walk_through(feed, entry.name, choice.toss, g)
    step = min(choice.step, len(walk.moves))
    return {
        "walk": walk,
        "step": step,
        "sentence": narrate(walk, step),
        "diagram": feed_diagram(walk, step),
        "proved": what_is_proved(entry, g),
    }


def _feed(request: Request, choice: Choice) -> Feed:
    if choice.feed == "example":
        return walkthrough.EXAMPLE
    if choice.feed == "standard":
        return walkthrough.standard_feed(choice.seed)
    if choice.feed == "equal":
        return walkthrough.equal_lengths_feed(choice.seed)
    # As on the result page, only the player's own game, and only once it is over.
    result = services(request).results.result(token_of(request), choice.feed)
    if result.sealed:
        raise NotFound("A daily round’s stories are shown once its day has closed.")
    feed = with_hints_shown(result.feed)
    if not walkthrough.small_enough(feed):
        raise TooLarge(
            f"This page shows feeds of up to {walkthrough.MAX_STORIES} stories "
            f"and {walkthrough.MAX_PARAGRAPHS:,} paragraphs."
        )
    return feed


def _g(choice: Choice, entry: Entry, feed: Feed) -> Fraction:
    if choice.g:
        return checked_g(choice.g)
    if entry.default_g and entry.name != _FIRST_STRATEGY:
        return entry.default_g(feed)
    return walkthrough.EXAMPLE_G if choice.feed == "example" else tuned_g(feed)


def _feed_labels(request: Request, chosen: str) -> dict[str, str]:
    labels = dict(_FEEDS)
    play = services(request)
    for game in play.results.history(token_of(request)).games:
        if game.score is not None and (game.day is None or play.clock() >= closes_ms(game.day)):
            title = game.collection or TITLES.get(game.preset or "", "Your own feed")
            labels[game.id] = f"Your game: {title}, {game.started:%d %b %H:%M} UTC"
    labels.setdefault(chosen, "Your earlier game")
    return labels

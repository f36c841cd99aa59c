"""The pages that people play on."""

from readon.web.pages import (
    account,
    algorithms,
    boards,
    briefing,
    challenges,
    daily,
    front,
    game,
    groups,
    results,
    review,
)

# Tried in this order, so the busiest come first.
ROUTERS = [
    game.router,
    front.router,
    results.router,
    briefing.router,
    daily.router,
    boards.router,
    challenges.router,
    review.router,
    algorithms.router,
    groups.router,
    account.router,
]

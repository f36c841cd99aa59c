"""Answers 429 to an address that asks too often."""

from fastapi import HTTPException, Request

from readon.play.players.rate_limits import RateLimit
from readon.web.deps import services
from readon.web.views.wording import counted


def limit_players(request: Request) -> None:
    _take(request, services(request).limits.players, "new players")


def limit_games(request: Request) -> None:
    """Call before starting a game."""
    _take(request, services(request).limits.games, "new games")


def limit_recoveries(request: Request) -> None:
    _take(request, services(request).limits.recoveries, "recovery attempts")


def _take(request: Request, limit: RateLimit, what: str) -> None:
    if wait_s := limit.take(request.client.host if request.client else ""):
        message = f"Too many {what} from your address. Try again in {counted(wait_s, 'second')}."
        raise HTTPException(429, message, {"Retry-After": str(wait_s)})

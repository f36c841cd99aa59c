"""Answers 429 to an address that asks too often."""

from fastapi import HTTPException, Request

from readon.play.players.rate_limits import RateLimit
from readon.web.deps import services
from readon.web.views.wording import counted


def limit_players(request: Request) -> None:
    _take(request, services(request).limits.players, "new players")


def limit_games(request: Request, count: int = 1) -> None:
    """Call before starting them."""
    _take(request, services(request).limits.games, "new games", count)


def limit_rooms(request: Request) -> None:
    _take(request, services(request).limits.rooms, "new rooms")


def limit_recoveries(request: Request) -> None:
    _take(request, services(request).limits.recoveries, "recovery attempts")


def limit_stored_bytes(request: Request, size_bytes: int) -> None:
    """Call before storing something whose size the visitor chose."""
    play = services(request)
    quota = f"the limit is {play.settings.stored_bytes_per_day:,} a day"
    what = f"bytes of feeds and retries ({quota})"
    _take(request, play.limits.stored_bytes, what, size_bytes)


def address_of(request: Request) -> str:
    return request.client.host if request.client else ""


def _take(request: Request, limit: RateLimit, what: str, amount: int = 1) -> None:
    if wait_s := limit.take(address_of(request), amount):
        message = f"Too many {what} from your address. Try again in {counted(wait_s, 'second')}."
        raise HTTPException(429, message, {"Retry-After": str(wait_s)})

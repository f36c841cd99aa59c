"""The cookie that holds a player's token."""

from fastapi import Request, Response
from fastapi.responses import RedirectResponse

from readon.play.players.identity import public_token
from readon.web.deps import services
from readon.web.server.rate_limits import limit_players

COOKIE = "readon_player"
_LIFETIME_S = 400 * 24 * 3600  # The longest that browsers allow.


def token_of(request: Request) -> str | None:
    return public_token(request.cookies.get(COOKIE))


def ensure_player(request: Request) -> str:
    """The visitor's token, or a new player's. Pass it to `remember` with the response."""
    players, token = services(request).players, token_of(request)
    if token is not None and players.find(token) is not None:
        return token
    limit_players(request)
    return players.create()


def forget(response: Response) -> None:
    response.delete_cookie(COOKIE, httponly=True)


def remember(request: Request, response: Response, token: str) -> None:
    # Lax, not Strict: a player who follows a link from another site is still known.
    secure = request.url.scheme == "https"
    response.set_cookie(COOKIE, token, _LIFETIME_S, httponly=True, samesite="lax", secure=secure)


def see_other(request: Request, address: str, token: str) -> Response:
    response = RedirectResponse(address, 303)
    remember(request, response, token)
    return response

"""What a player is told on asking for a game that is not this browser's."""

from starlette.requests import Request
from starlette.responses import Response

from readon.web.views.rendering import render_error

_NO_COOKIE = (
    "There is no such game for this browser, which has no cookie to say whose games are yours. "
    "Cookies were cleared or are blocked, or the game began in another browser."
)
_OTHER_COOKIE = (
    "There is no such game among this browser’s. It may be another player’s, or have begun "
    "before cookies were cleared, or no longer be on this site."
)
_WAYS_ON = {"/account": "Enter a recovery code", "/": "Start afresh"}


def render_lost_game(request: Request, *, has_cookie: bool) -> Response:
    return render_error(request, 404, _OTHER_COOKIE if has_cookie else _NO_COOKIE, _WAYS_ON)

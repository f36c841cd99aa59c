"""Takes the site's moves straight to their route, past the layers that other requests need."""

import re
from inspect import isawaitable

from starlette.requests import Request
from starlette.types import ASGIApp, Receive, Scope, Send

from readon.web.pages.game import make_move

MOVE_PATH = "/games/{game_id}/moves"
_MOVE = re.compile(MOVE_PATH.format(game_id="(?P<game_id>[^/]+)"))


class StraightToMove:
    """Whatever it does not recognise finds the same route in the usual way."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        found = scope.get("method") == "POST" and _MOVE.fullmatch(scope["path"])
        if not found:
            await self._app(scope, receive, send)
            return
        scope["endpoint"], scope["path_params"] = make_move, found.groupdict()
        request = Request(scope, receive)
        try:
            response = await make_move(request)
        except Exception as error:
            handlers = request.app.exception_handlers
            kind = next(kind for kind in type(error).__mro__ if kind in handlers)
            if kind is Exception:
                raise  # The outermost layer answers it, and has it logged.
            answer = handlers[kind](request, error)
            response = await answer if isawaitable(answer) else answer
        await response(scope, receive, send)

"""Turns errors into answers: one line of JSON for the API, HTML for pages."""

import logging
import re

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, Response
from starlette.exceptions import HTTPException
from starlette.formparsers import MultiPartException
from starlette.requests import ClientDisconnect

from readon.errors import (
    InputError,
    NotAllowed,
    NotFound,
    NotNow,
    TooLarge,
    TooOften,
    Unavailable,
    UnknownPlayer,
)
from readon.language import ENGLISH, Speech, Worded, _, current_language, marked, speaking
from readon.language.catalogues import source_messages
from readon.play.games.stored_games import NoSuchGame
from readon.play.games.turns import Conflict
from readon.web.identity import COOKIE
from readon.web.server.logs import note_request, request_fields
from readon.web.server.policy import policy_of
from readon.web.views.form_keys import KEY_FIELD, KEY_PATTERN
from readon.web.views.lost_game import render_lost_game
from readon.web.views.rendering import render, render_error, wants_fragment
from readon.web.views.site_root import own_path
from readon.web.views.wording import counted

RETRY_AFTER_S = 1
_FOR_PROGRAMS = ("/api/", "/healthz")
# The page on lost games is in English, and is about the players' cookie.
_OWN_WORDS = (*_FOR_PROGRAMS, "/s/", "/research", "/rooms/")
_STATUSES = {
    InputError: 422,
    TooLarge: 413,
    NotFound: 404,
    Conflict: 409,
    UnknownPlayer: 401,
    NotAllowed: 403,
    NotNow: 409,
}
SPEECH = "readon.speech"  # In the scope of a request that has a language of its own.
# What stands in for a cause that only a program or a damaged link meets, and that is in English.
_PLAINLY = {
    404: marked("There is nothing at this address. Check that you have all of it."),
    413: marked("That was too much to send at once. Go back and shorten your answers."),
}
_UNUSABLE = marked("That request could not be used. Go back, reload the page and try again.")
_NOT_NOW = marked("That could not be done just now. Try again.")
_log = logging.getLogger(__name__)


def refuse(request: Request, status: int, message: str) -> Response:
    message = _in_own_words(message, _PLAINLY.get(status, _UNUSABLE))
    message = message.encode(errors="backslashreplace").decode()
    if own_path(request.scope).startswith(_FOR_PROGRAMS):
        challenge = {"WWW-Authenticate": "Bearer"} if status == 401 else None
        return JSONResponse({"detail": message}, status, challenge)
    return render_error(request, status, message)


def _in_own_words(message: str, instead: str) -> str:
    language = current_language()
    if language is ENGLISH or isinstance(message, Worded):
        return message
    return _(message if language.is_english or message in source_messages() else instead)


async def busy(request: Request, cause: str, after_s: int = RETRY_AFTER_S) -> Response:
    """503. A browser gets a page that asks again by itself, with the form that it had sent."""
    message = _in_own_words(f"That could not be done just now ({cause}). Try again.", _NOT_NOW)
    path = own_path(request.scope)
    whole_page = not (path.startswith(_FOR_PROGRAMS) or wants_fragment(request))
    is_link = request.method == "GET"
    fields = await _sent_fields(request) if whole_page and not is_link else None
    if whole_page and (is_link or fields is not None):
        key = dict(fields or ()).get(KEY_FIELD, "")
        context = {
            "message": message,
            "fields": fields and [field for field in fields if field[0] != KEY_FIELD],
            "form_key": key if re.fullmatch(KEY_PATTERN, key) else None,
            "after_s": after_s,
        }
        response = render(request, "busy.html", 503, **context)
    else:
        response = refuse(request, 503, message)
    response.headers["Retry-After"] = str(after_s)
    return response


async def _sent_fields(request: Request) -> list[tuple[str, str]] | None:
    """None unless it is a plain form that is safe to put back into a page."""
    plain = request.headers.get("content-type", "").startswith("application/x-www-form-urlencoded")
    if not plain or request.method != "POST" or policy_of(request.scope).secret:
        return None
    try:
        return [(name, str(value)) for name, value in (await request.form()).multi_items()]
    except (HTTPException, ClientDisconnect, MultiPartException, RuntimeError):
        return None


def handle_failures(app: FastAPI) -> None:
    for kind in (
        *_STATUSES,
        TooOften,
        Unavailable,
        RequestValidationError,
        HTTPException,
        Exception,
    ):
        app.add_exception_handler(kind, _answer)
    app.add_exception_handler(ClientDisconnect, _hung_up)


async def _hung_up(request: Request, error: Exception) -> Response:
    """Nobody hears the answer, but the log must not count it as the server's fault."""
    return Response(status_code=400)


async def _answer(request: Request, error: Exception) -> Response:
    if isinstance(error, Unavailable):
        fields = request_fields(request.scope) | {"status": 503}
        _log.warning("Request not served: %s", error, extra={"fields": fields})
        return await busy(request, str(error))
    if isinstance(error, TooOften):
        message = f"{error} Try again in {counted(error.wait_s, 'second')}."
        error = HTTPException(429, message, {"Retry-After": str(error.wait_s)})
    if isinstance(error, HTTPException):
        response = refuse(request, error.status_code, error.detail)
        response.headers.update(error.headers or {})
        return response
    if isinstance(error, RequestValidationError):
        return refuse(request, 422, _first_problem(error))
    if isinstance(error, NoSuchGame) and not own_path(request.scope).startswith(_OWN_WORDS):
        return render_lost_game(request, has_cookie=COOKIE in request.cookies)
    for kind in type(error).__mro__:
        if kind in _STATUSES:
            return refuse(request, _STATUSES[kind], str(error))
    note_request(error, request.scope)
    # An uncaught error is answered outside all middleware.
    with speaking(request.scope.get(SPEECH, Speech(ENGLISH)).language):
        return refuse(request, 500, _("Something went wrong on the server."))


def _first_problem(error: RequestValidationError) -> str:
    problem = error.errors()[0]
    if problem["type"] == "json_invalid":
        return f"The body is not valid JSON at character {problem['loc'][-1]}."
    place = ".".join(str(part)[:40] for part in problem["loc"][1:]) or problem["loc"][0]
    return f"{place}: {problem['msg']}"

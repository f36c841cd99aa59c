"""The server's log: one JSON object a line, or plain lines on a terminal.

Nothing that a visitor sent is written. A request is named by its route's template. An exception is
named by its type and frames, since its message may quote a token or an answer.
"""

import errno
import json
import logging
import re
import sys
import time
import traceback
from collections.abc import Iterator
from datetime import UTC, datetime
from http import HTTPMethod
from typing import Any

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from readon.errors import Unavailable
from readon.settings import Settings

_log = logging.getLogger(__name__)
_REQUEST = "readon_request"  # The attribute of an exception that says where it happened.
# A second line of defence, for what libraries put in their messages.
_PRIVATE = re.compile(
    r"""
    \w+://\S+                               # A URL.
    | \b\d{1,3}(?:\.\d{1,3}){3}\b           # IPv4.
    | (?<![\w:])(?=[0-9a-f:]*(?:::|(?::[0-9a-f]+){7}))[0-9a-f:]{3,}(?![\w:])  # IPv6.
    | \b[0-9a-f]{12,}\b | [\w-]{40,}        # An id, a key or a token.
    """,
    re.VERBOSE | re.IGNORECASE,
)


def log_config(settings: Settings) -> dict[str, Any]:
    """For `logging.config.dictConfig`, which uvicorn runs in every worker."""
    as_text = sys.stderr.isatty() if settings.log_format is None else settings.log_format == "text"
    level = logging.getLevelNamesMapping()[settings.log_level.upper()]
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {"lines": {"()": TextLines if as_text else JsonLines}},
        "handlers": {"stderr": {"()": _standard_error, "formatter": "lines"}},
        # Below a warning, libraries tell of statements, rows and addresses.
        "root": {"handlers": ["stderr"], "level": max(level, logging.WARNING)},
        "loggers": {"readon": {"level": level}},
    }


def _standard_error() -> logging.Handler:
    logging.captureWarnings(True)  # Here, since it must happen in each process.
    return logging.StreamHandler()


class JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return json.dumps(_entry(record), default=str)


class TextLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry = _entry(record)
        head = f"{entry.pop('time')} {entry.pop('level').upper():<7} {entry.pop('message')}"
        del entry["logger"], entry["pid"]
        frames = entry.pop("traceback", ())
        line = " ".join([head, *(f"{name}={value}" for name, value in entry.items())])
        return "\n    ".join([line, *frames])


def request_fields(scope: Scope) -> dict[str, object]:
    """For a record's `fields`. A path may hold a resume key, so only its template is given."""
    method = scope["method"] if scope["method"] in HTTPMethod.__members__ else None
    return {"method": method, "route": getattr(scope.get("route"), "path", None)}


def note_request(error: Exception, scope: Scope) -> None:
    """Uvicorn logs an uncaught error, and does not know the route."""
    setattr(error, _REQUEST, request_fields(scope) | {"status": 500})


class RequestLog:
    """A line for each request. It is only installed at the debug level: moves pay nothing."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        began, status = time.perf_counter(), 500

        async def send_noted(message: Message) -> None:
            nonlocal status
            status = message.get("status", status)
            await send(message)

        try:
            await self.app(scope, receive, send_noted)
        finally:
            outcome = {"status": status, "ms": round((time.perf_counter() - began) * 1000, 1)}
            _log.debug("Request", extra={"fields": request_fields(scope) | outcome})


def _entry(record: logging.LogRecord) -> dict[str, Any]:
    entry: dict[str, Any] = {
        "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
        "level": record.levelname.lower(),
        "logger": record.name,
        "pid": record.process,
        "message": _message(record),
        **getattr(record, "fields", {}),
    }
    if record.exc_info and (error := record.exc_info[1]):
        entry |= getattr(error, _REQUEST, {})
        entry |= {"error": _described(error), "traceback": list(_frames(error, set()))}
    return entry


def _message(record: logging.LogRecord) -> str:
    text = _described(record.msg) if isinstance(record.msg, BaseException) else str(record.msg)
    if arguments := record.args:
        if isinstance(arguments, tuple):
            arguments = tuple(
                _described(each) if isinstance(each, BaseException) else each for each in arguments
            )
        text %= arguments
    if record.name == "asyncio":  # Its further lines show a task's arguments and result.
        text = text.partition("\n")[0]
    return _PRIVATE.sub("[removed]", text.strip())


def _described(error: BaseException) -> str:
    """Its type, with the system's or the database's code for it."""
    name = type(error).__name__
    if isinstance(error, Unavailable):  # Ours, and always about the server.
        return _PRIVATE.sub("[removed]", str(error))
    source = getattr(error, "orig", error)
    code = getattr(source, "sqlite_errorname", None) or getattr(source, "sqlstate", None)
    if isinstance(source, OSError):
        code = errno.errorcode.get(source.errno or 0)
    return f"{name} ({code})" if code else name


def _frames(error: BaseException, seen: set[int]) -> Iterator[str]:
    """In Python's order: causes first, and the innermost frame last."""
    if id(error) in seen:
        return
    seen.add(id(error))
    cause = error.__cause__ or (None if error.__suppress_context__ else error.__context__)
    for earlier in (cause, *(error.exceptions if isinstance(error, BaseExceptionGroup) else ())):
        if earlier is not None:
            yield from _frames(earlier, seen)
    for frame, line in traceback.walk_tb(error.__traceback__):
        yield f"{frame.f_globals.get('__name__')}:{line} in {frame.f_code.co_name}"
    yield f"raised {_described(error)}"

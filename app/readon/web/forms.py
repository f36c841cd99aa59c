"""Reads a form that cannot be declared as a route's parameters."""

from functools import lru_cache
from urllib.parse import parse_qsl

from starlette.requests import Request

_REMEMBERED_UP_TO_BYTES = 200


async def form_of(request: Request) -> dict[str, str]:
    """Empty fields are left out. Unlike `request.form()`, it asks for no Content-Type."""
    return dict(parse_qsl((await request.body()).decode(errors="replace")))


async def move_form_of(request: Request) -> dict[str, str]:
    """The same for a move, whose fields are no secret and mostly the same as in other moves."""
    body = await request.body()
    if len(body) > _REMEMBERED_UP_TO_BYTES:
        return await form_of(request)
    return {name: value for field in body.split(b"&") for name, value in _parsed(field)}


@lru_cache(1_024)
def _parsed(field: bytes) -> list[tuple[str, str]]:
    return parse_qsl(field.decode(errors="replace"))

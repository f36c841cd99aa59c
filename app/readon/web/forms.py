"""Reads a form that cannot be declared as a route's parameters."""

from urllib.parse import parse_qsl

from starlette.requests import Request


async def form_of(request: Request) -> dict[str, str]:
    """Empty fields are left out. Unlike `request.form()`, it asks for no Content-Type."""
    return dict(parse_qsl((await request.body()).decode(errors="replace")))

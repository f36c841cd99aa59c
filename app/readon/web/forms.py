"""Reads a form without FastAPI's declared parameters."""

from urllib.parse import parse_qsl

from starlette.requests import Request


async def form_of(request: Request) -> dict[str, str]:
    return fields_of((await request.body()).decode(errors="replace"))


def fields_of(form: str) -> dict[str, str]:
    """As `parse_qsl` reads it, which is slow even where nothing is escaped."""
    if "%" in form or "+" in form:
        return dict(parse_qsl(form))
    pairs = [pair.partition("=") for pair in form.split("&")]
    return {name: value for name, _, value in pairs if value}

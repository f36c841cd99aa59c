"""What all routes of the API share."""

from fastapi import APIRouter

from readon.web.api.description import refusals
from readon.web.server.routing import site_router


def api_router(prefix: str, tag: str, *statuses: int) -> APIRouter:
    """`statuses` are the refusals that any of its routes may give."""
    return site_router(f"/api{prefix}", tags=[tag], responses=refusals(503, *statuses))

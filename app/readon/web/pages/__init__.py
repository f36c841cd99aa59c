"""The pages that people play on."""

from fastapi import APIRouter

from readon.web.pages import (
    account,
    algorithms,
    boards,
    challenges,
    daily,
    front,
    game,
    groups,
    results,
    review,
)

router = APIRouter(include_in_schema=False)
for _module in (
    game,
    front,
    daily,
    results,
    boards,
    algorithms,
    review,
    challenges,
    groups,
    account,
):
    router.include_router(_module.router)

__all__ = ["router"]

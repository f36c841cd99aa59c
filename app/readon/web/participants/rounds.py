"""A study's games: the site's own game page, under the condition's delays and with no result."""

import asyncio

from fastapi import Request, Response

from readon.play.games.turns import Delays
from readon.web.deps import flow, services
from readon.web.pages.game import Venue, answer_move, open_stream, render_turn
from readon.web.participants import visit
from readon.web.server.policy import (
    ON_THE_CLOCK,
)
from readon.web.server.routing import page_router

router = page_router("/s/{slug}/games/{game_id}")


@router.post("/moves")
@ON_THE_CLOCK
async def make_move(request: Request) -> Response:
    if venue := await asyncio.to_thread(_venue, request):
        return await answer_move(request, visit.token_of(request), venue)
    return visit.to_step(request)


@router.get("")
def show_game(request: Request, game_id: str) -> Response:
    if visit.own_place(request).step.game_id != game_id or not (venue := _venue(request)):
        return visit.to_step(request)
    turn = services(request).games.turn(visit.token_of(request), game_id)
    return render_turn(request, turn, venue)


@router.get("/result")
def leave_game(request: Request, game_id: str) -> Response:
    """Where a paced page goes once its clock has ended the game."""
    visit.own_place(request)
    flow(request).leave_round(visit.token_of(request), game_id)
    return visit.to_step(request)


@router.get("/stream")
@ON_THE_CLOCK
async def stream_turns(request: Request, game_id: str) -> Response:
    if venue := await asyncio.to_thread(_venue, request):
        return await open_stream(request, visit.token_of(request), game_id, venue)
    return Response(status_code=204)  # Which tells a browser not to try again.


@router.post("/pause", status_code=204)
@ON_THE_CLOCK
def pause(request: Request, game_id: str, stream: str, cause: str) -> None:
    services(request).pacer.pause(visit.token_of(request), game_id, stream, cause)


def _venue(request: Request) -> Venue | None:
    """None unless the game is the visitor's, and they are still taking part."""
    condition = flow(request).condition_of(visit.token_of(request), request.path_params["game_id"])
    if condition is None:
        return None
    delays = Delays(condition.min_display_ms, condition.skip_delay_ms)
    return Venue(
        prefix=visit.home_of(request),
        page="study/game.html",
        delays=delays if any(delays) else None,
        closing="Continue",
        in_study=True,
        leave=leave_game,
    )

"""A study's games: the site's own game page, under the condition's delays and with no result."""

import asyncio
from functools import partial

from fastapi import Request, Response
from fastapi.responses import RedirectResponse

from readon.language import marked, switch_to
from readon.play.games.paced.pacer import Acknowledgement
from readon.play.games.stored_games import NoSuchGame
from readon.play.games.turns import Delays
from readon.web.deps import flow, services
from readon.web.pages.game import (
    Venue,
    answer_clock,
    answer_move,
    answer_picture,
    answer_tick,
    open_stream,
    render_turn,
)
from readon.web.participants import visit
from readon.web.server.policy import (
    ON_THE_CLOCK,
    Policy,
)
from readon.web.views.rendering import wants_fragment

router = visit.participant_router("/games/{game_id}")
_ASK_EARLY_MS = 2_000  # How long before a held headline is due the page and its script ask for it.


@router.post("/moves")
@ON_THE_CLOCK
async def make_move(request: Request) -> Response:
    if venue := await asyncio.to_thread(_venue, request):
        return await answer_move(request, visit.token_of(request), venue)
    return await asyncio.to_thread(visit.to_step, request)


@router.get("")
def show_game(request: Request, game_id: str) -> Response:
    place = visit.own_place(request)
    if place.step.game_id != game_id or not (venue := _venue(request)):
        return visit.to_step(request, place)
    turn = services(request).games.turn(visit.token_of(request), game_id)
    return render_turn(request, turn, venue)


@router.get("/headline")
@Policy(lane=None)  # It would fill a lane by sleeping.
async def await_headline(request: Request, game_id: str) -> Response:
    """Answers when the headline is due, so that a slow network adds little to the delay."""
    if not (venue := await asyncio.to_thread(_venue, request)):
        return await asyncio.to_thread(visit.to_step, request)
    current = partial(services(request).games.turn, visit.token_of(request), game_id)
    turn = await asyncio.to_thread(current)
    if wait_ms := venue.due_in_ms(turn):
        await asyncio.sleep((min(wait_ms, _ASK_EARLY_MS) + 1) / 1000)
    if wants_fragment(request):
        return render_turn(request, turn, venue)
    query = "?section=new" * (request.query_params.get("section") == "new")
    return RedirectResponse(f"{venue.prefix}/games/{turn.id}{query}#skip", 303)


@router.get("/pictures/{index}")
@ON_THE_CLOCK
def show_picture(request: Request, game_id: str, index: int) -> Response:
    if not (venue := _venue(request)):
        raise NoSuchGame
    return answer_picture(request, visit.token_of(request), game_id, index, venue)


@router.get("/result")
def leave_game(request: Request, game_id: str) -> Response:
    """Where a paced page goes once its clock has ended the game."""
    visit.own_place(request)
    flow(request).leave_round(visit.token_of(request), game_id)
    return visit.to_step(request)


@router.post("/clock")
@ON_THE_CLOCK
def check_clock(request: Request, game_id: str, hidden: bool = False) -> Response:
    if not _venue(request):
        raise NoSuchGame
    return answer_clock(request, visit.token_of(request), game_id, hidden=hidden)


@router.get("/stream")
@ON_THE_CLOCK
async def stream_turns(request: Request, game_id: str) -> Response:
    if venue := await asyncio.to_thread(_venue, request):
        return await open_stream(request, visit.token_of(request), game_id, venue)
    return Response(status_code=204)  # Which tells a browser not to try again.


@router.post("/tick")
@ON_THE_CLOCK
async def tick(request: Request, game_id: str, stream: str, seq: int, expires_ms: int) -> Response:
    if not (venue := await asyncio.to_thread(_venue, request)):
        raise NoSuchGame
    given = Acknowledgement(stream, seq, expires_ms)
    return await answer_tick(request, visit.token_of(request), game_id, given, venue)


@router.post("/pause", status_code=204)
@ON_THE_CLOCK
def pause(request: Request, game_id: str, stream: str, cause: str) -> None:
    services(request).pacer.pause(visit.token_of(request), game_id, stream, cause)


def _venue(request: Request) -> Venue | None:
    """None unless the game is the visitor's, and they are still taking part."""
    setting = flow(request).setting_of(visit.token_of(request), request.path_params["game_id"])
    if setting is None:
        return None
    condition, language = setting
    switch_to(language)
    delays = Delays(condition.min_display_ms, condition.skip_delay_ms)
    return Venue(
        prefix=visit.home_of(request),
        page="study/game.html",
        delays=delays if any(delays) else None,
        closing=marked("Continue"),
        in_study=True,
        leave=leave_game,
        clock=services(request).clock,
        own_links=lambda: visit.own_links(request, visit.own_place(request)),
    )

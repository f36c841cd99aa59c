"""A room's games: the site's own game page, in the room's language and leading back to the room."""

import asyncio

from fastapi import Request, Response

from readon.language import current_language, marked
from readon.play.games.paced.pacer import Acknowledgement
from readon.web.deps import services
from readon.web.identity import token_of
from readon.web.pages.game import (
    Venue,
    answer_clock,
    answer_move,
    answer_picture,
    answer_tick,
    leave_for,
    open_stream,
    render_turn,
)
from readon.web.rooms.languages import BarePlayersRoute, players_router, speak_rooms_language
from readon.web.server.policy import ON_THE_CLOCK
from readon.web.views.finales import finale_of

router = players_router("/rooms/{code}/games/{game_id}")


async def make_move(request: Request) -> Response:
    return await answer_move(request, token_of(request), await _async_venue(request))


ROOM_MOVE_ROUTE = BarePlayersRoute("POST", f"{router.prefix}/moves", make_move, ON_THE_CLOCK)


@router.get("")
def show_game(request: Request, game_id: str) -> Response:
    venue = _venue(request)
    turn = services(request).games.current(token_of(request), game_id).turn
    if address := finale_of(turn).address_instead(turn, request.query_params):
        return leave_for(request, address)
    return leave_game(request, game_id) if turn.timed_out else render_turn(request, turn, venue)


@router.get("/pictures/{index}")
@ON_THE_CLOCK
def show_picture(request: Request, game_id: str, index: int) -> Response:
    return answer_picture(request, token_of(request), game_id, index, _venue(request))


@router.get("/result")
def leave_game(request: Request, game_id: str) -> Response:
    play = services(request)
    game = play.games.current(token_of(request), game_id).game
    if game.awaits_answers:
        return leave_for(request, f"/games/{game.code}/questions")
    place = play.rooms.joining.place_of(game)
    return leave_for(request, f"/rooms/{place.code}" if place else f"/games/{game.code}/result")


@router.post("/clock")
@ON_THE_CLOCK
def check_clock(request: Request, game_id: str, hidden: bool = False) -> Response:
    return answer_clock(request, token_of(request), game_id, hidden=hidden)


@router.get("/stream")
@ON_THE_CLOCK
async def stream_turns(request: Request, game_id: str) -> Response:
    return await open_stream(request, token_of(request), game_id, await _async_venue(request))


@router.post("/tick")
@ON_THE_CLOCK
async def tick(request: Request, game_id: str, stream: str, seq: int, expires_ms: int) -> Response:
    given, venue = Acknowledgement(stream, seq, expires_ms), await _async_venue(request)
    return await answer_tick(request, token_of(request), game_id, given, venue)


@router.post("/pause", status_code=204)
@ON_THE_CLOCK
def pause(request: Request, game_id: str, stream: str, cause: str) -> None:
    services(request).pacer.pause(token_of(request), game_id, stream, cause)


async def _async_venue(request: Request) -> Venue:
    """Only a game's first request in this process needs the database, and so a thread."""
    if services(request).rooms.joining.known_place(request.path_params["game_id"]):
        return _venue(request)
    return await asyncio.to_thread(_venue, request)


def _venue(request: Request) -> Venue:
    """The site's own, once the room is gone."""
    play, game_id = services(request), request.path_params["game_id"]
    place = play.rooms.joining.known_place(game_id) or play.rooms.joining.find_place(game_id)
    if place is None:
        return Venue()
    speak_rooms_language(place.language)
    return Venue(
        prefix=f"/rooms/{place.code}",
        page="rooms/game.html",
        closing=marked("Continue"),
        tips=current_language().is_english,
        leave=leave_game,
        clock=play.clock,
    )

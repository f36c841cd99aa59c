"""A room on a player's phone: the code, the name, the wait, and their own result."""

import asyncio
from contextlib import suppress
from typing import Annotated
from zlib import crc32

from fastapi import Form, Request, Response
from fastapi.responses import JSONResponse, RedirectResponse

from readon.errors import InputError, NotAllowed, NotFound, TooOften
from readon.language import _, current_language, ngettext
from readon.play.players.names import MAX_NAME_CHARACTERS
from readon.play.rooms.choice import RoundChoice
from readon.play.rooms.codes import typed_code
from readon.play.rooms.joining import NO_SUCH_ROOM, RoomVisit, member_name
from readon.play.rooms.standings import RoomState
from readon.web.deps import services
from readon.web.identity import ensure_player, see_other, token_of
from readon.web.rooms.languages import players_router, speak_rooms_language
from readon.web.server.policy import Policy
from readon.web.server.rate_limits import address_of
from readon.web.views.rendering import render
from readon.web.views.site_root import rooted
from readon.web.views.tips import lessons_of

router = players_router()
_NO_STORE = {"Cache-Control": "no-store"}


@router.api_route("/join", methods=["GET", "HEAD"])
def ask_for_code(request: Request, code: str = "") -> Response:
    if not code.strip():
        return _code_page(request)
    visit = _visit(request, code)
    if isinstance(visit, Response):
        return visit
    return RedirectResponse(f"/rooms/{visit.state.room.code}?key={visit.state.room.key}", 303)


@router.api_route("/rooms/{code}", methods=["GET", "HEAD"])
def show_room(request: Request, code: str, key: str = "") -> Response:
    visit = _visit(request, code, key)
    if isinstance(visit, Response):
        return visit
    if visit.game_to_play:
        return RedirectResponse(_address_for(visit), 303)
    return _room_page(request, visit)


@router.post("/rooms/{code}/join")
def join_room(
    request: Request, code: str, key: Annotated[str, Form()] = "", name: Annotated[str, Form()] = ""
) -> Response:
    visit = _visit(request, code, key)
    if isinstance(visit, Response):
        return visit
    if visit.obstacle:  # A refusal makes no player.
        return _room_page(request, visit, 403)
    try:
        member_name(name)
    except InputError as refusal:
        return _room_page(request, visit, 422, name, _name_refusal(refusal))
    token, room = ensure_player(request), visit.state.room
    with suppress(NotAllowed):  # It was locked meanwhile, as its page will say.
        services(request).rooms.joining.join(token, room, name)
    return see_other(request, f"/rooms/{room.code}", token)


@router.post("/rooms/{code}/leave")
def leave_room(request: Request, code: str) -> Response:
    visit = _visit(request, code)
    if isinstance(visit, Response):
        return visit
    services(request).rooms.joining.leave(visit)
    return RedirectResponse(f"/rooms/{visit.state.room.code}", 303)


@router.get("/rooms/{code}/news")
@Policy(lane=None)  # It would fill a lane by waiting.
async def await_news(request: Request, code: str, seen: str = "", after: str = "") -> Response:
    """Answers with where to go as soon as the page with the mark `seen` is out of date.

    Without a mark, only a game to play is news, unless it is the game `after`.
    """
    rooms, code = services(request).rooms, typed_code(code)
    player = await asyncio.to_thread(services(request).players.find, token_of(request))

    def news_in(state: RoomState | None) -> str | None:
        visit = RoomVisit(state, player) if state else None
        if not seen:
            return (
                _address_for(visit) if visit and visit.game_to_play not in (None, after) else None
            )
        if visit is None or visit.member is None:
            return f"/rooms/{code}" if code else "/join"
        return None if _mark_of(visit) == seen else _address_for(visit)

    waiting = asyncio.create_task(rooms.watcher.wait(code, news_in))
    leaving = asyncio.create_task(_until_disconnected(request))
    try:
        await asyncio.wait((waiting, leaving), return_when=asyncio.FIRST_COMPLETED)
        address = waiting.result() if waiting.done() else None
    finally:
        waiting.cancel()
        leaving.cancel()
    return JSONResponse({"address": address and rooted(address)}, headers=_NO_STORE)


async def _until_disconnected(request: Request) -> None:
    while (await request.receive())["type"] != "http.disconnect":
        pass


def _visit(request: Request, code: str, key: str = "") -> RoomVisit | Response:
    """Or else the page that asks for another code."""
    try:
        visit = services(request).rooms.joining.visit(
            token_of(request), code, address_of(request), key
        )
    except NotFound:
        return _code_page(request, 404, code, _(NO_SUCH_ROOM))
    except TooOften as refusal:
        message = ngettext(
            "Too many wrong codes were tried. Scan the QR code, or try again in %(num)s second.",
            "Too many wrong codes were tried. Scan the QR code, or try again in %(num)s seconds.",
            refusal.wait_s,
        )
        response = _code_page(request, 429, code, message)
        response.headers["Retry-After"] = str(refusal.wait_s)
        return response
    speak_rooms_language(visit.state.room.language)
    return visit


def _address_for(visit: RoomVisit) -> str:
    room, game_id = f"/rooms/{visit.state.room.code}", visit.game_to_play
    return f"{room}/games/{game_id}" if game_id else room


def _mark_of(visit: RoomVisit) -> str:
    """It changes with what a member's page shows, and not when others merely join or move."""
    state, member = visit.state, visit.member
    assert member is not None
    shown = (
        (len(state.rounds), state.running, state.names[member.id], member, visit.obstacle),
        RoundChoice.of(state.room),
        None if state.running else (state.pulse.answered, state.leaders, state.own_ranks(member)),
    )
    return f"{crc32(ascii(shown).encode()):x}"


def _name_refusal(refusal: InputError) -> str:
    if current_language().is_english:
        return f"Your {refusal}."
    return _(
        "Give a name of up to %(most)s characters, in plain letters.", most=MAX_NAME_CHARACTERS
    )


def _code_page(request: Request, status: int = 200, typed: str = "", refusal: str = "") -> Response:
    joined = services(request).rooms.joining.joined_rooms(token_of(request))
    return render(request, "rooms/code.html", status, typed=typed, refusal=refusal, joined=joined)


def _room_page(
    request: Request, visit: RoomVisit, status: int = 200, typed: str = "", refusal: str = ""
) -> Response:
    state, choice = visit.state, RoundChoice.of(visit.state.room)
    rules = choice.rules_in_full
    return render(
        request,
        "rooms/waiting.html" if visit.is_in else "rooms/name.html",
        status,
        visit=visit,
        state=state,
        room=state.room,
        game=state.game_of(visit.member),
        name=typed if refusal else services(request).rooms.joining.usual_name(visit),
        refusal=refusal,
        mark=visit.member and _mark_of(visit),
        lessons=lessons_of(rules),
        shows_hints=not (rules.hidden_hints or rules.noisy_hints),
        seconds=choice.seconds_in_full,
    )

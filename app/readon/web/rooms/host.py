"""The host's pages: the lobby and the race on the big screen, and the room's settings."""

from typing import Annotated, Literal

from fastapi import Form, Request, Response
from fastapi.responses import JSONResponse, RedirectResponse

from readon.errors import InputError, NotFound, NotNow
from readon.play.clock import minute_of
from readon.play.rooms.choice import RoundChoice
from readon.play.rooms.standings import RoomState
from readon.store.tables import Presence
from readon.web.deps import services
from readon.web.identity import token_of
from readon.web.rooms.choice_form import ChoiceForm, described
from readon.web.rooms.invitation import invitation_to
from readon.web.rooms.race import race_of
from readon.web.server.policy import ON_THE_CLOCK, SLOW
from readon.web.server.rate_limits import address_of, limit_games
from readon.web.server.routing import page_router
from readon.web.views.rendering import macro, render
from readon.web.views.site_root import rooted, with_rooted_addresses

router = page_router("/rooms/{code}/host")
RoundNumber = Annotated[int, Form(alias="round")]
_Back = Annotated[Literal["", "players"], Form()]


def hosted(request: Request) -> RoomState:
    hosting, code = services(request).rooms.hosting, request.path_params["code"]
    return hosting.hosted(token_of(request), code, address_of(request))


def to_host_page(state: RoomState, page: str = "") -> Response:
    return RedirectResponse(f"/rooms/{state.room.code}/host{page}", 303)


@router.get("")
def show_screen(request: Request) -> Response:
    return _screen(request, hosted(request))


@router.get("/live")
@ON_THE_CLOCK  # At the signal, a whole class is ahead of it in the pages' queue.
def show_live_part(request: Request, seen: str = "") -> Response:
    """The part of the big screen that changes, or where to go if the page `seen` is out of date."""
    state = hosted(request)
    answer: dict[str, object]
    if seen in (_mark_of(state), _mark_of(state, refused=True)):
        ends_in_ms = state.ends_in_ms(services(request).clock())
        answer = {"html": with_rooted_addresses(_live_part(state)), "ends_in_ms": ends_in_ms}
    else:
        just_ended = seen.startswith(f"{len(state.rounds)}-running") and not state.running
        page = f"/rounds/{len(state.rounds)}/1" if just_ended else ""
        answer = {"address": rooted(f"/rooms/{state.room.code}/host{page}")}
    return JSONResponse(answer, headers={"Cache-Control": "no-store"})


@router.post("/rounds")
@SLOW
def start_round(request: Request, number: RoundNumber) -> Response:
    """The form names the round, so that a page which is out of date starts no further one."""
    state = hosted(request)
    if number == len(state.rounds) + 1:
        limit_games(request, len(state.present))
        try:
            services(request).rooms.rounds.start(state)
        except (NotNow, InputError, NotFound) as refusal:
            if len((state := hosted(request)).rounds) < number:
                status = 409 if isinstance(refusal, NotNow) else 422
                return _screen(request, state, status, str(refusal))
    return to_host_page(state)


@router.post("/end")
@SLOW
def end_round(request: Request, number: RoundNumber) -> Response:
    state = hosted(request)
    services(request).rooms.rounds.end(state.room, number)
    return to_host_page(state, f"/rounds/{number}/1")


@router.post("/more-time")
def extend_round(request: Request, number: RoundNumber) -> Response:
    state = hosted(request)
    services(request).rooms.rounds.extend(state.room, number)
    return to_host_page(state)


@router.post("/lock")
def lock_room(request: Request, locked: Annotated[bool, Form()], back: _Back = "") -> Response:
    state = hosted(request)
    services(request).rooms.hosting.lock(state, locked=locked)
    return to_host_page(state, f"/{back}" if back else "")


@router.get("/players")
def show_players(request: Request) -> Response:
    return _players(request, hosted(request))


@router.post("/players/{member}/name")
def rename_player(request: Request, member: int, name: Annotated[str, Form()] = "") -> Response:
    state = hosted(request)
    try:
        services(request).rooms.hosting.rename(state, member, name)
    except InputError as refusal:
        return _players(request, state, {member: (name, f"A {refusal}.")})
    return to_host_page(state, f"/players#player-{member}")


@router.post("/players/{member}/remove")
def remove_player(request: Request, member: int) -> Response:
    state = hosted(request)
    services(request).rooms.hosting.remove(state, member)
    return to_host_page(state, "/players")


@router.post("/players/{member}/let-in")
def let_player_back_in(request: Request, member: int) -> Response:
    state = hosted(request)
    services(request).rooms.hosting.let_back_in(state, member)
    return to_host_page(state, f"/players#player-{member}")


@router.get("/settings")
def show_settings(request: Request) -> Response:
    state = hosted(request)
    return _settings(request, state, ChoiceForm.of(RoundChoice.of(state.room)))


@router.post("/settings")
def choose(request: Request, form: Annotated[ChoiceForm, Form()]) -> Response:
    state = hosted(request)
    try:
        services(request).rooms.hosting.choose(state, form.choice())
    except InputError as refusal:
        return _settings(request, state, form, str(refusal).removeprefix("rules: "))
    return to_host_page(state)


@router.post("/delete")
@SLOW
def delete_room(request: Request) -> Response:
    services(request).rooms.hosting.delete(hosted(request))
    return RedirectResponse("/rooms", 303)


def _mark_of(state: RoomState, *, refused: bool = False) -> str:
    """It changes when more than the live part does, as when “nobody has joined” is refuted."""
    phase = "running" if state.running else "empty" if refused and not state.present else "waiting"
    return f"{len(state.rounds)}-{phase}-{'locked' if state.room.locked else 'open'}"


def _live_part(state: RoomState) -> str:
    if state.running:
        return macro("rooms/host/_live.html", "race")(race_of(state))
    return macro("rooms/host/_live.html", "lobby")(state)


def _screen(request: Request, state: RoomState, status: int = 200, refusal: str = "") -> Response:
    return render(
        request,
        "rooms/host/race.html" if state.running else "rooms/host/lobby.html",
        status,
        state=state,
        live=_live_part(state),
        mark=_mark_of(state, refused=bool(refusal)),
        ends_in_ms=state.ends_in_ms(services(request).clock()),
        invitation=invitation_to(request, state.room),
        next_round=described(RoundChoice.of(state.room)),
        refusal=refusal,
    )


def _players(
    request: Request, state: RoomState, refused: dict[int, tuple[str, str]] | None = None
) -> Response:
    return render(
        request,
        "rooms/host/players.html",
        422 if refused else 200,
        state=state,
        removed=[each for each in state.members if each.presence == Presence.REMOVED],
        refused=refused or {},
    )


def _settings(request: Request, state: RoomState, form: ChoiceForm, refusal: str = "") -> Response:
    return render(
        request,
        "rooms/host/settings.html",
        422 if refusal else 200,
        state=state,
        form=form,
        refusal=refusal,
        expires=minute_of(state.room.expires_ms),
        **form.options(services(request).public_collections.list()),
    )

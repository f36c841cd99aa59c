"""The game page, its moves, and the stream of a paced game."""

import asyncio
import json
from collections.abc import Callable
from functools import partial
from typing import NamedTuple, TypeVar
from urllib.parse import quote

from fastapi import Request, Response
from fastapi.responses import JSONResponse, RedirectResponse
from markupsafe import Markup

from readon.content.file_names import is_file_name
from readon.errors import InputError, quoted
from readon.game.moves import Move
from readon.game.observation import Observation
from readon.language import _, marked
from readon.play.clock import Clock, system_clock
from readon.play.games.paced.late_moves import TooLate
from readon.play.games.paced.pacer import Acknowledgement, TimedTurn
from readon.play.games.pictures import NoSuchPicture, shown_picture
from readon.play.games.turns import Conflict, Delays, TimeIsUp, Timing, TooSoon, Turn
from readon.web.deps import services
from readon.web.forms import form_of
from readon.web.identity import token_of
from readon.web.server.events import EventStream, TurnEvent
from readon.web.server.policy import ON_THE_CLOCK
from readon.web.server.routing import BareRoute, page_router
from readon.web.views.controls import CLOSE, START
from readon.web.views.countdown import turn_without_story, with_time_left
from readon.web.views.finales import finale_of
from readon.web.views.pictures import picture_response
from readon.web.views.rendering import html_response, render, wants_fragment
from readon.web.views.site_root import with_rooted_addresses
from readon.web.views.tips import lessons_panel, tip_for
from readon.web.views.turn import turn_fields

router = page_router()
_T = TypeVar("_T")
_MOVE_NAMES = "one of " + ", ".join(Move)
_MOVED_ON = marked("That move did not count: the game had moved on, perhaps in another tab.")

_TOO_LATE = marked("Your last move arrived after the deadline, so it did not count.")


class Venue(NamedTuple):
    """Where a game is played: on the site, inside a study or in a room."""

    prefix: str = ""  # Of the game's addresses.
    page: str = "game/play.html"
    delays: Delays | None = None
    closing: str = "See result"  # The button that leaves a finished game.
    in_study: bool = False  # Then there are no tips and no pause: nobody designed them.
    tips: bool = True  # They are in English only.
    leave: Callable[[Request, str], Response] | None = None  # In place of going to the result.
    clock: Clock = system_clock
    own_links: Callable[[], dict[str, str]] = dict  # A participant's. Only a whole page asks.

    def due_in_ms(self, turn: Turn) -> int:
        return self.delays.due_in_ms(turn, self.clock()) if self.delays else 0


_SITE = Venue()


async def make_move(request: Request) -> Response:
    return await answer_move(request, token_of(request), _SITE)


MOVE_ROUTE = BareRoute("POST", "/games/{game_id}/moves", make_move, ON_THE_CLOCK)


async def answer_move(request: Request, token: str | None, venue: Venue) -> Response:
    """The hot path. It reads its own form: declared parameters cost more than the move does."""
    play, game_id = services(request), request.path_params["game_id"]
    form = await form_of(request)
    timing = Timing(_time_ms(form, "decision_ms"), form.get("device"), _time_ms(form, "hidden_ms"))
    if form.get("move") == CLOSE:
        await play.moves.time_last_chunk(token, game_id, *timing)
        return await _to_result(request, game_id, venue)
    if form.get("move") == START:
        turn = await asyncio.to_thread(play.time_limits.start, token, game_id)
        if wants_fragment(request):
            return render_turn(request, turn, venue)
        return RedirectResponse(f"{venue.prefix}/games/{turn.id}#{Move.READ}", 303)
    # A button sends one value, so that of a bookmark holds its story too: "resume 3".
    form["move"], _space, target = form.get("move", "").partition(" ")
    form["article"] = target or form.get("article", "")
    move = _required(form, "move", Move, _MOVE_NAMES)
    article = _required(form, "article", int, "a whole number") if form["article"] else None
    seq = _required(form, "seq", int, "a whole number")
    try:
        turn = await play.moves.make(token, game_id, seq, move, timing, article, venue.delays)
    except TooSoon as early:
        return render_turn(request, early.turn, venue, 409, _(str(early)))
    except TimeIsUp as late:
        return render_turn(request, late.turn, venue, 409, _(_TOO_LATE))
    except Conflict as conflict:
        if wants_fragment(request):
            notice = str(conflict) if isinstance(conflict, TooLate) else _MOVED_ON
            return render_turn(request, conflict.turn, venue, 409, _(notice))
        turn = conflict.turn
    if turn.seen.over and turn.seen.article is None:
        return await _to_result(request, turn.id, venue)
    new_section = _left_section(form.get("section"), turn)
    if wants_fragment(request):
        arrived = move not in (Move.READ, Move.SKIM)
        fields = turn_fragment(turn, venue, new_section=new_section, arrived=arrived)
        return html_response(with_time_left(fields, turn, play.clock))
    # The anchor puts the focus back on the button that was pressed.
    anchor = Move.READ if move == Move.RESUME else move
    query = finale_of(turn).query_after_move(turn, "?section=new" * new_section)
    return RedirectResponse(f"{venue.prefix}/games/{turn.id}{query}#{anchor}", 303)


@router.get("/games/{game_id}")
def show_game(request: Request, game_id: str) -> Response:
    turn = services(request).games.current(token_of(request), game_id).turn
    if address := finale_of(turn).address_instead(turn, request.query_params):
        return leave_for(request, address)
    return render_turn(request, turn)


@router.get("/games/{game_id}/pictures/{index}")
@ON_THE_CLOCK
def show_picture(request: Request, game_id: str, index: int) -> Response:
    return answer_picture(request, token_of(request), game_id, index, _SITE)


def answer_picture(
    request: Request, token: str | None, game_id: str, index: int, venue: Venue
) -> Response:
    play = services(request)
    running = play.games.current(token, game_id)
    if index == running.turn.seen.position and venue.due_in_ms(running.turn):
        raise NoSuchPicture
    return picture_response(shown_picture(play.database, running, index))


def turn_fragment(
    turn: Turn,
    venue: Venue,
    notice: str = "",
    *,
    new_section: bool = False,
    arrived: bool = False,
    held_ms: int | None = None,
) -> Markup:
    """The inside of the turn's form, as a move answers with it."""
    finale = finale_of(turn)
    turn = finale.shown(turn)
    closing = venue.closing if venue.in_study else finale.closing(venue.closing)
    if turn.awaits_start:
        return turn_without_story(turn, closing, tip_for(turn) or "")
    if turn.timed_out:
        return turn_without_story(turn, closing, notice)
    return turn_fields(
        turn.seq,
        _without_file_name(turn.seen) if turn.collection else turn.seen,
        closing=closing,
        fiction=turn.preset is not None and turn.collection is None,
        tip=notice or (tip_for(turn) if venue.tips and not venue.in_study else None),
        held_ms=venue.due_in_ms(turn) if held_ms is None else held_ms,
        new_section=new_section,
        arrived=arrived,
        address=f"{venue.prefix}/games/{turn.id}",
    )


def render_turn(
    request: Request, turn: Turn, venue: Venue = _SITE, status: int = 200, notice: str = ""
) -> Response:
    new_section = request.query_params.get("section") == "new"
    held_ms = venue.due_in_ms(turn)
    fields = turn_fragment(turn, venue, notice, new_section=new_section, held_ms=held_ms)
    fields = with_time_left(fields, turn, clock := services(request).clock)
    if wants_fragment(request):
        return html_response(fields, status)
    address = f"{venue.prefix}/games/{turn.id}"
    shown = {"fields": fields, "held_ms": held_ms, "new_section": new_section}
    shown["ends_in_ms"] = turn.ends_in_ms(clock())
    taught = not (venue.in_study or turn.seen.over)
    shown["lessons"] = lessons_panel(turn.seen.rules, unfolded=not turn.seq) if taught else ""
    return render(request, venue.page, status, turn=turn, venue=venue, address=address, **shown)


def _without_file_name(seen: Observation) -> Observation:
    """Done on the way out, since stored feeds and studies hold such names and never change."""
    article = seen.article
    if article and is_file_name(article.source, article.url):
        return seen._replace(article=article._replace(source=""))
    return seen


def _left_section(before: str | None, turn: Turn) -> bool:
    """An observation has no past, so the form says which section the last turn was in."""
    article = turn.seen.article
    return bool(before and article and not turn.seen.resumed and article.section != before)


async def _to_result(request: Request, game_id: str, venue: Venue) -> Response:
    if venue.leave:
        return await asyncio.to_thread(venue.leave, request, game_id)
    first_screen = "?part=first" * wants_fragment(request)  # Only a script can fetch the rest.
    return leave_for(request, f"/games/{quote(game_id)}/result{first_screen}")


def leave_for(request: Request, address: str) -> Response:
    if wants_fragment(request):
        return Response(headers={"HX-Redirect": address})
    return RedirectResponse(address, 303)


def _required(form: dict[str, str], field: str, parse: Callable[[str], _T], expected: str) -> _T:
    given = form.get(field, "")
    try:
        return parse(given)
    except ValueError:
        raise InputError(f"{field} must be {expected}, not {quoted(given)}") from None


def _time_ms(form: dict[str, str], field: str) -> float | None:
    """A missing or garbled measurement must not cost the move."""
    try:
        return float(form[field])
    except (KeyError, ValueError):
        return None


@router.post("/games/{game_id}/clock")
@ON_THE_CLOCK
def check_clock(request: Request, game_id: str, hidden: bool = False) -> Response:
    return answer_clock(request, token_of(request), game_id, hidden=hidden)


def answer_clock(request: Request, token: str | None, game_id: str, *, hidden: bool) -> Response:
    """A timed game's page says whether it is in view, and is told the time left."""
    play = services(request)
    turn = play.time_limits.note_visibility(token, game_id, hidden=hidden)
    return JSONResponse({"ends_in_ms": turn.ends_in_ms(play.clock())})


@router.get("/games/{game_id}/stream")
@ON_THE_CLOCK
async def stream_turns(request: Request, game_id: str) -> Response:
    return await open_stream(request, token_of(request), game_id, Venue())


async def open_stream(request: Request, token: str | None, game_id: str, venue: Venue) -> Response:
    pacer = services(request).pacer
    stream = await pacer.attach(token, game_id, "acknowledged" in request.query_params)
    return EventStream(pacer, stream, partial(_describe, venue))


@router.post("/games/{game_id}/tick")
@ON_THE_CLOCK
async def tick(request: Request, game_id: str, stream: str, seq: int, expires_ms: int) -> Response:
    given = Acknowledgement(stream, seq, expires_ms)
    return await answer_tick(request, token_of(request), game_id, given, _SITE)


async def answer_tick(
    request: Request, token: str | None, game_id: str, given: Acknowledgement, venue: Venue
) -> Response:
    turn, early_ms, over = await services(request).pacer.acknowledge(token, game_id, given)
    html = with_rooted_addresses(turn_fragment(turn, venue))
    return JSONResponse({"seq": turn.seq, "html": html, "early_ms": early_ms, "over": over})


@router.post("/games/{game_id}/pause", status_code=204)
@ON_THE_CLOCK
def pause(request: Request, game_id: str, stream: str, cause: str) -> None:
    services(request).pacer.pause(token_of(request), game_id, stream, cause)


def _describe(venue: Venue, timed: TimedTurn) -> TurnEvent:
    held_ms = venue.due_in_ms(timed.turn)
    html = with_rooted_addresses(turn_fragment(timed.turn, venue, held_ms=held_ms))
    times = {"deadline_ms": timed.deadline_ms, "due_in_ms": timed.due_in_ms}
    times |= {"now_ms": venue.clock(), "by_player": timed.by_player}
    return TurnEvent(json.dumps({"seq": timed.turn.seq, "html": html} | times), held_ms)

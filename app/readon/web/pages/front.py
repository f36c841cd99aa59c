"""The front page, the choice of editions, and starting a game."""

from dataclasses import replace
from typing import Annotated

from fastapi import Form, Request, Response
from fastapi.responses import RedirectResponse

from readon.errors import InputError, UnknownPlayer
from readon.game.presets import BRIEFING, PRESETS, SKILL_PRESETS
from readon.play.games.opening import WouldCloseGame
from readon.play.games.puzzles import PUZZLES
from readon.web.deps import services
from readon.web.identity import ensure_player, remember, token_of
from readon.web.server.rate_limits import limit_games
from readon.web.server.routing import page_router
from readon.web.views import editions
from readon.web.views.rendering import render
from readon.web.views.start_form import StartForm
from readon.web.views.tips import TEACHING_PRESET

router = page_router()


@router.api_route("/", methods=["GET", "HEAD"])
def show_front(request: Request) -> Response:
    play = services(request)
    token, today = token_of(request), play.daily.today
    open_game = play.boards.open_game(token)  # First, since it closes one that is overdue.
    recent = play.results.history(token).games
    return render(
        request,
        "front.html",
        preset=editions.PLAY_PRESET if any(game.over for game in recent) else TEACHING_PRESET,
        unfinished=recent[0] if recent and recent[0].score is None else None,
        briefing=PRESETS[BRIEFING],
        open_game=open_game,
        play_title=PRESETS[editions.PLAY_PRESET].title,
        collections=play.public_collections.list(),
        daily=play.daily_history.day(token, today),
        news=play.daily_history.todays_news(token),
        streak=play.daily_history.streak(token, today),
    )


@router.get("/editions")
def show_editions(request: Request) -> Response:
    return _editions(request, StartForm())


@router.post("/games")
def start_game(request: Request, form: Annotated[StartForm, Form()]) -> Response:
    limit_games(request)
    starter, token = services(request).starter, token_of(request) or ""
    response: Response
    try:
        wanted = replace(form.wanted(), spares_open_game=_must_ask(request, form))
        try:
            turn = starter.start(token, wanted)
        except UnknownPlayer:
            starter.check(wanted)
            turn = starter.start(token := ensure_player(request), wanted)
        # The empty anchor keeps a browser from carrying the mix form's over to the game.
        response = RedirectResponse(f"/games/{turn.id}{'#' if form.edition else ''}", 303)
    except WouldCloseGame:
        if not (open_game := services(request).boards.open_game(token)):
            return start_game(request, form)  # It was overdue, or has just ended.
        turn = services(request).games.turn(token, open_game)
        title, fields = PRESETS[str(turn.preset)].title, form.fields_to_resend()
        response = render(request, "open_game.html", turn=turn, title=title, fields=fields)
    except InputError as refusal:
        if not form.edition:
            raise
        response = _editions(request, form, str(refusal).removeprefix("rules: "))
    if token:
        remember(request, response, token)
    return response


def _must_ask(request: Request, form: StartForm) -> bool:
    """A person is asked before a ranked game is closed. A program is not: it could not answer."""
    if form.close:
        return form.close != services(request).boards.open_game(token_of(request))
    # The header covers a page that was loaded before its form had the field.
    return form.ask_first or request.headers.get("Sec-Fetch-Mode") == "navigate"


def _editions(request: Request, mix: StartForm, refusal: str = "") -> Response:
    collections = services(request).public_collections.list()
    return render(
        request,
        "editions.html",
        422 if refusal else 200,
        open_game=services(request).boards.open_game(token_of(request)),
        featured=[PRESETS[name] for name in editions.FEATURED],
        groups=editions.preset_groups(),
        ranked=SKILL_PRESETS,
        puzzles=PUZZLES.values(),
        collections=collections,
        mix=mix,
        refusal=refusal,
        switches=editions.SWITCH_LABELS,
        editions={f"preset:{name}": PRESETS[name].title for name in editions.PLAIN_PRESETS}
        | {f"collection:{collection.name}": collection.name for collection in collections},
        menus=editions.MENUS,
    )

"""The review of a game, its retries and replays, and the player's profile."""

from collections import Counter
from functools import partial
from math import ceil
from typing import Annotated

from fastapi import Form, Query, Request, Response
from fastapi.responses import RedirectResponse
from pydantic import BaseModel, Field

from readon.play.games.turns import Conflict
from readon.play.results.profile import PROFILE_GAMES
from readon.play.results.side_by_side import replay_of
from readon.play.results.walkthrough import small_enough
from readon.web.deps import services
from readon.web.identity import token_of
from readon.web.pages.algorithms import MAX_NUMBER
from readon.web.pages.results import TITLES
from readon.web.server.rate_limits import limit_games, limit_stored_bytes
from readon.web.server.routing import page_router
from readon.web.views.charts import forecast_of, line_of
from readon.web.views.rendering import render, wants_fragment
from readon.web.views.review import GRADES, deed, grade, mistakes, worths

router = page_router()
MOVES_PER_PAGE = 200
_BYTES_A_MOVE = 50  # A retry stores a copy of the moves that lead up to it.


class ReplayChoice(BaseModel):
    rival: str = Field("", max_length=64)
    toss: int = Field(1, ge=0, le=MAX_NUMBER)
    step: int = Field(1, ge=0, le=MAX_NUMBER)  # Past either end means that end.
    seq: int | None = None  # Go to the step that holds this move of the player's instead.


@router.get("/games/{game_id}/review")
def show_review(request: Request, game_id: str, page: int = 1) -> Response:
    try:
        shown = services(request).reviews.review(token_of(request), game_id)
    except Conflict as unfinished:
        return RedirectResponse(f"/games/{unfinished.turn.id}", 303)
    pages = ceil(len(shown.moves) / MOVES_PER_PAGE)
    page = min(max(page, 1), pages)
    tally = Counter(map(grade, shown.moves))
    return render(
        request,
        "review/page.html",
        shown=shown,
        game_id=shown.game.code,
        mistakes=mistakes(shown),
        forecast=forecast_of(shown),
        tally={name: tally[name] for name in GRADES},
        moves=shown.moves[(page - 1) * MOVES_PER_PAGE : page * MOVES_PER_PAGE],
        page=page,
        pages=pages,
        worths=worths,
        room=services(request).rooms.joining.place_of(shown.game),
        can_replay=small_enough(shown.feed),
        deed=deed,
        grade=grade,
    )


@router.post("/games/{game_id}/retry")
def retry(request: Request, game_id: str, seq: Annotated[int, Form()]) -> Response:
    limit_games(request)
    charge = partial(limit_stored_bytes, request, seq * _BYTES_A_MOVE)
    turn = services(request).reviews.retry(token_of(request), game_id, seq, charge)
    return RedirectResponse(f"/games/{turn.id}", 303)


@router.get("/games/{game_id}/replay")
def show_replay(
    request: Request, game_id: str, choice: Annotated[ReplayChoice, Query()]
) -> Response:
    play = services(request)
    try:
        record = play.reviews.finished(token_of(request), game_id)
    except Conflict as unfinished:
        return RedirectResponse(f"/games/{unfinished.turn.id}", 303)
    replay = replay_of(record, play.clock(), choice.rival, choice.toss)
    steps = {mine.seq: step for step, (mine, _) in enumerate(replay.frames, start=1) if mine}
    step = choice.step if choice.seq is None else steps.get(choice.seq, choice.step)
    return render(
        request,
        "review/_step.html" if wants_fragment(request) else "review/replay.html",
        replay=replay,
        game_id=record.game.code,
        step=min(max(step, 1), len(replay.frames)),
        toss=choice.toss,
        next_toss=(choice.toss + 1) % MAX_NUMBER,
        deed=deed,
        grade=grade,
    )


@router.get("/profile")
def show_profile(request: Request) -> Response:
    profile = services(request).profiles.profile(token_of(request))
    return render(
        request,
        "review/profile.html",
        profile=profile,
        trend=profile and line_of([game.share for game in profile.games], 80, 100),
        titles=TITLES,
        most_games=PROFILE_GAMES,
    )

"""Taking part in a study through the API, with a key that its researcher issued."""

import asyncio
from dataclasses import replace
from typing import Annotated
from urllib.parse import quote

from fastapi import Depends, HTTPException, Request, Response
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from readon.errors import UnknownPlayer
from readon.language import speaking
from readon.play.briefing.last_turn import veiled
from readon.play.games.pictures import NoSuchPicture, shown_picture
from readon.play.games.running import Running
from readon.play.games.turns import API_DEVICE, Delays, Timing
from readon.play.players.identity import token_hash
from readon.store.studies.agent_keys import find_key_holder
from readon.studies.agents.runs import AgentRun
from readon.studies.flow.whereabouts import Whereabouts
from readon.web.api.agent_schemas import AgentGameView, AgentMoveRequest, RunView, StepRequest
from readon.web.api.description import SENDING, WITH_BODY, refusals
from readon.web.api.routing import api_router
from readon.web.deps import flow, services, studies
from readon.web.server.policy import MAX_FEED_BODY_BYTES, PAGE
from readon.web.views.pictures import PICTURE_TYPE, picture_response
from readon.web.views.site_root import rooted

router = api_router("/agent/runs", "agents", 401, 404, 422)


def _own_run(
    request: Request,
    label: str,
    given: Annotated[HTTPAuthorizationCredentials | None, Depends(HTTPBearer(auto_error=False))],
) -> AgentRun:
    database = services(request).database
    holder = find_key_holder(database, token_hash(given.credentials)) if given else None
    if holder is None:
        raise UnknownPlayer(
            "Send 'Authorization: Bearer KEY', with an agent's key that has not been revoked."
        )
    return AgentRun(flow(request), studies(request).get(holder.slug), holder.agent, label)


OwnRun = Annotated[AgentRun, Depends(_own_run)]


@router.post("/{label}", responses=refusals(*SENDING))
async def begin_run(request: Request, run: OwnRun) -> RunView:
    """The agent chooses the label. A run that has begun already is only shown."""
    await asyncio.to_thread(run.begin)
    return await _run_view(request, run)


@router.get("/{label}")
async def show_run(request: Request, run: OwnRun) -> RunView:
    return await _run_view(request, run)


@router.post("/{label}/steps", responses=refusals(*WITH_BODY, 409))
@replace(PAGE, max_body_bytes=MAX_FEED_BODY_BYTES)
async def complete_step(request: Request, run: OwnRun, body: StepRequest) -> RunView:
    """Answers the questions and goes on, or starts the round. An earlier `step` changes nothing."""
    place, running = await _caught_up(request, run)
    _refuse_later_step(place, body.step)
    if running is None or running.state.over:
        await asyncio.to_thread(run.answer, body.step, body.answers)
    return await _run_view(request, run)


@router.post("/{label}/moves", responses=refusals(*WITH_BODY, 409))
async def make_agent_move(request: Request, run: OwnRun, body: AgentMoveRequest) -> RunView:
    """Repeating a stored move, or sending one for an earlier `step`, changes nothing."""
    place, running = await _caught_up(request, run)
    _refuse_later_step(place, body.step)
    if not place.is_at(body.step):
        return await _run_view(request, run)
    if running is None:
        raise HTTPException(409, "No round is being played at this step.")
    timing = Timing(body.decision_ms, API_DEVICE)
    await services(request).moves.make(
        run.token, running.turn.id, body.seq, body.move, timing, body.article, _delays(place)
    )
    return await _run_view(request, run, last_paragraph=True)


@router.get(
    "/{label}/pictures/{step}/{index}",
    response_class=Response,
    responses={200: {"content": {PICTURE_TYPE: {}}}},
)
def show_agent_picture(request: Request, run: OwnRun, step: int, index: int) -> Response:
    """404 unless the present round has shown that article."""
    play, place = services(request), run.place()
    if not (place.is_at(step) and place.step.game_id):
        raise NoSuchPicture
    running = play.games.load(run.token, place.step.game_id)[1]
    is_held = _delays(place).due_in_ms(running.turn, play.clock()) > 0
    if is_held and index == running.turn.seen.position:
        raise NoSuchPicture
    return picture_response(shown_picture(play.database, running, index))


def _refuse_later_step(place: Whereabouts, step: int) -> None:
    if not 0 <= step <= place.person.step:
        raise HTTPException(409, f"The run is at step {place.person.step}, not {step}.")


def _delays(place: Whereabouts) -> Delays:
    assert place.stop.round is not None
    condition = place.stop.round.condition
    return Delays(condition.min_display_ms, condition.skip_delay_ms)


async def _caught_up(request: Request, run: AgentRun) -> tuple[Whereabouts, Running | None]:
    """With the moves that a paced round's clock has made since the last request."""
    play, place = services(request), await asyncio.to_thread(run.place)
    if place.stop.kind != "round" or place.game is None:
        return place, None
    running = (await asyncio.to_thread(play.games.load, run.token, place.game.game_code))[1]
    if (rules := running.turn.seen.rules).paced:
        for _ in range((play.clock() - running.moved_ms) // rules.pace_ms):
            if running.state.over or not (moved := await play.moves.tick(running, rules.pace_ms)):
                break
            running = moved
    return place, running


async def _run_view(request: Request, run: AgentRun, *, last_paragraph: bool = False) -> RunView:
    place, running = await _caught_up(request, run)

    def view() -> RunView:
        game = None
        if running:
            label = quote(request.path_params["label"], safe="")
            pictures = rooted(f"{router.prefix}/{label}/pictures/{place.person.step}")
            turn = veiled(running.turn, last_paragraph=last_paragraph)
            game = AgentGameView.of(turn, _delays(place), services(request).clock(), pictures)
        with speaking(place.design.words):
            return RunView.of(place, game)

    return await asyncio.to_thread(view)

"""A paced game's stream, for programs."""

import json

from fastapi import Request
from fastapi.responses import StreamingResponse

from readon.play.games.paced.pacer import TimedTurn
from readon.web.api.description import refusals
from readon.web.api.players import Token
from readon.web.api.routing import api_router
from readon.web.api.schemas import GameView
from readon.web.deps import services
from readon.web.server.events import EventStream, TurnEvent
from readon.web.server.policy import (
    ON_THE_CLOCK,
)

router = api_router("/games", "games")


@router.get(
    "/{id}/stream",
    response_class=StreamingResponse,
    responses={200: {"content": {EventStream.media_type: {}}}, **refusals(401, 404, 409, 422)},
)
@ON_THE_CLOCK
async def stream_game(request: Request, token: Token, id: str) -> StreamingResponse:
    """Run a paced game's clock while connected. Each `turn` event is a view with its deadline."""
    pacer = services(request).pacer
    return EventStream(pacer, await pacer.attach(token, id), _describe)


def _describe(timed: TimedTurn) -> TurnEvent:
    view = GameView.of(timed.turn).model_dump(mode="json")
    return TurnEvent(
        json.dumps(view | {"deadline_ms": timed.deadline_ms, "due_in_ms": timed.due_in_ms})
    )

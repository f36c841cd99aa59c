"""Live rooms through the API. A member plays their game as any other."""

from functools import lru_cache
from typing import Self

from fastapi import Request, Response
from pydantic import BaseModel, Field

from readon.play.clock import as_datetime
from readon.play.rooms.choice import RoundChoice
from readon.play.rooms.joining import RoomVisit
from readon.play.rooms.standings import RoomState
from readon.web.api.description import SENDING, WITH_BODY, refusals
from readon.web.api.players import Token
from readon.web.api.routing import api_router
from readon.web.api.schemas import Number, PlayerRequest, RoomRequest, RoundRequest
from readon.web.deps import services
from readon.web.server.policy import SLOW
from readon.web.server.rate_limits import address_of, limit_games, limit_rooms

router = api_router("/rooms", "rooms", 401, 404)


class StandingView(BaseModel):
    name: str
    score: Number = Field(description="Over all rounds, the running one included.")
    algorithm: bool
    rank: int | None = Field(description="Among the people.")
    rounds: list[Number | None] = Field(description="Null for one missed, or while it is hidden.")


class RoomView(BaseModel):
    code: str
    round: int = Field(description="The latest, from 1. It is 0 before the first.")
    running: bool
    ends_in_ms: int | None
    game: str | None = Field(description="The id of the caller’s game in that round.")
    locked: bool
    expires: str
    standings: list[StandingView]

    @classmethod
    def of(cls, visit: RoomVisit, now_ms: int) -> Self:
        state, game = visit.state, visit.state.game_of(visit.member)
        return cls(
            code=state.room.code,
            round=len(state.rounds),
            running=state.running,
            ends_in_ms=state.ends_in_ms(now_ms),
            game=game and game.code,
            locked=state.room.locked,
            expires=as_datetime(state.room.expires_ms).isoformat(timespec="seconds"),
            standings=_rows_of(state),
        )


@lru_cache(16)  # A whole class may ask for the same standings.
def _rows_of(state: RoomState) -> list[StandingView]:
    return [StandingView.model_validate(row, from_attributes=True) for row in state.standings]


def _view(request: Request, token: str, code: str) -> RoomView:
    play = services(request)
    return RoomView.of(play.rooms.joining.inside(token, code, address_of(request)), play.clock())


def _hosted(request: Request, token: str, code: str) -> RoomState:
    play = services(request)
    play.players.require(token)
    return play.rooms.hosting.hosted(token, code, address_of(request))


def _choice(body: RoundRequest) -> RoundChoice:
    return RoundChoice(body.preset, body.collection, body.rules or {}, body.seconds)


@router.post("", status_code=201, responses=refusals(*WITH_BODY, 429))
def open_room(request: Request, token: Token, body: RoomRequest | None = None) -> RoomView:
    """The caller is its host. Give at most one of `preset` and `collection`."""
    limit_rooms(request)
    body, hosting = body or RoomRequest(), services(request).rooms.hosting
    room = hosting.open(token, _choice(body), address_of(request), body.language, body.group)
    return _view(request, token, room.code)


@router.get("/{code}", response_model=RoomView, responses=refusals(403, 422, 429))
def show_room(request: Request, token: Token, code: str) -> Response:
    """For the host and the members. During a round, an algorithm keeps level with the class.

    In a room of 50 or more, the running scores that a member gets may be half a second old.
    """
    # A whole class polls this, and FastAPI would check the answer again in another thread.
    return Response(_view(request, token, code).model_dump_json(), media_type="application/json")


@router.post("/{code}/players", status_code=201, responses=refusals(*WITH_BODY, 429))
def join_room(
    request: Request, token: Token, code: str, body: PlayerRequest | None = None
) -> RoomView:
    """Without a name, the player’s own is used. Joining again changes only the name."""
    play = services(request)
    play.players.require(token)
    joining = play.rooms.joining
    visit = joining.visit(token, code, address_of(request))
    given = body.name if body else None
    joining.join(token, visit.state.room, joining.usual_name(visit) if given is None else given)
    return _view(request, token, code)


@router.post("/{code}/rounds", status_code=201, responses=refusals(*WITH_BODY, 409, 429))
@SLOW
def start_round(
    request: Request, token: Token, code: str, body: RoundRequest | None = None
) -> RoomView:
    """The host only. A body that names anything replaces what the room plays, from now on."""
    state = _hosted(request, token, code)
    limit_games(request, len(state.present))
    choice = _choice(body) if body and body.model_fields_set else None
    services(request).rooms.rounds.start(state, choice)
    return _view(request, token, code)


@router.post("/{code}/rounds/{number}/end", responses=refusals(*SENDING, 422, 429))
@SLOW
def end_round(request: Request, token: Token, code: str, number: int) -> RoomView:
    """The host only. Unfinished games keep the points that they have."""
    services(request).rooms.rounds.end(_hosted(request, token, code).room, number)
    return _view(request, token, code)

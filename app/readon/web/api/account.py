"""A player's own record: name, recovery, export and deletion."""

from typing import Annotated

from fastapi import Depends, Request, Response
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from pydantic import BaseModel, ConfigDict, Field, StrictBool

from readon.errors import InputError
from readon.play.players.accounts import Account
from readon.play.players.identity import public_token
from readon.web.api.description import SENDING, WITH_BODY, refusals
from readon.web.api.players import Token
from readon.web.api.routing import api_router
from readon.web.api.schemas import PlayerRequest, PlayerToken
from readon.web.deps import services
from readon.web.downloads import export_response
from readon.web.server.policy import (
    SLOW,
)
from readon.web.server.rate_limits import limit_recoveries

router = api_router("/players", "players", 401)


class PlayerChange(PlayerRequest):
    games_private: StrictBool | None = Field(
        default=None, description="Keep others from opening your ranked daily games."
    )


class RecoveryCode(BaseModel):
    code: str = Field(description="Shown only this once.")


class RecoveryRequest(BaseModel):
    model_config = ConfigDict(extra="forbid")

    code: str
    merge: StrictBool = Field(
        default=False, description="Move the calling player's games over, and delete that player."
    )


@router.get("/me")
def show_player(request: Request, token: Token) -> Account:
    return services(request).accounts.require(token)


@router.patch("/me", responses=refusals(*WITH_BODY))
def change_player(request: Request, token: Token, body: PlayerChange) -> Account:
    """A null or empty `name` removes it."""
    accounts = services(request).accounts
    if "name" in body.model_fields_set:
        accounts.rename(token, body.name)
    if body.games_private is not None:
        accounts.set_games_private(token, body.games_private)
    return accounts.require(token)


@router.post("/me/recovery-code", status_code=201, responses=refusals(*SENDING))
def make_recovery_code(request: Request, token: Token) -> RecoveryCode:
    """Any earlier code stops working."""
    return RecoveryCode(code=services(request).accounts.new_recovery_code(token))


@router.post("/recover", responses=refusals(*WITH_BODY, 404, 429))
def recover_player(
    request: Request,
    body: RecoveryRequest,
    caller: Annotated[HTTPAuthorizationCredentials | None, Depends(HTTPBearer(auto_error=False))],
) -> PlayerToken:
    """Only `merge` needs a token."""
    limit_recoveries(request)
    play, current = services(request), public_token(caller.credentials) if caller else None
    if body.merge:
        play.players.require(current)
    return PlayerToken(token=play.accounts.recover(body.code, current, body.merge))


@router.get("/me/export")
@SLOW
def export_player(request: Request, token: Token) -> Response:
    """All of the player's data, as one JSON document."""
    return export_response(request, token)


@router.delete("/me", status_code=204, responses=refusals(*SENDING, 422))
def delete_player(request: Request, token: Token, confirm: bool = False) -> None:
    """Deletes the player and all their games, for good. Needs `?confirm=true`."""
    services(request).players.require(token)
    if not confirm:
        raise InputError("Deleting cannot be undone. Add ?confirm=true to go ahead.")
    services(request).accounts.delete(token)

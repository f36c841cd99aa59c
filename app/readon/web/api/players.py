"""Making a player, and knowing which one is calling."""

from typing import Annotated

from fastapi import Depends, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from readon.errors import UnknownPlayer
from readon.play.players.identity import public_token
from readon.web.api.description import WITH_BODY, refusals
from readon.web.api.routing import api_router
from readon.web.api.schemas import PlayerRequest, PlayerToken
from readon.web.deps import services
from readon.web.server.rate_limits import limit_players

router = api_router("", "players")


async def _bearer_token(
    given: Annotated[HTTPAuthorizationCredentials | None, Depends(HTTPBearer(auto_error=False))],
) -> str:
    if given is None or not public_token(given.credentials):
        raise UnknownPlayer("Send 'Authorization: Bearer TOKEN'; POST /api/players gives a token.")
    return given.credentials


Token = Annotated[str, Depends(_bearer_token)]


@router.post("/players", status_code=201, responses=refusals(*WITH_BODY, 429))
def create_player(request: Request, body: PlayerRequest | None = None) -> PlayerToken:
    limit_players(request)
    return PlayerToken(token=services(request).players.create(body.name if body else None))

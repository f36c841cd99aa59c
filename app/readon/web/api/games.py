"""Playing through the API."""

import json
from typing import Any

from fastapi import Request, Response

from readon.errors import InputError
from readon.game.feed import Feed
from readon.game.feed_file import SERVER_LIMITS, parse_feed
from readon.play.briefing.last_turn import veiled
from readon.play.games.dealing import NewGame
from readon.play.games.pictures import shown_picture
from readon.play.games.turns import API_DEVICE, Timing, Turn
from readon.play.results.result import Result
from readon.store.games.records import GameRecord
from readon.web.api.description import WITH_BODY, refusals
from readon.web.api.players import Token
from readon.web.api.routing import api_router
from readon.web.api.schemas import GameRequest, GameView, MoveRequest, ResultView, RivalRequest
from readon.web.deps import services
from readon.web.server.policy import (
    MAX_FEED_BODY_BYTES,
    ON_THE_CLOCK,
    SLOW,
    Policy,
)
from readon.web.server.rate_limits import limit_games, limit_stored_bytes
from readon.web.views.pictures import PICTURE_TYPE, picture_response

router = api_router("/games", "games", 401, 404)


def _view(request: Request, turn: Turn) -> GameView:
    return GameView.of(turn, services(request).clock())


@router.post("", status_code=201, responses=refusals(*WITH_BODY, 409, 429))
@Policy(max_body_bytes=MAX_FEED_BODY_BYTES)
def start_game(request: Request, token: Token, body: GameRequest | None = None) -> GameView:
    """Give at most one of `preset`, `collection` and `feed`. The default is a standard round.

    The preset `daily` may come with a `collection` that has a daily round of its own.
    """
    limit_games(request)
    body = body or GameRequest()
    wanted = NewGame(
        body.preset,
        body.collection,
        body.seed,
        None if body.feed is None else _supplied_feed(body.feed),
        body.rules,
        bot=True,
    )
    if wanted.feed is not None:
        services(request).players.require(token)  # A stranger's refusal uses up no quota.
        compact = json.dumps(body.feed, ensure_ascii=False, separators=(",", ":"))
        limit_stored_bytes(request, len(compact.encode(errors="replace")))
    return _view(request, services(request).starter.start(token, wanted))


def _supplied_feed(value: object) -> Feed:
    """Whoever could name a stored picture could read it."""
    feed = parse_feed(value, SERVER_LIMITS)
    for number, article in enumerate(feed.articles, start=1):
        if article.image:
            raise InputError(
                f"article {number}: image cannot be sent, as pictures come only from collections"
            )
    return feed


@router.get("/{id}", responses=refusals(422))
def show_game(request: Request, token: Token, id: str) -> GameView:
    """A timed game that still waits for its page's Start button is started by this."""
    turn = services(request).time_limits.start(token, id)
    return _view(request, veiled(turn, last_paragraph=False))


@router.post("/{id}/moves", responses=refusals(*WITH_BODY, 409))
@ON_THE_CLOCK
async def make_move(request: Request, token: Token, id: str, body: MoveRequest) -> GameView:
    """Repeating a stored move changes nothing. Any other wrong `seq` or illegal move is 409."""
    moves, timing = services(request).moves, Timing(body.decision_ms, API_DEVICE)
    return _view(request, await moves.make(token, id, body.seq, body.move, timing, body.article))


@router.get(
    "/{id}/pictures/{index}",
    response_class=Response,
    responses={200: {"content": {PICTURE_TYPE: {}}}, **refusals(422)},
)
@ON_THE_CLOCK
def show_picture(request: Request, token: Token, id: str, index: int) -> Response:
    """An article's picture. 404 until the game has come to that article, or is over."""
    play = services(request)
    return picture_response(shown_picture(play.database, play.games.current(token, id), index))


@router.get("/{id}/result", responses=refusals(409, 422))
def show_result(request: Request, token: Token, id: str) -> ResultView:
    """409 until the game is over and, in a Briefing, its questions are answered."""
    play = services(request)
    record = play.deadlines.load(token, id)
    return _result_view(request, record, play.results.result_of(record))


@router.post("/{id}/rivals", responses=refusals(*WITH_BODY, 409))
@SLOW
def add_rival(request: Request, token: Token, id: str, body: RivalRequest) -> ResultView:
    """Simulate a rival on a finished game's feed. It then appears in `simulated_rivals`."""
    result = services(request).results.add_rival(token, id, body.name)
    return _result_view(request, services(request).deadlines.load(token, id), result)


def _result_view(request: Request, record: GameRecord, result: Result) -> ResultView:
    placing = None if record.game.bot else services(request).boards.placing(record)
    return ResultView.model_validate(result.to_json() | {"notice": placing and placing.notice})


@router.get("/{id}/trace", responses=refusals(422))
def show_trace(request: Request, token: Token, id: str) -> dict[str, Any]:
    """Every move with its times. The feed is included once the game is over and unsealed."""
    return services(request).results.trace(token, id).to_json()

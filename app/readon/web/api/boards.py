"""The boards, for programs."""

from typing import Annotated, Self

from fastapi import Depends, Request, Response
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from pydantic import BaseModel, ConfigDict, Field

from readon.play.boards.standings import BoardPage
from readon.web.api.description import refusals
from readon.web.api.routing import api_router
from readon.web.deps import services
from readon.web.views.daily_addresses import of_daily
from readon.web.views.site_root import rooted

router = api_router("/boards", "boards")
_OptionalBearer = Annotated[
    HTTPAuthorizationCredentials | None, Depends(HTTPBearer(auto_error=False))
]


class _Copied(BaseModel):
    model_config = ConfigDict(from_attributes=True)


class RowView(_Copied):
    rank: int | None = Field(description="Shared by equal scores. Null for an algorithm.")
    name: str
    score: float = Field(description="Points, or on a skill board the mean luck-adjusted score.")
    adjusted: float | None = Field(description="On a daily board, where the coach is exact.")
    margin: float | None = Field(description="Half of the 95% interval, on a skill board.")
    games: int | None
    algorithm: bool
    you: bool


class BinView(_Copied):
    low: int
    high: int = Field(description="Not included.")
    players: int


class BoardView(BaseModel):
    name: str
    day: str | None
    collection: str | None = Field(description="Of a daily on real news.")
    closed: bool
    page: int
    pages: int
    total: int = Field(description="Ranked players, without the algorithms.")
    rows: list[RowView]
    algorithms: list[RowView] = Field(description="All of them, whichever page they fall on.")
    distribution: list[BinView]
    you: RowView | None
    your_page: int | None
    games_needed: int | None = Field(description="Before you are ranked. Null without a token.")
    notice: str | None = Field(description="Says if a game of yours is held or hidden.")
    bots_board: str = Field(description="Where games played through this API rank.")

    @classmethod
    def of(cls, page: BoardPage, known: bool) -> Self:
        board, you = page.board, page.you
        bots = rooted(f"/api/boards/{(board if board.bots else board.twin).name}")
        return cls.model_validate(
            vars(page)
            | {
                "name": board.name,
                "collection": board.collection,
                "you": you.row,
                "your_page": you.page,
                "games_needed": you.games_needed if known else None,
                "notice": you.notice,
                "bots_board": of_daily(f"{bots}?day={page.day}", board.collection)
                if page.day
                else bots,
            }
        )


@router.get("/{name}", responses=refusals(401, 404, 422))
def show_board(
    request: Request,
    response: Response,
    given: _OptionalBearer,
    name: str,
    page: int = 1,
    day: str | None = None,
    collection: str | None = None,
) -> BoardView:
    """`daily`, `skill-standard`, `skill-diminishing` or `skill-tells`; add `-bots` for the bots'.

    With `collection`, a daily board is that of the collection's own daily round.
    No token is needed. With one, `you` is your own row.
    """
    play, token = services(request), given.credentials if given else None
    if token:
        play.players.require(token)
    response.headers["Cache-Control"] = "no-store"
    shown = play.boards.page(name, token, page, day, collection=collection)
    return BoardView.of(shown, known=bool(token))

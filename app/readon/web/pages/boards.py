"""The boards."""

from contextlib import suppress

from fastapi import Request, Response

from readon.errors import NotFound
from readon.play.boards.catalogue import BOARDS, Board
from readon.play.boards.ranking import MIN_GAMES, RECENT_GAMES
from readon.web.deps import services
from readon.web.identity import token_of
from readon.web.server.routing import page_router
from readon.web.views.rendering import render

router = page_router()
_RULES = {"min_games": MIN_GAMES, "recent_games": RECENT_GAMES}


@router.get("/boards")
def show_boards(request: Request) -> Response:
    boards, token = services(request).boards, token_of(request)
    pages = []
    for board in _listed(request, bots=False):
        with suppress(NotFound):  # A collection's daily that has just been taken away.
            pages.append(boards.page(board.name, token, collection=board.collection))
    open_game = boards.open_game(token)
    return render(request, "boards/index.html", 200, pages=pages, open_game=open_game, **_RULES)


@router.get("/boards/{name}")
def show_board(
    request: Request,
    name: str,
    page: int = 1,
    day: str | None = None,
    collection: str | None = None,
) -> Response:
    play, token = services(request), token_of(request)
    shown = play.boards.page(name, token, page, day, collection=collection)
    player, day = play.players.find(token), shown.day or ""
    days = play.daily.of(collection).days() if day else []
    return render(
        request,
        "boards/board.html",
        200,
        page=shown,
        tabs=_listed(request, shown.board.bots),
        day_before=max((each for each in days if each < day), default=None),
        day_after=min((each for each in days if each > day), default=None),
        has_round=not day or day in days,
        open_game=play.boards.open_game(token),
        unnamed=player is not None and not player.name,
        **_RULES,
    )


def _listed(request: Request, bots: bool) -> list[Board]:
    play = services(request)
    daily, *skill = (board for board in BOARDS.values() if board.bots == bots)
    return [daily, *(Board(None, bots, name) for name in play.news.names(play.daily.today)), *skill]

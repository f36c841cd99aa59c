"""The boards."""

from fastapi import Request, Response

from readon.play.boards.catalogue import BOARDS
from readon.play.boards.ranking import MIN_GAMES, RECENT_GAMES
from readon.play.calendar import days_after
from readon.web.deps import services
from readon.web.identity import token_of
from readon.web.server.routing import page_router
from readon.web.views.rendering import render

router = page_router()
_RULES = {"min_games": MIN_GAMES, "recent_games": RECENT_GAMES}


@router.get("/boards")
def show_boards(request: Request) -> Response:
    boards, token = services(request).boards, token_of(request)
    pages = [boards.page(name, token) for name, board in BOARDS.items() if not board.bots]
    open_game = boards.open_game(token)
    return render(request, "boards/index.html", 200, pages=pages, open_game=open_game, **_RULES)


@router.get("/boards/{name}")
def show_board(request: Request, name: str, page: int = 1, day: str | None = None) -> Response:
    play, token = services(request), token_of(request)
    shown, today = play.boards.page(name, token, page, day), play.daily.today
    player, day = play.players.find(token), shown.day
    return render(
        request,
        "boards/board.html",
        200,
        page=shown,
        tabs=[board for board in BOARDS.values() if board.bots == shown.board.bots],
        day_before=days_after(day, -1) if day and day > play.daily.earliest else None,
        day_after=days_after(day, 1) if day and day < today else None,
        open_game=play.boards.open_game(token),
        unnamed=player is not None and not player.name,
        **_RULES,
    )

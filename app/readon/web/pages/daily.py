"""The daily round: today's page, past days, recall questions and others' games.

With `collection`, each page is that of a daily on real news.
"""

from math import ceil
from typing import Annotated

from fastapi import Form, Request, Response
from fastapi.responses import RedirectResponse

from readon.game.twists import DAILY
from readon.play.calendar import closes_ms, days_after, ends_ms
from readon.play.daily.history import Day, RecallClosed, Streak
from readon.play.players.names import display_name
from readon.web.deps import services
from readon.web.identity import ensure_player, remember, token_of
from readon.web.server.rate_limits import limit_games
from readon.web.server.routing import page_router
from readon.web.views.daily_addresses import of_daily
from readon.web.views.rendering import render, render_error
from readon.web.views.result import ResultPage, share_of
from readon.web.views.wording import counted

router = page_router("/daily")
_SQUARES = 10
_TOO_LATE = (
    "Your answers came too late to count: the questions closed with their day, at 00:30 UTC. "
    "Your score and your streak are not affected."
)


@router.get("")
def show_today(request: Request, page: int = 1, collection: str = "") -> Response:
    return show_day(request, services(request).daily.today, page, collection)


@router.get("/archive")
def show_archive(request: Request, page: int = 1, collection: str = "") -> Response:
    play, token = services(request), token_of(request)
    history = play.daily_history.of(collection)
    days, page, has_more = history.archive(token, page)
    streak = history.streak(token, play.daily.today)
    return render(
        request, "daily/archive.html", days=days, page=page, has_more=has_more, streak=streak
    )


@router.get("/{day}")
def show_day(request: Request, day: str, page: int = 1, collection: str = "") -> Response:
    play, token = services(request), token_of(request)
    days = play.daily_history.of(collection)
    now_ms, is_today = play.clock(), day == play.daily.today
    shown, streak, yesterday = days.day(token, day), days.streak(token, day), days_after(day, -1)
    board = play.boards.page(DAILY, token, page, day=day, collection=collection)
    late = days.unfinished(token, yesterday) if now_ms < closes_ms(yesterday) else None
    return render(
        request,
        "daily/day.html",
        day=shown,
        is_today=is_today,
        next_in=_duration(ends_ms(day) - now_ms),
        unfinished=days.unfinished(token, day),
        overnight=late if late and late.ranked else None,
        streak=streak if is_today else days.streak(token, play.daily.today),
        share=share_text(shown, streak, of_daily(f"{request.base_url}daily", shown.collection)),
        news=[] if collection or not is_today else days.todays_news(token),
        recall=days.recall(token, day),
        board=board,
        public=days.public_games(day, [row.player_id for row in board.rows if row.player_id]),
    )


@router.post("/{day}/games")
def start_day(request: Request, day: str, collection: str = "") -> Response:
    daily = services(request).daily.of(collection)
    daily.check(day)
    limit_games(request)
    token = ensure_player(request)
    response = RedirectResponse(f"/games/{daily.start(token, day).id}", 303)
    remember(request, response, token)
    return response


@router.post("/{day}/recall")
def answer_recall(
    request: Request,
    day: str,
    answer1: Annotated[int, Form()] = -1,
    answer2: Annotated[int, Form()] = -1,
    answer3: Annotated[int, Form()] = -1,
) -> Response:
    try:
        services(request).daily_history.answer(token_of(request), day, (answer1, answer2, answer3))
    except RecallClosed:
        return render_error(request, 409, _TOO_LATE, {f"/daily/{day}": "Back to that day’s round"})
    return RedirectResponse(f"/daily/{day}#recall", 303)


@router.get("/{day}/games/{game_id}")
def show_public_game(request: Request, day: str, game_id: str, collection: str = "") -> Response:
    play = services(request)
    history = play.daily_history.of(collection)
    record, player = history.public_game(day, game_id)
    result = play.results.result_of(record)
    return render(
        request,
        "daily/game.html",
        day=history.day(None, day),
        name=display_name(player.id, player.name, player.name_hidden),
        report=ResultPage(result, who="They", can_add_rivals=False),
        result=result,
        rules=result.feed.rules,
        page=1,
        fiction=record.game.collection is None,
    )


def share_text(day: Day, streak: Streak, address: str) -> str | None:
    """Totals only: nothing in it says which stories paid."""
    game = day.attempt
    if not day.counted or game is None or game.score is None or game.optimum is None:
        return None
    share = share_of(game.score, game.optimum)
    filled = share * _SQUARES // 100
    honours = " · Total recall" if day.badge else ""
    record = "" if day.collection else f"{streak.current}-day streak{honours}\n"
    return (
        f"Read On {day.day}: {day.title}\n"
        f"{'🟥' * filled}{'⬜' * (_SQUARES - filled)}\n"
        f"{counted(game.score, 'point')}, {share}% of the optimum\n"
        f"{record}{address}"
    )


def _duration(time_ms: int) -> str:
    hours, minutes = divmod(ceil(time_ms / 60_000), 60)
    return f"{hours} h {minutes} min" if hours else f"{minutes} min"

"""Looking back: a game's result, its trace, and the player's history."""

from typing import Literal

from fastapi import Request, Response
from fastapi.responses import JSONResponse, RedirectResponse

from readon.errors import NotFound
from readon.game.presets import PRESETS
from readon.game.twists import DAILY
from readon.play.games.puzzles import PUZZLES
from readon.play.games.turns import Conflict
from readon.play.results.walkthrough import small_enough
from readon.web.deps import services
from readon.web.downloads import attachment
from readon.web.identity import token_of
from readon.web.server.policy import SLOW
from readon.web.server.routing import page_router
from readon.web.views.editions import own_rules, rule_names
from readon.web.views.reading_list import reading_list_of
from readon.web.views.rendering import render
from readon.web.views.result import ResultPage, sealed_view_of
from readon.web.views.start_form import ranked_edition, same_again

router = page_router()
TITLES = {name: preset.title for name, preset in PRESETS.items()} | {
    name: puzzle.title for name, puzzle in PUZZLES.items()
}
TITLES[DAILY] = "Daily round"
_BROKEN = {
    "A1": "A paragraph pays more points than its story’s hint.",
    "A2": "A story has more paragraphs than the round has reads.",
    "A4": "A story has a paragraph that pays more points than the one before it.",
}


@router.get("/games/{game_id}/result")
def show_result(
    request: Request, game_id: str, page: int = 1, part: Literal["all", "first", "rest"] = "all"
) -> Response:
    """A page that runs scripts asks for the first screen, and for the rest when it is reached."""
    play, token = services(request), token_of(request)
    record = play.games.current(token, game_id).record()
    if record.game.awaits_answers:
        return RedirectResponse(f"/games/{record.game.code}/questions", 303)
    room = play.rooms.joining.place_of(record.game)
    if room and record.awaits_room:
        return RedirectResponse(f"/rooms/{room.code}", 303)
    try:
        result = play.results.result_of(record)
    except Conflict as unfinished:
        return RedirectResponse(f"/games/{unfinished.turn.id}", 303)
    shown: dict[str, object] = {"result": result, "game_id": result.game.id, "room": room}
    if result.sealed or part != "rest":
        shown["placing"] = play.boards.placing(record)
        shown["challenges"] = play.challenges.around_own(token, record.game)
        shown["reading_list"] = reading_list_of(result)
        shown["has_board"] = result.game.day and play.daily.is_offered(result.game.collection)
    if result.sealed:
        shown["questions_wait"] = play.daily_history.questions_wait(record)
        return render(request, "result/sealed.html", 200, report=sealed_view_of(result), **shown)
    shown["quiz"] = play.briefings.quiz_of(record) if record.game.is_briefing else None
    report, again = ResultPage(result), same_again(result.game)
    return render(
        request,
        "result/_rest.html" if part == "rest" else "result/page.html",
        200,
        **shown,
        report=report,
        whole=part == "all",
        rules=result.feed.rules,
        advice=result.feed.advice,
        page=min(max(page, 1), report.pages),
        fiction=result.game.preset is not None,
        puzzle=PUZZLES.get(result.game.preset or ""),
        can_step_through=small_enough(result.feed),
        again=again,
        ranked_again=ranked_edition(again),
        broken_assumptions=[_BROKEN[broken.name] for broken in result.report.broken_assumptions],
    )


@router.get("/games/{game_id}/stories/{number}")
def show_story(request: Request, game_id: str, number: int, page: int = 1) -> Response:
    """The rest of a story that is too long for the result page."""
    play = services(request)
    record = play.games.current(token_of(request), game_id).record()
    withheld = record.game.final_score is None or record.awaits_room
    if withheld or (result := play.results.result_of(record)).sealed:
        return RedirectResponse(f"/games/{record.game.code}/result", 303)
    if not 1 <= number <= len(result.feed.articles):
        raise NotFound("This round has no such story.")
    story = ResultPage(result).stories[number - 1]
    page = min(max(page, 1), story.paragraph_pages)
    return render(request, "result/long_story.html", story=story, page=page, game_id=result.game.id)


@router.post("/games/{game_id}/rivals/{name}")
@SLOW
def add_rival(request: Request, game_id: str, name: str) -> Response:
    result = services(request).results.add_rival(token_of(request), game_id, name)
    return RedirectResponse(f"/games/{result.game.id}/result#rivals", 303)


@router.get("/games/{game_id}/trace.json")
def download_json(request: Request, game_id: str) -> Response:
    trace = services(request).results.trace(token_of(request), game_id)
    return JSONResponse(trace.to_json(), headers=attachment(f"readon-{game_id}.json"))


@router.get("/games/{game_id}/trace.csv")
def download_csv(request: Request, game_id: str) -> Response:
    trace = services(request).results.trace(token_of(request), game_id)
    headers = attachment(f"readon-{game_id}.csv")
    return Response(trace.to_csv(), media_type="text/csv", headers=headers)


@router.get("/history")
def show_history(request: Request, page: int = 1) -> Response:
    play, token = services(request), token_of(request)
    if player := play.players.find(token):
        play.deadlines.enforce_for(player.id)
    history = play.results.history(token, page)
    closed = play.results.closed_by_server(history.games)
    mixes = {g.id: rule_names(g.rules) for g in history.games if own_rules(g.rules, g.preset)}
    return render(
        request, "history.html", history=history, titles=TITLES, mixes=mixes, closed=closed
    )

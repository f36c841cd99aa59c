"""The questions after a Briefing."""

from collections.abc import Mapping
from typing import Annotated

from fastapi import Depends, Request, Response
from fastapi.responses import RedirectResponse

from readon.play.briefing.briefings import Quiz
from readon.play.games.turns import Conflict
from readon.web.deps import services
from readon.web.forms import form_of
from readon.web.identity import token_of
from readon.web.server.routing import page_router
from readon.web.views.rendering import render

router = page_router()
_UNKNOWN = "unknown"


@router.get("/games/{game_id}/questions")
def show_questions(request: Request, game_id: str) -> Response:
    try:
        quiz = services(request).briefings.quiz(token_of(request), game_id)
    except Conflict as unfinished:
        return RedirectResponse(f"/games/{unfinished.turn.id}", 303)
    return _to_result(quiz) if quiz.answered else _ask(request, quiz, {}, [])


@router.post("/games/{game_id}/questions")
def answer_questions(
    request: Request, game_id: str, form: Annotated[dict[str, str], Depends(form_of)]
) -> Response:
    briefings, token = services(request).briefings, token_of(request)
    quiz = briefings.quiz(token, game_id)
    answers, missing = list[int | None](), []
    for number, question in enumerate(quiz.questions, start=1):
        choices = {_UNKNOWN: None} | {str(at): at for at in range(len(question.options))}
        if (sent := form.get(f"answer{number}", "")) in choices:
            answers.append(choices[sent])
        else:
            missing.append(number)
    if missing and not quiz.answered:
        return _ask(request, quiz, form, missing)
    return _to_result(briefings.answer(token, game_id, answers))


def _ask(request: Request, quiz: Quiz, typed: Mapping[str, str], missing: list[int]) -> Response:
    shown = {"quiz": quiz, "typed": typed, "missing": missing, "unknown": _UNKNOWN}
    return render(request, "briefing/questions.html", 422 if missing else 200, **shown)


def _to_result(quiz: Quiz) -> Response:
    return RedirectResponse(f"/games/{quiz.game_id}/result", 303)

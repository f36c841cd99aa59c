"""The one address that shows whatever step a participant is at, and withdrawal."""

from collections.abc import Mapping
from typing import Annotated

from fastapi import Depends, Request, Response

from readon.play.players.identity import STUDY_TOKEN_PREFIX
from readon.store.studies.kinds import ParticipantStatus
from readon.strategies.registry import STRATEGIES
from readon.studies.flow import BadAnswers, Refused
from readon.studies.flow.whereabouts import Whereabouts
from readon.web.deps import flow
from readon.web.forms import form_of
from readon.web.pages.game import leave_for
from readon.web.participants import visit
from readon.web.server.policy import (
    MAX_FEED_BODY_BYTES,
    Policy,
)
from readon.web.server.routing import page_router
from readon.web.views.rendering import render

router = page_router("/s/{slug}")
_RIVAL_LABELS = {name: entry.label for name, entry in STRATEGIES.items()} | {"coach": "The coach"}


@router.get("/step")
def show_step(request: Request) -> Response:
    place = visit.own_place(request)
    if game_id := place.step.game_id:
        return leave_for(request, f"{visit.home_of(request)}/games/{game_id}")
    return _render(request, place, {}, {})


@router.post("/step")
@Policy(max_body_bytes=MAX_FEED_BODY_BYTES)
def answer_step(request: Request, form: Annotated[dict[str, str], Depends(form_of)]) -> Response:
    """A doubled or stale form changes nothing, and leads to the present step."""
    place, token = visit.own_place(request), visit.token_of(request)
    position = place.person.step
    try:
        if place.person.status == ParticipantStatus.ABANDONED:
            flow(request).rejoin(token)  # The form that they had open still counts.
        if form.get("step") == str(position) and place.stop.kind == "round":
            flow(request).start_round(token, position)
        elif form.get("step") == str(position):
            flow(request).advance(token, position, form)
    except BadAnswers as bad:
        return _render(request, place, form, bad.problems)
    except Refused as refused:
        return visit.turn_away(request, refused, place.design.contact)
    return visit.to_step(request)


@router.get("/withdraw")
def ask_about_withdrawal(request: Request) -> Response:
    place = visit.own_place(request)
    if place.person.status == ParticipantStatus.WITHDRAWN:
        return visit.to_step(request)
    message = (
        "Your moves and answers will be left out of the study’s data, and you will not be able to "
        "take part again. You need not give a reason."
    )
    if place.has_earned_pay:
        message += " You have done all the work, so you keep any payment, bonus or credit."
    elif place.design.payment.bonus:
        message += " You have not reached the end, so you will get no bonus."
    back = f"{visit.home_of(request)}/step"
    return visit.notice(
        request, "withdraw", "Withdraw from the study?", message, button="Withdraw", back=back
    )


@router.post("/withdraw")
def withdraw(request: Request) -> Response:
    visit.own_place(request)
    flow(request).withdraw(visit.token_of(request))
    return visit.to_step(request)


def _render(
    request: Request, place: Whereabouts, typed: Mapping[str, str], problems: Mapping[str, str]
) -> Response:
    home, person = visit.home_of(request), place.person
    key = visit.token_of(request).removeprefix(STUDY_TOKEN_PREFIX)
    return render(
        request,
        "study/step.html" if person.status == ParticipantStatus.ACTIVE else "study/ending.html",
        422 if problems else 200,
        step=place.step,
        round=place.stop.round,
        attempt=place.stop.attempt,
        design=place.design,
        person=person,
        typed=typed,
        problems=problems,
        labels=_RIVAL_LABELS,
        resume_link=f"{str(request.base_url).rstrip('/')}{home}/resume/{key}",
        way_out=None if person.status == ParticipantStatus.WITHDRAWN else f"{home}/withdraw",
    )

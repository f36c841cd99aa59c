"""The one address that shows whatever step a participant is at, and withdrawal."""

from collections.abc import Mapping
from typing import Annotated

from fastapi import Depends, Request, Response

from readon.language import _
from readon.store.studies.kinds import ParticipantKind, ParticipantStatus
from readon.strategies.registry import STRATEGIES
from readon.studies.flow import BadAnswers, Refused
from readon.studies.flow.whereabouts import Whereabouts
from readon.studies.links import lab_query
from readon.web.deps import flow
from readon.web.forms import form_of
from readon.web.pages.game import leave_for
from readon.web.participants import visit
from readon.web.participants.notices import notice, turn_away
from readon.web.participants.outside import survey_page
from readon.web.server.policy import (
    MAX_FEED_BODY_BYTES,
    Policy,
)
from readon.web.views.rendering import render

router = visit.participant_router()
_RIVAL_LABELS = {name: entry.label for name, entry in STRATEGIES.items()}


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
    place, token = visit.own_place(request, form), visit.token_of(request)
    position = place.person.step
    try:
        if place.person.status.may_rejoin:
            flow(request).rejoin(token)  # The form that they had open still counts.
        if form.get("step") == str(position) and place.stop.kind == "round":
            flow(request).start_round(token, position)
        elif form.get("step") == str(position):
            flow(request).advance(token, position, form)
    except BadAnswers as bad:
        return _render(request, place, form, bad.problems)
    except Refused as refused:
        if place.has_earned_pay:
            return _render(request, place, {}, {}, place_is_gone=True)
        person = place.person
        return turn_away(request, refused, place.design, person.platform, person.external_id)
    return visit.to_step(request, place)


@router.get("/withdraw")
def ask_about_withdrawal(request: Request) -> Response:
    place = visit.own_place(request)
    if place.person.status == ParticipantStatus.WITHDRAWN:
        return visit.to_step(request, place)
    message = _(
        "Your moves and answers will be left out of the study’s data, and you will not be able to "
        "take part again. You need not give a reason."
    )
    if place.has_earned_pay:
        message += " " + _("You have done all the work, so you keep any payment, bonus or credit.")
    elif place.design.payment.bonus and not place.failed_screener:
        message += " " + _("You have not reached the end, so you will get no bonus.")
    back = visit.address_of(request, place)
    return notice(
        request,
        "withdraw",
        _("Withdraw from the study?"),
        message,
        button=_("Withdraw"),
        back=back,
        person=place.person,
    )


@router.post("/withdraw")
def withdraw(request: Request, form: Annotated[dict[str, str], Depends(form_of)]) -> Response:
    place = visit.own_place(request, form)
    flow(request).withdraw(visit.token_of(request))
    return visit.to_step(request, place)


def _render(
    request: Request,
    place: Whereabouts,
    typed: Mapping[str, str],
    problems: Mapping[str, str],
    place_is_gone: bool = False,
) -> Response:
    if place.stop.survey and place.person.status == ParticipantStatus.ACTIVE:
        return survey_page(request, place, place.stop.survey)
    person, links = place.person, visit.own_links(request, place)
    if person.status == ParticipantStatus.WITHDRAWN:
        del links["way_out"]
    return render(
        request,
        "study/step.html" if person.status == ParticipantStatus.ACTIVE else "study/ending.html",
        422 if problems else 200,
        step=place.step,
        round=place.stop.round,
        attempt=place.stop.attempt,
        design=place.design,
        person=person,
        has_earned_pay=place.has_earned_pay,
        place_is_gone=place_is_gone,
        typed=typed,
        problems=problems,
        labels=_RIVAL_LABELS,
        action=visit.address_of(request, place),
        next_address=_next_address(request, place),
        **links,
    )


def _next_address(request: Request, place: Whereabouts) -> str | None:
    """For "Next participant": it leads to the link that this lab participant came by."""
    info, kind = place.info, place.person.kind
    if place.person.platform != "lab" or not kind.is_recruited:
        return None
    if kind == ParticipantKind.PILOT:
        return f"{visit.home_of(request)}/next?pilot={info.study.pilot_key}&{visit.NEXT}=1"
    is_open = info.design.platforms.lab_is_open
    return f"{visit.home_of(request)}/next?{lab_query(info)}&{visit.NEXT}=1" if is_open else None

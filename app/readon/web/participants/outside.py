"""The way to an outside survey, and back.

Both are GETs. The content security policy keeps a form's redirects on this site, and a survey sends
people back by a plain address, with which the browser sends our cookie.
"""

from contextlib import suppress

from fastapi import Request, Response
from fastapi.responses import RedirectResponse

from readon.store.studies.kinds import ParticipantStatus
from readon.studies.design.surveys import Survey
from readon.studies.flow import Refused, outside
from readon.studies.flow.whereabouts import Whereabouts
from readon.studies.links import return_address
from readon.web.deps import flow, services
from readon.web.participants import visit
from readon.web.views.rendering import render

router = visit.participant_router()


@router.get("/survey/{survey_id}")
def leave_for_survey(request: Request, survey_id: str) -> Response:
    place, token = visit.own_place(request), visit.token_of(request)
    if "prefetch" in request.headers.get("sec-purpose", ""):
        return Response(status_code=409)  # So that the browser asks again when they do go.
    if place.person.status.may_rejoin and outside.survey_due(place, survey_id):
        with suppress(Refused):
            flow(request).rejoin(token)
        place = visit.own_place(request)
    survey, used = outside.survey_due(place, survey_id), services(request)
    if (
        survey
        and place.person.status == ParticipantStatus.ACTIVE
        and outside.depart(used.database, place, survey, used.clock())
    ):
        address = _survey_address(request, place, survey)
        return RedirectResponse(address, 303, {"Cache-Control": "no-store"})
    return visit.to_step(request, place)


@router.get("/return/{survey_id}")
def return_from_survey(request: Request, survey_id: str) -> Response:
    """A second return, or one without a departure, changes nothing and leads to the step."""
    database, now_ms = services(request).database, services(request).clock()
    places, code = visit.held_places(request), request.query_params.get(visit.WHOSE)
    away = {
        token: since_ms
        for token, place in places.items()
        if code in (None, "", place.person.code)
        and (since_ms := outside.away_since_ms(database, place, survey_id)) is not None
    }
    if not away:
        return visit.to_step(request)
    token = next(iter(away))
    place = visit.own_place(request, {visit.WHOSE: places[token].person.code})
    if len(away) > 1:
        return _ask_whose(request, survey_id, [(places[t], now_ms - ms) for t, ms in away.items()])
    if outside.come_back(database, place, survey_id, now_ms):
        with suppress(Refused):  # Their step then says what has become of their place.
            flow(request).rejoin(token)
    return visit.to_step(request, place)


def survey_page(request: Request, place: Whereabouts, survey: Survey) -> Response:
    since_ms = outside.away_since_ms(services(request).database, place, survey.id)
    return render(
        request,
        "study/survey.html",
        200,
        survey=survey,
        step=place.step,
        design=place.design,
        person=place.person,
        has_left=since_ms is not None,
        way_there=visit.address_of(request, place, f"survey/{survey.id}"),
        survey_address=_survey_address(request, place, survey),
        action=visit.address_of(request, place),
        **visit.own_links(request, place),
    )


def _survey_address(request: Request, place: Whereabouts, survey: Survey) -> str:
    person = place.person
    fixed = return_address(str(request.base_url).rstrip("/"), person.slug, survey)
    return survey.address_for(person.code, person.group_key, f"{fixed}?{visit.WHOSE}={person.code}")


def _ask_whose(request: Request, survey_id: str, away: list[tuple[Whereabouts, int]]) -> Response:
    """The fixed return address names nobody, and this browser has sent several people there."""
    people = [
        {
            "code": place.person.code,
            "minutes": max(away_ms // 60_000, 0),
            "address": visit.address_of(request, place, f"return/{survey_id}"),
        }
        for place, away_ms in away
    ]
    return render(request, "study/whose_return.html", design=away[0][0].design, people=people)

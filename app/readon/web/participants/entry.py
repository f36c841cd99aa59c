"""The ways in: consent, the resume link and "Next participant". A GET starts nothing."""

import re
from typing import Annotated

from fastapi import Depends, Request, Response

from readon.errors import InputError, NotFound
from readon.language import _, switch_to
from readon.play.codes import new_code
from readon.play.players.identity import STUDY_TOKEN_PREFIX
from readon.studies.flow import Arrival, Refused
from readon.studies.flow.arrival import arrival_of
from readon.studies.flow.enrolment import identity_hash
from readon.studies.registry import StudyInfo
from readon.web.deps import flow
from readon.web.forms import form_of
from readon.web.pages.game import leave_for
from readon.web.participants import visit
from readon.web.participants.notices import notice, turn_away
from readon.web.server.policy import Policy
from readon.web.views.rendering import render

router = visit.participant_router()


@router.get("")
def show_consent(request: Request) -> Response:
    return _consent_page(request, visit.current_study(request))


# The form has a key of its own. A kept answer could give the last person's cookie to the next.
@router.post("/consent")
@Policy(keeps_answer=False)
def answer_consent(
    request: Request, slug: str, form: Annotated[dict[str, str], Depends(form_of)]
) -> Response:
    info, entry = visit.current_study(request), None
    key, version = form.get("key", ""), form.get("version", "")
    token, named = STUDY_TOKEN_PREFIX + key, visit.WHOSE in form
    try:
        entry = arrival_of(info, request.query_params.multi_items())
        if own := _held_token(request, info, entry):
            return visit.enter(request, own, named=named)
        if form.get("agree") == "no":
            return _declined(request, info, entry)
        if form.get("agree") != "yes" or not re.fullmatch(
            "[0-9a-f]{32} [0-9]{1,18}", f"{key} {version}"
        ):
            raise InputError(_("This is not the consent form. Please open the study’s link again."))
        if _is_spent(request, info, entry, token):
            return _consent_page(request, info, 409)
        if token not in visit.held_tokens(request) and (asked := _ask_who(request, entry, 409)):
            return asked
        return visit.enter(
            request, flow(request).enrol(slug, entry, key, int(version)), named=named
        )
    except Refused as refused:
        if refused.reason == "changed":
            return _consent_page(request, visit.current_study(request), 409, changed=True)
        return _refuse(request, info, refused, entry)


@router.post("/next")
def make_way(request: Request, form: Annotated[dict[str, str], Depends(form_of)]) -> Response:
    response = leave_for(request, _entry_link(request))
    visit.forget(request, response, form.get(visit.WHOSE, ""))
    return response


@router.get("/resume/{key}")
def offer_to_resume(request: Request, key: str) -> Response:
    place = visit.find_place(request, _resumed_token(request, key))
    message = _("You will go on from where you stopped.")
    return notice(
        request,
        "resume",
        _("Welcome back"),
        message,
        button=_("Carry on here"),
        person=place and place.person,
    )


@router.post("/resume/{key}")
def resume(
    request: Request, key: str, form: Annotated[dict[str, str], Depends(form_of)]
) -> Response:
    return visit.enter(request, _resumed_token(request, key), named=visit.WHOSE in form)


def _resumed_token(request: Request, key: str) -> str:
    token = STUDY_TOKEN_PREFIX + key
    place = visit.find_place(request, token)
    if place is None:
        raise NotFound(
            _(
                "This resume link opens nothing. Check that you have all of it. If you have, "
                "the record that it led to has been erased."
            )
        )
    switch_to(place.design.words)
    return token


def _consent_page(
    request: Request, info: StudyInfo, status: int = 200, changed: bool = False
) -> Response:
    entry = None
    try:
        entry = arrival_of(info, request.query_params.multi_items())
        if own := _held_token(request, info, entry):
            return visit.enter(request, own)
        if asked := _ask_who(request, entry, status):
            return asked
        flow(request).check_welcome(info, entry)
    except Refused as refused:
        return _refuse(request, info, refused, entry)
    return render(
        request,
        "study/consent.html",
        status,
        design=info.design,
        entry=entry,
        changed=changed,
        action=f"{visit.home_of(request)}/consent?{request.url.query}",
        key=new_code(),
        version=info.version.id,
    )


def _entry_link(request: Request) -> str:
    return f"{visit.home_of(request)}?{request.url.query}".removesuffix("?")


def _held_token(request: Request, info: StudyInfo, entry: Arrival) -> str | None:
    """Only an id shows that a link is that of someone whom this browser holds."""
    identity = identity_hash(info, entry)
    for token, place in visit.held_places(request).items() if identity else ():
        if (place.person.kind, place.person.identity_hash) == (entry.kind, identity):
            return token
    return None


def _is_spent(request: Request, info: StudyInfo, entry: Arrival, token: str) -> bool:
    """Whether this consent form was another person's, and not just sent twice."""
    place = flow(request).find(token)
    if place is None:
        return False
    mine = info.study.slug, entry.kind, identity_hash(info, entry)
    person = place.person
    return (person.slug, person.kind, person.identity_hash) != mine or not place.is_at(0)


def _ask_who(request: Request, entry: Arrival, status: int) -> Response | None:
    """A link without an id cannot tell the last person at this browser from the next."""
    if entry.external_id or not entry.kind.leaves_data:
        return None
    place = visit.find_place(request, request.cookies.get(visit.COOKIE, ""))
    if place is None or place.person.kind != entry.kind:
        return None
    if visit.NEXT in request.query_params and place.person.identity_hash:
        return None  # They have said that they are new, and the other has a link of their own.
    return render(
        request,
        "study/who.html",
        status,
        design=place.design,
        person=place.person,
        carry_on=place.person.status.may_carry_on and visit.address_of(request, place),
        next_address=f"{visit.home_of(request)}/next?{request.url.query}",
    )


def _refuse(request: Request, info: StudyInfo, refused: Refused, entry: Arrival | None) -> Response:
    if refused.cause != "no_id" or visit.NEXT not in request.query_params:
        flow(request).count_refusal(info, refused)
    source, more = entry.platform if entry else refused.platform, dict[str, object]()
    if refused.reason in ("draft", "paused", "full"):
        more["again"] = _entry_link(request)
    elif source == "lab" and refused.cause in ("no_id", "bad_id"):
        name = info.design.platforms.lab.id_parameter
        rest = [each for each in request.query_params.items() if each[0].lower() != name.lower()]
        kept = dict(rest) | {"platform": "lab"}
        more["ask_id"] = {"action": visit.home_of(request), "name": name, "kept": kept}
        more["hide_message"] = refused.cause == "no_id"  # Nothing is wrong with such a link.
    elif refused.cause == "no_id":
        place = visit.find_place(request, request.cookies.get(visit.COOKIE, ""))
        if place and place.person.status.may_carry_on:
            more["back"] = visit.address_of(request, place)
    external_id = entry.external_id if entry else None
    return turn_away(request, refused, info.design, source, external_id, **more)


def _declined(request: Request, info: StudyInfo, entry: Arrival) -> Response:
    platform = info.design.platforms.get(entry.platform)
    ending = platform and {
        "code": platform.code("refused"),
        "url": platform.redirect("refused", entry.external_id or ""),
    }
    message = _("You have chosen not to take part. Nothing about you has been stored.")
    return notice(
        request, "refused", _("Thank you"), message, ending=ending, platform=entry.platform
    )

"""The ways in: consent, and the resume link. A GET starts nothing."""

import re
from typing import Annotated

from fastapi import Depends, Request, Response

from readon.errors import InputError, NotFound
from readon.play.codes import new_code
from readon.play.players.identity import STUDY_TOKEN_PREFIX
from readon.store.studies.kinds import ParticipantKind, ParticipantStatus
from readon.studies.flow import Arrival, Refused
from readon.studies.flow.arrival import arrival_of
from readon.studies.flow.enrolment import identity_hash
from readon.studies.registry import StudyInfo
from readon.web.deps import flow, studies
from readon.web.forms import form_of
from readon.web.participants import visit
from readon.web.server.routing import page_router
from readon.web.views.rendering import render

router = page_router("/s/{slug}")


@router.get("")
def show_consent(request: Request, slug: str) -> Response:
    return _consent_page(request, studies(request).get(slug))


@router.post("/consent")
def answer_consent(
    request: Request, slug: str, form: Annotated[dict[str, str], Depends(form_of)]
) -> Response:
    info = studies(request).get(slug)
    try:
        entry = arrival_of(info, request.query_params)
        if _is_back(request, info, entry):
            return visit.to_step(request)
        if form.get("agree") == "no":
            return _declined(request, info, entry)
        key, version = form.get("key", ""), form.get("version", "")
        if form.get("agree") != "yes" or not re.fullmatch(
            "[0-9a-f]{32} [0-9]{1,18}", f"{key} {version}"
        ):
            raise InputError("This is not the consent form. Please open the study’s link again.")
        return visit.enter(request, flow(request).enrol(slug, entry, key, int(version)))
    except Refused as refused:
        if refused.reason == "changed":
            return _consent_page(request, studies(request).get(slug), changed=True)
        return visit.turn_away(request, refused, info.design.contact)


@router.get("/resume/{key}")
def offer_to_resume(request: Request, key: str) -> Response:
    _resumed_token(request, key)
    message = "You will go on from where you stopped."
    return visit.notice(request, "resume", "Welcome back", message, button="Carry on here")


@router.post("/resume/{key}")
def resume(request: Request, key: str) -> Response:
    return visit.enter(request, _resumed_token(request, key))


def _resumed_token(request: Request, key: str) -> str:
    token = STUDY_TOKEN_PREFIX + key
    if visit.find_place(request, token) is None:
        raise NotFound("This resume link opens nothing. Check that you have all of it.")
    return token


def _consent_page(request: Request, info: StudyInfo, changed: bool = False) -> Response:
    try:
        entry = arrival_of(info, request.query_params)
        if _is_back(request, info, entry):
            return visit.to_step(request)
        flow(request).check_welcome(info, entry)
    except Refused as refused:
        return visit.turn_away(request, refused, info.design.contact)
    return render(
        request,
        "study/consent.html",
        409 if changed else 200,
        design=info.design,
        entry=entry,
        changed=changed,
        action=f"{visit.home_of(request)}/consent?{request.url.query}",
        key=new_code(),
        version=info.version.id,
    )


def _is_back(request: Request, info: StudyInfo, entry: Arrival) -> bool:
    """A link with another person's id is theirs: the computers of a lab are shared."""
    place = visit.find_place(request, visit.token_of(request))
    if place is None or place.person.kind != entry.kind or entry.kind == ParticipantKind.PREVIEW:
        return False
    if identity := identity_hash(info, entry):
        return identity == place.person.identity_hash
    return entry.kind == ParticipantKind.REAL or place.person.status == ParticipantStatus.ACTIVE


def _declined(request: Request, info: StudyInfo, entry: Arrival) -> Response:
    platform = info.design.platforms.get(entry.platform)
    ending = platform and {
        "code": platform.code("refused"),
        "url": platform.redirect("refused", entry.external_id or ""),
    }
    message = "You have chosen not to take part. Nothing about you has been stored."
    return visit.notice(
        request, "refused", "Thank you", message, ending=ending, platform=entry.platform
    )

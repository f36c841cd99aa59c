"""A study's participants: the list, one's rounds and answers, erasing and purging."""

from typing import Annotated

from fastapi import Form, Request, Response

from readon.store.studies.monitor import answers_of, lab_ids_of, list_participants, rounds_of
from readon.studies.erasure import (
    NOT_SCRUBBED,
    Erased,
    erase_participant,
    plan_purge,
    purge_platform_ids,
    waves_of_participant,
)
from readon.studies.monitor import earnings_of, find_participant, funnels, replay_round, searchable
from readon.studies.registry import StudyInfo
from readon.web.deps import services, studies
from readon.web.researcher.access import private_router, researcher
from readon.web.researcher.pages import Page, study_page
from readon.web.views.wording import counted

router = private_router("/studies/{slug}")
PAGE_SIZE = 100


@router.get("/participants")
def show_participants(request: Request, slug: str, page: Page = 1) -> Response:
    return _list_page(request, slug, page, "")


@router.post("/participants")
def search(request: Request, slug: str, name: Annotated[str, Form()] = "") -> Response:
    """A POST, to keep platform ids out of addresses and so out of logs."""
    return _list_page(request, slug, 1, searchable(name))


@router.get("/participants/{code}")
def show_participant(request: Request, slug: str, code: str) -> Response:
    database = services(request).database
    person = find_participant(database, studies(request).get(slug), code, services(request).clock())
    info = studies(request).get(slug, person.version_id)
    rounds, answers = rounds_of(database, person.id), answers_of(database, person.id)
    earned = earnings_of(database, studies(request), slug, [person])[person.code]
    return study_page(
        request, "participant", info, person=person, rounds=rounds, answers=answers, earned=earned
    )


@router.get("/participants/{code}/rounds/{index}")
def show_round(request: Request, slug: str, code: str, index: int) -> Response:
    database, info = services(request).database, studies(request).get(slug)
    person = find_participant(database, info, code)
    replay = replay_round(database, person, index)
    played_on = studies(request).get(slug, person.version_id)
    return study_page(request, "replay", played_on, person=person, replay=replay)


@router.get("/participants/{code}/erase")
def confirm_erase(request: Request, slug: str, code: str) -> Response:
    info = studies(request).get(slug)
    person = find_participant(services(request).database, info, code)
    waves = waves_of_participant(services(request).database, person)
    own = studies(request).slugs()
    named = [wave for wave in waves if wave in own]
    return study_page(request, "erase", info, person=person, waves=named, unshared=named != waves)


@router.post("/participants/{code}/erase")
def erase(request: Request, slug: str, code: str) -> Response:
    database, info = services(request).database, studies(request).get(slug)
    person = find_participant(database, info, code)
    erased = erase_participant(database, person, researcher(request).id, services(request).clock)
    return _erased_page(request, info, erased, "participant")


@router.get("/purge")
def confirm_purge(request: Request, slug: str) -> Response:
    return _purge_page(request, studies(request).get(slug))


@router.post("/purge")
def purge(request: Request, slug: str, confirm: Annotated[str, Form()] = "") -> Response:
    info = studies(request).get(slug)
    if confirm.strip().lower() != slug.lower():
        return _purge_page(request, info, 422, f"Nothing was deleted. Type {slug} to confirm.")
    site = services(request)
    erased = purge_platform_ids(site.database, info.study, researcher(request).id, site.clock)
    return _erased_page(request, info, erased, "platform id")


def _list_page(request: Request, slug: str, page: int, name: str) -> Response:
    info, offset = studies(request).get(slug), (page - 1) * PAGE_SIZE
    database = services(request).database
    people = list_participants(
        database, info.study.id, name or None, offset, PAGE_SIZE + 1, services(request).clock()
    )
    return study_page(
        request,
        "participants",
        info,
        people=people[:PAGE_SIZE],
        earnings=earnings_of(database, studies(request), slug, people),
        lab_ids=lab_ids_of(database, people),
        has_more=len(people) > PAGE_SIZE,
        page=page,
        name=name,
    )


def _purge_page(
    request: Request, info: StudyInfo, status: int = 200, refusal: str = ""
) -> Response:
    database = services(request).database
    samples = funnels(services(request), studies(request), info)
    active = sum(each.total.active for each in samples if each.kind.is_recruited)
    plan = plan_purge(database, info.study, researcher(request).id)
    return study_page(request, "purge", info, status, plan=plan, active=active, refusal=refusal)


def _erased_page(request: Request, info: StudyInfo, erased: Erased, what: str) -> Response:
    warning = "" if erased.scrubbed else NOT_SCRUBBED
    return study_page(request, "erased", info, what=counted(erased.count, what), warning=warning)

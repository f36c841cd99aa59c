"""Sharing a study or a collection, and a study's log."""

from typing import Annotated

from fastapi import Form, HTTPException, Request, Response
from pydantic import BaseModel

from readon.store.ownership import Owned
from readon.store.studies.events import events_of
from readon.studies.researchers.log import what_happened
from readon.studies.researchers.sharing import NotTheOwner, SharingChange, change_sharing
from readon.web.deps import services, studies
from readon.web.researcher.access import private_router, researcher, see
from readon.web.researcher.collection_pages import collection_address
from readon.web.researcher.pages import Page, study_page, study_path

router = private_router()
PAGE_SIZE = 100


class SharingForm(BaseModel):
    colleague_id: int
    sharing: SharingChange = "share"


@router.post("/studies/{slug}/sharing")
def share_study(request: Request, slug: str, form: Annotated[SharingForm, Form()]) -> Response:
    slug = studies(request).get(slug).study.slug
    _change(request, Owned.STUDY, slug, form)
    return see(f"{study_path(slug)}#sharing")


@router.post("/collections/sharing")
def share_collection(request: Request, name: str, form: Annotated[SharingForm, Form()]) -> Response:
    name = services(request).collections.open_name(name)
    _change(request, Owned.COLLECTION, name, form)
    return see(collection_address("view", name) + "#sharing")


@router.get("/studies/{slug}/log")
def show_log(request: Request, slug: str, page: Page = 1) -> Response:
    info, offset = studies(request).get(slug), (page - 1) * PAGE_SIZE
    events = events_of(services(request).database, info.study.id, offset, PAGE_SIZE + 1)
    return study_page(
        request,
        "log",
        info,
        events=events[:PAGE_SIZE],
        has_more=len(events) > PAGE_SIZE,
        page=page,
        what_happened=what_happened,
    )


def _change(request: Request, kind: Owned, name: str, form: SharingForm) -> None:
    try:
        change_sharing(
            services(request).database,
            kind,
            name,
            form.sharing,
            colleague_id=form.colleague_id,
            by_id=researcher(request).id,
            now_ms=services(request).clock(),
        )
    except NotTheOwner:
        raise HTTPException(403, f"Only its owner can change who has this {kind}.") from None

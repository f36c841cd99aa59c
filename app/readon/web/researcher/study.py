"""The list of studies, and one study: its status, funnel, links, downloads and versions."""

from typing import Annotated

from fastapi import Form, Request, Response

from readon.store.ownership import Owned
from readon.store.studies.agent_keys import key_holders
from readon.studies.design.platform_rules import open_lab_warnings
from readon.studies.export import bonus_lists
from readon.studies.links import study_links
from readon.studies.monitor import funnels, overview, refused_links
from readon.studies.researchers.sharing import sharing_of
from readon.web.deps import services, studies
from readon.web.researcher.access import private_router, researcher, see
from readon.web.researcher.pages import study_page, study_path
from readon.web.views.rendering import render, wants_fragment

router = private_router()
_THIS_MACHINE = ("127.0.0.1", "localhost", "::1")


@router.get("")
def show_studies(request: Request) -> Response:
    rows = overview(services(request), studies(request))
    return render(request, "research/studies.html", rows=rows)


@router.get("/studies/{slug}")
def show_study(request: Request, slug: str) -> Response:
    info = studies(request).get(slug)
    owed = {} if wants_fragment(request) else _bonuses(request, info.study.slug)
    return study_page(
        request,
        "_live" if wants_fragment(request) else "study",
        info,
        funnels=funnels(services(request), studies(request), info),
        refusals=refused_links(services(request).database, info),
        links=study_links(info, str(request.base_url).rstrip("/")),
        link_warnings=[
            *open_lab_warnings(info.design.platforms),
            *studies(request).wave_warnings_for(info.design),
        ],
        is_local=request.url.hostname in _THIS_MACHINE,
        versions=studies(request).versions(info),
        sharing=sharing_of(services(request).database, Owned.STUDY, info.study.slug),
        key_holders=key_holders(services(request).database, info.study.id),
        me=researcher(request),
        **owed,
    )


def _bonuses(request: Request, slug: str) -> dict[str, object]:
    database = services(request).database
    return {
        "bonuses": bonus_lists(database, slug),
        "pilot_bonuses": bonus_lists(database, slug, pilots=True),
    }


@router.post("/studies/{slug}/status")
def set_status(request: Request, slug: str, status: Annotated[str, Form()] = "") -> Response:
    return see(study_path(studies(request).set_status(slug, status).study.slug))

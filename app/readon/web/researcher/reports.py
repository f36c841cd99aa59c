"""A study's reports: making one, reading it, each participant's scores, and its files."""

from importlib.resources import files
from typing import Literal, NamedTuple

from fastapi import Request, Response
from markupsafe import Markup

from readon.errors import NotFound
from readon.store.studies.events import StudyAction
from readon.store.studies.reports import report_archive
from readon.studies.design.outcomes import OUTCOMES
from readon.studies.registry import StudyInfo
from readon.studies.researchers.reports import (
    ReportState,
    report_states,
    start_report,
    table_in,
    text_in,
)
from readon.web.deps import services, studies
from readon.web.researcher.access import private_router, researcher, see
from readon.web.researcher.downloads import VersionId, saved_as
from readon.web.researcher.pages import Page, study_page, study_path
from readon.web.researcher.participants import PAGE_SIZE
from readon.web.views.rendering import wants_fragment

router = private_router("/studies/{slug}/reports")
_ReportedKind = Literal["real", "pilot", "simulated"]


class _Chosen(NamedTuple):
    info: StudyInfo  # At the sample's version.
    state: ReportState

    @property
    def detail(self) -> str:
        return f"{self.state.key.kind} data of version {self.info.version.number}"


@router.get("")
def show_reports(request: Request, slug: str) -> Response:
    info = studies(request).get(slug)
    states = report_states(services(request), info.study.id)
    samples = [(each, studies(request).get(slug, each.key.version_id).version) for each in states]
    name = "_reports" if wants_fragment(request) else "reports"
    return study_page(request, name, info, samples=samples)


@router.get("/style.css")
def show_report_style(slug: str) -> Response:
    """The file has it inline, which the site's content security policy forbids."""
    style = files("readon.studies.analysis").joinpath("templates/report.css").read_bytes()
    return Response(style, media_type="text/css")


@router.post("/{version_id}/{kind}")
def make_report(
    request: Request, slug: str, version_id: VersionId, kind: _ReportedKind
) -> Response:
    chosen = _chosen(request, slug, version_id, kind)
    slug, state = chosen.info.study.slug, chosen.state
    if state.row.data_ms is None or state.outdated or state.row.failure or state.interrupted:
        start_report(services(request), slug, state.key, researcher(request).id, chosen.detail)
    return see(f"{study_path(slug)}/reports")


@router.get("/{version_id}/{kind}")
def show_report(
    request: Request, slug: str, version_id: VersionId, kind: _ReportedKind
) -> Response:
    chosen = _chosen(request, slug, version_id, kind)
    if not (archive := _taken(request, chosen, StudyAction.READ_REPORT)):
        return show_reports(request, slug)
    # Our own page, in which every text was escaped when it was made.
    body = text_in(archive, "report.html").partition("<body>")[2].rpartition("</body>")[0]
    return study_page(request, "report", chosen.info, state=chosen.state, body=Markup(body))


@router.get("/{version_id}/{kind}/scores")
def show_scores(
    request: Request,
    slug: str,
    version_id: VersionId,
    kind: _ReportedKind,
    page: Page = 1,
) -> Response:
    chosen = _chosen(request, slug, version_id, kind)
    if not (archive := _taken(request, chosen, StudyAction.READ_SCORES)):
        return show_reports(request, slug)
    rows, fits = table_in(archive, "results/cells.csv"), table_in(archive, "results/fits.csv")
    codes = list(dict.fromkeys(row["participant"] for row in rows))
    shown = set(codes[(page - 1) * PAGE_SIZE : page * PAGE_SIZE])
    return study_page(
        request,
        "scores",
        chosen.info,
        state=chosen.state,
        rows=[row for row in rows if row["participant"] in shown],
        outcomes=[each for name, each in OUTCOMES.items() if any(row.get(name) for row in rows)],
        answers=[column for row in rows[:1] for column in row if column.startswith("answer_")],
        models={fit["participant"]: fit["model"] for fit in fits if fit["best"] == "TRUE"},
        page=page,
        has_more=len(codes) > page * PAGE_SIZE,
    )


@router.get("/{version_id}/{kind}/files")
def download_report(
    request: Request, slug: str, version_id: VersionId, kind: _ReportedKind
) -> Response:
    chosen = _chosen(request, slug, version_id, kind)
    if not (archive := _taken(request, chosen, StudyAction.TOOK_REPORT)):
        return show_reports(request, slug)
    name = f"{chosen.info.study.slug}-v{chosen.info.version.number}-{kind}-report.zip"
    return Response(archive, 200, saved_as(name), "application/zip")


def _chosen(request: Request, slug: str, version_id: int, kind: str) -> _Chosen:
    info = studies(request).get(slug, version_id)
    for state in report_states(services(request), info.study.id):
        if (state.key.version_id, state.key.kind) == (version_id, kind):
            return _Chosen(info, state)
    raise NotFound(f"This version of the study has no {kind} participants.")


def _taken(request: Request, chosen: _Chosen, action: StudyAction) -> bytes | None:
    if chosen.state.row.data_ms is None:
        return None
    studies(request).record(chosen.info.study, action, chosen.detail)
    return report_archive(services(request).database, chosen.state.key)

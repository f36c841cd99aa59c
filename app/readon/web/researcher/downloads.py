"""A study's data set, key file, bonus lists and study files."""

from collections.abc import Generator
from contextlib import closing
from itertools import chain
from typing import Annotated, Literal

from fastapi import Path, Query, Request, Response
from fastapi.responses import StreamingResponse
from starlette.types import Receive, Scope, Send

from readon.errors import NotFound
from readon.play.worker import streamed_from_worker
from readon.store.studies.events import StudyAction
from readon.studies.export import bonus_lists, key_file
from readon.studies.export.dataset import Options
from readon.studies.export.delivery import export_zip_at
from readon.studies.researchers.log import data_detail
from readon.web.deps import services, studies
from readon.web.researcher.access import private_router, see
from readon.web.researcher.pages import study_path

router = private_router("/studies/{slug}")
VersionId = Annotated[int, Path(ge=1, lt=2**31)]


@router.get("/data/{variant}")
def download_data(
    request: Request,
    slug: str,
    variant: Literal["excel", "plain", "public"],
    simulated: bool = False,
) -> Response:
    options = Options(simulated, public=variant == "public", excel=variant == "excel")
    study = studies(request).get(slug).study
    studies(request).record(study, StudyAction.TOOK_DATA, data_detail(variant, simulated))
    location, now_ms = services(request).settings.db, services(request).clock()
    pieces = streamed_from_worker(export_zip_at, location, study.slug, options, now_ms)
    name = f"{slug}-{variant}{'-with-simulated' if simulated else ''}.zip"
    return _ZipResponse(pieces, name)


@router.get("/key")
def download_key(request: Request, slug: str, excel: bool = False) -> Response:
    study, now_ms = studies(request).get(slug).study, services(request).clock()
    studies(request).record(study, StudyAction.TOOK_KEY)
    table = key_file(services(request).database, study.slug, excel=excel, now_ms=now_ms)
    name = f"{slug}-key{'-excel' if excel else ''}.csv"
    return Response(table, 200, saved_as(name), "text/csv")


@router.get("/bonuses")
def download_bonuses(
    request: Request,
    slug: str,
    pilots: bool = False,
    name: Annotated[str, Query(alias="list")] = "",
) -> Response:
    """The list of that name, or else the first, with a Link header that leads to the next."""
    study = studies(request).get(slug).study
    slug = study.slug
    lists = bonus_lists(services(request).database, slug, pilots=pilots)
    names = [each.name for each in lists]
    if name and name not in names:
        raise NotFound("There is no such bonus list. The study’s page has the present ones.")
    if not name and len(lists) > 1 and "text/html" in request.headers.get("accept", ""):
        return see(f"{study_path(slug)}#bonuses")  # Their page is from when there was one list.
    studies(request).record(study, StudyAction.TOOK_BONUSES, "pilot" if pilots else "real")
    at = names.index(name) if name else 0
    # Not .csv: the list is for pasting, and a spreadsheet would turn some ids into numbers.
    ending = f"-{names[at]}" if len(lists) > 1 else ""
    headers = saved_as(f"{slug}-{'pilot-' if pilots else ''}bonuses{ending}.txt")
    if at + 1 < len(lists):
        query = request.url.include_query_params(list=names[at + 1]).query
        headers["Link"] = f'<{study_path(slug)}/bonuses?{query}>; rel="next"'
    return Response(lists[at].text if lists else "", 200, headers, "text/plain")


@router.get("/versions/{version_id}")
def download_study_file(request: Request, slug: str, version_id: VersionId) -> Response:
    info = studies(request).get(slug, version_id)
    studies(request).record(info.study, StudyAction.TOOK_FILE, str(info.version.number))
    name = f"{slug}-v{info.version.number}.toml"
    return Response(info.source, 200, saved_as(name), "application/toml")


def saved_as(name: str) -> dict[str, str]:
    return {"Content-Disposition": f'attachment; filename="{name}"', "Cache-Control": "no-store"}


class _ZipResponse(StreamingResponse):
    """A cancelled download must let go of its snapshot, which keeps the database's log growing."""

    def __init__(self, pieces: Generator[bytes, None, None], name: str) -> None:
        first = next(pieces)  # So that a failure to start is an error page and not a broken file.
        super().__init__(chain([first], pieces), 200, saved_as(name), "application/zip")
        self._pieces = pieces

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        with closing(self._pieces):
            await super().__call__(scope, receive, send)

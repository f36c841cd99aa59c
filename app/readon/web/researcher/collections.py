"""Collections of real articles: upload, look, download and remove.

Uploads are parsed in a worker process, where they cannot slow a game. A name may hold a slash,
so it travels in the query and not in the path.
"""

from typing import Annotated, Literal
from urllib.parse import quote, urlencode

from fastapi import Form, Query, Request, Response, UploadFile
from pydantic import BaseModel

from readon.content.hints import USUAL_CLICKBAIT, Hints
from readon.content.importing.output import table_bytes
from readon.errors import InputError, quoted
from readon.play.collections.catalogue import collection_name
from readon.play.worker import in_worker
from readon.web.deps import services
from readon.web.researcher.access import TAKES_A_FILE, TAKES_ARTICLES, private_router, see
from readon.web.server.policy import MAX_ARTICLES_BODY_BYTES
from readon.web.views.rendering import render

router = private_router("/collections")
PAGE_SIZE = 50
_MEDIA_TYPES = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv",
    "tsv": "text/tab-separated-values",
    "jsonl": "application/jsonl",
}
Text = Annotated[str, Form()]
Page = Annotated[int, Query(ge=1, le=10**6)]


class ImportForm(BaseModel):
    """What a form holds besides its files, to show it again after a refusal."""

    name: str = ""
    update: bool = False
    hints: str = ""  # Empty leaves a collection's hints as they are.
    percent: str = f"{100 * USUAL_CLICKBAIT:g}"

    def chosen_hints(self) -> Hints | None:
        if self.hints != "clickbait":
            return Hints.chosen(self.hints) if self.hints else None
        try:
            share = float(self.percent.replace(",", ".").removesuffix("%")) / 100
            return Hints.chosen(self.hints, share)
        except ValueError:
            typed = quoted(self.percent)
            raise InputError(f"clickbait must be from 0 to 100 per cent, not {typed}") from None


@router.get("")
def show_collections(request: Request) -> Response:
    return _list_page(request, ImportForm())


@router.post("")
@TAKES_ARTICLES
def upload(
    request: Request,
    files: list[UploadFile] | None = None,
    name: Text = "",
    update: Annotated[bool, Form()] = False,
    hints: Text = "",
    percent: Text = "",
) -> Response:
    from readon.content.importing.sources import gather_files  # It loads the parsers.

    form = ImportForm(name=name, update=update, hints=hints, percent=percent)
    try:
        name, chosen = collection_name(name), form.chosen_hints()
        named = [(each.filename, each.file) for each in files or () if each.filename]
        if not named:
            raise InputError("choose at least one file")
    except InputError as error:
        return _list_page(request, form, 422, str(error))
    harvest = in_worker(gather_files, [(filename, file.read()) for filename, file in named])
    if not harvest.found:
        return _page(request, "imported", 422, name=name, harvest=harvest, addition=None)
    collections = services(request).collections
    private = None if collections.page(name, 0, 1) else True  # A new one starts private.
    addition = collections.add(name, harvest.articles, update=update, hints=chosen, private=private)
    # A stored article that was left alone is counted, and is no problem to list.
    judged = zip(addition.outcomes, addition.repeats, strict=True)
    harvest.leave_out([None if outcome == "unchanged" else why for outcome, why in judged])
    warnings = [*harvest.shortenings(), *addition.warnings, *collections.overview(name).warnings]
    return _page(
        request, "imported", name=name, harvest=harvest, addition=addition, warnings=warnings
    )


@router.get("/view")
def show_collection(request: Request, name: str, page: Page = 1) -> Response:
    return _collection_page(request, name, page)


@router.get("/table/{format}")
def download_table(
    request: Request, name: str, format: Literal["xlsx", "csv", "tsv", "jsonl"]
) -> Response:
    table = table_bytes(services(request).collections.rated(name), format)
    saved_as = quote(f"{collection_name(name)}.{format}", safe="")
    headers = {
        "Content-Disposition": (
            f"attachment; filename=\"collection.{format}\"; filename*=UTF-8''{saved_as}"
        ),
        "Cache-Control": "no-store",
    }
    return Response(table, 200, headers, _MEDIA_TYPES[format])


@router.post("/hints")
def set_hints(request: Request, name: str, form: Annotated[ImportForm, Form()]) -> Response:
    try:
        services(request).collections.set_hints(name, form.chosen_hints() or Hints())
    except InputError as error:
        return _collection_page(request, name, 1, 422, str(error))
    return see(_address("view", name) + "#hints")


@router.post("/access")
def set_access(request: Request, name: str, private: Annotated[bool, Form()]) -> Response:
    services(request).collections.set_private(name, private)
    return see(_address("view", name))


@router.get("/remove")
def confirm_removal(request: Request, name: str) -> Response:
    return _page(request, "remove", seen=services(request).collections.overview(name))


@router.post("/remove")
def remove_collection(request: Request, name: str) -> Response:
    services(request).collections.remove(name)
    return see(router.prefix)


@router.post("/remove-articles")
@TAKES_A_FILE
def remove_articles(
    request: Request, name: str, page: Page = 1, ids: Annotated[list[str] | None, Form()] = None
) -> Response:
    if not ids:
        return _collection_page(request, name, page, 422, "tick the stories to remove first")
    left = services(request).collections.remove(name, ids)
    return see(_address("view", name, page=page) + "#stories" if left else router.prefix)


def _collection_page(
    request: Request, name: str, page: int, status: int = 200, refusal: str = ""
) -> Response:
    collections = services(request).collections
    seen = collections.overview(name)
    pages = -(-seen.articles // PAGE_SIZE)
    page = min(page, pages)
    percent = f"{100 * (seen.hints.clickbait or USUAL_CLICKBAIT):g}"
    return _page(
        request,
        "collection",
        status,
        seen=seen,
        private=collections.is_private(name),
        members=collections.page(name, (page - 1) * PAGE_SIZE, PAGE_SIZE),
        page=page,
        pages=pages,
        form=ImportForm(name=seen.name, update=True, hints=seen.hints.kind, percent=percent),
        refusal=refusal,
    )


def _list_page(
    request: Request, form: ImportForm, status: int = 200, refusal: str = ""
) -> Response:
    collections = services(request).collections.list()
    return _page(request, "list", status, collections=collections, form=form, refusal=refusal)


def _page(request: Request, template: str, status: int = 200, /, **context: object) -> Response:
    context |= {"address": _address, "limit_mib": MAX_ARTICLES_BODY_BYTES // 2**20}
    return render(request, f"research/collections/{template}.html", status, **context)


def _address(action: str, name: str, **more: int) -> str:
    return f"{router.prefix}/{action}?{urlencode({'name': name, **more})}"

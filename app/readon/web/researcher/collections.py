"""Collections of real articles: upload, look, download and remove.

Uploads are parsed in a worker process, where they cannot slow a game. A name may hold a slash,
so it travels in the query and not in the path.
"""

from contextlib import suppress
from dataclasses import dataclass
from typing import Annotated, Literal
from urllib.parse import quote, urlencode

from fastapi import Depends, Form, Query, Request, Response, UploadFile
from pydantic import BaseModel

from readon.content.hints import USUAL_CLICKBAIT, Hints
from readon.content.importing.output import archive_bytes, table_bytes
from readon.content.importing.roles import (
    ColumnChoice,
    chosen_columns,
    how_to_name,
    with_own_advice,
)
from readon.errors import InputError, Unavailable, quoted
from readon.play.clock import minute_of
from readon.play.collections.catalogue import collection_name
from readon.play.collections.import_report import import_report
from readon.play.worker import in_worker
from readon.store.ownership import Owned
from readon.studies.researchers.sharing import sharing_of
from readon.web.deps import services
from readon.web.researcher.access import (
    TAKES_A_FILE,
    TAKES_ARTICLES,
    private_router,
    researcher,
    see,
)
from readon.web.researcher.carried import NamedFiles, packed, unpacked
from readon.web.server.policy import MAX_ARTICLES_BODY_BYTES
from readon.web.views.rendering import render

router = private_router("/collections")
PAGE_SIZE = 50
_PREVIEWED = 5
_NONE_TICKED = "tick the stories to remove first"
_MEDIA_TYPES = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv",
    "tsv": "text/tab-separated-values",
    "jsonl": "application/jsonl",
    "zip": "application/zip",
}
Text = Annotated[str, Form()]
Texts = Annotated[list[str] | None, Form()]
Page = Annotated[int, Query(ge=1, le=10**6)]


class HintsForm(BaseModel):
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


class ImportForm(HintsForm):
    """What a form holds besides its files, to show it again in a preview or after a refusal."""

    all_chunks: bool = False
    column: list[str] = []


@dataclass(frozen=True, slots=True)
class _Upload:
    form: ImportForm
    files: list[UploadFile]
    carried: list[str]  # The files of a preview.

    def named_files(self) -> NamedFiles:
        files = [(each.filename, each.file.read()) for each in self.files if each.filename]
        if not (files or self.carried):
            raise InputError("choose at least one file")
        return files or unpacked(self.carried)


def _posted(
    files: list[UploadFile] | None = None,
    name: Text = "",
    update: Annotated[bool, Form()] = False,
    hints: Text = "",
    percent: Text = "",
    all_chunks: Annotated[bool, Form()] = False,
    column: Texts = None,
    carried: Texts = None,
) -> _Upload:
    chosen = [each for each in column or () if each]
    form = ImportForm(
        name=name, update=update, hints=hints, percent=percent, all_chunks=all_chunks, column=chosen
    )
    return _Upload(form, files or [], carried or [])


@router.get("")
def show_collections(request: Request) -> Response:
    return _list_page(request, ImportForm())


@router.post("")
@TAKES_ARTICLES
def upload(request: Request, posted: Annotated[_Upload, Depends(_posted)]) -> Response:
    """Store files, or those of a preview. A second time, they are found to be stored already."""
    return _imported(request, posted, store=True)


@router.post("/preview")
@TAKES_ARTICLES
def preview_upload(request: Request, posted: Annotated[_Upload, Depends(_posted)]) -> Response:
    return _imported(request, posted, store=False)


def _imported(request: Request, posted: _Upload, store: bool) -> Response:
    """After any refusal, the files come back in a preview, so that they are not lost."""
    from readon.content.importing.sources import gather_files  # It loads the parsers.

    form, collections = posted.form, services(request).collections
    try:
        files = posted.named_files()
    except InputError as error:
        return _list_page(request, form, 422, str(error))
    chosen, clash = _chosen(form.column)
    harvest, status, refusal = None, 200, ""
    try:
        name, hints = collection_name(form.name), form.chosen_hints()
        harvest = in_worker(
            gather_files,
            files,
            form.all_chunks,
            chosen if not clash else {},
            collections.picture_keys(),
        )
        if clash:
            raise clash
        harvest.check_columns(chosen)
        if store and harvest.found:
            private = None if collections.page(name, 0, 1) else True  # Only a new one changes.
            addition = collections.add(
                name,
                harvest.articles,
                update=form.update,
                hints=hints,
                private=private,
                pictures=harvest.pictures,
            )
            report, private = import_report(harvest, addition), collections.is_private(name)
            return _page(
                request,
                "imported",
                name=name,
                report=report,
                private=private,
                advised=_advised_afterwards,
            )
    except InputError as error:
        status, refusal = 422, str(error)
    except Unavailable as error:
        status, refusal = 503, f"{error}; try again in a moment"
    failed = harvest.failed if harvest else []
    undecided = [each for each in failed if how_to_name("text") in each.reason]
    page = _page(
        request,
        "preview",
        422 if harvest and not harvest.found and (store or not undecided) else status,
        undecided=undecided,
        advised=_advised_in_preview,
        form=form,
        was_confirmed=store,
        refusal=refusal,
        carried=packed(files),
        report=harvest and import_report(harvest),
        first=harvest.found[:_PREVIEWED] if harvest else [],
        columns=harvest.column_choice(chosen) if harvest else ColumnChoice(chosen, []),
    )
    if status == 503:
        page.headers["Retry-After"] = "5"
    return page


def _advised_in_preview(message: str) -> str:
    return with_own_advice(message, lambda role: f"choose it as {role.capitalize()} under Columns")


def _advised_afterwards(message: str) -> str:
    again = "upload the file again, and choose it as {} in the preview"
    return with_own_advice(message, lambda role: again.format(role.capitalize()))


def _chosen(typed: list[str]) -> tuple[dict[str, str], InputError | None]:
    """Choices that cannot hold together are still shown, so that only one needs changing."""
    try:
        return chosen_columns(typed), None
    except InputError as clash:
        chosen: dict[str, str] = {}
        for each in typed:
            with suppress(InputError):
                chosen |= chosen_columns([each])
        return chosen, clash


@router.get("/view")
def show_collection(request: Request, name: str, page: Page = 1) -> Response:
    return _collection_page(request, name, page)


@router.get("/table/{format}")
def download_table(
    request: Request, name: str, format: Literal["xlsx", "csv", "tsv", "jsonl", "zip"]
) -> Response:
    collections = services(request).collections
    rated = collections.rated(name)
    if format == "zip":
        table = archive_bytes(rated, collections.pictures(rated))
    else:
        table = table_bytes(rated, format)
    saved_as = quote(f"{collection_name(name)}.{format}", safe="")
    headers = {
        "Content-Disposition": (
            f"attachment; filename=\"collection.{format}\"; filename*=UTF-8''{saved_as}"
        ),
        "Cache-Control": "no-store",
    }
    return Response(table, 200, headers, _MEDIA_TYPES[format])


@router.post("/hints")
def set_hints(request: Request, name: str, form: Annotated[HintsForm, Form()]) -> Response:
    try:
        services(request).collections.set_hints(name, form.chosen_hints() or Hints())
    except InputError as error:
        return _collection_page(request, name, 1, 422, str(error))
    return see(collection_address("view", name) + "#hints")


@router.post("/access")
def set_access(request: Request, name: str, private: Annotated[bool, Form()]) -> Response:
    services(request).collections.set_private(name, private)
    return see(collection_address("view", name))


@router.get("/remove")
def confirm_removal(request: Request, name: str) -> Response:
    collections = services(request).collections
    seen = collections.overview(name)
    return _page(request, "remove", seen=seen, following=collections.following(name))


@router.post("/remove")
def remove_collection(request: Request, name: str) -> Response:
    services(request).collections.remove(name)
    return see(router.prefix)


@router.post("/confirm-removal")
@TAKES_A_FILE
def confirm_removal_of_articles(
    request: Request, name: str, page: Page = 1, ids: Texts = None
) -> Response:
    """Only asks. The ids come in a form, since an address could not hold them all."""
    ticked = set(ids or ())
    articles = [article for article, _ in services(request).collections.rated(name)]
    if not (going := [each for each in articles if str(each.id) in ticked]):
        refusal = "the ticked stories have been removed already" if ticked else _NONE_TICKED
        return _collection_page(request, name, page, 422, refusal)
    left = len(articles) - len(going)
    stays = bool(left or services(request).collections.following(name))
    return _page(request, "remove_stories", name=name, page=page, going=going, stays=stays)


@router.post("/remove-articles")
@TAKES_A_FILE
def remove_articles(
    request: Request,
    name: str,
    page: Page = 1,
    ids: Texts = None,
    asked: Annotated[bool, Form()] = False,
) -> Response:
    if not ids:
        return _collection_page(request, name, page, 422, _NONE_TICKED)
    collections = services(request).collections
    if asked:  # A second press, or someone else, may have removed some meanwhile.
        if not collections.page(name, 0, 1):
            return see(router.prefix)
        ids = list({str(article.id) for article, _ in collections.rated(name)} & set(ids))
    left = collections.remove(name, ids)
    return see(collection_address("view", name, page=page) + "#stories" if left else router.prefix)


def _collection_page(
    request: Request, name: str, page: int, status: int = 200, refusal: str = ""
) -> Response:
    collections = services(request).collections
    if collections.is_waiting(name):
        return _page(
            request,
            "waiting",
            status,
            name=collection_name(name),
            following=collections.following(name),
        )
    seen = collections.overview(name)
    pages = -(-seen.articles // PAGE_SIZE)
    page = min(page, pages)
    percent = f"{100 * (seen.hints.clickbait or USUAL_CLICKBAIT):g}"
    return _page(
        request,
        "collection",
        status,
        seen=seen,
        following=collections.following(name),
        sharing=sharing_of(services(request).database, Owned.COLLECTION, seen.name),
        me=researcher(request),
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
    context |= {"address": collection_address, "limit_mib": MAX_ARTICLES_BODY_BYTES // 2**20}
    context["when"] = minute_of
    return render(request, f"research/collections/{template}.html", status, **context)


def collection_address(action: str, name: str, **more: int) -> str:
    return f"{router.prefix}/{action}?{urlencode({'name': name, **more})}"

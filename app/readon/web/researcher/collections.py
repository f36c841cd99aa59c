"""Collections of real articles: look, download and remove."""

from typing import Annotated, Literal
from urllib.parse import quote

from fastapi import Form, Request, Response

from readon.content.hints import USUAL_CLICKBAIT, Hints
from readon.content.importing.output import archive_bytes, table_bytes
from readon.errors import InputError
from readon.play.collections.names import collection_name
from readon.store.ownership import Owned
from readon.studies.researchers.sharing import sharing_of
from readon.web.deps import services
from readon.web.researcher.access import TAKES_A_FILE, private_router, researcher, see
from readon.web.researcher.collection_pages import (
    COLLECTIONS,
    HintsForm,
    ImportForm,
    Texts,
    collection_address,
    collections_page,
    list_page,
)
from readon.web.researcher.pages import Page

router = private_router(COLLECTIONS)
PAGE_SIZE = 50
_NONE_TICKED = "tick the stories to remove first"
_MEDIA_TYPES = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv",
    "tsv": "text/tab-separated-values",
    "jsonl": "application/jsonl",
    "zip": "application/zip",
}


@router.get("")
def show_collections(request: Request) -> Response:
    return list_page(request, ImportForm())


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
    return collections_page(request, "remove", seen=seen, following=collections.following(name))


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
    return collections_page(
        request, "remove_stories", name=name, page=page, going=going, stays=stays
    )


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
        return collections_page(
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
    return collections_page(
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

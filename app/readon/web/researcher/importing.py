"""Uploads of articles. They are parsed in a worker process, where they cannot slow a game."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Form, Request, Response, UploadFile

from readon.content.importing.roles import (
    ColumnChoice,
    chosen_columns,
    how_to_name,
    with_own_advice,
)
from readon.errors import InputError, Unavailable
from readon.play.collections.import_report import import_report
from readon.play.collections.names import collection_name
from readon.play.worker import in_worker
from readon.web.deps import services
from readon.web.researcher.access import TAKES_ARTICLES, private_router
from readon.web.researcher.carried import NamedFiles, packed, unpacked
from readon.web.researcher.collection_pages import (
    COLLECTIONS,
    ImportForm,
    Texts,
    collections_page,
    list_page,
)

router = private_router(COLLECTIONS)
_PREVIEWED = 5
Text = Annotated[str, Form()]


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
        return list_page(request, form, 422, str(error))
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
            return collections_page(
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
    page = collections_page(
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

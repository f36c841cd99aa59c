"""Checking a study file, and saving what was checked."""

import json
from typing import Annotated

from fastapi import Form, Query, Request, Response, UploadFile

from readon.content.pictures import MAX_PICTURE_BYTES
from readon.errors import InputError
from readon.studies.design import MAX_STUDY_BYTES, check_design, example_toml
from readon.studies.design.institution import logo_from
from readon.studies.design.loading import load_design, study_text
from readon.studies.design.materials import hash_of_materials
from readon.studies.design.model_warnings import with_model_warnings
from readon.web.deps import studies
from readon.web.researcher.access import TAKES_A_FILE, private_router, see
from readon.web.researcher.carried import packed, unpacked
from readon.web.researcher.pages import study_path
from readon.web.views.rendering import render

router = private_router("/upload")


@router.get("")
def show_upload(
    request: Request, example: bool = False, edit: Annotated[str, Query(max_length=200)] = ""
) -> Response:
    source = studies(request).get(edit).source if edit else example_toml() if example else ""
    return _page(request, source)


@router.post("")
@TAKES_A_FILE
def upload(
    request: Request,
    file: UploadFile | None = None,
    source: Annotated[str, Form()] = "",
    save: Annotated[str, Form()] = "",
    logo: UploadFile | None = None,
    carried_logo: Annotated[str, Form()] = "",
) -> Response:
    """`save` is what the last check promised. If that no longer holds, the file is checked anew."""
    source = source.replace("\r\n", "\n")
    try:
        if file and file.filename:
            source = study_text(file.file.read(MAX_STUDY_BYTES + 1))
        if logo and logo.filename:
            chosen = logo_from(logo.filename, logo.file.read(MAX_PICTURE_BYTES + 1))
            carried_logo = "".join(packed([("logo", chosen.data)]))
        logo_file = dict(unpacked([carried_logo])).get("logo") if carried_logo else None
        design, change = load_design(source), studies(request).change_by(source, logo_file)
        if logo and logo.filename and not design.logo:
            line = f"logo = {json.dumps(logo.filename, ensure_ascii=False)}"
            raise InputError(f"logo: is missing; to show the picture, start the file with {line}")
        materials = studies(request).materials_for(design)
        promise = ":".join(filter(None, (change, design.hash, hash_of_materials(materials))))
        if save == promise:
            return see(study_path(studies(request).create(source, logo_file).study.slug))
        checked = with_model_warnings(check_design(design, materials), design, materials)
    except InputError as error:
        return _page(request, source, 422, refusal=str(error), carried_logo=carried_logo)
    return _page(
        request,
        source,
        design=design,
        checked=checked,
        change=change,
        promise=promise,
        carried_logo=carried_logo,
        changed_since=bool(save),
    )


def _page(request: Request, source: str, status: int = 200, **found: object) -> Response:
    context = {
        "refusal": "",
        "checked": None,
        "carried_logo": "",
        "limit_kib": MAX_STUDY_BYTES // 2**10,
    } | found
    return render(request, "research/upload.html", status, source=source, **context)

"""What the researcher's pages share, above all those about one study."""

from typing import Annotated

from fastapi import Query, Request, Response

from readon.play.clock import minute_of
from readon.studies.registry import StudyInfo
from readon.web.researcher.access import HOME
from readon.web.views.rendering import render

Page = Annotated[int, Query(ge=1, le=10**6)]


def study_path(slug: str) -> str:
    return f"{HOME}/studies/{slug}"


def study_page(
    request: Request, name: str, info: StudyInfo, status: int = 200, /, **context: object
) -> Response:
    return render(
        request,
        f"research/{name}.html",
        status,
        info=info,
        study=info.study,
        here=study_path(info.study.slug),
        when=minute_of,
        **context,
    )

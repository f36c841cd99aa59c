"""What the pages about one study share."""

from fastapi import Request, Response

from readon.play.clock import minute_of
from readon.studies.registry import StudyInfo
from readon.web.researcher.access import HOME
from readon.web.views.rendering import render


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

"""The study whose logo and footer a page shows. An error page has them too, without a query."""

from starlette.requests import Request
from starlette.types import Scope

from readon.studies.registry import StudyInfo
from readon.web.views.site_root import own_path


def shown_study(request: Request) -> StudyInfo | None:
    """With the participant's own version, where the route has found out who they are."""
    own: StudyInfo | None = getattr(request.state, "study_info", None)
    slug = slug_in(request.scope)
    return own or (request.app.state.studies.last_read(slug) if slug else None)


def slug_in(scope: Scope) -> str:
    path = own_path(scope)
    return path.split("/")[2] if path.startswith("/s/") else ""

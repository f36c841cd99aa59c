"""The study whose logo and footer a page shows. An error page has them too, without a query."""

import asyncio
from contextlib import suppress

from starlette.requests import Request

from readon.errors import InputError, Unavailable
from readon.studies.registry import StudyInfo
from readon.web.views.site_root import own_path


def shown_study(request: Request) -> StudyInfo | None:
    """With the participant's own version, where the route has found out who they are."""
    own: StudyInfo | None = getattr(request.state, "study_info", None)
    slug = _slug_of(request)
    return own or (request.app.state.studies.last_read(slug) if slug else None)


async def read_shown_study(request: Request) -> None:
    """For an error that came before anything had read the study."""
    if (slug := _slug_of(request)) and not shown_study(request):
        with suppress(InputError, Unavailable):
            await asyncio.to_thread(request.app.state.studies.get, slug)


def _slug_of(request: Request) -> str:
    path = own_path(request.scope)
    return path.split("/")[2] if path.startswith("/s/") else ""

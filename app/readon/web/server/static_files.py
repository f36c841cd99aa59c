"""Serves `static/`, for keeps where the address changes with the content."""

from starlette.responses import Response
from starlette.staticfiles import StaticFiles
from starlette.types import Scope

from readon.web.views.rendering import static_url

_FOR_GOOD = "public, max-age=31536000, immutable"
_FOR_A_DAY = "public, max-age=86400"  # A style sheet names its fonts without a hash.


class CachedFiles(StaticFiles):
    async def get_response(self, path: str, scope: Scope) -> Response:
        response = await super().get_response(path, scope)
        name, query = scope["path"].removeprefix("/static/"), scope["query_string"]
        # During an upgrade, another server's hash must not be cached with this server's file.
        if query and name == path and static_url(name).encode().endswith(b"?" + query):
            response.headers["Cache-Control"] = _FOR_GOOD
        else:
            response.headers["Cache-Control"] = (
                _FOR_A_DAY if path.endswith(".woff2") else "no-cache"
            )
        return response

"""Serves `static/`, for keeps where the address changes with the content."""

from pathlib import PurePath

from starlette.responses import Response
from starlette.staticfiles import StaticFiles
from starlette.types import Scope

from readon.web.views.rendering import static_url
from readon.web.views.site_root import own_path

_FOR_GOOD = "public, max-age=31536000, immutable"
_FOR_A_DAY = "public, max-age=86400"  # A style sheet names its fonts without a hash.
# Starlette asks the system, and some Windows registries call a script plain text.
_MEDIA_TYPES = {
    ".css": "text/css; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".svg": "image/svg+xml",
    ".txt": "text/plain; charset=utf-8",
    ".woff2": "font/woff2",
}


class CachedFiles(StaticFiles):
    async def get_response(self, path: str, scope: Scope) -> Response:
        response = await super().get_response(path, scope)
        file = PurePath(path)  # On Windows, `path` has backslashes.
        if "Content-Type" in response.headers and file.suffix in _MEDIA_TYPES:
            response.headers["Content-Type"] = _MEDIA_TYPES[file.suffix]
        name, query = own_path(scope).removeprefix("/static/"), scope["query_string"]
        # During an upgrade, another server's hash must not be cached with this server's file.
        if query and name == file.as_posix() and static_url(name).encode().endswith(b"?" + query):
            response.headers["Cache-Control"] = _FOR_GOOD
        else:
            response.headers["Cache-Control"] = (
                _FOR_A_DAY if path.endswith(".woff2") else "no-cache"
            )
        return response

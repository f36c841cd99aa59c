"""The routes that take forms, and the keys that pages give them."""

import re

from fastapi.routing import iter_route_contexts

from readon.web.views.form_keys import KEY_FIELD


def changing_routes(app):
    """By path, every route of the pages that takes more than GET."""
    return {
        route.path: route.original_route
        for route in iter_route_contexts(app.routes)
        if set(route.methods or ()) - {"GET", "HEAD"} and not route.path.startswith("/api/")
    }


def key_of(page):
    """The hidden field, as a browser would send it."""
    return {KEY_FIELD: re.search(f'name="{KEY_FIELD}" value="(.*?)"', page.text)[1]}


def without_keys(html):
    """For comparing pages, since each has a random key."""
    return re.sub(f'(name="{KEY_FIELD}" value=")[0-9a-f]{{32}}', r"\1", html)

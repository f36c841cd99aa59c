"""Templates and static files, and the choice between a whole page and an htmx fragment."""

import hashlib
from collections.abc import Callable, Mapping
from functools import cache, lru_cache, partial
from pathlib import Path
from threading import Lock
from typing import cast

from cachetools import LRUCache, cached
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup
from starlette.requests import Request
from starlette.responses import HTMLResponse, Response

from readon.language import _, current_language, marked, money, percent, rounded
from readon.play.rooms.codes import spaced
from readon.web.views.daily_addresses import of_daily
from readon.web.views.form_keys import with_form_keys
from readon.web.views.made_up_names import section_name, source_name
from readon.web.views.markdown import markdown_html
from readon.web.views.shown_study import shown_study
from readon.web.views.site_root import own_path, with_rooted_addresses
from readon.web.views.wording import counted, html_gettext, html_ngettext, plural_texts
from readon.web.views.writing import writing

_PACKAGE_DIR = Path(__file__).resolve().parents[2]
# A wheel carries both folders inside the package; a checkout has them at its top level.
_ASSETS_DIR = _PACKAGE_DIR if (_PACKAGE_DIR / "templates").is_dir() else _PACKAGE_DIR.parents[1]
STATIC_DIR = _ASSETS_DIR / "static"

# Every page depends on the player, and Back must never show a fragment or an old turn.
_HEADERS = {"Cache-Control": "no-store", "Vary": "HX-Request-Type"}
_Macro = Callable[..., Markup]
_TEXT_KEPT = 3_000_000  # Characters, for each macro.
_USUAL_HEADLINE = marked("That didn’t work")
_ERROR_HEADLINES = {404: marked("There’s no such page"), 503: marked("The presses are busy")}


@cache
def static_url(name: str) -> str:
    """The address of a static file. It changes with the content, so no cache serves an old one."""
    digest = hashlib.sha256((STATIC_DIR / name).read_bytes()).hexdigest()
    return f"/static/{name}?v={digest[:8]}"


_templates = Environment(
    loader=FileSystemLoader(_ASSETS_DIR / "templates"),
    autoescape=True,
    extensions=["jinja2.ext.i18n"],
    auto_reload=False,
    cache_size=-1,  # All of them, in a plain dictionary.
    trim_blocks=True,
    lstrip_blocks=True,
    undefined=StrictUndefined,
)
_templates.globals["static"] = static_url
_templates.filters.update(counted=counted, rounded=rounded, writing=writing, markdown=markdown_html)
_templates.filters.update(of_daily=of_daily, spaced=spaced)
_templates.filters.update(number=rounded, percent=percent, money=money)
_templates.filters.update(section_name=section_name, source_name=source_name)
_templates.install_null_translations(newstyle=True)  # type: ignore[attr-defined]
_templates.globals.update(_=html_gettext, gettext=html_gettext, ngettext=html_ngettext)
_templates.globals.update(language=current_language, plural_texts=plural_texts)
_templates.policies["ext.i18n.trimmed"] = True


def _memoised(remember: Callable[[_Macro], _Macro], render: _Macro) -> _Macro:
    """The language is part of the key, so that no study gets another's words."""
    remembered = remember(lambda language, *arguments: render(*arguments))
    return lambda *arguments: remembered(current_language(), *arguments)


# For a macro whose output depends only on a few small arguments.
_templates.filters["memoised"] = partial(_memoised, lru_cache(2_048, typed=True))
# The same for one that prints a story, which players who share a feed all see. Stories may be long.
_templates.filters["memoised_text"] = lambda render: _memoised(
    cached(LRUCache(_TEXT_KEPT, len), lock=Lock()), render
)


@cache
def macro(template: str, name: str) -> Callable[..., Markup]:
    """Calling it costs less than rendering a template, which first builds a context."""
    found: Callable[..., Markup] = getattr(_templates.get_template(template).module, name)
    return found


def wants_fragment(request: Request) -> bool:
    return request.headers.get("HX-Request-Type") == "partial"


def html_response(html: str, status_code: int = 200, form_key: str | None = None) -> Response:
    return HTMLResponse(
        with_rooted_addresses(with_form_keys(html, form_key)), status_code, _HEADERS
    )


def render(request: Request, template: str, status_code: int = 200, **context: object) -> Response:
    """Its forms get a new key, unless the context has the `form_key` of one that is sent again."""
    context["shown_study"] = partial(shown_study, request)
    html = _templates.get_template(template).render(path=own_path(request.scope), **context)
    return html_response(html, status_code, cast(str | None, context.get("form_key")))


def render_error(
    request: Request, status: int, message: str, links: Mapping[str, str] | None = None
) -> Response:
    """An error page or, for htmx, a message that the game shows above the current turn.

    `links` are the ways on: labels by address.
    """
    links = links or {}
    if wants_fragment(request):
        aside = {"HX-Retarget": "#trouble-message", "HX-Reswap": "innerHTML"}
        anchors = (Markup('<a href="{}">{}</a>.').format(*link) for link in links.items())
        response = html_response(Markup(" ").join([message, *anchors]), status)
        response.headers.update(aside)
        return response
    headline = _(_ERROR_HEADLINES.get(status, _USUAL_HEADLINE))
    return render(
        request,
        "error.html",
        status,
        status=status,
        headline=headline,
        message=message,
        links=links,
    )

"""What the pages about collections share.

A name may hold a slash, so it travels in the query and not in the path.
"""

from typing import Annotated
from urllib.parse import urlencode

from fastapi import Form, Request, Response
from pydantic import BaseModel

from readon.content.hints import USUAL_CLICKBAIT, Hints
from readon.errors import InputError, quoted
from readon.play.clock import minute_of
from readon.web.deps import services
from readon.web.researcher.access import HOME
from readon.web.server.policy import MAX_ARTICLES_BODY_BYTES
from readon.web.views.rendering import render

COLLECTIONS = "/collections"
Texts = Annotated[list[str] | None, Form()]


class HintsForm(BaseModel):
    name: str = ""
    update: bool = False
    hints: str = ""  # Empty leaves a collection's hints as they are.
    percent: str = f"{100 * USUAL_CLICKBAIT:g}"

    def chosen_hints(self) -> Hints | None:
        if self.hints != "clickbait":
            return Hints.chosen(self.hints) if self.hints else None
        try:
            share = float(self.percent.replace(",", ".").removesuffix("%")) / 100
            return Hints.chosen(self.hints, share)
        except ValueError:
            typed = quoted(self.percent)
            raise InputError(f"clickbait must be from 0 to 100 per cent, not {typed}") from None


class ImportForm(HintsForm):
    """What a form holds besides its files, to show it again in a preview or after a refusal."""

    all_chunks: bool = False
    column: list[str] = []


def list_page(request: Request, form: ImportForm, status: int = 200, refusal: str = "") -> Response:
    collections = services(request).collections.list()
    return collections_page(
        request, "list", status, collections=collections, form=form, refusal=refusal
    )


def collections_page(
    request: Request, template: str, status: int = 200, /, **context: object
) -> Response:
    context |= {"address": collection_address, "limit_mib": MAX_ARTICLES_BODY_BYTES // 2**20}
    context["when"] = minute_of
    return render(request, f"research/collections/{template}.html", status, **context)


def collection_address(action: str, name: str, **more: int) -> str:
    return f"{HOME}{COLLECTIONS}/{action}?{urlencode({'name': name, **more})}"

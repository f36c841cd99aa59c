"""A study's Markdown as HTML: headings, lists, emphasis and links. Anything else stays text."""

from functools import cache, lru_cache
from typing import TYPE_CHECKING

from markupsafe import Markup

from readon.studies.design.institution import LINK_ADDRESS

if TYPE_CHECKING:
    from markdown_it import MarkdownIt

_BLOCKS = ("paragraph_open", "heading_open", "bullet_list_open", "ordered_list_open")
# A new tab, so that the page keeps what was typed; no referrer, since its address may hold an id.
_AWAY = {"target": "_blank", "rel": "noopener noreferrer"}


@cache
def _parser() -> "MarkdownIt":
    from markdown_it import MarkdownIt

    class OwnLinks(MarkdownIt):
        def validateLink(self, url: str) -> bool:
            return bool(LINK_ADDRESS.fullmatch(url))

    # Without `code`, a text that is indented in the study file is still a text.
    return OwnLinks("commonmark", {"html": False}).disable(["image", "code"])


@lru_cache(256)
def markdown_html(text: str) -> Markup:
    """The text's highest heading becomes an h2, under the page's own title."""
    parser = _parser()
    tokens = parser.parse(text)
    levels = sorted({token.tag for token in tokens if token.type == "heading_open"})
    for token in tokens:
        if token.type.startswith("heading_"):
            token.tag = f"h{min(levels.index(token.tag) + 2, 6)}"
        # A list takes its direction from its items, but only from those that name none.
        if token.type in _BLOCKS and token.level == 0:
            token.attrs["dir"] = "auto"
        for child in token.children or ():
            if child.type == "link_open":
                child.attrs.update(_AWAY)
    return Markup(parser.renderer.render(tokens, parser.options, {}))

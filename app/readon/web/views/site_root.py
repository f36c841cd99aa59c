"""The path that the site lives under. Code and templates write addresses as if there were none.

It is added to the finished HTML, so that no template can forget it and no memoised macro holds it.
"""

import re
from contextvars import ContextVar

from starlette.types import Scope

SITE_ROOT = ContextVar("site_root", default="")  # As "/lab/readon", for the request being served.
ADDRESS_ATTRIBUTES = ("href", "src", "action", "formaction", "hx-get", "hx-post", "data-game")
_NAMED = "|".join(rf'(?<=\s{name}=")' for name in ADDRESS_ATTRIBUTES)
_BEFORE_ADDRESS = re.compile(
    rf'="(?:{_NAMED}|(?<="refresh" content=")\d+; url=)'  # A fixed start is found fastest.
    r"(?=/(?!/)[^<>]*>)"  # One of ours, and inside a tag.
)


def own_path(scope: Scope) -> str:
    """The request's path as routes and templates spell it."""
    path: str = scope["path"]
    return path.removeprefix(SITE_ROOT.get())


def rooted(address: str) -> str:
    """One of our addresses as a client must ask for it. Only JSON needs to call this."""
    return SITE_ROOT.get() + address


def with_rooted_addresses(html: str) -> str:
    """Users' text is escaped, so it holds no tag and cannot end an attribute."""
    if not (root := SITE_ROOT.get()):
        return html
    return _BEFORE_ADDRESS.sub(lambda start: start[0] + root, str(html))

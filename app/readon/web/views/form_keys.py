"""Gives the forms of a finished page a key, by which the server knows a second sending.

It is done to the HTML, so that no template can forget it and no memoised macro holds a key.
"""

import re
import secrets

KEY_FIELD = "_sending"
KEY_PATTERN = "[0-9a-f]{32}"
# A move is known by its sequence number.
_NEEDS_KEY = re.compile(r"""<form(?![^>]*/moves")[^>]*\s(?i:method=["']?post|hx-post)""")


def with_form_keys(html: str, key: str | None = None) -> str:
    """Users' text is escaped, so every tag here is a template's."""
    if "</form>" not in html:
        return html
    *parts, rest = str(html).split("</form>")
    key = key or secrets.token_hex(16)
    # Without `autocomplete`, Firefox may put the old key into a reloaded page.
    field = f'<input type="hidden" name="{KEY_FIELD}" value="{key}" autocomplete="off">'
    keyed = (part + field if _NEEDS_KEY.search(part) else part for part in parts)
    return "</form>".join([*keyed, rest])

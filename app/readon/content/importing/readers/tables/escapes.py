"""What an export or a script left in a text, such as a typed \\n."""

import re

from readon.content.importing.readers.tables.values import literal

_MEANT = {"r\\n": "\n", "n": "\n", "r": "\n", "t": " ", '"': '"', "'": "'"}
_ESCAPE = re.compile(r"""\\(r\\n|[nrt"'])""")
# Unlike the \n of C:\news or \nu.
_SURELY_ESCAPED = re.compile(r"""\\[nrt](?![a-z])|(?<=[.!?,;])\\n|\\["'](?![aeiouAEIOU]\b)""")
_OTHER_BACKSLASH = re.compile(r"""\\(?![nrt"'])|\b[A-Z]:\\""")
_LEFTOVER = re.compile(
    r"\\n|\\u[0-9a-fA-F]{4}|\\x[0-9a-fA-F]{2}|&(?:amp|quot|nbsp|[lg]t|#\d+);|<br ?/?>|</p>"
)


def unescaped(text: str) -> str:
    """A list is left to its own parser, and a text with a path or a formula as it is."""
    if "\\" not in text or _OTHER_BACKSLASH.search(text) or not _SURELY_ESCAPED.search(text):
        return text
    if literal(text) is not None:
        return text
    return _ESCAPE.sub(lambda found: _MEANT[found[1]], text).strip()


def leftover(text: str) -> str | None:
    """The first code that readers would see as it was typed."""
    if "\\" not in text and "&" not in text and "<" not in text:
        return None
    found = _LEFTOVER.search(" ".join(literal(text) or [text]))
    return found[0] if found else None

"""Plain causes for the slips that JSON and TOML share, most of them from pasting."""

import re
import unicodedata

_FENCE = re.compile(r"^[ \t]*(```|~~~)", re.MULTILINE)
_CURLY_QUOTES = ("“", "”", "„", "‘", "’", "«", "»")


def pasting_advice(text: str, at: int) -> str:
    """For a parser that stopped at `text[at]`. Empty if the cause is none of these."""
    found, line_start = text[at : at + 1], text.rfind("\n", 0, at) + 1
    fence = _FENCE.search(text, line_start)
    # A chat's reply may have a sentence or two before its fence.
    if fence and not re.search(r'[={\["]', text[line_start : fence.start()]):
        return f"remove the Markdown fence (the lines with {fence[1]}) and any text outside it"
    if found in _CURLY_QUOTES:
        return 'use straight quotes (") round text, not curly ones'
    if found in ("\N{NO-BREAK SPACE}", "\N{NARROW NO-BREAK SPACE}"):
        return "that is a no-break space, so type a plain one in its place"
    if found and not found.isascii() and unicodedata.category(found) in ("Cf", "Zs"):
        return f"remove the invisible character there ({unicodedata.name(found).lower()})"
    if text.startswith(("...", "…"), at):
        return "the dots stand for something left out; write it out, or remove them"
    return ""

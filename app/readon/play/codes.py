"""The secret part of a link that people pass on."""

import re
import secrets


def new_code() -> str:
    """128 random bits, in characters that no chat program cuts off the end of a link."""
    return secrets.token_hex(16)


def is_whole(code: str) -> bool:
    """Whether `new_code` could have made it, so that its link was not cut short."""
    return re.fullmatch("[0-9a-f]{32}", code) is not None


def storable(code: str) -> str:
    """What to look up for a code from an address: nothing, if no database could hold it."""
    return code if code.isascii() and code.isalnum() else ""

"""The secret part of a link that people pass on."""

import secrets


def new_code() -> str:
    """128 random bits, in characters that no chat program cuts off the end of a link."""
    return secrets.token_hex(16)


def storable(code: str) -> str:
    """What to look up for a code from an address: nothing, if no database could hold it."""
    return code if code.isascii() and code.isalnum() else ""

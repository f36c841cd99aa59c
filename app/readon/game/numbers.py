"""Exact numbers from what people type, and plain ones for JSON."""

import re
from fractions import Fraction

from readon.errors import InputError, quoted
from readon.game.feed import Amount

_NUMBER = re.compile(r"-?(\d{1,20}/\d{1,20}|(\d{1,20}\.?\d{0,20}|\.\d{1,20})(e[-+]?\d{1,2})?)")


def exact(value: Fraction | float | str, name: str) -> Fraction:
    """Take 0.15 or "1/81" as written: a float's binary error would spoil an exact fill."""
    if isinstance(value, Fraction):
        return value
    written = str(value).strip().lower()
    if not _NUMBER.fullmatch(written) or re.search(r"/0+$", written):
        raise InputError(f"{name} must be a number such as 0.15 or 1/81, not {quoted(value)}")
    return Fraction(written)


def plain(amount: Amount | float) -> int | float:
    """An int where the amount is whole, else the nearest float."""
    if type(amount) is int:
        return amount
    return int(amount) if amount == int(amount) else float(amount)

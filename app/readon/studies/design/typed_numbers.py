"""Numbers as people type them, in any script and with either decimal mark."""

import math
import re
import unicodedata

from readon.errors import InputError, quoted
from readon.language import _

# Not NFKC, which would make 102 of 10². An Arabic keypad's two separators have one meaning each.
_SIGNS = str.maketrans(
    "\N{MINUS SIGN}\N{EN DASH}\N{FULLWIDTH HYPHEN-MINUS}\N{FULLWIDTH PLUS SIGN}"
    "\N{FULLWIDTH FULL STOP}\N{FULLWIDTH COMMA}\N{ARABIC COMMA}"
    "\N{ARABIC THOUSANDS SEPARATOR}\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{THIN SPACE}'’",
    "---+.,,      ",
    "\N{LEFT-TO-RIGHT MARK}\N{RIGHT-TO-LEFT MARK}\N{ARABIC LETTER MARK}",
)
_MARKS = ".,\N{ARABIC DECIMAL SEPARATOR}"
_AMBIGUOUS = re.compile(r"([-+]?[1-9][0-9]{0,2})([.,])([0-9]{3})")
_UNGROUPED = re.compile(rf"[-+]?([0-9]+([{_MARKS}][0-9]*)?|[{_MARKS}][0-9]+)([eE][-+]?[0-9]+)?")
_GROUPED = re.compile(
    rf"[-+]?[1-9][0-9]{{0,2}}(?P<gap>[., ])[0-9]{{3}}((?P=gap)[0-9]{{3}})*"
    rf"((?!(?P=gap))[{_MARKS}][0-9]+)?"
)


def typed_number(typed: str) -> float:
    """The InputError is worded for the participant."""
    text = "".join(str(unicodedata.decimal(each, each)) for each in typed.translate(_SIGNS))
    if doubt := _AMBIGUOUS.fullmatch(text):
        whole, mark, rest = doubt.groups()
        small = f"{whole}{mark}{rest.rstrip('0')}".rstrip(mark)
        raise InputError(
            _(
                "%(typed)s can be read in two ways. Please write %(large)s or %(small)s, "
                "whichever you mean.",
                typed=quoted(typed),
                large=whole + rest,
                small=unambiguous(small),
            )
        )
    if grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped["gap"], "")
    if _UNGROUPED.fullmatch(text):
        number = float(re.sub(f"[{_MARKS}]", ".", text))
        if math.isfinite(number):
            return number
    raise InputError(
        _(
            "Please give a number such as 12 or %(decimal)s, not %(typed)s.",
            decimal=3.5,
            typed=quoted(typed),
        )
    )


def unambiguous(decimal: str) -> str:
    """With a fourth decimal place where three would look like thousands."""
    return f"{decimal}0" if _AMBIGUOUS.fullmatch(decimal) else decimal

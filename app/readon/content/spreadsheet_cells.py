"""Text in a spreadsheet's cell, guarded by an apostrophe so that it stays text.

`without_formulas` is for tables that only go out. `guarded` is for those that are imported again:
it also keeps numbers and dates as text, and what already looks guarded gets one more apostrophe,
so that `unguarded` undoes each exactly.
"""

import csv
import io
import re
from collections.abc import Iterable

_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}"
_NUMBER_OR_DATE = rf"(?=\D*+\d)(?:[\d\s'.,:/%$€£¥()+-]|{_MONTH}|[et](?=[-+\d])|[ap]m)++\Z"
_SIGN = "[-=+@]"
_WOULD_CHANGE = rf"(?:[\s']*+{_SIGN}|#[a-z/0]+[!?]?\Z|(?:true|false)\Z|{_NUMBER_OR_DATE})"
# Where the list separator is ";", Excel starts a cell after each one and after each line break.
_CELL_START = r"(?<=[;\t\r\n])"
_FORMULA = rf'[ "]*+{_SIGN}'


def _places(apostrophes: str, taken: str = "", risk: str = _WOULD_CHANGE) -> re.Pattern[str]:
    first = rf"\A{taken}(?={apostrophes}{risk})"
    return re.compile(rf"{first}|{_CELL_START}{taken}(?={apostrophes}{_FORMULA})", re.I)


_AT_RISK, _LOOKS_GUARDED, _GUARDS = _places("'*+"), _places("'++"), _places("'*+", taken="'")
_FORMULAS = _places("", risk=rf"\s*+{_SIGN}")
_ANY_SIGN = re.compile(_SIGN)  # Far quicker to look for, and most text has none.


def without_formulas(value: object) -> object:
    """Keep text from running as a formula. Numbers, negative ones too, stay as they are."""
    if isinstance(value, str) and _ANY_SIGN.search(value):
        return _FORMULAS.sub("'", value)
    return value


def csv_text(header: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    """Without formulas. It starts with a byte-order mark, without which Excel garbles accents."""
    out = io.StringIO()
    writer = csv.writer(out)
    writer.writerow(header)
    writer.writerows(map(without_formulas, row) for row in rows)
    return "\ufeff" + out.getvalue()


def at_risk(text: str) -> bool:
    """Whether a spreadsheet would take the text for a formula, a number or a date."""
    return bool(_AT_RISK.match(text))


def guarded(text: str, typed: bool = False) -> str:
    """The cell for a text. A `typed` cell, as in xlsx, can itself say that it holds text."""
    cell = (_LOOKS_GUARDED if typed else _AT_RISK).sub("'", text)
    return f"'{cell}'" if _is_padded(cell) else cell


def unguarded(cell: str) -> str:
    """The text of a cell, without stray spaces around it."""
    text = cell.strip()
    if "'" not in text:
        return text
    return _GUARDS.sub("", text[1:-1] if _is_padded(text) else text)


def _is_padded(text: str) -> bool:
    """Whether it starts or ends with a space, inside any pairs of apostrophes."""
    pairs = min(len(text) - len(text.lstrip("'")), len(text) - len(text.rstrip("'")))
    inner = text[pairs : len(text) - pairs]
    return inner != inner.strip()

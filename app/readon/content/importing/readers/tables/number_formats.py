"""A number or date as its cell's format shows it (ECMA-376, part 1, 18.8.31), in English."""

import re
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction
from functools import lru_cache

CellValue = int | float | date | time | timedelta

_TOKEN = re.compile(
    r'"[^"]*"|[\\_*].|\[[^\]]*\]|general|am/pm|a/p|e[+-]|y+|m+|d+|h+|s+|.', re.I | re.S
)
_COLOUR = re.compile(r"\[(?:black|blue|cyan|green|magenta|red|white|yellow|color ?\d+)\]", re.I)
_LOCALE = re.compile(r"\[\$([^-\]]*)(?:-([^\]]*))?\]")
_ENGLISH = re.compile(r"[0-9a-f]{0,2}09|en(?:-\w+)?", re.I)
_SYSTEM = re.compile(r"f[48]00|x-sys", re.I)
# The built-in formats that each computer shows in its own way, as openpyxl spells them.
_BY_COMPUTER = ("mm-dd-yy", "m/d/yy h:mm")
_STAMP = "yyyy-mm-dd h:mm:ss"  # Programs give it to every date, with or without a time.
_FRACTION = re.compile(r"([#0]+ +)?[?#0]+/(\?{1,4}|[1-9]\d{0,3})")
_DIGITS = ("0", "#", "?")
_MONTHS = (
    *("January", "February", "March", "April", "May", "June", "July"),
    *("August", "September", "October", "November", "December"),
)
_DAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_EXACT = Context(prec=1000, rounding=ROUND_HALF_UP)
_FORMAT_CHARACTERS = 255  # Excel allows no more.


class _Unknown(Exception):
    """The format needs something that the file does not say, or that is not worked out here."""


def unformatted(value: CellValue) -> str:
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    if isinstance(value, int | float) and value == int(value):
        return str(int(value))
    return f"{value:.15g}" if isinstance(value, float) else str(value)


def displayed(value: CellValue, code: str) -> str | None:
    """None if what the sheet shows cannot be known."""
    if code in _BY_COMPUTER or len(code) > _FORMAT_CHARACTERS:
        return None
    if code == _STAMP and isinstance(value, datetime) and value.time() == time():
        return None
    try:
        if isinstance(value, int | float):
            text = _general(value) if code == "General" else _signed(value, _sections(code))
        else:
            text = _moment(value, _sections(code)[0])
    except (_Unknown, OverflowError):
        return None
    return " ".join(text.split()) or None


@lru_cache(maxsize=256)
def _sections(code: str) -> list[list[str]]:
    """The tokens for positive numbers, then perhaps for negative ones and for zero."""
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(code):
        if token == ";":
            sections.append([])
        elif not _COLOUR.fullmatch(token):
            sections[-1].append(token)
    return sections


def _literal(token: str) -> str:
    if locale := _LOCALE.fullmatch(token):
        return locale[1]
    if token[0] == "[" or (token.isascii() and token[0].isalpha()):
        raise _Unknown
    return {'"': token[1:-1], "\\": token[1:], "_": " ", "*": " "}.get(token[0], token)


def _general(value: float) -> str:
    """A fraction gets ten digits. A whole number is kept whole, as it may be an id."""
    if value == int(value) or not 1e-4 <= abs(value) < 1e9:
        return unformatted(value)
    return f"{round(value, 9):.10g}"


def _signed(value: float, sections: Sequence[Sequence[str]]) -> str:
    if any(token[:2] in ("[<", "[>", "[=") for tokens in sections for token in tokens):
        raise _Unknown
    if value < 0 and len(sections) > 1 and "@" not in sections[1]:
        return _number(-value, sections[1])
    if value == 0 and len(sections) > 2 and "@" not in sections[2]:
        return _number(0, sections[2])
    text = _number(abs(value), sections[0])
    return f"-{text.lstrip()}" if value < 0 and text != _number(0, sections[0]) else text


def _number(value: float, tokens: Sequence[str]) -> str:
    places = [at for at, token in enumerate(tokens) if token in _DIGITS]
    if not places:
        whole = ("general", "@")
        return "".join(_general(value) if t.lower() in whole else _literal(t) for t in tokens)
    start, end = places[0] - (tokens[: places[0]][-1:] == ["."]), places[-1] + 1
    while end < len(tokens) and (tokens[end] in (",", ".", "/") or tokens[end].isdecimal()):
        end += 1
    amount = Decimal(f"{value:.15g}").scaleb(2 * tokens.count("%"))
    body = tokens[start:end]
    marks = [at for at, token in enumerate(body) if token.lower() in ("e+", "e-")]
    if "/" in body:
        figure = _fraction(amount, "".join(map(_literal, body)))
    elif marks:
        figure = _scientific(amount, body[: marks[0]], body[marks[0]], body[marks[0] + 1 :])
    else:
        figure = _decimal(amount, body)
    return "".join([*map(_literal, tokens[:start]), figure, *map(_literal, tokens[end:])])


def _decimal(amount: Decimal, tokens: Sequence[str]) -> str:
    while tokens and tokens[-1] == ",":  # Each one divides by a thousand.
        amount, tokens = amount.scaleb(-3), tokens[:-1]
    point = tokens.index(".") if "." in tokens else len(tokens)
    before, after = tokens[:point], tokens[point + 1 :]
    if any(token not in _DIGITS for token in after):
        raise _Unknown
    whole, _, part = f"{_rounded(amount, len(after)):f}".partition(".")
    digits = whole.lstrip("0").zfill(before.count("0"))
    if "," in before:
        digits = re.sub(r"(?<=\d)(?=(?:\d{3})+$)", ",", digits)
    else:  # From the right, around any literals, as in a telephone number.
        shown = ""
        for token in reversed(before):
            shown = (digits[-1:] if token in _DIGITS else _literal(token)) + shown
            digits = digits[:-1] if token in _DIGITS else digits
        digits += shown
    part = part.rstrip("0").ljust("".join(after).rfind("0") + 1, "0")
    return digits + "." * (point < len(tokens)) + part


def _rounded(amount: Decimal, places: int) -> Decimal:
    return amount.quantize(Decimal(1).scaleb(-places), context=_EXACT)


def _scientific(amount: Decimal, figure: Sequence[str], mark: str, power: Sequence[str]) -> str:
    whole, _, part = "".join(figure).partition(".")
    if len(whole) != 1:
        raise _Unknown
    exponent = amount.adjusted() if amount else 0
    exponent += _rounded(amount.scaleb(-exponent), len(part)) >= 10
    sign = "-" if exponent < 0 else mark[1].strip("-")
    digits = str(abs(exponent)).zfill(power.count("0"))
    return f"{_decimal(amount.scaleb(-exponent), figure)}{mark[0]}{sign}{digits}"


def _fraction(amount: Decimal, code: str) -> str:
    if not (found := _FRACTION.fullmatch(code)):
        raise _Unknown
    if found[2].isdecimal():
        above, below = int(_rounded(amount * int(found[2]), 0)), int(found[2])
    else:
        above, below = (
            Fraction(amount).limit_denominator(10 ** len(found[2]) - 1).as_integer_ratio()
        )
    if not found[1]:
        return f"{above}/{below}"
    whole, above = divmod(above, below)
    return f"{whole or ''} {above}/{below}".lstrip() if above else str(whole)


def _moment(value: date | time | timedelta, tokens: Sequence[str]) -> str:
    codes = [token.lower() for token in tokens]
    if "0" in codes:  # Parts of a second.
        raise _Unknown
    for locale in filter(None, map(_LOCALE.fullmatch, tokens)):
        in_words = any(code.startswith(("mmm", "ddd", "am/")) for code in codes)
        language = locale[2] or "en"
        if _SYSTEM.match(language) or (in_words and not _ENGLISH.fullmatch(language)):
            raise _Unknown
    if isinstance(value, timedelta):
        seconds = round(value.total_seconds())
    else:
        clock = value.time() if isinstance(value, datetime) else value
        clock = clock if isinstance(clock, time) else time()
        seconds = 3600 * clock.hour + 60 * clock.minute + clock.second
    if seconds < 0:
        raise _Unknown
    hour = seconds // 3600 % 24
    twelve = "am/pm" in codes or "a/p" in codes
    on_clock = {
        "h": (hour % 12 or 12) if twelve else hour,
        "m": seconds // 60 % 60,
        "s": seconds % 60,
    }
    elapsed = {"h": seconds // 3600, "m": seconds // 60, "s": seconds}
    units = {
        at: code.lstrip("[")[0] for at, code in enumerate(codes) if re.match(r"\[?[ymdhs]", code)
    }
    order = "".join(units.values())
    shown = []
    for at, (token, code) in enumerate(zip(tokens, codes, strict=True)):
        unit, nth = units.get(at), sum(each < at for each in units)
        # "m" is minutes after hours or before seconds, and otherwise the month.
        minutes = len(code) < 3 and (order[:nth].endswith("h") or order[nth + 1 :].startswith("s"))
        if code in ("am/pm", "a/p"):
            shown.append((token.upper() if code == "am/pm" else token).split("/")[hour >= 12])
        elif unit is None:
            shown.append(_literal(token))
        elif code[0] == "[" and unit in elapsed:
            shown.append(str(elapsed[unit]).zfill(len(code) - 2))
        elif unit in "hs" or (unit == "m" and minutes):
            shown.append(str(on_clock[unit]).zfill(min(len(code), 2)))
        elif isinstance(value, date) and code[0] != "[":
            shown.append(_of_date(value, unit, len(code)))
        else:
            raise _Unknown
    return "".join(shown)


def _of_date(day: date, unit: str, width: int) -> str:
    if unit == "y":
        return str(day.year) if width > 2 else f"{day.year % 100:02}"
    if width < 3:
        return str(day.month if unit == "m" else day.day).zfill(width)
    name = _MONTHS[day.month - 1] if unit == "m" else _DAYS[day.weekday()]
    return name[: 3 if width == 3 else 1 if (unit, width) == ("m", 5) else None]

"""Reads JSON as people save it, and checks its values with messages that name the place."""

import json
import re
from collections.abc import Collection
from difflib import get_close_matches

from readon.errors import InputError, TooLarge, quoted
from readon.game.syntax_advice import pasting_advice


def parse_json(data: bytes | str) -> object:
    """Accept UTF-8, UTF-16 and UTF-32, with or without a byte-order mark, and Windows-1252."""
    source = _decoded(data) if isinstance(data, bytes) else data.removeprefix("\ufeff")
    if not source.strip():
        raise InputError("it is empty")
    try:
        return json.loads(source, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        parts = (f"not valid JSON at {place}: {error.msg}", _advice(source, error))
        raise InputError("; ".join(filter(None, parts))) from None
    except RecursionError:
        raise TooLarge("the JSON is nested too deeply") from None
    except InputError:
        raise
    except ValueError:
        raise TooLarge("the JSON holds a number with too many digits") from None


def _advice(source: str, error: json.JSONDecodeError) -> str:
    before, rest = source[: error.pos].rstrip(), source[error.pos :]
    if error.msg.startswith("Invalid control"):
        return (
            'close the text with a straight quote ("), or write a line break as \\n, a tab as \\t'
        )
    if error.msg.startswith("Invalid \\"):
        return "write a backslash as \\\\"
    if not rest or error.msg.startswith("Unterminated"):
        return "it ends before a quote or a bracket is closed, so it may have been cut off"
    if advice := pasting_advice(source, error.pos):
        return advice
    if rest.startswith(("//", "/*", "#", "<!--")):
        return "JSON has no comments, so remove this one"
    # Python 3.13 points at the comma, and earlier versions at the bracket after it.
    if re.match(r",\s*([]}]|\Z)", rest) or (before.endswith(",") and rest[0] in "]}"):
        return "remove the trailing comma after the last entry"
    if rest.startswith("'"):
        return 'use double quotes (") round text, not single ones'
    if rest.startswith(("True", "False", "None", "TRUE", "FALSE", "NULL")):
        return "write true, false and null, in small letters"
    if error.msg.startswith("Expecting property name") and rest[0].isalpha():
        return "a field's name goes in double quotes"
    if error.msg.startswith("Expecting ','") and rest[0] not in "]}":
        return 'a comma is missing before this, or a quote inside text is not written as \\"'
    if error.msg == "Extra data":
        return "remove what follows the end of the JSON"
    return ""


def _decoded(data: bytes) -> str:
    for encoding in (json.detect_encoding(data), "cp1252"):
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            continue
    raise InputError("it is not text in a known encoding; save it as UTF-8")


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    found: dict[str, object] = {}
    for key, value in pairs:
        if key in found:
            raise InputError(f"the field {quoted(key)} is given twice in one object")
        found[key] = value
    return found


def known_fields(value: object, known: Collection[str], place: str) -> dict[str, object]:
    """Pick the known fields, in any letter case. Others are ignored unless they look mistyped."""
    if not isinstance(value, dict):
        raise InputError(f"{place} must be an object, not {quoted(value)}")
    found: dict[str, object] = {}
    others = []
    for key, item in value.items():
        name = str(key).strip().lower()
        if name in found:
            raise InputError(f"{place}: {name} is given twice")
        if name not in known:
            others.append(name)
        elif item is not None:
            found[name] = item
    missing = [name for name in known if name not in found]
    for name in others[:20]:
        for meant in get_close_matches(name[:40], missing, n=1, cutoff=0.85):
            raise InputError(f"{place}: unknown field {quoted(name)}; did you mean {meant}?")
    return found


def whole_number(value: object, place: str, most: int, least: int = 1) -> int:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if type(value) is not int or value < least:
        kind = "a positive whole number" if least == 1 else f"a whole number from {least}"
        raise InputError(f"{place} must be {kind}, not {quoted(value)}")
    if value > most:
        raise InputError(f"{place} must be at most {most:,}, not {quoted(value)}")
    return value


def finite_number(value: object, place: str) -> float:
    if isinstance(value, bool) or not (isinstance(value, int | float) and abs(value) < 1e300):
        raise InputError(f"{place} must be a finite number, not {quoted(value)}")
    return float(value)


def text(value: object, place: str, most: int) -> str:
    if not isinstance(value, str):
        raise InputError(f"{place} must be text, not {quoted(value)}")
    if len(value) > most:
        raise TooLarge(f"{place} has {len(value):,} characters; the limit is {most:,}")
    try:
        value.encode()
    except UnicodeEncodeError:
        raise InputError(f"{place} holds half of a Unicode surrogate pair") from None
    return value


def filled_list(value: object, place: str) -> list[object]:
    if not isinstance(value, list | tuple) or not value:
        raise InputError(f"{place} must be a list with at least one entry, not {quoted(value)}")
    return list(value)

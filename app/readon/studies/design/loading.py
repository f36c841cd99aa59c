"""From a study file as people save it to a design, or to one line that says what is wrong."""

import re
import tomllib
from importlib.resources import files
from unicodedata import normalize

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from readon.content.importing.decoding import decode
from readon.errors import InputError, TooLarge, quoted
from readon.game.syntax_advice import pasting_advice
from readon.studies.design.section import UNION_TAG, FileMistake
from readon.studies.design.study import STORED, Design

MAX_STUDY_BYTES = 256 * 2**10
_MAX_KEY_PARTS = 20
_UNCLOSED = ("Unterminated", "Unclosed")
_WORDING = {
    "missing": "is missing",
    "model_type": "must be a table, not {input}",
    "dict_type": "must be a table, not {input}",
    "tuple_type": "must be a list, as [a, b] or under [[double brackets]], not {input}",
    "string_type": "must be text in quotes, not {input}",
    "int_type": "must be a whole number, not {input}",
    "float_type": "must be a number, not {input}",
    "bool_type": "must be true or false, not {input}",
    "decimal_type": "must be an amount such as 1.50, not {input}",
    "decimal_parsing": "must be an amount such as 1.50, not {input}",
    "literal_error": "must be {expected}, not {input}",
    "greater_than_equal": "must be at least {ge}, not {input}",
    "less_than_equal": "must be at most {le}, not {input}",
    "string_too_short": "must not be empty",
    "string_too_long": "must have at most {max_length:,} characters",
    "too_short": "must have at least {min_length} entries",
    "too_long": "must have at most {max_length} entries",
}


def example_toml(name: str | None = None) -> str:
    """The plain example, or the one in `examples/NAME.toml`."""
    package = files("readon.studies.design")
    if name is None:
        return package.joinpath("example.toml").read_text(encoding="utf-8")
    found = (each.name for each in package.joinpath("examples").iterdir())
    names = sorted(each.removesuffix(".toml") for each in found if each.endswith(".toml"))
    if name not in names:
        raise InputError(f"unknown example {quoted(name)}; choose from {', '.join(names)}")
    return package.joinpath("examples", f"{name}.toml").read_text(encoding="utf-8")


def example_table(name: str | None) -> bytes | None:
    """The articles that go with an example, if it has any."""
    table = files("readon.studies.design").joinpath("examples", f"{name}.csv")
    return table.read_bytes() if table.is_file() else None


def study_text(source: bytes | str) -> str:
    """The file as text, whatever its encoding and line ends."""
    data = source if isinstance(source, bytes) else source.encode(errors="replace")
    if len(data) > MAX_STUDY_BYTES:
        raise TooLarge(f"the study file is over the limit of {MAX_STUDY_BYTES // 2**10} KiB")
    return normalize("NFC", decode(data))


def load_design(source: bytes | str, *, stored: bool = False) -> Design:
    table = _parse(study_text(source))
    try:
        return Design.model_validate(table, context=STORED if stored else None)
    except ValidationError as error:
        raise InputError(" ".join(_describe(error.errors()[0]).split())) from None


def _parse(text: str) -> dict[str, object]:
    if not text.strip():
        raise InputError("the study file is empty; `readon study example` prints one to start from")
    # The parser's time grows with the square of a dotted key's length.
    if re.search(
        rf"""(?:\.[ \t]*+(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*+){{{_MAX_KEY_PARTS}}}""", text
    ):
        raise TooLarge(
            f"the study file is nested too deeply: a key has over {_MAX_KEY_PARTS} parts"
        )
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        parts = (f"not valid TOML: {str(error)[:200]}", _advice(text, str(error)))
        raise InputError("; ".join(filter(None, parts))) from None
    except RecursionError:
        raise TooLarge("the study file is nested too deeply") from None
    except ValueError:
        raise TooLarge("the study file holds a number with too many digits") from None


def _advice(text: str, error: str) -> str:
    place = re.search(r"line (\d+), column (\d+)\)$", error)
    if place is None:
        return "a quote or a bracket is never closed" if error.startswith(_UNCLOSED) else ""
    lines = text.split("\n")
    row, column = int(place[1]) - 1, int(place[2]) - 1
    before, rest = lines[row][:column], lines[row][column:]
    if advice := pasting_advice(text, sum(len(line) + 1 for line in lines[:row]) + column):
        return advice
    if rest.startswith(("//", "/*", "<!--", ";")):
        return "remove the semicolon" if rest.strip() == ";" else "a comment starts with #"
    if re.match(r",\d", rest) and before[-1:].isdigit():
        return "write a number with a decimal point and no commas, such as 1.50"
    if rest.startswith(",") or (rest.startswith("}") and before.rstrip().endswith(",")):
        return "remove the trailing comma"
    if text.lstrip().startswith("{"):
        return "this looks like JSON; `readon study example` prints a study file"
    if rest.startswith(":"):
        return "write key = value, with = in place of the colon"
    if before.count("{") > before.count("}") and rest[:1] in ("", "#"):
        return "a table in { } must be closed on the line where it opens"
    if error.startswith("Illegal character '\\n'"):
        return 'close the text with a straight quote ("), or put """ round several lines'
    if error.startswith(("Unescaped", "Invalid hex")):
        return "write a backslash as \\\\"
    if error.startswith("Invalid value"):
        return "text goes in quotes, and true and false in small letters"
    return ""


def _describe(error: ErrorDetails) -> str:
    """Entries of a list count from 1, as in factors[2].levels[1].budget."""
    parts = (part for part in error["loc"] if not str(part).startswith(UNION_TAG))
    path = [f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in parts]
    context = error.get("ctx", {})
    if cause := context.get("error"):
        message = str(cause)
        if isinstance(cause, FileMistake) and cause.key:
            path.append(f".{cause.key}")
    elif error["type"] in _WORDING:
        message = _WORDING[error["type"]].format(input=quoted(error["input"]), **context)
    else:
        message = error["msg"]
    return f"{''.join(path).lstrip('.') or 'top level'}: {message}"

"""Powers, fractions, MathML and TeX as one line of text that keeps their value."""

import re
import unicodedata
from collections.abc import Iterator
from html.entities import html5
from typing import Any

_RAISED = dict(zip("0123456789+-−–=()ni", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻⁼⁽⁾ⁿⁱ", strict=True))
_LOWERED = dict(zip("0123456789+-−–=()", "₀₁₂₃₄₅₆₇₈₉₊₋₋₋₌₍₎", strict=True))
_ONE_TERM = re.compile(r"\d+(?:[.,]\d+)?|[^\W\d_][⁰¹²³⁴-⁹₀-₉]*|\([^()]*\)")
_RELATION = re.compile(r"\s*([=<>≤≥≈≠→×±])\s*")
_UNSEEN_OPERATORS = dict.fromkeys(range(0x2061, 0x2064)) | {0x2064: " "}
_ACCENTS = {"¯": "\u0304", "‾": "\u0304", "ˉ": "\u0304", "^": "\u0302", "~": "\u0303"}
_TEX_TOKEN = re.compile(r"\\[a-zA-Z]+|\\.|.", re.S)
_TEX_SIGNS = (
    {"cdot": "·", "infty": "∞", "to": "→", "neq": "≠", "ldots": "…", "dots": "…", "cdots": "…"}
    | {"circ": "°", "partial": "∂", "sim": "~", "quad": " ", "qquad": " ", "\\": "; ", "!": ""}
    | dict.fromkeys(",;: ", " ")
    | {sign: sign for sign in "%$&#_{}"}
    | {name: f" {name} " for name in ("sin", "cos", "tan", "log", "ln", "exp", "min", "max", "lim")}
    | dict.fromkeys(("left", "right", "displaystyle", "textstyle", "scriptstyle", "rm"), "")
)
_TEX_FONTS = frozenset({"text", "textrm", "mathrm", "mathbf", "mathit", "mbox", "operatorname"})
_LONGEST_TEX = 400  # Characters. A longer formula stays as it was typed.


def raised(text: str) -> str:
    if not text.strip("′″°*®™©"):
        return text
    return _script(text, _RAISED, "^")


def lowered(text: str) -> str:
    return _script(text, _LOWERED, "_")


def fraction(above: str, below: str) -> str:
    return f"{_grouped(above)}/{_grouped(below)}"


def from_mathml(math: Any) -> str:
    return _spaced(_mathml(math).translate(_UNSEEN_OPERATORS)) or from_tex(math.get("alttext", ""))


def from_tex(tex: str) -> str:
    """A formula with a command that is not known here stays in TeX, so that nothing is lost."""
    tex = re.sub(r"^(?:\$+|\\[(\[])|(?:(?<!\\)\$\$?|\\[)\]])$", "", " ".join(tex.split()))
    if len(tex) > _LONGEST_TEX or tex.count("{") > 50:
        return tex
    try:
        return _spaced(_tex_group(iter(_TEX_TOKEN.findall(tex))))
    except (KeyError, StopIteration):
        return tex


def _script(text: str, small: dict[str, str], sign: str) -> str:
    text = text.strip()
    if all(character in small for character in text):
        return "".join(small[character] for character in text)
    return sign + (text if text.isalpha() and (sign == "_" or len(text) == 1) else f"({text})")


def _grouped(text: str) -> str:
    text = text.strip()
    return text if _ONE_TERM.fullmatch(text) else f"({text})"


def _spaced(text: str) -> str:
    return " ".join(_RELATION.sub(r" \1 ", text).split())


def _row(parts: list[tuple[str, bool]]) -> str:
    """Join parts, each marked if it is a fraction, which must not run into its neighbours."""
    parts = [part for part in parts if part[0].strip() or not part[1]]
    shown = [at for at, (text, _) in enumerate(parts) if text.strip()]
    texts = [text for text, _ in parts]
    for number, at in enumerate(shown):
        if parts[at][1]:
            before = texts[shown[number - 1]][-1] if number else ""
            after = parts[shown[number + 1]][0][0] if number + 1 < len(shown) else ""
            mixed = before.isdecimal() and texts[at].replace("/", "").isdecimal()
            if after.isalnum() or after in tuple("(√^⁻") or before == "/":
                texts[at] = f"({texts[at]})"
            elif before.isalnum():
                texts[at] = f" {texts[at]}" if mixed else f"({texts[at]})"
    return "".join(texts)


def _local_name(element: Any) -> str:
    return str(element.tag).rpartition(":")[2]


def _is_fraction(element: Any) -> bool:
    while len(element) == 1 and _local_name(element) in ("mrow", "mstyle"):
        element = element[0]
    return _local_name(element) == "mfrac"


def _mathml(element: Any) -> str:
    name = _local_name(element)
    if name in ("annotation", "annotation-xml", "mphantom"):
        return ""
    if not len(element):
        text = element.text or ""
        if name == "mi" and text.strip() in ("sin", "cos", "tan", "log", "ln", "exp"):
            return f" {text} "
        return " " if name == "mspace" else text if name == "mtext" else text.strip()
    parts = [_mathml(child) for child in element]
    if name in ("msup", "msubsup") and parts and _is_fraction(element[0]):
        parts[0] = f"({parts[0]})"
    match name, parts:
        case "mover", [base, accent] if accent in _ACCENTS:
            return base + _ACCENTS[accent]
        case "msup" | "mover", [base, above]:
            return base.rstrip() + raised(above.replace("∘", "°"))
        case "msub" | "munder", [base, below]:
            return base.rstrip() + lowered(below) + " " * (base != base.rstrip())
        case "msubsup" | "munderover", [base, below, above]:
            return base.rstrip() + lowered(below) + raised(above)
        case "mfrac", [above, below] if re.fullmatch("0[a-z]*", element.get("linethickness", "")):
            return f"{above} choose {below}"
        case "mfrac", [above, below]:
            return fraction(above, below)
        case "mroot", [base, degree]:
            return f" {raised(degree)}√{_grouped(base)}"
        case "mfenced", _:
            return element.get("open", "(") + ", ".join(parts) + element.get("close", ")")  # type: ignore[no-any-return]
        case "mtable" | "mtr", _:
            return ("; " if name == "mtable" else ", ").join(filter(None, parts))
        case "mmultiscripts", [base, *_]:
            sides, side = ["", ""], 1
            for at, child in enumerate(element[1:], 1):
                if _local_name(child) == "mprescripts":
                    side = 0
                else:
                    sides[side] += (lowered if at % 2 == side else raised)(parts[at])
            return sides[0] + base + sides[1]
    row = _row([(part, _is_fraction(child)) for part, child in zip(parts, element, strict=True)])
    return f"√{_grouped(row)}" if name == "msqrt" else row


def _tex_group(tokens: Iterator[str]) -> str:
    parts: list[tuple[str, bool]] = []
    for token in tokens:
        if token == "}":
            break
        if token in ("^", "_") and parts and parts[-1][1]:
            parts[-1] = (f"({parts[-1][0]})", False)
        text = _tex_term(token, tokens)
        parts.append((text, token.endswith("frac") or (token == "{" and "/" in text)))
    return _row(parts)


def _tex_argument(tokens: Iterator[str]) -> str:
    while (token := next(tokens)) == " ":
        pass
    if token in ("[", "^", "_"):  # An option, as of a cube root, or a slip.
        raise KeyError(token)
    return _tex_term(token, tokens)


def _tex_term(token: str, tokens: Iterator[str]) -> str:
    if token == "{":
        return _tex_group(tokens)
    if token in ("^", "_"):
        return (raised if token == "^" else lowered)(_tex_argument(tokens))
    if not token.startswith("\\"):
        return " " if token == "~" else token
    name = token[1:]
    if name in ("frac", "dfrac", "tfrac"):
        return fraction(_tex_argument(tokens), _tex_argument(tokens))
    if name == "sqrt":
        return f"√{_grouped(_tex_argument(tokens))}"
    if name in _TEX_FONTS:
        return _tex_argument(tokens)
    if name in _TEX_SIGNS:
        return _TEX_SIGNS[name]
    sign = html5[f"{name};"]  # HTML took the names of Greek letters and most signs from TeX.
    if len(sign) > 1 or not (unicodedata.category(sign) == "Sm" or "Α" <= sign <= "ϵ"):
        raise KeyError(name)
    return sign

"""Messages and numbers as the templates print them."""

import json
from collections.abc import Mapping
from functools import lru_cache
from numbers import Real

from markupsafe import Markup, escape

from readon.language import current_language, filled, rounded


def counted(number: float, singular: str, plural: str | None = None) -> str:
    """A number with its noun: "1 story", "2 stories". For pages that are in English only."""
    digits = rounded(number)
    return f"{digits} {singular if digits == '1' else plural or singular + 's'}"


_escaped = lru_cache(4_096)(escape)


def html_gettext(message: str, /, **values: object) -> Markup:
    text = current_language().text(message)
    return _as_html(text, values) if values else _escaped(text)


def html_ngettext(singular: str, plural: str, count: float, /, **values: object) -> Markup:
    return _as_html(current_language().counting(singular, plural, count), {"num": count} | values)


def plural_texts(singular: str, plural: str) -> str:
    """As JSON, for a script that fills in `num` itself."""
    return json.dumps(current_language().forms(singular, plural), ensure_ascii=False)


def _as_html(text: str, values: Mapping[str, object]) -> Markup:
    """A message is always text. Markup gets in only as a placeholder's value."""
    safe = {name: each if isinstance(each, Real) else escape(each) for name, each in values.items()}
    return Markup(filled(str(escape(text)), safe))

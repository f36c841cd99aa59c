"""The language of the request at hand, and messages in it. Outside a request it is English.

A message is a whole English sentence with named placeholders: `_("Round %(n)s", n=2)`.
"""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from fractions import Fraction

PLACEHOLDER = re.compile(r"%\((\w+)\)s")
Translation = str | Mapping[str, str]  # A message that counts has a text for each plural form.


class Language:
    """English. `catalogues.language_for` makes the others."""

    tag = "en"
    direction = "ltr"

    @property
    def is_english(self) -> bool:
        return self.tag.partition("-")[0] == "en"

    def text(self, message: str) -> str:
        return message

    def counting(self, singular: str, plural: str, count: float) -> str:
        return singular if count == 1 else plural

    def forms(self, singular: str, plural: str) -> Mapping[str, str]:
        """By plural form, for a script that counts."""
        return {"one": singular, "other": plural}

    def number(self, number: float, places: int) -> str:
        return f"{number:,.{places}f}" if places else f"{round(number):,}"

    def percent(self, share: float) -> str:
        return f"{share:.0%}"

    def money(self, amount: Decimal, currency: str) -> str:
        return f"{amount} {currency}"

    def date_and_time(self, moment: datetime) -> str:
        return f"{moment:%Y-%m-%d %H:%M}"


ENGLISH = Language()


class Worded(str):
    """A text that is in the request's language already. It stays one as an error's message."""

    def __str__(self) -> "Worded":
        return self


@dataclass(slots=True)
class Speech:
    """Shared by a request's threads, so that a route can choose for its error page too."""

    language: Language


_speech: ContextVar[Speech | None] = ContextVar("speech", default=None)


def current_language() -> Language:
    speech = _speech.get()
    return speech.language if speech else ENGLISH


@contextmanager
def speaking(language: Language) -> Iterator[Speech]:
    token = _speech.set(speech := Speech(language))
    try:
        yield speech
    finally:
        _speech.reset(token)


def switch_to(language: Language) -> None:
    """For the rest of the enclosing `speaking`. Without one, nothing changes."""
    if speech := _speech.get():
        speech.language = language


def marked(message: str) -> str:
    """Puts a constant into the catalogues. Pass it to `_` where it is shown."""
    return message


def _(message: str, /, **values: object) -> str:
    return Worded(filled(current_language().text(message), values))


def ngettext(singular: str, plural: str, count: float, /, **values: object) -> str:
    """The count is the placeholder `num`."""
    text = current_language().counting(singular, plural, count)
    return Worded(filled(text, {"num": count} | values))


def filled(text: str, values: Mapping[str, object]) -> str:
    """Numbers take the local form. A % that starts no placeholder is just that."""
    if not values:
        return text
    return PLACEHOLDER.sub(lambda found: _shown(values[found[1]]), text)


def _shown(value: object) -> str:
    if isinstance(value, int | float | Fraction):
        return rounded(value)  # type: ignore[arg-type]
    return str(value)


def places_of(number: float) -> int:
    """Exact down to hundredths, which a skim pays. An average such as 11.963 gets one place."""
    if type(number) is int:
        return 0
    return next((n for n in range(3) if abs(number - round(number, n)) < 1e-9), 1)


def rounded(number: float) -> str:
    places = places_of(number)
    return current_language().number(float(number) if places else number, places)


def percent(share: float) -> str:
    return current_language().percent(share)


def money(amount: Decimal, currency: str) -> str:
    return current_language().money(amount, currency)

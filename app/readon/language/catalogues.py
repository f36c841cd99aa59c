"""Languages other than plain English: a shipped catalogue, under someone's own wording."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import NamedTuple

from babel import Locale, UnknownLocaleError
from babel.dates import format_datetime
from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po
from babel.numbers import format_currency, format_decimal, format_percent

from readon.language import ENGLISH, Language, Translation, places_of

CATALOGUES_DIR = Path(__file__).with_name("messages")
TEMPLATE_FILE = CATALOGUES_DIR / "messages.pot"
PLURAL_FORMS = ("zero", "one", "two", "few", "many", "other")
_SHIPPED_FORMS = ("one", "other")  # What msgstr[0] and msgstr[1] are, in every shipped language.
_RIGHT_TO_LEFT_SCRIPTS = {"adlm", "arab", "hebr", "nkoo", "rohg", "syrc", "thaa"}


class SourceMessage(NamedTuple):
    english: str
    plural: str | None
    note: str  # For whoever translates it.


class Translated(Language):
    def __init__(self, tag: str, translations: Mapping[str, Translation]) -> None:
        self.tag, self.translations, self.locale = tag, translations, locale_of(tag)
        by_script = _RIGHT_TO_LEFT_SCRIPTS.intersection(tag.lower().split("-")[1:])
        self.direction = "rtl" if by_script else self.locale.text_direction

    def text(self, message: str) -> str:
        found = self.translations.get(message, message)
        return found if isinstance(found, str) else found["other"]

    def counting(self, singular: str, plural: str, count: float) -> str:
        found = self.translations.get(singular) or super().counting(singular, plural, count)
        if isinstance(found, str):
            return found
        as_shown = Decimal(f"{float(count):.{places_of(count)}f}")
        return found.get(self.locale.plural_form(as_shown), found["other"])

    def forms(self, singular: str, plural: str) -> Mapping[str, str]:
        found = self.translations.get(singular) or super().forms(singular, plural)
        return {"other": found} if isinstance(found, str) else found

    def number(self, number: float, places: int) -> str:
        pattern = self.locale.decimal_formats[None].pattern.partition(".")[0]
        digits = Decimal(f"{float(number):.{places}f}")
        return format_decimal(digits, f"{pattern}.{'0' * places}".rstrip("."), self.locale)

    def percent(self, share: float) -> str:
        return format_percent(share, locale=self.locale)

    def money(self, amount: Decimal, currency: str) -> str:
        if self.tag == ENGLISH.tag:  # Wording alone changes no amount.
            return super().money(amount, currency)
        # A bonus is paid to the hundredth, also where the currency's custom would round it.
        is_whole = amount == int(amount)
        return format_currency(amount, currency, locale=self.locale, currency_digits=is_whole)

    def date_and_time(self, moment: datetime) -> str:
        return format_datetime(moment, locale=self.locale)


def language_for(tag: str, wording: Mapping[str, Translation] | None = None) -> Language:
    """Keep the result: what is rendered is remembered for each such object."""
    if tag == ENGLISH.tag and not wording:
        return ENGLISH
    return Translated(tag, {**shipped(tag), **wording}) if wording else _as_shipped(tag)


@cache
def _as_shipped(tag: str) -> Language:
    return Translated(tag, shipped(tag))


def known_locale(tag: str) -> Locale | None:
    """The nearest that Babel has: that of "de" will do for "de-NA"."""
    parts = tag.split("-")
    for length in range(len(parts), 0, -1):
        with suppress(UnknownLocaleError, ValueError):
            return Locale.parse("_".join(parts[:length]))
    return None


def locale_of(tag: str) -> Locale:
    return known_locale(tag) or Locale("en")


def plural_forms(tag: str) -> list[str]:
    used = {*locale_of(tag).plural_form.tags, "other"}
    return [form for form in PLURAL_FORMS if form in used]


@cache
def everyday_forms(tag: str) -> list[str]:
    """Without those that only millions take, as the French "many"."""
    used = {*map(locale_of(tag).plural_form, range(200)), "other"}
    return [form for form in PLURAL_FORMS if form in used]


def shipped_languages() -> list[str]:
    return sorted(file.stem for file in CATALOGUES_DIR.glob("*.po"))


def shipped(tag: str) -> Mapping[str, Translation]:
    """By English text. Empty for a language without a catalogue."""
    primary = tag.partition("-")[0]
    return _translations(primary) if primary in shipped_languages() else {}


@cache
def _translations(name: str) -> dict[str, Translation]:
    found: dict[str, Translation] = {}
    for message in read_catalogue(CATALOGUES_DIR / f"{name}.po"):
        if not (message.id and message.string) or message.fuzzy:
            continue
        if isinstance(message.id, str):
            found[message.id] = str(message.string)
        elif all(message.string):
            found[message.id[0]] = dict(zip(_SHIPPED_FORMS, message.string, strict=True))
    return found


@cache
def source_messages() -> dict[str, SourceMessage]:
    """All that can be translated, by English text."""
    found = {}
    for message in read_catalogue(TEMPLATE_FILE):
        english, plural = (message.id, None) if isinstance(message.id, str) else message.id
        if english:
            found[english] = SourceMessage(english, plural, " ".join(message.auto_comments))
    return found


def read_catalogue(file: Path) -> Catalog:
    with file.open("rb") as opened:
        return read_po(opened, abort_invalid=True)

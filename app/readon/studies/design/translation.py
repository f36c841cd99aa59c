"""A study's `language` and `[wording]`: checking them, and the table that is filled in."""

import json
import re
from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from typing import Annotated, Any

from pydantic import AfterValidator

from readon.errors import quoted
from readon.language import PLACEHOLDER, Translation
from readon.language.catalogues import (
    SourceMessage,
    everyday_forms,
    plural_forms,
    shipped,
    source_messages,
)
from readon.studies.design.section import FileMistake

MAX_WORDING_CHARACTERS = 1_000
_TAG = re.compile(r"([a-z]{2,3})(?:[-_]([a-z]{4}))?(?:[-_]([a-z]{2}|\d{3}))?", re.ASCII | re.I)
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f]")


def language_tag(given: str) -> str:
    found = _TAG.fullmatch(given.strip())
    if not found:
        raise ValueError(f'must be a language code such as "de" or "pt-BR", not {quoted(given)}')
    language, script, region = found.groups("")
    return "-".join(filter(None, [language.lower(), script.title(), region.upper()]))


def _filled_in(table: dict[str, Any]) -> dict[str, Translation]:
    """Without the texts that were left empty."""
    found: dict[str, Translation] = {}
    for english, given in table.items():
        place = _key(english)
        if isinstance(given, dict):
            forms = {form: _text(f"{place}.{form}", text) for form, text in given.items()}
            found[english] = {form: text for form, text in forms.items() if text}
        else:
            found[english] = _text(place, given)
    return {english: given for english, given in found.items() if given}


def _text(place: str, given: object) -> str:
    if not isinstance(given, str):
        raise FileMistake(place, f"must be text in quotes, not {quoted(given)}")
    if len(given) > MAX_WORDING_CHARACTERS:
        raise FileMistake(place, f"must have at most {MAX_WORDING_CHARACTERS:,} characters")
    if control := _CONTROL.search(given):
        raise FileMistake(place, f"holds the control character {quoted(control[0])}")
    return given.strip()


LanguageTag = Annotated[str, AfterValidator(language_tag)]
Wording = Annotated[dict[str, Any], AfterValidator(_filled_in)]


def check_wording(tag: str, wording: Mapping[str, Translation]) -> None:
    for english, given in wording.items():
        place = f"wording.{_key(english)}"
        if (source := source_messages().get(english)) is None:
            raise FileMistake(place, _no_such_message(english))
        if isinstance(given, str):
            _check_placeholders(place, source, given)
            continue
        if source.plural is None:
            raise FileMistake(place, "counts nothing, so it takes one text and no plural forms")
        forms = plural_forms(tag)
        for form, text in given.items():
            if form not in forms:
                message = f"{tag} has no plural form {quoted(form)}; it has {', '.join(forms)}"
                raise FileMistake(place, message)
            # The form may say the number by itself, as a dual does.
            _check_placeholders(f"{place}.{form}", source, text, needs_count=form == "other")
        if "other" not in given:
            raise FileMistake(place, "needs the plural form other")


def _no_such_message(english: str) -> str:
    keys = {each.plural or key: key for key, each in source_messages().items()}
    keys |= {key: key for key in source_messages()}
    close = get_close_matches(english[:300], keys, n=1, cutoff=0.75)
    guess = f" (did you mean {_toml(keys[close[0]])}?)" if close else ""
    return f"there is no such message{guess}; `readon study wording` lists them all"


def _check_placeholders(
    place: str, source: SourceMessage, text: str, needs_count: bool = True
) -> None:
    wanted = set(PLACEHOLDER.findall(source.plural or source.english))
    allowed, used = wanted | ({"num"} if source.plural else set()), set(PLACEHOLDER.findall(text))
    if strange := sorted(used - allowed):
        known = ", ".join(f"%({name})s" for name in sorted(allowed)) or "none"
        message = f"has the unknown placeholder %({strange[0][:40]})s; this message has {known}"
        raise FileMistake(place, message)
    if lacking := sorted(wanted - used - (set() if needs_count else {"num"})):
        raise FileMistake(place, f"lacks the placeholder %({lacking[0]})s")
    if "%(" in PLACEHOLDER.sub("", text):
        raise FileMistake(place, "has a broken placeholder; write one as %(name)s")


def missing_messages(tag: str, wording: Mapping[str, Translation]) -> list[str]:
    """Those that a participant would get in English."""
    if tag.partition("-")[0] == "en":
        return []
    translated = {*shipped(tag), *wording}
    return [english for english in source_messages() if english not in translated]


def missing_forms(tag: str, wording: Mapping[str, Translation]) -> dict[str, list[str]]:
    """By message, the plural forms for which `other` will stand in."""
    lacking = {
        english: [form for form in everyday_forms(tag) if form not in given]
        for english, given in wording.items()
        if not isinstance(given, str)
    }
    return {english: forms for english, forms in lacking.items() if forms}


def wording_table(tag: str, wording: Mapping[str, Translation]) -> Iterator[str]:
    """TOML lines for every message, with the text that it has now. An empty one is still to do."""
    present, is_english = {**shipped(tag), **wording}, tag.partition("-")[0] == "en"
    yield f'# Put this at the end of the study file, and language = "{tag}" at its top.'
    yield "# Write on the right, and keep each %(placeholder)s. An empty text changes nothing."
    yield "[wording]"
    for english, source in source_messages().items():
        own: Translation = {"one": english, "other": source.plural} if source.plural else english
        given = present.get(english, own if is_english else "")
        if source.note:
            yield f"# {source.note}"
        if source.plural and not (given and isinstance(given, str)):
            texts = {} if isinstance(given, str) else given
            forms = [form for form in plural_forms(tag) if form in (*everyday_forms(tag), *texts)]
            pairs = (f"{form} = {_toml(texts.get(form, ''))}" for form in forms)
            yield f"{_toml(english)} = {{ {', '.join(pairs)} }}"
        else:
            yield f"{_toml(english)} = {_toml(str(given))}"


def _toml(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _key(english: str) -> str:
    return _toml(english if len(english) <= 60 else english[:59] + "…")

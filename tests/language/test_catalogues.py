from decimal import Decimal
from fractions import Fraction

import pytest

from readon.content.stories import SECTIONS
from readon.language import _, money, ngettext, percent, rounded, speaking
from readon.language.catalogues import (
    CATALOGUES_DIR,
    TEMPLATE_FILE,
    language_for,
    read_catalogue,
    shipped,
    shipped_languages,
    source_messages,
)
from readon.studies.design.translation import check_wording
from readon.web.views.made_up_names import TOPICS
from scripts.messages import extracted


def ids_in(catalogue):
    return {message.id for message in catalogue if message.id}


def test_the_list_of_messages_is_not_stale():
    assert ids_in(read_catalogue(TEMPLATE_FILE)) == ids_in(extracted()), (
        "Run python -m scripts.messages, and translate what it names."
    )


def test_every_generated_section_is_a_message():
    assert TOPICS == SECTIONS


@pytest.mark.parametrize("tag", ["de", "es", "fr"])
def test_a_shipped_catalogue_is_complete_and_keeps_the_placeholders(tag):
    assert shipped_languages() == ["de", "es", "fr"]
    assert shipped(tag).keys() == source_messages().keys()
    check_wording(tag, shipped(tag))
    assert "Model-translated" in read_catalogue(CATALOGUES_DIR / f"{tag}.po").header_comment


@pytest.mark.parametrize(
    ("tag", "expected"),
    [
        ("en", ["1,234", "7.65", "12.0", "95%", "1.20 EUR"]),
        ("de", ["1.234", "7,65", "12,0", "95\xa0%", "1,20\xa0€"]),
        ("fr", ["1\u202f234", "7,65", "12,0", "95\xa0%", "1,20\xa0€"]),
        ("qps", ["1,234", "7.65", "12.0", "95%", "€1.20"]),
    ],
)
def test_numbers_and_money_take_the_local_form(tag, expected):
    with speaking(language_for(tag)):
        numbers = map(rounded, [1234, Fraction(765, 100), 11.963])
        assert [*numbers, percent(0.95), money(Decimal("1.20"), "EUR")] == expected


def test_money_is_never_rounded_to_the_currency_s_custom():
    with speaking(language_for("de")):
        assert money(Decimal("12.50"), "JPY") == "12,50\xa0¥"
        assert money(Decimal("12.00"), "JPY") == "12\xa0¥"


def seconds(count):
    return ngettext("%(num)s second", "%(num)s seconds", count)


def test_plurals_follow_the_language():
    with speaking(language_for("fr-CA")):
        assert [*map(seconds, [0, 1.5, 2])] == ["0 seconde", "1,5 seconde", "2 secondes"]
    forms = {"one": "%(num)s sekunda", "few": "%(num)s sekundy", "many": "%(num)s sekund"}
    with speaking(language_for("pl", {"%(num)s second": forms | {"other": "%(num)s s"}})):
        said = [*map(seconds, [1, 22, 12, 1.5])]
        assert said == ["1 sekunda", "22 sekundy", "12 sekund", "1,5 s"]
    assert [*map(seconds, [0, 1, 1.5])] == ["0 seconds", "1 second", "1.5 seconds"]


def test_a_percent_sign_and_a_value_that_looks_like_a_placeholder_stay_as_they_are():
    with speaking(language_for("en", {"Hint %(hint)s": "100% sure: %(hint)s %s"})):
        assert _("Hint %(hint)s", hint="%(hint)s") == "100% sure: %(hint)s %s"


@pytest.mark.parametrize(
    ("tag", "direction"),
    [("ar", "rtl"), ("he-IL", "rtl"), ("ku-Arab", "rtl"), ("dv", "rtl"), ("ja", "ltr")],
)
def test_the_direction_of_writing(tag, direction):
    assert language_for(tag).direction == direction

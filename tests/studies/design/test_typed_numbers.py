from random import Random

import pytest

from readon.errors import InputError
from tests.support.study_files import design_with


def asked(keys=""):
    question = f'[[questionnaires.after]]\nid = "q"\nprompt = "Well?"\ntype = "number"\n{keys}'
    return design_with(question).questionnaires.after[0]


@pytest.mark.parametrize(
    ("stored", "spellings"),
    [
        ("3.5", ["3,5", "3.5", "+3,50", "3,5000", "٣٫٥", "۳٫۵", "３．５", "३.५"]),
        ("0.125", ["0,125", "0.125", ",125"]),
        ("-2", ["-2", "−2", "\u200e-٢", "-2."]),
        ("1000", ["1000", "1 000", "1\u202f000", "1'000", "١٬٠٠٠", "1e3", "1.000,0"]),
        ("1234.5", ["1.234,5", "1,234.5", "1 234,500", "1234,500"]),
        ("1000000", ["1,000,000", "1.000.000"]),
        ("1.125", ["1.1250", "١٫١٢٥"]),
    ],
)
def test_a_number_is_stored_one_way_however_it_is_typed(stored, spellings):
    assert {typed: asked().read(typed) for typed in spellings} == dict.fromkeys(spellings, stored)


@pytest.mark.parametrize(
    ("typed", "readings"),
    [
        ("1.000", "1000 or 1,"),
        ("1,000", "1000 or 1,"),
        ("-12,500", "-12500 or -12,5,"),
        ("1.125", "1125 or 1.1250,"),
        ("１，０００", "1000 or 1,"),
    ],
)
def test_what_could_be_thousands_or_decimals_is_asked_again(typed, readings):
    with pytest.raises(InputError, match=f"two ways. Please write {readings}"):
        asked().read(typed)


@pytest.mark.parametrize(
    "typed", ["1_0", "10²", "½", "1 2", "1,2,3", "1.000.0", "3-5", "5%", "inf", "1e999", ",", "-"]
)
def test_what_is_no_number_is_refused(typed):
    with pytest.raises(InputError, match="a number such as"):
        asked().read(typed)


def test_a_study_files_own_numbers_are_never_ambiguous():
    question = asked("answer = 1.125\nmin = 1.125\nmax = 1.5")
    assert question.is_correct(question.read("1,1250"))
    for form in (question.right_form(), question.guessed_form(Random(0))):
        assert question.read_form(form) == "1.125"

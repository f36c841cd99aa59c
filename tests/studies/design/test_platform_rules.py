import re

import pytest

from readon.studies.design import check_design, example_toml
from readon.studies.design.platform_rules import platform_warnings
from tests.support.study_files import design_with

PROLIFIC = (
    '[platforms.prolific]\nfinished_code = "F"\nrefused_code = "R"\nscreened_out_code = "S"\n'
)
PAID = f"payment.base = 1\n{PROLIFIC}"
ONE_TRY = (
    "comprehension.tries = 1\n"
    'comprehension.questions = [{ id = "q", prompt = "?", options = [1, 2], answer = 1 }]\n'
)
SCHOOL = "https://school.sona-systems.com"
QUERY = "?experiment_id=1&credit_token=t&survey_code=XXXX"
CREDIT = f"{SCHOOL}/webstudy_credit.aspx{QUERY}"


def sona(address):
    return f'[platforms.sona]\nfinished_url = "{address}"\n'


@pytest.mark.parametrize(
    ("rest", "warning"),
    [
        (f'payment.currency = "EUR"\n{PAID}', "pays in GBP or USD"),
        (f"payment.base = 0.99\n{PROLIFIC}", "5.94 an hour. Make it at least 1.00 GBP"),
        (f'payment.currency = "USD"\n{PAID}', "Make it at least 1.34 USD"),
        (f'payment.bonus = "9"\npayment.bonus_cap = 9\n{PROLIFIC}', "before bonuses"),
        (ONE_TRY + PAID, "two tries"),
        (f'{PAID}refused_url = "https://app.prolific.com/submissions/complete?cc=F"', "code, R"),
        (sona(f"{SCHOOL}/services/SonaAPI.svc/WebstudyCredit{QUERY}"), "server-side"),
        (sona(CREDIT.replace("credit_token=t&", "")), "lacks credit_token"),
        (sona(CREDIT.replace("survey_code=XXXX", "id={id}")), "lacks survey_code={id}"),
        (sona(f"{SCHOOL}/exp_info.aspx{QUERY}"), "is not SONA’s client-side"),
        (f'{sona(CREDIT)}refused_url = "{CREDIT}"', "do not consent"),
        (f'payment.bonus = "1"\npayment.bonus_cap = 1\n{sona(CREDIT)}', "pays no bonus"),
        (f"{PAID}[platforms.lab]", "from Prolific who drops the query from their link can"),
        (f"{sona(CREDIT)}[platforms.lab]\nrequire_id = true", "and makes up an id"),
    ],
)
def test_what_a_platform_would_not_take_gets_one_warning(rest, warning):
    [given] = platform_warnings(design_with(rest), minutes=10)
    assert warning in given


@pytest.mark.parametrize(
    "rest",
    [
        PAID,
        f"{PAID}[platforms.lab]\nrequire_key = true",
        "[platforms.lab]",
        sona(CREDIT),
        f'{ONE_TRY}payment.currency = "EUR"',
    ],
)
def test_a_platforms_rules_apply_only_where_it_is_named_and_broken(rest):
    assert [*platform_warnings(design_with(rest), minutes=10)] == []


def test_the_check_gives_these_warnings():
    pay = 'payment = { currency = "EUR", base = 0.01 }\nbase = { articles = 6, budget = 5 }\n'
    warnings = check_design(design_with(ONE_TRY + pay + PROLIFIC), b"").warnings
    for said, warning in zip(["GBP or USD", "£6 or $8", "two tries"], warnings, strict=False):
        assert said in warning
    assert len(warnings) >= 3


def test_the_example_names_the_action_of_each_prolific_code():
    actions = dict(re.findall(r"^(\w+)_code = .*# (.*?)[:,]", example_toml(), re.MULTILINE))
    assert actions == {
        "finished": "Automatically approve",
        "refused": "Request a return",
        "screened_out": "Request a return",
    }

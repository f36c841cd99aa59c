"""Warnings where a study file goes against what Prolific or SONA asks for, or undercuts them."""

from collections.abc import Iterator
from decimal import ROUND_CEILING, Decimal
from typing import get_args
from urllib.parse import parse_qs, urlsplit

from readon.studies.design.payment import Payment
from readon.studies.design.platforms import Outcome, Platforms, Prolific, Sona
from readon.studies.design.questions import Comprehension
from readon.studies.design.study import Design

_PROLIFIC_HOURLY_FLOOR = {"GBP": 6, "USD": 8}
_PROLIFIC_TRIES = 2
_SONA_CREDIT_PAGE = "webstudy_credit.aspx"


def platform_warnings(design: Design, minutes: float) -> Iterator[str]:
    """`minutes` is how long the slowest group takes."""
    platforms = design.platforms
    if platforms.prolific:
        yield from _about_prolific_pay(design.payment, minutes)
        yield from _about_prolific_checks(design.comprehension)
        yield from _about_prolific_addresses(platforms.prolific)
    if platforms.sona:
        yield from _about_sona_addresses(platforms.sona)
        if design.payment.bonus and not platforms.prolific:
            yield (
                "SONA grants credit and pays no bonus, but participants are shown one. "
                "Pay it yourself from the key file, or remove payment.bonus."
            )
        if (
            design.screener.questions
            and platforms.sona.ineligible_url == platforms.sona.finished_url
        ):
            yield "platforms.sona.ineligible_url grants full credit to whoever fails the screener."
    if design.ineligible and not design.screener.questions:
        yield "Nobody is shown the text ineligible, since the study has no [[screener]]."
    yield from open_lab_warnings(platforms)
    for survey in design.surveys:
        if "{participant}" not in survey.url:
            yield (
                f"The url of the survey {survey.id} has no {{participant}}, so its answers "
                "cannot be joined to the export."
            )


def open_lab_warnings(platforms: Platforms) -> Iterator[str]:
    """Whoever is recruited knows the study's address, and a required id can be made up."""
    named = [
        name for name, it in (("Prolific", platforms.prolific), ("SONA", platforms.sona)) if it
    ]
    if named and platforms.lab_is_open and not platforms.lab.require_key:
        how = " and makes up an id" if platforms.lab.require_id else ""
        yield (
            f"The lab link needs no key, so anyone from {' or '.join(named)} who drops the query "
            f"from their link{how} can rehearse the study and take a place. "
            "Set require_key = true in [platforms.lab], or remove that section."
        )


def _about_prolific_pay(payment: Payment, minutes: float) -> Iterator[str]:
    currency, floors = payment.currency, _PROLIFIC_HOURLY_FLOOR
    if currency not in floors:
        yield (
            f"Prolific pays in GBP or USD, but payment.currency is {currency}. Participants "
            "would be shown their bonus in one currency and paid it in another."
        )
    hourly = float(payment.base) * 60 / minutes
    floor = floors.get(currency, min(floors.values()))
    if hourly < floor:
        enough = Decimal(floor * minutes / 60).quantize(Decimal("0.01"), ROUND_CEILING)
        yield (
            f"Prolific requires at least £{floors['GBP']} or ${floors['USD']} an hour before "
            f"bonuses. A payment.base of {payment.base} {currency} for about {minutes:.1f} "
            f"minutes is {hourly:.2f} an hour. Make it at least {enough} "
            f"{currency if currency in floors else 'GBP'}."
        )


def _about_prolific_checks(check: Comprehension) -> Iterator[str]:
    if check.questions and check.tries < _PROLIFIC_TRIES:
        yield (
            "Prolific requires two tries at a comprehension check, "
            f"but comprehension.tries is {check.tries}."
        )


def _about_prolific_addresses(prolific: Prolific) -> Iterator[str]:
    for outcome in get_args(Outcome):
        address, code = urlsplit(prolific.redirect(outcome)), prolific.code(outcome)
        is_prolific = f".{address.hostname}".endswith((".prolific.com", ".prolific.co"))
        if code and is_prolific and parse_qs(address.query).get("cc") != [code]:
            yield (
                f"platforms.prolific.{outcome}_url does not give Prolific the {outcome}_code, "
                f"{code}. Remove the address: the right one is made from the code."
            )


def _about_sona_addresses(sona: Sona) -> Iterator[str]:
    for outcome in get_args(Outcome):
        key = f"platforms.sona.{outcome}_url"
        address = urlsplit((getattr(sona, f"{outcome}_url") or "").lower())
        if "sonaapi.svc" in address.path:
            yield (
                f"{key} is SONA’s server-side address, so participants would land on a page of "
                f"XML. Paste the client-side completion URL, which has {_SONA_CREDIT_PAGE} in it."
            )
        elif address.path.endswith(_SONA_CREDIT_PAGE):
            given = parse_qs(address.query)
            missing = [name for name in ("experiment_id", "credit_token") if name not in given]
            missing += [] if given.get("survey_code") == ["{id}"] else ["survey_code={id}"]
            if missing:
                yield f"{key} lacks {' and '.join(missing)}, so SONA would grant no credit."
            elif outcome == "refused":
                yield f"{key} grants credit to people who do not consent."
        elif outcome == "finished" and f"{address.hostname}".endswith(".sona-systems.com"):
            yield (
                f"{key} is not SONA’s client-side completion URL, which has "
                f"{_SONA_CREDIT_PAGE} in it, so SONA would grant no credit."
            )

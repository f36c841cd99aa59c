"""Where participants come from, and where they go at the end."""

import re
from collections.abc import Mapping, Sequence
from typing import Annotated, Literal, Self, get_args
from urllib.parse import quote, urljoin

from pydantic import model_validator

from readon.studies.design.section import FileMistake, Section, Switch, refuse_repeats, shaped

Outcome = Literal["finished", "refused", "screened_out", "ineligible"]
PROLIFIC_HOME = "https://app.prolific.com/"
PROLIFIC_COMPLETION = f"{PROLIFIC_HOME}submissions/complete?cc="
MAX_CODE_CHARACTERS = 64
MAX_PATH_CHARACTERS = 2_000
MAX_KEPT_PARAMETERS = 10
_OWN_PARAMETERS = {"preview", "pilot", "lab_key", "platform", "participant", "next", "prolific_pid"}

Code = Annotated[
    str,
    shaped(
        f"[A-Za-z0-9_-]{{1,{MAX_CODE_CHARACTERS}}}",
        f"up to {MAX_CODE_CHARACTERS} letters A to Z, digits, - and _",
    ),
]
Address = Annotated[
    str,
    shaped(
        r"https?://[A-Za-z0-9.-]{1,253}(:[0-9]{1,5})?"
        f"([/?][!-~]{{0,{MAX_PATH_CHARACTERS}}})?",
        "a web address that starts with https:// and has no spaces, "
        f"with up to {MAX_PATH_CHARACTERS:,} characters after its host",
    ),
]

_PLACEHOLDER = re.compile(r"\{(\w+)\}")


def address_with(address: str, values: Mapping[str, str]) -> str:
    return _PLACEHOLDER.sub(lambda found: quote(values[found[1]], safe=""), address)


def refuse_other_placeholders(key: str, address: str, names: Sequence[str]) -> None:
    rest = _PLACEHOLDER.sub(lambda found: "" if found[1] in names else found[0], address)
    if {"{", "}"} & set(rest):
        *most, last = (f"{{{name}}}" for name in names)
        raise FileMistake(key, f"only {', '.join(most)} and {last} can stand in braces")


class Platform(Section):
    """Each outcome may have a code to show and an address, whose placeholders are filled."""

    id_parameter: Code = "id"
    finished_code: Code | None = None
    refused_code: Code | None = None
    screened_out_code: Code | None = None
    ineligible_code: Code | None = None  # For a failed screener; screened_out is a failed check.
    finished_url: Address | None = None
    refused_url: Address | None = None
    screened_out_url: Address | None = None
    ineligible_url: Address | None = None

    @model_validator(mode="after")
    def _outcomes_differ(self) -> Self:
        refuse_repeats("", "code", filter(None, map(self.code, get_args(Outcome))))
        for outcome in get_args(Outcome):
            address = getattr(self, f"{outcome}_url") or ""
            if "{code}" in address and getattr(self, f"{outcome}_code") is None:
                raise FileMistake(f"{outcome}_url", f"uses {{code}}, so give {outcome}_code too")
            names = ("group", "participant", "id", "code")
            refuse_other_placeholders(f"{outcome}_url", address, names)
        return self

    @property
    def home(self) -> str | None:
        """The platform's own front page."""
        return None

    def code(self, outcome: Outcome) -> str | None:
        code: str | None = getattr(self, f"{outcome}_code")
        return code

    def redirect(self, outcome: Outcome, external_id: str = "", **known: str) -> str | None:
        """`known` has their `group` and `participant` code, once they have those."""
        address: str | None = getattr(self, f"{outcome}_url")
        if address is None:
            return None
        values = {"id": external_id, "code": self.code(outcome) or ""}
        return address_with(address, {"group": "", "participant": ""} | known | values)


class Prolific(Platform):
    id_parameter: Code = "PROLIFIC_PID"
    study_parameter: Code = "STUDY_ID"
    session_parameter: Code = "SESSION_ID"
    finished_code: Code
    refused_code: Code
    screened_out_code: Code

    @property
    def home(self) -> str:
        return PROLIFIC_HOME

    def redirect(self, outcome: Outcome, external_id: str = "", **known: str) -> str:
        given = super().redirect(outcome, external_id, **known)
        return given or f"{PROLIFIC_COMPLETION}{self.code(outcome)}"


class Sona(Platform):
    finished_url: Address

    @property
    def home(self) -> str:
        return urljoin(self.finished_url, "/")

    @model_validator(mode="before")
    @classmethod
    def _pasted_address(cls, given: object) -> object:
        """SONA shows the address with XXXX where the participant's code goes."""
        if not isinstance(given, dict):
            return given
        return {
            key: value.replace("survey_code=XXXX", "survey_code={id}")
            if isinstance(value, str)
            else value
            for key, value in given.items()
        }

    @model_validator(mode="after")
    def _credits_someone(self) -> Self:
        if "{id}" not in self.finished_url:
            raise FileMistake("finished_url", "must hold survey_code={id}, or nobody gets credit")
        return self

    def redirect(self, outcome: Outcome, external_id: str = "", **known: str) -> str | None:
        """None without the id, as after a purge: SONA would answer with an error."""
        needs_id = "{id}" in (getattr(self, f"{outcome}_url") or "")
        if needs_id and not external_id:
            return None
        return super().redirect(outcome, external_id, **known)


class Lab(Platform):
    require_id: Switch = False
    require_key: Switch = False


class Platforms(Section):
    """A platform that is None has no entry link."""

    prolific: Prolific | None = None
    sona: Sona | None = None
    lab: Lab = Lab()

    @property
    def any_named(self) -> bool:
        return bool(self.model_fields_set)

    @property
    def lab_is_open(self) -> bool:
        """Beside a recruiting platform, only if the file has a lab section, even an empty one."""
        return "lab" in self.model_fields_set or not self.any_named

    @property
    def private_parameters(self) -> set[str]:
        """In small letters: those of a link that say who someone is, or that hold a key."""
        names = {each.id_parameter for each in (self.prolific, self.sona, self.lab) if each}
        names |= {self.prolific.session_parameter} if self.prolific else set()
        return {name.casefold() for name in names} | _OWN_PARAMETERS

    def get(self, name: str) -> Platform | None:
        return {"prolific": self.prolific, "sona": self.sona, "lab": self.lab}.get(name)

"""What a study's pages show of the institution behind it: its logo, and links in the footer."""

import re
from typing import Annotated

from readon.content.pictures import Picture, reencode_logo
from readon.errors import InputError, quoted
from readon.studies.design.section import Line, Section, shaped

# What a researcher's link may lead to, in the footer or in a text. No script can hide in it.
LINK_ADDRESS = re.compile(r"(?i:https?://[^\s/\\?#]\S*|mailto:\S+@\S+|tel:\+?[0-9][0-9.()-]*)")

LogoName = Annotated[Line, shaped(r"(?!.*://).*", "the name of a file beside the study file")]


class FooterLink(Section):
    text: Line
    url: Annotated[
        Line,
        shaped(
            LINK_ADDRESS.pattern,
            "an address that starts with https://, mailto: or tel: and has no spaces",
        ),
    ]


def logo_from(name: str, data: bytes) -> Picture:
    try:
        return reencode_logo(data)
    except InputError as error:
        raise InputError(f"logo: {quoted(name)}: {error}") from None


def missing_logo(name: str) -> InputError:
    return InputError(
        f"logo: there is no file {quoted(name)}; put it beside the study file, "
        "or upload the two together"
    )

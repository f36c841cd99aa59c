"""Reads an entry link: which platform it comes from, and who it says is arriving."""

import hmac
import re
from collections.abc import Mapping

from readon.store.studies.kinds import ParticipantKind
from readon.studies.design.platforms import Platforms
from readon.studies.flow.steps import Arrival, Refused
from readon.studies.registry import StudyInfo

MAX_ID_CHARACTERS = 128
# It goes into a bonus list and a redirect, and a placeholder that was never filled must not pass.
_ID = re.compile(rf"[A-Za-z0-9][A-Za-z0-9_.@-]{{0,{MAX_ID_CHARACTERS - 1}}}")


def arrival_of(info: StudyInfo, query: Mapping[str, str]) -> Arrival:
    """Only the parameters that the study file names are kept. Raises Refused."""
    given = {name.casefold(): value.strip() for name, value in query.items()}
    kind, platforms = _kind(info, given), info.design.platforms
    name = _platform(platforms, given)
    platform = platforms.get(name)
    if platform is None:
        raise _bad_link("is for a platform that this study does not use")
    if not kind.leaves_data:
        return Arrival(kind, name)
    external_id = given.get(platform.id_parameter.casefold())
    if name == "lab" and external_id is None:
        return Arrival(kind)
    if len(external_id or "") > MAX_ID_CHARACTERS:
        raise _bad_link(f"has an id of over {MAX_ID_CHARACTERS} characters")
    if not _ID.fullmatch(external_id or ""):
        raise _bad_link(f"has no usable {platform.id_parameter}")
    prolific = platforms.prolific if name == "prolific" else None
    wanted = (prolific.study_parameter, prolific.session_parameter) if prolific else ()
    values = {parameter: given.get(parameter.casefold(), "") for parameter in wanted}
    return Arrival(kind, name, external_id, {k: v for k, v in values.items() if _ID.fullmatch(v)})


def _kind(info: StudyInfo, given: Mapping[str, str]) -> ParticipantKind:
    keys = {
        ParticipantKind.PREVIEW: info.study.preview_key,
        ParticipantKind.PILOT: info.study.pilot_key,
    }
    for kind, key in keys.items():
        if kind in given:
            if not hmac.compare_digest(given[kind].encode(errors="replace"), key.encode()):
                raise _bad_link(f"is not this study’s {kind} link")
            return kind
    return ParticipantKind.REAL


def _platform(platforms: Platforms, given: Mapping[str, str]) -> str:
    """SONA and the lab both call their parameter `id` at first, so a link can say which it is."""
    if "platform" in given:
        return given["platform"].casefold()
    prolific, sona = platforms.prolific, platforms.sona
    names = (prolific.id_parameter, prolific.session_parameter) if prolific else ()
    if any(name.casefold() in given for name in (*names, "PROLIFIC_PID")):
        return "prolific"
    return "sona" if sona and sona.id_parameter.casefold() in given else "lab"


def _bad_link(fault: str) -> Refused:
    return Refused("link", f"This link {fault}. Please open it again from where you were invited.")

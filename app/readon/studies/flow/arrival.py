"""Reads an entry link. Only this decides which platform it is from, and who is arriving."""

import hmac
import re
from collections.abc import Iterable, Mapping

from readon.language import _, marked
from readon.store.studies.kinds import ParticipantKind
from readon.studies.design.platforms import Platform, Platforms
from readon.studies.flow.steps import Arrival, Refused
from readon.studies.links import LAB_KEY, lab_key
from readon.studies.registry import StudyInfo

MAX_ID_CHARACTERS = 128
MAX_KEPT_CHARACTERS = 200
# It goes into a bonus list and a redirect, and a placeholder that was never filled must not pass.
_ID = re.compile(rf"[A-Za-z0-9][A-Za-z0-9_.@-]{{0,{MAX_ID_CHARACTERS - 1}}}")
_ID_LIKE = re.compile(
    r"id[^a-z]*$|(?<![a-z])id(?![a-z])|ident|code|partic|subj|respondent|worker|user|student"
    r"|session|sona|prolific|survey|^(pp?|ppn|s|sub)$"
)
# What mail and social sites add to any link.
_TRACKING = re.compile(r"utm_.*|mc_[ce]id|.*clid|msclkid|igshid|[gw]braid|mibextid")
_WRONG_KEY = {
    "preview": marked("This link is not this study’s preview link."),
    "pilot": marked("This link is not this study’s pilot link."),
    "lab": marked("This link is not this study’s lab link."),
}


def arrival_of(info: StudyInfo, query: Iterable[tuple[str, str]]) -> Arrival:
    """Only the parameters that the study file names are kept. Raises Refused."""
    pairs = [(name.strip().casefold(), value.strip()) for name, value in query]
    given, platforms = dict(pairs), info.design.platforms
    kind, name = _kind(info, given), _platform(platforms, given)
    platform = platforms.get(name)
    if platform is None:
        raise _bad_link(
            "other_platform", _("This link is for a platform that this study does not use.")
        )
    if not kind.leaves_data:
        return Arrival(kind, name)
    kept = _kept(info, given)
    if name == "lab":
        _check_lab_link(info, kind, given)
        needs_id = kind == ParticipantKind.REAL and (
            platforms.lab.require_id or info.design.follows
        )
        if not needs_id and platform.id_parameter.casefold() not in given:
            return Arrival(kind, kept_parameters=kept)
    external_id = _id_in(pairs, name, platform)
    if name == "sona" and "platform" not in given and not external_id.isdecimal():
        raise _bad_link(
            "not_sona_code", _("This link has an id that is not a SONA code, which is a number.")
        )
    prolific = platforms.prolific if name == "prolific" else None
    wanted = (prolific.study_parameter, prolific.session_parameter) if prolific else ()
    values = {parameter: given.get(parameter.casefold(), "") for parameter in wanted}
    usable = {parameter: value for parameter, value in values.items() if _ID.fullmatch(value)}
    return Arrival(kind, name, external_id, usable, kept_parameters=kept)


def _kept(info: StudyInfo, given: Mapping[str, str]) -> dict[str, str]:
    """A value that is too long is cut: it is no reason to turn someone away."""
    values = {name: given.get(name.casefold(), "") for name in info.design.keep_parameters}
    return {
        name: "".join(filter(str.isprintable, value))[:MAX_KEPT_CHARACTERS]
        for name, value in values.items()
        if value
    }


def _kind(info: StudyInfo, given: Mapping[str, str]) -> ParticipantKind:
    keys = {
        ParticipantKind.PREVIEW: info.study.preview_key,
        ParticipantKind.PILOT: info.study.pilot_key,
    }
    for kind, key in keys.items():
        if kind in given:
            _check_key(given[kind], key, kind)
            return kind
    return ParticipantKind.REAL


def _platform(platforms: Platforms, given: Mapping[str, str]) -> str:
    """SONA and the lab both call their parameter `id` at first, so a link can say which it is."""
    if "platform" in given:
        return given["platform"].casefold()
    if LAB_KEY in given:
        return "lab"
    prolific, sona = platforms.prolific, platforms.sona
    names = (prolific.id_parameter, prolific.session_parameter) if prolific else ()
    if any(name.casefold() in given for name in (*names, "PROLIFIC_PID")):
        return "prolific"
    if sona and sona.id_parameter.casefold() in given:
        return "sona"
    return "prolific" if prolific and prolific.study_parameter.casefold() in given else "lab"


def _check_lab_link(info: StudyInfo, kind: ParticipantKind, given: Mapping[str, str]) -> None:
    """Any link that no platform claims ends up here, so a damaged one must not pass for it."""
    platforms = info.design.platforms
    own = platforms.lab.id_parameter.casefold()
    known = {own, *map(str.casefold, info.design.keep_parameters)}
    for name in given if platforms.any_named else ():
        if name not in known and _ID_LIKE.search(name) and not _TRACKING.fullmatch(name):
            fault = _(
                "This link has an id under a name that this study does not know, “%(name)s”.",
                name=name[:40],
            )
            raise _bad_link("unknown_parameter", fault)
    if kind != ParticipantKind.REAL:
        return  # The pilot's key has shown that the researcher gave out this link.
    if not platforms.lab_is_open:
        if own in given or "platform" in given:
            raise _bad_link(
                "other_platform", _("This link is a lab link, which this study does not take.")
            )
        raise _bad_link("no_id", _("This link has no id, so it does not say who you are."))
    if platforms.lab.require_key:
        if not given.keys() & {own, "platform", LAB_KEY}:
            raise _bad_link(
                "no_id", _("This link has no id or key, so it does not say who you are.")
            )
        _check_key(given.get(LAB_KEY, ""), lab_key(info.study), "lab")


def _id_in(pairs: list[tuple[str, str]], name: str, platform: Platform) -> str:
    parameter = platform.id_parameter
    values = [value for key, value in pairs if key == parameter.casefold() and value]
    usable = {value.casefold(): value for value in values if _ID.fullmatch(value)}
    if len(usable) == 1:
        return usable.popitem()[1]
    if usable:
        raise _bad_link(
            "bad_id", _("This link has more than one %(parameter)s.", parameter=parameter), name
        )
    if any(len(value) > MAX_ID_CHARACTERS for value in values):
        raise _bad_link(
            "bad_id",
            _("This link has an id of over %(limit)s characters.", limit=MAX_ID_CHARACTERS),
            name,
        )
    raise _bad_link(
        "bad_id" if values else "no_id",
        _("This link has no usable %(parameter)s.", parameter=parameter),
        name,
    )


def _check_key(given: str, key: str, what: str) -> None:
    if not hmac.compare_digest(given.encode(errors="replace"), key.encode()):
        raise _bad_link("wrong_key", _(_WRONG_KEY[what]))


def _bad_link(cause: str, fault: str, platform: str = "") -> Refused:
    return Refused("link", fault, cause, platform)

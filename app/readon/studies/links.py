"""The addresses that lead into a study."""

import hmac
from dataclasses import dataclass

from readon.store.tables import Study
from readon.studies.design.surveys import Survey
from readon.studies.registry import StudyInfo

LAB_KEY = "lab_key"
_PASTE = "Paste it as the study’s URL on {}."


@dataclass(frozen=True)
class Link:
    name: str
    label: str
    url: str
    note: str


def study_links(info: StudyInfo, site: str) -> list[Link]:
    """Only for the platforms that the study file names. Each fills its own placeholders."""
    study, platforms = info.study, info.design.platforms
    entry, pilot = f"{site}/s/{study.slug}", f"pilot={study.pilot_key}"
    trials = [
        Link("preview", "Preview", f"{entry}?preview={study.preview_key}", "Records no data."),
        Link("pilot", "Pilot", f"{entry}?{pilot}", "Recorded, but kept out of the main sample."),
    ]
    real = []
    if prolific := platforms.prolific:
        ids = (
            f"{prolific.id_parameter}={{{{%PROLIFIC_PID%}}}}"
            f"&{prolific.study_parameter}={{{{%STUDY_ID%}}}}"
            f"&{prolific.session_parameter}={{{{%SESSION_ID%}}}}"
        )
        real.append(Link("prolific", "Prolific", f"{entry}?{ids}", _PASTE.format("Prolific")))
        # The key comes first, so that the two links differ where they are seen.
        url = f"{entry}?{pilot}&{ids}"
        trials.append(Link("prolific_pilot", "Prolific pilot", url, "For a paid pilot."))
    if sona := platforms.sona:
        url = f"{entry}?{sona.id_parameter}=%SURVEY_CODE%"
        real.append(Link("sona", "SONA", url, _PASTE.format("SONA")))
    returns = [
        Link(
            f"return_{survey.id}",
            f"Return from {survey.id}",
            return_address(site, study.slug, survey),
            "Paste it into the survey, as the address to go to at its end.",
        )
        for survey in info.design.surveys
    ]
    return [*real, *_lab_links(info, entry), *trials, *returns]


def return_address(site: str, slug: str, survey: Survey) -> str:
    return f"{site}/s/{slug}/return/{survey.id}"


def lab_key(study: Study) -> str:
    return hmac.new(study.identity_key.encode(), b"the lab link", "sha256").hexdigest()[:32]


def lab_query(info: StudyInfo) -> str:
    """All of the lab link's query but the id."""
    keyed = info.design.platforms.lab.require_key
    return "platform=lab" + f"&{LAB_KEY}={lab_key(info.study)}" * keyed


def _lab_links(info: StudyInfo, entry: str) -> list[Link]:
    lab, url = info.design.platforms.lab, f"{entry}?{lab_query(info)}"
    if not info.design.platforms.lab_is_open:
        return []
    invited = "For people whom you invite yourself."
    with_id, own_id = f"{url}&{lab.id_parameter}=P01", "Put each person’s own id in place of P01."
    if lab.require_id or info.design.follows:
        return [Link("lab", "Lab", with_id, f"{invited} {own_id}")]
    return [
        Link("lab", "Lab", url if lab.require_key else entry, invited),
        Link("lab_with_id", "Lab with an id", with_id, own_id),
    ]

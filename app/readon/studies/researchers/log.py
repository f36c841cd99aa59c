"""Each study's log of who downloaded, erased or changed what."""

from readon.store.engine.database import Database
from readon.store.studies.events import LoggedEvent, StudyAction, add_event

# The pages and the command print the same sentences.
_SENTENCES = {
    StudyAction.SAVED: "Saved the study file as version {detail}",
    StudyAction.SET_STATUS: "Set the status to {detail}",
    StudyAction.SIMULATED: "Started a simulation of participants",
    StudyAction.RAN_AGENT: "Started runs of the agent {detail}",
    StudyAction.ISSUED_AGENT_KEY: "Issued a key to the agent {detail}",
    StudyAction.REVOKED_AGENT_KEY: "Revoked the key of the agent {detail}",
    StudyAction.TOOK_DATA: "Downloaded the data ({detail})",
    StudyAction.TOOK_KEY: "Downloaded the key file",
    StudyAction.TOOK_BONUSES: "Downloaded a bonus list ({detail})",
    StudyAction.TOOK_FILE: "Downloaded the study file of version {detail}",
    StudyAction.BEGAN_REPORT: "Asked for a report ({detail})",
    StudyAction.READ_REPORT: "Opened the report ({detail})",
    StudyAction.READ_SCORES: "Opened the participants’ scores ({detail})",
    StudyAction.TOOK_REPORT: "Downloaded the report ({detail})",
    StudyAction.ERASED: "Erased a participant",
    StudyAction.PURGED: "Purged the platform ids",
    StudyAction.SHARED: "Shared the study with {colleague}",
    StudyAction.UNSHARED: "Stopped sharing the study with {colleague}",
    StudyAction.HANDED_OVER: "Handed the study over to {colleague}",
    StudyAction.DISABLED_OWNER: "Disabled the owner’s account, and gave the study to {colleague}",
    StudyAction.MADE_RESET_LINK: "Made a link that sets a new password for {colleague}",
    StudyAction.TRIED_NAME: "Tried to save another study under this name, and was refused",
}


def record_action(
    database: Database,
    study_id: int,
    now_ms: int,
    researcher_id: int | None,
    action: StudyAction,
    detail: str = "",
) -> None:
    """Call it before a download or an erasure, so that none can happen without its line."""
    with database.write_connection() as connection:
        add_event(connection, study_id, now_ms, researcher_id, action, detail)


def data_detail(variant: str, simulated: bool) -> str:
    return f"{variant}, with simulated participants" if simulated else variant


def what_happened(event: LoggedEvent) -> str:
    return _SENTENCES[event.action].format(detail=event.detail, colleague=event.colleague)

"""Issuing and revoking agents' keys. A key is stored hashed, so it is seen only once."""

from readon.errors import InputError, quoted
from readon.play.codes import new_code
from readon.play.players.identity import token_hash
from readon.play.players.names import clean_name
from readon.play.services import Services
from readon.store.studies.agent_keys import add_key, remove_key
from readon.store.studies.events import StudyAction, add_event


def agent_name(given: str) -> str:
    if (name := clean_name(given)) is None:
        raise InputError("an agent needs a name, such as that of its model")
    return name


def issue_key(services: Services, study_id: int, agent: str, by_id: int | None = None) -> str:
    agent, key, now_ms = agent_name(agent), f"agent_{new_code()}", services.clock()
    with services.database.write_connection() as connection:
        if not add_key(connection, study_id, agent, token_hash(key), now_ms):
            raise InputError(f"{quoted(agent)} has a key already; revoke it to issue another")
        add_event(connection, study_id, now_ms, by_id, StudyAction.ISSUED_AGENT_KEY, agent)
    return key


def revoke_key(services: Services, study_id: int, agent: str, by_id: int | None = None) -> None:
    """What the agent has done stays."""
    agent, now_ms = agent_name(agent), services.clock()
    with services.database.write_connection() as connection:
        if not remove_key(connection, study_id, agent):
            raise InputError(f"{quoted(agent)} has no key to this study")
        add_event(connection, study_id, now_ms, by_id, StudyAction.REVOKED_AGENT_KEY, agent)

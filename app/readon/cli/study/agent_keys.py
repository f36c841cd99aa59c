"""`readon study agent-key`."""

from typing import Annotated

import typer

from readon.cli.common import AsJson, Db, print_json
from readon.cli.study.common import Slug, opened, print_lines
from readon.errors import InputError


def agent_key(
    slug: Slug,
    name: Annotated[
        str | None, typer.Argument(metavar="NAME", help="The agent. Without it, list the keys.")
    ] = None,
    revoke: Annotated[bool, typer.Option("--revoke", help="End its key. Its runs stay.")] = False,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Issue a key with which a program takes part in a study. It is shown only once."""
    from readon.play.clock import as_datetime
    from readon.store.studies.agent_keys import key_holders
    from readon.studies.agents.keys import agent_name, issue_key, revoke_key

    if revoke and name is None:
        raise InputError("--revoke needs the agent's name")
    result: object
    with opened(db) as (services, studies):
        study_id = studies.get(slug).study.id
        if name is None:
            holders = key_holders(services.database, study_id)
            result = [each._asdict() for each in holders]
            lines = [f"{as_datetime(h.created_ms):%Y-%m-%d %H:%M} UTC  {h.agent}" for h in holders]
        elif revoke:
            revoke_key(services, study_id, name)
            result = {"agent": agent_name(name), "revoked": True}
            lines = [f"Revoked the key of {agent_name(name)}."]
        else:
            key = issue_key(services, study_id, name)
            result, lines = {"agent": agent_name(name), "key": key}, [key]
    if as_json:
        print_json(result)
    else:
        print_lines(lines or ["No agent has a key."])

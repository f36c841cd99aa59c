"""Issuing and revoking the keys of a study's agents."""

from typing import Annotated

from fastapi import Form, Request, Response

from readon.errors import InputError
from readon.store.studies.agent_keys import key_holders
from readon.studies.agents.keys import agent_name, issue_key, revoke_key
from readon.web.deps import services, studies
from readon.web.researcher.access import private_router, researcher, see
from readon.web.researcher.pages import study_page, study_path

router = private_router()


@router.post("/studies/{slug}/agents")
def change_agent_key(
    request: Request,
    slug: str,
    agent: Annotated[str, Form()] = "",
    revoke: Annotated[bool, Form()] = False,
) -> Response:
    info, key, refusal = studies(request).get(slug), "", ""
    change = services(request), info.study.id, agent, researcher(request).id
    try:
        if revoke:
            revoke_key(*change)
            return see(f"{study_path(info.study.slug)}#agents")
        key, agent = issue_key(*change), agent_name(agent)
    except InputError as error:
        refusal = f"Nothing was changed: {error}."
    return study_page(
        request,
        "agent_key",
        info,
        422 if refusal else 200,
        key=key,
        agent=agent,
        refusal=refusal,
        site=str(request.base_url).rstrip("/"),
        key_holders=key_holders(services(request).database, info.study.id),
    )

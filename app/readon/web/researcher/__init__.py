"""The researcher's pages, under /research."""

from readon.web.researcher import (
    accounts,
    agent_keys,
    collections,
    downloads,
    importing,
    login,
    participants,
    pictures,
    reports,
    sharing,
    study,
    upload,
)

ROUTERS = [
    login.router,
    upload.router,
    study.router,
    participants.router,
    downloads.router,
    reports.router,
    collections.router,
    importing.router,
    pictures.router,
    sharing.router,
    agent_keys.router,
    accounts.router,
]

"""The researcher's pages, under /research."""

from readon.web.researcher import (
    collections,
    downloads,
    login,
    participants,
    pictures,
    study,
    upload,
)

ROUTERS = [
    login.router,
    upload.router,
    study.router,
    participants.router,
    downloads.router,
    collections.router,
    pictures.router,
]

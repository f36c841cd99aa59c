"""A participant's pages, under /s/{slug}. The public game's limits per address do not apply."""

from readon.web.participants import entry, papers, rounds, steps

ROUTERS = [rounds.router, steps.router, papers.router, entry.router]

"""A participant's pages, under /s/{slug}. The public game's limits per address do not apply."""

from readon.web.participants import entry, outside, papers, rounds, steps

ROUTERS = [rounds.router, steps.router, outside.router, papers.router, entry.router]

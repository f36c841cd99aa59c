"""The JSON API."""

from readon.web.api import account, agents, boards, briefing, games, players, rooms, stream

ROUTERS = [
    players.router,
    games.router,
    stream.router,
    account.router,
    boards.router,
    briefing.router,
    rooms.router,
    agents.router,
]

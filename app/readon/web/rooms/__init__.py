"""The pages of live rooms: the host's on the big screen, and the players' on their phones."""

from readon.web.rooms import debrief, games, host, opening, players

ROUTERS = [games.router, players.router, opening.router, host.router, debrief.router]

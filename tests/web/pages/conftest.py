import pytest

from readon.game.feed import Article, Feed
from readon.play.games.dealing import NewGame
from readon.web.identity import COOKIE


@pytest.fixture
def start_feed(client, services):
    """Start a game on these articles as the client's player, and return its address."""
    token = services.players.create()
    client.cookies.set(COOKIE, token)

    def start(budget, *articles):
        feed = Feed(budget, tuple(Article(**article) for article in articles))
        return f"/games/{services.starter.start(token, NewGame(feed=feed)).id}"

    return start


@pytest.fixture
def play(client):
    """Make a game's first moves with plain forms, and return the page that they lead to."""

    def make(game, *moves):
        for seq, move in enumerate(moves):
            page = client.post(f"{game}/moves", data={"seq": seq, "move": move})
        return page

    return make

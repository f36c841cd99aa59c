"""Which pictures a player may see."""

from readon.content.pictures import Picture
from readon.errors import NotFound
from readon.game.kinds import Origin
from readon.language import marked
from readon.play.games.running import Running
from readon.store.engine.database import Database
from readon.store.pictures import find_picture


class NoSuchPicture(NotFound):
    def __init__(self) -> None:
        super().__init__(marked("There is no such picture, or the game has not shown it."))


def stored_picture(database: Database, key: str) -> Picture:
    if not (key.isalnum() and (picture := find_picture(database, key))):
        raise NoSuchPicture
    return picture


def shown_picture(database: Database, running: Running, index: int) -> Picture:
    """That of the article at `index`, if the game or its result has shown it."""
    articles = running.state.feed.articles
    if not (0 <= index < len(articles) and _has_shown(running, index)):
        raise NoSuchPicture
    return stored_picture(database, articles[index].image)


def _has_shown(running: Running, index: int) -> bool:
    seen = running.turn.seen
    if (
        running.state.over
        and running.game.origin != Origin.STUDY
        and not running.record().awaits_room
    ):
        return True
    if running.turn.closed or running.turn.timed_out:  # The server's own moves showed nothing.
        return False
    return index < seen.position or (index == seen.position and seen.article is not None)

"""Whether a collection has a daily round. Both the daily and its boards ask."""

from readon.errors import NotFound, quoted
from readon.play.collections.names import collection_name
from readon.store.daily import has_daily
from readon.store.engine.database import Database


def require_daily(database: Database, typed: str) -> str:
    """The name as it is stored. A private collection is refused like one that does not exist."""
    if not has_daily(database, name := collection_name(typed)):
        raise NotFound(f"There is no daily round on {quoted(name)}.")
    return name

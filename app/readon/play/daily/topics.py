"""Keeps the topics of any three daily rounds in a row apart.

The site's secret fixes a plan for every day from the archive's first, so the order in which days
are dealt does not matter, and earlier days tell only which topics will not come.
"""

import hmac
from collections import deque
from random import Random

from readon.content.stories.casting import topic_of
from readon.content.stories.library import current_library, first_library
from readon.game.twists import twist_of
from readon.play.calendar import days_after, days_between
from readon.store import daily as store
from readon.store.engine.database import Database
from readon.store.games.feeds import topics_of_feed

_DAYS_APART = 2


def topic_order(database: Database, secret: bytes, earliest: str, day: str) -> dict[str, int]:
    """The day's planned topics are lowest, and those of the stored days around it highest.

    A stored day is off the plan if it was dealt from another library.
    """
    order = dict.fromkeys(current_library().topic_names, 1)
    order |= dict.fromkeys(_planned(secret, earliest, day), 0)
    for offset in range(-_DAYS_APART, _DAYS_APART + 1):
        order |= dict.fromkeys(_stored(database, days_after(day, offset)), 2)
    return order


def _planned(secret: bytes, earliest: str, day: str) -> list[str]:
    rng = Random(hmac.digest(secret, b"topics", "sha256"))
    names, latest = current_library().topic_names, deque[list[str]](maxlen=_DAYS_APART)
    for age in range(max(0, days_between(earliest, day)), -1, -1):
        taken = set[str]().union(*latest)
        free = [name for name in names if name not in taken]
        latest.append(rng.sample(free, min(len(free), twist_of(days_after(day, -age)).articles)))
    return latest[-1]


def _stored(database: Database, day: str) -> list[str]:
    if (found := store.find_round(database, day)) is None:
        return []
    row, feed = found
    recognised = (topic_of(article.headline, first_library()) for article in feed.articles)
    return topics_of_feed(database, row.feed_key) or list(filter(None, recognised))

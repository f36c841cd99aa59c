"""Dailies on real news: which collections have one, and which articles a day takes."""

from dataclasses import replace
from random import Random

from readon.content.collection import ROUND_ARTICLES
from readon.errors import InputError, NotFound, quoted
from readon.game.rules import dump_rules
from readon.play.collections.catalogue import Collections
from readon.play.collections.names import collection_name
from readon.play.collections.rounds import round_of
from readon.play.games.dealing import NewGame, seed_of
from readon.store import daily as store
from readon.store.collections import pick_articles
from readon.store.engine.database import Database
from readon.store.tables import DailyRound

FEWEST_ARTICLES = 8  # With fewer, too many players would tie on the optimum.


class NewsDailies:
    def __init__(self, database: Database, collections: Collections, public: Collections) -> None:
        """`collections` are the operator's, and `public` those that a player may hear of."""
        self._database, self._collections, self._public = database, collections, public

    def give(self, name: str) -> None:
        if not self._collections.following(name):  # A feed may be empty for now.
            self._collections.overview(name)  # Raises if there is no such collection.
        if self._collections.is_private(name):
            raise InputError(
                f"{quoted(name)} is private, and a daily round would show its articles to anyone"
            )
        store.add_daily(self._database, collection_name(name))

    def take_away(self, name: str) -> None:
        """Its days and boards are kept, and come back if it is given one again."""
        if not store.remove_daily(self._database, collection_name(name)):
            raise NotFound(f"{quoted(name)} has no daily round")

    def names(self, today: str) -> list[str]:
        """Those to offer. A removed collection is among them until its last round is over."""
        return sorted(store.running_dailies(self._database, today), key=str.casefold)

    def new_articles(self, name: str) -> int:
        """How many a round would have if it were dealt now."""
        return len(store.unused_articles(self._database, name, ROUND_ARTICLES))

    def deal(self, name: str, day: str) -> None:
        """Changes nothing if another server has dealt the day."""
        newest = set(store.unused_articles(self._database, name, ROUND_ARTICLES))
        members = pick_articles(self._database, name, lambda ids: [n for n in ids if n in newest])
        if len(members) < FEWEST_ARTICLES:
            if store.find_round(self._database, day, name):  # That is what used them up.
                return
            raise NotFound(describe_news(len(members)))
        rng = Random(seed_of(NewGame()))
        rng.shuffle(members)
        feed = round_of(members, rng, for_players=True)
        # A day is kept for ever, and so would its pictures be.
        bare = tuple(replace(article, image="", image_alt="") for article in feed.articles)
        row = DailyRound(
            day=day,
            collection=name,
            title=name,
            description=describe_news(len(members)),
            feed_key="",  # The store works it out.
            rules=dump_rules(feed.rules),
            coaching=self._public.coaching(name).text,
            questions=[[] for _ in members],
        )
        used = [each.key for each in members]
        store.add_round(self._database, row, replace(feed, articles=bare), used=used)


def describe_news(new_articles: int) -> str:
    """A day's description, which is stored with its round as a twist's is."""
    if new_articles >= ROUND_ARTICLES:
        return f"The {new_articles} newest articles that no earlier round has used."
    if new_articles >= FEWEST_ARTICLES:
        return f"A shorter round, of all {new_articles} articles that no earlier round has used."
    found = {0: "no article is", 1: "only 1 article is"}.get(
        new_articles, f"only {new_articles} articles are"
    )
    return f"No round yet today: {found} new, and a round needs {FEWEST_ARTICLES}."

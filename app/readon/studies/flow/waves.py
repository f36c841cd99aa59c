"""Who comes back for a later wave, the group that they keep, and what they have met before."""

from collections import Counter

from readon.content.stories.casting import topic_of
from readon.game.rules import Rules
from readon.language import _
from readon.store.engine.database import Database, Transaction
from readon.store.games.feeds import load_feed
from readon.store.studies import waves as stored
from readon.store.studies.kinds import ParticipantKind
from readon.store.studies.participants import Person
from readon.studies.design import Design
from readon.studies.design.materials import pools_of
from readon.studies.flow.steps import Arrival, Refused
from readon.studies.registry import Studies, StudyInfo


def first_code_of(transaction: Transaction, info: StudyInfo, arrival: Arrival) -> str | None:
    """None outside a later wave, and for a rehearsal that continues nobody. Raises Refused."""
    if info.design.follows is None or not arrival.kind.leaves_data:
        return None
    waves = stored.waves_with(transaction, info.study.slug)
    earlier = next(wave for wave in waves if wave.slug == info.design.follows)
    if arrival.kind == ParticipantKind.SIMULATED:
        return stored.next_simulated(transaction, earlier.id, info.version.id)
    identity = arrival.hashed_with(earlier.identity_key)
    kinds = {arrival.kind, ParticipantKind.REAL}  # A pilot never joins the main sample.
    code = stored.finisher(transaction, earlier.id, kinds, identity) if identity else None
    if code is None and arrival.kind == ParticipantKind.REAL:
        message = _(
            "This study is only for people who finished its earlier part, and we cannot find "
            "your id among them."
        )
        raise Refused("not_returning", message)
    return code


def kept_group(
    transaction: Transaction, design: Design, kind: ParticipantKind, first_code: str | None
) -> str | None:
    """The key in this design of the group that they had. Raises Refused if there is none."""
    had = stored.group_key_of(transaction, first_code) if first_code else None
    if had is None:
        return None
    levels = set(had.split("/"))  # The waves may list their factors in different orders.
    key = next((each.key for each in design.groups if set(each.key.split("/")) == levels), None)
    if key is None and kind == ParticipantKind.REAL:
        message = _("This study does not continue the version of its earlier part that you did.")
        raise Refused("not_returning", message, "other_group")
    return key


def met_before(
    database: Database, studies: Studies, person: Person
) -> tuple[set[str], Counter[str]]:
    """The fingerprints of imported articles, and how often each topic of generated ones came."""
    articles, topics = set[str](), Counter[str]()
    if person.first_code is None:
        return articles, topics
    with database.read_connection() as connection:
        rounds = stored.earlier_rounds(connection, person.first_code, person.id)
        feeds = {
            each.feed_key: load_feed(connection, each.feed_key, Rules())
            for each in rounds
            if not each.shown
        }
    infos = {key: studies.get(*key) for key in {(each.slug, each.version_id) for each in rounds}}
    for round_ in rounds:
        info = infos[round_.slug, round_.version_id]
        collection = info.design.cell_named(round_.cell_key).condition.collection
        if collection is None:
            stories, library = feeds[round_.feed_key].articles, info.library
            topics.update(filter(None, (topic_of(each.headline, library) for each in stories)))
            continue
        pool = pools_of(info.materials)[collection]
        if round_.shown:
            places = [each["place"] for each in round_.shown]
        else:  # It was played before places were stored.
            texts = {article.chunks for article in feeds[round_.feed_key].articles}
            places = [at for at, article in enumerate(pool.articles) if article.chunks in texts]
        articles.update(pool.fingerprints[at] for at in places)
    return articles, topics

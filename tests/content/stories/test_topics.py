"""Every wording of every prose file, with the shortest and the longest values of its slots."""

import re
from collections import Counter

import pytest

from readon.content.stories import SECTIONS
from readon.content.stories.library import (
    names,
    places,
    section_of_topic,
    spare_prose,
    spare_threads,
    topics,
)
from readon.content.stories.wording import slots

FACTS_BY_TIER = {"light": {1}, "solid": {2}, "rich": {3, 4}}
# A dateline and a tell can add eleven words to a wording, and a chunk may have 30.
FEWEST_WORDS, MOST_WORDS = 12, 19
OF_THE_ARTICLE = re.compile(
    r"\b(article|paragraph|correspondent|this (story|report|piece))\b", re.I
)
LABELS = re.compile(
    r"\b(readers?|read on|filler|padding|follows?|digress|aside|below|details)\b", re.I
)


def wording_faults(wording, pools):
    if unknown := set(slots(wording)) - set(pools):
        yield f"slots {unknown} cannot be used here: {wording}"
        return
    for extreme in (min, max):
        text = wording.format_map(
            {slot: extreme(pool, key=lambda v: len(v.split())) for slot, pool in pools.items()}
        )
        if not FEWEST_WORDS <= len(text.split()) <= MOST_WORDS:
            yield f"{len(text.split())} words: {text}"
    if not re.fullmatch(r"[A-Z{][^.?!\"]*[.?]", wording):
        yield f"not one plain sentence: {wording}"
    if wording[0] == "{" and any(not value[0].isalpha() for value in pools[slots(wording)[0]]):
        yield f"starts with a figure: {wording}"
    if re.search(r"\b[Aa]n \{", wording):
        yield f"write 'a' before a slot: {wording}"
    if re.search(r"\b([Tt]he|[Aa]) \{(lead|second)\}", wording):
        yield f"an article before a person: {wording}"


def prose_faults(prose, setting, people):
    for wordings in prose.filler.values():
        for wording in wordings:
            yield from wording_faults(wording, setting)
            if re.search(r"\d", wording):
                yield f"a figure in filler: {wording}"
    named = Counter([*setting, *people, *(slot for beat in prose.beats for slot in beat.facts)])
    yield from (f"slot {slot} is defined twice" for slot, count in named.items() if count > 1)
    for beat in prose.beats:
        pools = setting | people | {slot: fact.values for slot, fact in beat.facts.items()}
        for slot, fact in beat.facts.items():
            if len(set(fact.values)) < max(4, len(fact.values)):
                yield f"fact {slot} needs four or more distinct values"
            if any(re.search(r"[{}<>\[\]]", value) for value in fact.values):
                yield f"fact {slot} has notation left in its values"
            if not fact.question.endswith("?") or set(slots(fact.question)) - set(setting):
                yield f"bad question: {fact.question}"
        for tier, counts in FACTS_BY_TIER.items():
            if not beat.wordings[tier]:
                yield f"a beat has no {tier} wording"
            for wording in beat.wordings[tier]:
                yield from wording_faults(wording, pools)
                if len(set(slots(wording)) & set(beat.facts)) not in counts:
                    yield f"a {tier} wording needs {counts} facts: {wording}"


def topic_faults(topic):
    setting = {slot: [angle[slot] for angle in topic.angles] for slot in topic.angles[0]}
    setting["town"] = ["Town"]
    people = {slot: ["Surname", f"{role} Forename Surname"] for slot, role in topic.roles.items()}
    yield from prose_faults(topic.prose, setting, people)
    for headline in topic.headlines:
        if "{town}" not in headline or set(slots(headline)) - set(setting):
            yield f"a headline needs the town, and no fact or person: {headline}"
        if re.search(r"[:.?!]", headline) or len(headline.split()) > 11:
            yield f"a headline must be short and leave room for a tell: {headline}"
    needs = {
        "a known section": topic.section in SECTIONS,
        "a lead and a second": list(topic.roles) == ["lead", "second"],
        "3 angles": len(topic.angles) >= 3,
        "5 headlines": len(topic.headlines) >= 5,
        "7 beats": len(topic.prose.beats) == 7,
        "8 lines of padding": len(topic.prose.filler["padding"]) >= 8,
        "6 vague lines": len(topic.prose.filler["vague"]) >= 6,
    }
    yield from (f"needs {need}" for need, met in needs.items() if not met)


def setting_of(topic):
    angles = {slot: [angle[slot] for angle in topic.angles] for slot in topic.angles[0]}
    return angles | {"town": ["Pewterford"]}


def tell_faults(wording, setting, most_words):
    if set(slots(wording)) - set(setting):
        yield f"only the town and angle slots: {wording}"
        return
    for extreme in (min, max):
        chosen = {
            slot: extreme(pool, key=lambda v: len(v.split())) for slot, pool in setting.items()
        }
        if not 6 <= len(wording.format_map(chosen).split()) <= most_words:
            yield f"not 6 to {most_words} words: {wording}"
    words = wording.format_map(dict.fromkeys(setting, ""))  # A slot's name is never shown.
    if OF_THE_ARTICLE.search(words) or LABELS.search(words):
        yield f"speaks of the article: {wording}"
    if re.search(r"\d|\b[Aa]n \{", wording):
        yield f"a figure, or 'an' before a slot: {wording}"


def ending_faults(wordings, setting):
    for wording in wordings:
        yield from tell_faults(wording, setting, 10)
        if not re.fullmatch(r"[A-Z{][^.?!\"]*\.", wording):
            yield f"not one plain sentence: {wording}"


def tells_faults(topic):
    setting, beats = setting_of(topic), topic.prose.beats
    headlines = topic.sober + topic.teasing
    endings = (*topic.prose.drifts, *(thread for beat in beats for thread in beat.threads))
    if min(len(topic.sober), len(topic.teasing)) < 3:
        yield "needs 3 sober and 3 teasing headlines"
    if len(topic.prose.drifts) < 7 or any(len(beat.threads) < 2 for beat in beats):
        yield "needs 7 drifts, and 2 threads in each beat"
    yield from ending_faults(endings, setting)
    for wording in headlines:
        yield from tell_faults(wording, setting, 12)
        if "{town}" not in wording or re.search(r"[:.?!]", wording):
            yield f"a headline needs the town, and no :.?! {wording}"
    told = " / ".join(headlines + endings).lower()
    facts = (fact for beat in beats for fact in beat.facts.values() if len(fact.values) < 9)
    for value in (value.lower() for fact in facts for value in fact.values if len(value) > 5):
        if value in told and re.search(rf"\b{re.escape(value)}\b", told):
            yield f"a tell names a fact's value: {value}"


def filler_faults(topic):
    for wordings in topic.prose.filler.values():
        yield from (f"speaks of the article: {w}" for w in wordings if OF_THE_ARTICLE.search(w))


def test_the_library_is_wide():
    assert len(topics()) >= 96
    used = {topic.place for topic in topics()} - {None}
    assert len(used) >= 10
    assert used <= set(places())


@pytest.mark.parametrize("place", places())
def test_a_place_has_one_word_names_and_towns_of_its_own(place):
    def towns(place):
        pools = names(place)
        return [start + end for start in pools["town_start"] for end in pools["town_end"]]

    own, others = towns(place), {t for p in (None, *places()) if p != place for t in towns(p)}
    assert len(set(own) - others) == len(own) >= 100
    for name in (*own, *names(place)["forename"], *names(place)["surname"]):
        assert re.fullmatch(r"[A-Z]\w+", name)


@pytest.mark.parametrize("topic", topics(), ids=lambda topic: topic.name)
def test_topic_is_well_formed(topic):
    assert [*topic_faults(topic), *tells_faults(topic), *filler_faults(topic)] == []
    assert section_of_topic(topic.name) == topic.section


def test_spare_prose_is_well_formed():
    assert list(prose_faults(spare_prose(), {"town": ["Town"]}, {})) == []
    threads = (thread for beat in spare_prose().beats for thread in beat.threads)
    endings = [*spare_threads(), *spare_prose().drifts, *threads]
    assert list(ending_faults(endings, {"town": ["Town"]})) == []
    assert all("{town}" in ending for ending in endings)

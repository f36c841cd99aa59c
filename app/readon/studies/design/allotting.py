"""Which articles of a study's collections one person meets, in which round and at which levels.

With item factors, people come in *panels* of one for each list. A panel meets the same articles,
so each article's variants are met equally often also where a collection has more than one person
needs. Successive panels go round the collection.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import cycle, islice
from random import Random
from typing import NamedTuple

from readon.content.stories.recall import shuffled
from readon.errors import InputError, quoted
from readon.studies.design.cells import Round
from readon.studies.design.latin import Mix, added, mixes, mixes_by_round
from readon.studies.design.materials import Pool, is_first_format, pools_of
from readon.studies.design.study import Design

REPEAT_KEY = "repeat_articles = true in [rounds]"


class Allotted(NamedTuple):
    place: int
    levels: Mapping[str, str]  # Of the item factors.


class _Shortage(InputError):
    def __init__(self, needs: Mapping[str, int], has: int) -> None:
        names = " and ".join(map(quoted, sorted(needs)))
        size = f"has {has:,}" if len(needs) == 1 else f"have {has:,} different"
        super().__init__(
            f"{names} {size} articles, and one person's rounds need {sum(needs.values()):,}, "
            "practice included"
        )


def allot(
    design: Design,
    round: Round,
    materials: bytes,
    study_seed: int | str,
    owner: str,
    leave_out: Collection[str] = (),
) -> list[Allotted]:
    """The articles of one round, in order. `owner` seeds what differs from person to person."""
    pools, name = pools_of(materials), round.condition.collection or ""
    rounds = _rounds_with(design, round)
    usable = {
        each: [at for at, mark in enumerate(pool.fingerprints) if mark not in leave_out]
        for each, pool in pools.items()
    }
    if len(usable[name]) < round.condition.articles:
        raise _Shortage({name: round.condition.articles}, len(usable[name]))
    if design.item_factors:
        return _by_list(design, round, rounds, pools, usable, f"{study_seed}", owner)
    seed = f"{study_seed}/{owner}"
    may_repeat = design.rounds.repeat_articles or (is_first_format(materials) and not leave_out)
    if not may_repeat and not _has_room(design, rounds, pools, usable):
        decks = {each: shuffled(usable[each], Random(f"deck/{seed}/0")) for each in usable}
        try:
            hands = _hands(rounds, decks, pools)
        except _Shortage:
            if leave_out:
                raise
            # Only a study that was stored before such a file was refused comes here.
        else:
            return [Allotted(at, {}) for at in _cut(rounds, hands)[round.index]]
    return [Allotted(usable[name][at], {}) for at in _by_stride(design, round, usable, seed)]


def shortage(design: Design, materials: bytes) -> str | None:
    """Why someone would have to meet an article twice, with the numbers. None if nobody must."""
    pools = pools_of(materials)
    decks = {name: range(len(pool)) for name, pool in pools.items()}
    schedules = (
        design.schedule(group.key, order)
        for group in design.groups
        for order in range(design.orders * design.lists)
    )
    by_needs = {
        frozenset(needs_by_collection(rounds).items()): rounds for rounds in schedules if pools
    }
    for rounds in sorted(by_needs.values(), key=lambda each: -needs_by_collection(each).total()):
        try:
            _hands(rounds, decks, pools)
        except _Shortage as error:
            return str(error)
    return None


def _rounds_with(design: Design, round: Round) -> list[Round]:
    """The person's rounds of imported articles, the main ones first."""
    if round.order is None:
        return [round]
    rounds = design.schedule(design.cell_named(round.cell_key).group_key, round.order)
    return sorted((r for r in rounds if r.condition.collection), key=lambda r: r.practice)


def needs_by_collection(rounds: Sequence[Round]) -> Counter[str]:
    needs = Counter[str]()
    for round in rounds:
        if round.condition.collection:
            needs[round.condition.collection] += round.condition.articles
    return needs


def _stride(design: Design, name: str | None) -> int:
    return max(c.condition.articles for c in design.cells if c.condition.collection == name)


def _by_stride(
    design: Design, round: Round, usable: Mapping[str, Sequence[int]], seed: str
) -> list[int]:
    """Round n has the nth stretch of one deck in every condition, until the deck runs out."""
    size = len(usable[round.condition.collection or ""])
    stride = min(size, _stride(design, round.condition.collection))
    lap, place = divmod(round.index, size // stride)
    deck = shuffled(range(size), Random(f"deck/{seed}/{lap}"))
    return deck[place * stride :][: round.condition.articles]


def _has_room(
    design: Design,
    rounds: Sequence[Round],
    pools: Mapping[str, Pool],
    usable: Mapping[str, Sequence[int]],
) -> bool:
    """Whether `_by_stride` repeats nothing."""
    names, count = needs_by_collection(rounds), design.rounds.practice + design.main_rounds
    marks = [pools[name].fingerprints[at] for name in names for at in usable[name]]
    roomy = all(len(usable[name]) >= count * _stride(design, name) for name in names)
    return roomy and len(set(marks)) == len(marks)


def _hands(
    rounds: Sequence[Round], decks: Mapping[str, Sequence[int]], pools: Mapping[str, Pool]
) -> dict[str, list[int]]:
    """From each deck, as many places as the rounds need, and no article twice in all of them.

    A collection that runs out takes an article from another that can spare it: a matching by
    augmenting paths, so it fails only where no choice would do.
    """
    needs, holder = needs_by_collection(rounds), dict[str, str]()
    marks = {name: [pools[name].fingerprints[at] for at in decks[name]] for name in needs}
    undrawn: dict[str, Iterator[str]] = {name: iter(marks[name]) for name in needs}

    def draw(name: str, asked: set[str]) -> bool:
        asked.add(name)
        mark = next((each for each in undrawn[name] if each not in holder), None)
        if mark is None:
            held = (each for each in marks[name] if holder[each] not in asked)
            mark = next((each for each in held if draw(holder[each], asked)), None)
        if mark is not None:
            holder[mark] = name
        return mark is not None

    for round in rounds:
        name = round.condition.collection
        for _ in range(round.condition.articles):
            if name and not draw(name, asked := set[str]()):
                has = len({mark for each in asked for mark in marks[each]})
                raise _Shortage({each: needs[each] for each in asked}, has)
    return {
        name: [
            at
            for at, mark in zip(decks[name], marks[name], strict=True)
            if holder.get(mark) == name
        ]
        for name in needs
    }


def _cut(rounds: Sequence[Round], hands: Mapping[str, Sequence[int]]) -> dict[int, list[int]]:
    """Places by the round's index. A hand that is too small starts again."""
    dealing = {name: cycle(hand) for name, hand in hands.items()}
    return {
        each.index: [*islice(dealing[each.condition.collection or ""], each.condition.articles)]
        for each in rounds
    }


def _by_list(
    design: Design,
    round: Round,
    rounds: Sequence[Round],
    pools: Mapping[str, Pool],
    usable: Mapping[str, Sequence[int]],
    study_seed: str,
    owner: str,
) -> list[Allotted]:
    sizes = tuple(len(factor.levels) for factor in design.item_factors)
    fresh, order = design.rounds.feeds == "fresh", round.order or 0
    # In an order that does not depend on the order of the blocks, which differs within a panel.
    rounds = sorted(
        rounds, key=lambda r: (r.practice, r.condition.collection, r.condition.articles)
    )
    in_main = needs_by_collection([each for each in rounds if not each.practice])
    decks = {}
    for name, need in needs_by_collection(rounds).items():
        deck = shuffled(usable[name], Random(f"lists/{study_seed}"))
        turns = fresh and deck and len(deck) != need
        start = order // design.lists * in_main[name] % len(deck) if turns else 0
        decks[name] = deck[start:] + deck[:start]
    try:
        hands, repeats = _hands(rounds, decks, pools), False
    except _Shortage:
        if not design.rounds.repeat_articles:
            raise
        hands, repeats = decks, True
    places = _cut(rounds, hands)
    lengths = tuple(each.condition.articles for each in rounds)
    own = {r.index: m for r, m in zip(rounds, mixes_by_round(sizes, lengths), strict=True)}
    if fresh and not repeats:
        alike = [r for r in rounds if r.practice == round.practice]
        alike = [r for r in alike if r.condition.collection == round.condition.collection]
        places = _regrouped(alike, places, own, Random(f"regrouped/{study_seed}/{owner}"))
    group_key = design.cell_named(round.cell_key).group_key
    shift = mixes(sizes)[design.list_of(group_key, order)]
    allotted = []
    for place, mix in zip(places[round.index], own[round.index], strict=True):
        chosen = zip(design.item_factors, added(mix, shift, sizes), strict=True)
        allotted.append(Allotted(place, {each.name: each.levels[at].name for each, at in chosen}))
    return shuffled(allotted, Random(f"places/{study_seed}/{owner}/{round.index}"))


def _regrouped(
    rounds: Sequence[Round],
    places: Mapping[int, Sequence[int]],
    own: Mapping[int, Sequence[Mix]],
    rng: Random,
) -> dict[int, list[int]]:
    """Articles of the same mix change places between the rounds."""
    by_mix = defaultdict(list)
    for round in rounds:
        for place, mix in zip(places[round.index], own[round.index], strict=True):
            by_mix[mix].append(place)
    piles = {mix: iter(shuffled(pile, rng)) for mix, pile in by_mix.items()}
    return {round.index: [next(piles[mix]) for mix in own[round.index]] for round in rounds}

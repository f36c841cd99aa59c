"""Whether there is room for someone, and which group and order they get."""

import secrets
from collections import Counter

from readon.store.studies.participants import Places
from readon.studies.design import Design


def takes_extra(design: Design, places: Places, platform: str) -> bool:
    """A platform replaces a leaver at once, long before their place here is seen to be free."""
    return platform != "lab" and not design.hard_cap and places.finished.total() < design.places


def without_leavers(design: Design, places: Places) -> Places:
    """Each arrival beyond the target replaces someone, most likely whoever is idle longest."""
    replaced = max(0, places.held.total() + 1 - design.places)
    return Places(places.finished, places.active[replaced:])


def emptiest_place(design: Design, places: Places, kept: str | None = None) -> tuple[str, int]:
    """The kept or else the emptiest group, and in it the rarest order. Chance breaks ties."""
    held = places.held
    sizes = {group.key: in_group(held, group.key) for group in design.groups}
    group = kept or min(sizes, key=lambda key: (sizes[key], secrets.randbits(32)))
    if design.item_factors:
        return group, _next_number(design, held, group)

    def use(order: int) -> tuple[int, int, int]:
        return held[group, order], sum(held[key, order] for key in sizes), secrets.randbits(32)

    return group, min(range(design.orders), key=use)


def _next_number(design: Design, held: Counter[tuple[str, int]], group_key: str) -> int:
    """The lowest free number on the group's rarest list, so a leaver's gap is filled first."""
    by_list = Counter[int]()
    for (group, order), count in held.items():
        if group == group_key:
            by_list[order % design.lists] += count

    def first_free(order: int) -> int:
        while held[group_key, order]:
            order += design.lists
        return order

    return min((by_list[each], first_free(each)) for each in range(design.lists))[1]


def in_group(held: Counter[tuple[str, int]], group_key: str) -> int:
    return sum(count for (group, _), count in held.items() if group == group_key)

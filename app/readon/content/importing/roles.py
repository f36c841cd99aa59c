"""Which column or JSON field holds what: as the researcher says, and as the import took it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from readon.errors import InputError, quoted

# Each field of a record, and the role that people know it by.
ROLES = {
    "text": "text",
    "headline": "headline",
    "id": "id",
    "rate": "rate",
    "hint": "hint",
    "chunk": "chunk",
    "chunks": "chunks",
    "number": "chunk number",
    "category": "category",
    "source": "source",
    "url": "url",
    "question": "question",
    "options": "options",
    "distractors": "distractors",
    "answer": "answer",
    "asked": "recall chunk",
    "teaser": "teaser",
    "image": "image",
    "image_alt": "image alt",
}
SHOWN = ("teaser", "image", "image_alt")  # What stands with a headline.
FURTHER = "column:"  # Before a name, it makes a further column of one that would have a role.
NO_CHUNK = "(no chunk)"  # In a variant's cell: at this level, the row is left out.
TEXTS = ("chunks", "chunk", "text")  # A table has one of them, by this preference.
_BY_ROLE = {role: name for name, role in ROLES.items()} | {"rates": "rate", "title": "headline"}
_BY_ROLE |= {"alt": "image_alt", "picture": "image"}
_USUAL = ("text", "headline", "id", "rate", "hint")
_LISTED = 30

ChosenColumns = Mapping[str, str]  # A column's name for each field. Empty means no column.


@dataclass(frozen=True, slots=True)
class ColumnUse:
    """The columns of one table, each with the field that it was taken for, or None."""

    place: str
    fields: Mapping[str, str | None]  # A variant's is as "headline:LEVEL".

    @property
    def unused(self) -> list[str]:
        return [name for name, taken in self.fields.items() if taken is None]


@dataclass(slots=True)
class TableLog:
    """Goes to a reader with the choices, and comes back with how the file was read."""

    chosen: ChosenColumns = field(default_factory=dict)
    uses: list[ColumnUse] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True, slots=True)
class ColumnChoice:
    """What there is to choose from, over all the tables of an import."""

    chosen: ChosenColumns
    uses: Sequence[ColumnUse]

    @property
    def names(self) -> list[str]:
        return list({name: None for use in self.uses for name in use.fields})

    def taken(self, meant: str) -> list[str]:
        pairs = (pair for use in self.uses for pair in use.fields.items())
        return list({name: None for name, each in pairs if each == meant})

    @property
    def variants(self) -> list[str]:
        pairs = (pair for use in self.uses for pair in use.fields.items())
        return list({name: None for name, taken in pairs if taken and ":" in taken})

    def roles(self, usual: bool) -> list[tuple[str, str]]:
        """The fields that most tables have or these do, each with its role; or all the others."""
        return [
            (meant, role)
            for meant, role in ROLES.items()
            if usual == (meant in _USUAL or meant in self.chosen or bool(self.taken(meant)))
        ]


def chosen_columns(typed: Iterable[str]) -> dict[str, str]:
    """From texts such as "rate=Punkte"."""
    chosen: dict[str, str] = {}
    for each in typed:
        role, equals, name = each.partition("=")
        meant = _BY_ROLE.get(comparable(role.replace("-", " ").replace("_", " ")))
        if not (equals and meant):
            raise InputError(
                f"a column is named as ROLE=NAME, not {quoted(each)}; "
                f"the roles are {', '.join(ROLES.values())}"
            )
        name = " ".join(name.split())
        if chosen.get(meant, name) != name:
            raise InputError(f"two columns were named for {ROLES[meant]}; choose one")
        if name and name != chosen.get(meant) and name in chosen.values():
            raise InputError(f"the column {quoted(name)} was named for two roles; choose one")
        chosen[meant] = name
    if sum(bool(chosen.get(each)) for each in TEXTS) > 1:
        raise InputError("name a column for only one of text, chunk and chunks")
    return chosen


def comparable(name: str) -> str:
    return " ".join(name.casefold().split())


def positions(chosen: ChosenColumns, names: Sequence[str]) -> dict[int, str]:
    """The field chosen for each of these columns. Letter case counts only where it has to."""
    found = {}
    for meant, wanted in chosen.items():
        alike = [at for at, name in enumerate(names) if comparable(name) == comparable(wanted)]
        if wanted and alike:
            found[min(alike, key=lambda at: names[at] != wanted)] = meant
    return found


def some(items: Sequence[str], most: int = _LISTED) -> str:
    more = f", and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(items[:most]) + more


def how_to_name(role: str) -> str:
    """The command's way. A page puts its own in its place, with `with_own_advice`."""
    return f"use --column {role}=NAME"


def with_own_advice(message: str, advice: Callable[[str], str]) -> str:
    """`advice` says how to name the column for a role."""
    for role in ROLES.values():
        message = message.replace(how_to_name(role), advice(role))
    return message

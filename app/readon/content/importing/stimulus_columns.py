"""How a file holds teasers, pictures, variants and further columns, so that they come back."""

from collections.abc import Iterable, Sequence

from readon.content.collection import Rating, RealArticle, Variant, variant_levels
from readon.content.importing.roles import FURTHER, NO_CHUNK, SHOWN

_LABELS = ("headline", *SHOWN)


def picture_path(key: str) -> str:
    return f"readon-pictures/{key}.jpg" if key else ""


def further_names(articles: Iterable[RealArticle]) -> list[str]:
    return list({name: None for each in articles for name in (*each.columns, *each.chunk_columns)})


def stimulus_fields(article: RealArticle, rating: Rating) -> dict[str, object]:
    """For a line of JSON."""
    fields: dict[str, object] = {name: cell for name in SHOWN if (cell := _label(article, name))}
    for level, variant in article.variants.items():
        own: dict[str, object] = {name: cell for name in _LABELS if (cell := _label(variant, name))}
        if numbers := rating.variants.get(level):
            own |= {"hint": numbers.hint, "rates": numbers.rates, "text": variant.chunks}
        fields |= {f"{name}:{level}": value for name, value in (own or {"headline": ""}).items()}
    if further := {**article.columns, **article.chunk_columns}:
        from readon.content.importing.readers.json_lines import is_mistakable  # Loads the parsers.

        fields |= {FURTHER * is_mistakable(name) + name: cell for name, cell in further.items()}
    return fields


class StimulusColumns:
    """For a table with a row for each chunk: only the columns that some article fills."""

    def __init__(self, articles: Sequence[RealArticle]) -> None:
        self._shown = [name for name in SHOWN if any(getattr(each, name) for each in articles)]
        self._varied: list[tuple[str, str]] = []
        for level in variant_levels(articles):
            variants = [each.variants[level] for each in articles if level in each.variants]
            names = [name for name in _LABELS if any(getattr(each, name) for each in variants)]
            names += ["hint", "rate", "text"] if any(each.chunks for each in variants) else []
            self._varied += ((name, level) for name in names or ["headline"])
        self._further = further_names(articles)
        self.header = [*self._shown, *(f"{name}:{level}" for name, level in self._varied)]
        if self._further:
            from readon.content.importing.readers.tables.columns import has_role, is_topic

            has_category = any(each.category for each in articles)  # That column then comes first.
            self.header += (
                FURTHER * (has_role(name) and not (has_category and is_topic(name))) + name
                for name in self._further
            )

    def cells(self, article: RealArticle, rating: Rating, index: int) -> list[str | int]:
        return [
            *(_label(article, name) for name in self._shown),
            *(_varied(article, rating, index, name, level) for name, level in self._varied),
            *(_further(article, index, name) for name in self._further),
        ]


def _label(shown: RealArticle | Variant, name: str) -> str:
    return picture_path(shown.image) if name == "image" else str(getattr(shown, name))


def _varied(article: RealArticle, rating: Rating, index: int, name: str, level: str) -> str | int:
    variant = article.variants.get(level, Variant())
    if name in _LABELS:
        return _label(variant, name)
    if not variant.chunks:
        return ""
    numbers = rating.variants[level]
    if name == "hint":
        return numbers.hint
    if index >= len(variant.chunks):
        return NO_CHUNK if name == "text" and index < len(article.chunks) else ""
    return variant.chunks[index] if name == "text" else numbers.rates[index]


def _further(article: RealArticle, index: int, name: str) -> str:
    cells = article.chunk_columns.get(name, ())
    return cells[index] if index < len(cells) else article.columns.get(name, "")

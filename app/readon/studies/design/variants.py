"""Whether a study's collections have the variants that its levels name."""

from collections.abc import Iterator
from itertools import combinations

from readon.content.collection import variant_levels
from readon.errors import InputError, quoted
from readon.studies.design.materials import Pool, pools_of
from readon.studies.design.study import Design

_PARTS = {"headline": "headline", "teaser": "teaser", "image": "image", "chunks": "text"}
_IDS_NAMED = 3


def check_variants(design: Design, materials: bytes) -> None:
    """Raise InputError for a variant that no article has, or two that would hide each other."""
    pools = pools_of(materials)
    for name, together in _wanted(design):
        levels = variant_levels(article for article, _ in pools[name].rated)
        for variant in (each for each in together if each not in levels):
            advice = f"its table needs a column such as headline:{variant}"
            if levels:
                advice = f"it has {', '.join(levels)}"
            raise InputError(
                f"variant: the collection {quoted(name)} has no variant {quoted(variant)}; {advice}"
            )
        for one, other in combinations(together, 2):
            for part in sorted(_changed(pools[name], one) & _changed(pools[name], other)):
                raise InputError(
                    f"variant: {quoted(one)} and {quoted(other)} both replace the {part} in "
                    f"{quoted(name)}, so their factors cannot cross; make them one factor, "
                    "with a variant for each combination"
                )


def variant_warnings(design: Design, materials: bytes) -> Iterator[str]:
    pools = pools_of(materials)
    for name, variant in sorted({(name, v) for name, each in _wanted(design) for v in each}):
        if ids := [str(a.id) for a, _ in pools[name].rated if variant not in a.variants]:
            yield (
                f"The variant {variant} is missing from {len(ids):,} of the {len(pools[name]):,} "
                f"articles in {name}, such as {', '.join(ids[:_IDS_NAMED])}. "
                "At that level they are shown as they are."
            )


def _wanted(design: Design) -> list[tuple[str, tuple[str, ...]]]:
    """Each collection with each set of variants that one of its articles can have at once."""
    wanted = {
        (cell.condition.collection, variants)
        for cell in design.cells
        for variants in design.variants_in(cell.levels)
        if cell.condition.collection
    }
    return sorted(wanted)


def _changed(pool: Pool, level: str) -> set[str]:
    variants = (article.variants[level] for article, _ in pool.rated if level in article.variants)
    return {part for each in variants for field, part in _PARTS.items() if getattr(each, field)}

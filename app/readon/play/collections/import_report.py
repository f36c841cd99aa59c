"""All that an import has to say. The command and the page both show this, and nothing else."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from readon.content.importing.roles import how_to_name
from readon.play.collections.additions import Addition
from readon.play.collections.overview import teaser_warnings

if TYPE_CHECKING:
    from readon.content.importing.harvest import Failed, Harvest, Skipped


@dataclass(frozen=True, slots=True)
class ImportReport:
    counts: Mapping[str, int]  # Added, updated and unchanged. Empty if nothing was stored.
    articles: int  # In the collection or file, or if nothing was stored, in the sources.
    failed: Sequence["Failed"]
    skipped: Sequence["Skipped"]
    unchanged: Sequence["Skipped"]  # Stored already, and left alone.
    summaries: Sequence["Skipped"]
    warnings: Sequence[str]


def import_report(harvest: "Harvest", addition: Addition | None = None) -> ImportReport:
    """Without an addition, this is a preview."""
    before = [*harvest.notes, *_estimates(harvest)]
    if addition is None:
        stored, unchanged, after = harvest, [], []
    else:
        judged = list(zip(addition.outcomes, addition.repeats, strict=True))
        stored, same = replace(harvest, skipped=list(harvest.skipped)), replace(harvest, skipped=[])
        stored.leave_out([None if outcome == "unchanged" else why for outcome, why in judged])
        same.leave_out([why if outcome == "unchanged" else None for outcome, why in judged])
        stored.found = [
            each for each, why in zip(harvest.found, addition.repeats, strict=True) if not why
        ]
        unchanged, after = same.skipped, list(addition.warnings)
        before += [f"{each} (see --full-text)" for each in teaser_warnings(addition.ratings)]
    shortened = [f"{each} (see --all-chunks)" for each in stored.shortenings()]
    return ImportReport(
        counts=addition.counts if addition else {},
        articles=len(addition.ratings if addition else harvest.found),
        failed=harvest.failed,
        skipped=stored.skipped,
        unchanged=unchanged,
        summaries=harvest.summaries,
        warnings=[*before, *shortened, *after],
    )


def _estimates(harvest: "Harvest") -> list[str]:
    """Where a table may have given numbers that were not taken: it has spare columns, or gaps."""
    totals = Counter(each.source for each in harvest.found)
    lacking = {
        "rate": Counter(each.source for each in harvest.found if not each.article.given_rates),
        "hint": Counter(each.source for each in harvest.found if not each.article.given_hint),
    }
    lines = []
    for source, uses in harvest.tables.items():
        roles = [role for role in lacking if lacking[role][source]]
        spare = any(use.unused for use in uses)
        if roles := [role for role in roles if spare or lacking[role][source] < totals[source]]:
            which = " and ".join(f"the {role}s of {lacking[role][source]:,}" for role in roles)
            advice = f"; if a column gives them, {how_to_name(roles[0])}" if spare else ""
            lines.append(
                f"{source}: {which} of its {totals[source]:,} articles are estimates{advice}"
            )
    return lines

"""A contest's result as a table for the terminal, and as one page for a projector."""

from jinja2 import Environment, PackageLoader, StrictUndefined

from readon.lab.charts import svg
from readon.lab.comparison import aligned
from readon.lab.contest.ranking import NEXT, ContestResult, RankedStrategy
from readon.lab.estimate import PairedDifference
from readon.strategies.registry import find_strategy

_HEADINGS = {NEXT: "the next row", "threshold": "Threshold", "coach": "the coach"}


def as_ranked_table(result: ContestResult, again: str) -> str:
    """`again` is the command that plays one file on the same feeds."""
    comparison, opponents = result.comparison, result.opponents
    lines = [["rank", "strategy", "mean", "share", *(f"over {name}" for name in opponents)]]
    lines += [
        [
            str(row.rank or ""),
            row.strategy,
            f"{row.estimate.mean:,.2f}",
            f"{row.estimate.share:.1%}",
            *(" ".join(_lead(row.leads.get(name))).strip() or "-" for name in opponents),
        ]
        for row in result.rows
    ]
    notes = [
        f"{comparison.trials:,} trials, seed {comparison.seed}. "
        "Differences are paired by feed, with 95% intervals."
    ]
    for name, reason in comparison.left_out.items():
        notes.append(f"Left out: {reason}")
        if name in result.faults and (seen := result.faults[name].seen):
            notes.append(f"  It saw {seen}")
    if result.faults:
        notes.append(f"To repeat a failure: {again}")
    notes += [f"Not played, {why}: {', '.join(names)}" for why, names in _by_cause(result).items()]
    return "\n".join([*aligned(lines), "", *notes])


def as_page(result: ContestResult, subject: str, again: str) -> str:
    pages = Environment(
        loader=PackageLoader("readon.lab.contest", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    left_out = result.comparison.left_out
    return pages.get_template("page.html").render(
        result=result,
        subject=subject,
        again=again,
        unsuited=[reason for name, reason in left_out.items() if name not in result.faults],
        ignored=_by_cause(result),
        headings=_HEADINGS,
        lead=_lead,
        label=_label,
        look=svg,
    )


def _lead(lead: PairedDifference | None) -> tuple[str, str]:
    if lead is None:
        return "", ""
    return f"{lead.mean:+z,.2f}", "" if lead.high is None else f"± {lead.high - lead.mean:,.2f}"


def _label(row: RankedStrategy) -> str:
    return find_strategy(row.strategy).label if row.built_in else row.strategy


def _by_cause(result: ContestResult) -> dict[str, list[str]]:
    causes: dict[str, list[str]] = {}
    for name, why in result.ignored.items():
        causes.setdefault(why, []).append(name)
    return causes

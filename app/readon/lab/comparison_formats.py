"""A comparison as a table, as CSV and as a chart."""

import csv
import io
from math import isfinite

from readon.game.numbers import plain
from readon.lab.charts.plots import Axis, Bar, Point, Series, bar_chart, line_chart, percent
from readon.lab.comparison import StrategyComparison, StrategyRow
from readon.lab.estimate import Z_95
from readon.lab.own_strategy import is_own

_SHARE = Axis("Share of the optimum", percent)
_PARAMETERS = {
    "g": "g, the cut",
    "n": "n, the number of articles",
    "C": "C, the hints’ accuracy",
    "bookmarks": "Bookmarks",
    "advice_error": "The advice’s error",
}


def as_table(comparison: StrategyComparison) -> str:
    heading = ["strategy", "mean", "± 95%", "optimum", "share", "ratio"]
    lines = [[comparison.parameter or "", *heading], *map(_cells, comparison.rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    table = [
        "  ".join(
            cell.ljust(width) if column == 1 else cell.rjust(width)
            for column, (cell, width) in enumerate(zip(line, widths, strict=True))
            if width
        )
        for line in lines
    ]
    notes = [f"Left out: {reason}" for reason in comparison.left_out.values()]
    return "\n".join([*table, "", f"{comparison.trials:,} trials, seed {comparison.seed}", *notes])


def _cells(row: StrategyRow) -> list[str]:
    found = row.estimate
    return [
        "" if row.value is None else f"{plain(row.value):g}",
        row.strategy,
        f"{found.mean:,.2f}",
        f"{Z_95 * found.stderr:,.2f}" if found.trials > 1 else "-",
        f"{found.optimum:,.2f}",
        f"{found.share:.1%}",
        f"{found.ratio:,.2f}" if isfinite(found.ratio) else "-",
    ]


def as_csv(comparison: StrategyComparison) -> str:
    records, text = comparison.records(), io.StringIO()
    writer = csv.DictWriter(text, list(records[0]), lineterminator="\n")
    writer.writeheader()
    for record in records:
        name = str(record["strategy"])
        looks_like_formula = name.lstrip().startswith(("=", "+", "-", "@"))
        writer.writerow(record | {"strategy": f"'{name}" if looks_like_formula else name})
    return text.getvalue()


def as_chart(comparison: StrategyComparison, subject: str) -> str:
    subtitle = f"Means of {comparison.trials:,} simulated trials, with 95% confidence intervals."
    rows, parameter = comparison.rows, comparison.parameter
    if parameter is None:
        bars = [
            Bar(name, found.share, found.share_interval, is_own(name)) for name, found, _ in rows
        ]
        return bar_chart(f"Strategies on {subject}", bars, _SHARE, subtitle)
    lines: dict[str, list[Point]] = {}
    for name, found, value in rows:
        point = Point(float(value or 0), found.share, found.share_interval)
        lines.setdefault(name, []).append(point)
    wide = (rows[-1].value or 0) >= 15 * (rows[0].value or 0) > 0
    across = Axis(_PARAMETERS[parameter] + " (log scale)" * wide, log=wide)
    series = [Series(*line) for line in lines.items()]
    return line_chart(f"The effect of {parameter} on {subject}", series, across, _SHARE, subtitle)

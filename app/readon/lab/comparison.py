"""Strategies side by side, at one setting or along a sweep, as a table, CSV or a chart."""

import csv
import io
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import isfinite
from typing import NamedTuple

from readon.content.spreadsheet_cells import without_formulas
from readon.errors import InputError, quoted
from readon.game.numbers import exact, plain
from readon.lab.charts.plots import Axis, Bar, Point, Series, bar_chart, line_chart, percent
from readon.lab.estimate import Z_95, Estimate
from readon.lab.experiment import Experiment
from readon.lab.own_strategy import is_own
from readon.lab.simulation import Progress, run_experiments
from readon.lab.sources import Recipe, Seed
from readon.strategies.threshold import checked_g

MAX_SWEEP_VALUES = 50
SWEPT_RULES = ("bookmarks", "advice_error")

_SHARE = Axis("Share of the optimum", percent)
_PARAMETERS = {
    "g": "g, the cut",
    "n": "n, the number of articles",
    "C": "C, the hints’ accuracy",
    "bookmarks": "Bookmarks",
    "advice_error": "The advice’s error",
}


class StrategyRow(NamedTuple):
    strategy: str
    estimate: Estimate
    value: Fraction | None = None  # Of the parameter swept.


@dataclass(frozen=True)
class Plan:
    experiments: list[Experiment]
    parameter: str | None = None
    values: Sequence[Fraction | None] = (None,)  # One per experiment.


@dataclass(frozen=True)
class StrategyComparison:
    rows: list[StrategyRow]  # Best first within each value.
    left_out: dict[str, str]  # Why a strategy could not play, at one value or more.
    trials: int
    seed: Seed
    parameter: str | None = None

    def records(self) -> list[dict[str, object]]:
        return [
            ({} if row.value is None else {str(self.parameter): plain(row.value)})
            | {"strategy": row.strategy, **row.estimate.to_json()}
            for row in self.rows
        ]

    def to_json(self) -> dict[str, object]:
        swept = {"over": self.parameter} if self.parameter else {}
        settings = {"trials": self.trials, "seed": self.seed}
        return {**swept, **settings, "results": self.records(), "left_out": self.left_out}


def plan_comparison(recipe: Recipe, strategies: Sequence[str], g: str | None = None) -> Plan:
    cut = None if g is None else checked_g(g)
    return Plan([Experiment(recipe.source(), tuple(strategies), cut)])


def plan_sweep(
    recipe: Recipe,
    strategies: Sequence[str],
    parameter: str,
    values: Sequence[str],
    g: str | None = None,
) -> Plan:
    fixed: dict[str, object] = {"g": g, "n": recipe.n, "C": recipe.accuracy}
    fixed |= {name: recipe.rules.get(name) for name in SWEPT_RULES}
    if parameter not in fixed:
        raise InputError(f"cannot sweep over {quoted(parameter)}; choose from {', '.join(fixed)}")
    if fixed[parameter] is not None:
        raise InputError(f"{parameter} is being swept, so give its values with --values")
    if not 1 <= len(values) <= MAX_SWEEP_VALUES:
        raise InputError(f"give 1 to {MAX_SWEEP_VALUES} values to sweep, not {len(values)}")
    points = sorted({exact(value, parameter) for value in values})
    if parameter == "g":
        source = recipe.source()
        cuts = map(checked_g, values)
        return Plan(
            [Experiment(source, tuple(strategies), cut) for cut in sorted(set(cuts))], "g", points
        )
    if parameter == "n" and (odd := [point for point in points if point.denominator != 1]):
        raise InputError(f"n must be a whole number, not {float(odd[0]):g}")
    recipes = [_at(recipe, parameter, point) for point in points]
    experiments = [plan_comparison(each, strategies, g).experiments[0] for each in recipes]
    return Plan(experiments, parameter, points)


def _at(recipe: Recipe, parameter: str, value: Fraction) -> Recipe:
    if parameter in SWEPT_RULES:
        return replace(recipe, rules={**recipe.rules, parameter: plain(value)})
    return replace(recipe, n=int(value)) if parameter == "n" else replace(recipe, accuracy=value)


def carry_out(
    plan: Plan, trials: int, seed: Seed, workers: int = 1, progress: Progress | None = None
) -> StrategyComparison:
    rows, left_out = [], {}
    results = run_experiments(plan.experiments, trials, seed, workers, progress)
    for experiment, value, outcomes in zip(plan.experiments, plan.values, results, strict=True):
        played = []
        for name, outcome in zip(map(str, experiment.entrants), outcomes, strict=True):
            if isinstance(outcome, str):
                left_out[name] = outcome
            else:
                played.append(StrategyRow(name, outcome, value))
        rows += sorted(played, key=lambda row: -row.estimate.mean)
    if not rows:
        raise InputError(next(iter(left_out.values())))
    return StrategyComparison(rows, left_out, trials, seed, plan.parameter)


def as_table(comparison: StrategyComparison) -> str:
    heading = ["strategy", "mean", "± 95%", "optimum", "share", "ratio"]
    lines = [[comparison.parameter or "", *heading], *map(_cells, comparison.rows)]
    table = aligned(lines)
    notes = [f"Left out: {reason}" for reason in comparison.left_out.values()]
    return "\n".join([*table, "", f"{comparison.trials:,} trials, seed {comparison.seed}", *notes])


def aligned(lines: list[list[str]]) -> list[str]:
    """The second column holds names, and the others numbers."""
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return [
        "  ".join(
            cell.ljust(width) if column == 1 else cell.rjust(width)
            for column, (cell, width) in enumerate(zip(line, widths, strict=True))
            if width
        )
        for line in lines
    ]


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


def as_csv(records: list[dict[str, object]]) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, list(records[0]), lineterminator="\n")
    writer.writeheader()
    for record in records:
        writer.writerow({name: without_formulas(value) for name, value in record.items()})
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

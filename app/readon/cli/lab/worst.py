"""`readon lab worst`."""

import json
from math import ceil
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from readon.cli.common import AsJson, print_json
from readon.errors import InputError
from readon.game.feed_file import dump_feed
from readon.lab.worst.threshold import threshold_cap

if TYPE_CHECKING:
    from readon.lab.worst.search import WorstCase

_CAVEAT = "This is evidence, not proof: a worse feed may exist."


def worst(
    strategy: Annotated[str, typer.Option(help="A built-in name, or module:Class.")] = "threshold",
    g: Annotated[str | None, typer.Option("--g", help="Threshold's cut.")] = None,
    best_g: Annotated[
        bool, typer.Option("--best-g", help="Search at twelve values of g, and name the best.")
    ] = False,
    steps: Annotated[
        int | None, typer.Option(min=0, max=100_000, help="How many changes to try.")
    ] = None,
    trials: Annotated[
        int, typer.Option(min=2, max=100_000, help="Orders per feed. Threshold needs none.")
    ] = 200,
    seed: int = 0,
    out: Annotated[
        Path | None, typer.Option(dir_okay=False, help="Write the worst feed to this file.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Search for the feed on which a strategy does worst, within the theorem's assumptions."""
    if best_g and (g is not None or strategy != "threshold"):
        raise InputError("--best-g is for the strategy threshold, and takes no --g")
    if out is not None and not out.parent.is_dir():
        raise InputError(f"--out: the folder {out.parent} does not exist")

    from readon.lab.simulation import all_cores
    from readon.lab.worst.search import G_GRID, find_worst

    cuts = G_GRID if best_g else [g]
    cases = [find_worst(strategy, cut, steps, trials, seed, all_cores()) for cut in cuts]
    case = min(cases, key=lambda case: case.ratio_over_c or 0)
    if out is not None:
        out.write_text(json.dumps(dump_feed(case.blueprint.feed())) + "\n", encoding="utf-8")
    if as_json:
        by_g = {"by_g": [_to_json(each, strategy) for each in cases]} if best_g else {}
        print_json(_to_json(case, strategy) | by_g)
        return
    if best_g:
        typer.echo(f"{'g':>8}{'worst ratio/C found':>22}")
        for each in cases:
            mark = "  <- best" if each is case else ""
            typer.echo(f"{float(each.g or 0):>8g}{each.ratio_over_c:>22.3f}{mark}")
        typer.echo()
    _print_case(case, strategy)
    typer.echo(f"Written to {out}." if out else "Add --out FILE to keep the feed.")


def _cap(case: "WorstCase", strategy: str) -> float | None:
    return threshold_cap(case.g) if strategy == "threshold" and case.g else None


def _to_json(case: "WorstCase", strategy: str) -> dict[str, object]:
    plan = case.blueprint
    return {
        "strategy": strategy,
        "g": None if case.g is None else float(case.g),
        "ratio_over_c": case.ratio_over_c,
        "ratio_stderr": case.ratio_stderr,
        "cap": _cap(case, strategy),
        "mean": case.mean,
        "optimum": plan.optimum,
        "accuracy": plan.accuracy,
        "exact": not case.trials,
        "trials": case.trials,
        "feeds_tried": case.feeds_tried,
        "budget": plan.budget,
        "groups": [group._asdict() for group in plan.groups],
    }


def _print_case(case: "WorstCase", strategy: str) -> None:
    plan = case.blueprint
    at_g = "" if case.g is None else f" at g = {float(case.g):g}"
    if case.ratio_over_c is None:
        finding = f"no points at all in {case.trials:,} fresh trials"
    elif case.trials:
        finding = f"ratio/C = {case.ratio_over_c:.2f} ± {case.ratio_stderr:.2f}"
        finding += f" (standard error; {case.trials:,} fresh trials)"
    else:
        finding = f"ratio/C = {case.ratio_over_c:.4f} (exact)"
    typer.echo(f"Worst of {case.feeds_tried:,} feeds for {strategy}{at_g}: {finding}")
    typer.echo(f"Budget {plan.budget}, C = {plan.accuracy:.3g}")
    for group in plan.groups:
        padding = f", the last {group.padding} paying 1" if group.padding else ""
        typer.echo(f"{group.size:>5} × hint {group.hint:,}, length {group.length}{padding}")
    typer.echo(_CAVEAT)
    if (cap := _cap(case, strategy)) is not None:
        cap = ceil(100 * cap) / 100  # Rounded down, it would be no bound.
        typer.echo(f"By Read On's own argument, not peer-reviewed, none exceeds {cap:.2f}.")

"""`readon lab compare`."""

import shlex
from os import W_OK, access
from os.path import isdir, lexists
from pathlib import Path
from typing import Annotated

import typer

from readon.cli.common import AsJson, RuleOptions
from readon.cli.lab import options
from readon.errors import InputError

FeedOrFolder = Annotated[
    str | None,
    typer.Argument(
        metavar="[FEED]",
        help="A feed file, or - for stdin. Or a folder of strategy files, or one of them: "
        "these run with your rights.",
    ),
]
Entrants = Annotated[
    list[str] | None,
    typer.Option(
        "--strategy",
        help=f"{options.STRATEGY_HELP} Or a strategy file, or a folder of them. "
        "Repeat it, or use commas.",
    ),
]
HtmlFile = Annotated[
    Path | None,
    typer.Option(
        "--html", help="Write a page to project here. A folder gets ranking.html by default."
    ),
]
Timeout = Annotated[
    float | None,
    typer.Option(help="Seconds to load or to move: 10 for a file, and 30 for a named class."),
]


def compare(
    feed_path: FeedOrFolder = None,
    strategies: Entrants = None,
    family: options.Family = None,
    preset: options.Preset = None,
    n: options.Articles = None,
    accuracy: options.Accuracy = None,
    fit: options.Fit = None,
    length: options.Length = None,
    rule: RuleOptions = None,
    g: options.Cut = None,
    trials: options.Trials = 1000,
    seed: options.Seed = "0",
    workers: options.Workers = None,
    csv: options.CsvFile = None,
    svg: options.SvgFile = None,
    as_json: AsJson = False,
    html: HtmlFile = None,
    timeout: Timeout = None,
) -> None:
    """Rank strategies on the same feeds: a folder of them, those you name, or all built in."""
    from readon.lab.contest.hand_ins import RANKING_PAGE, find_hand_ins
    from readon.lab.contest.ranking import YARDSTICKS, Contest
    from readon.strategies.registry import STRATEGIES

    names, places = _names_and_places(strategies or [])
    if feed_path and feed_path.lower().endswith(".zip"):
        raise InputError(f"{feed_path}: unpack it, and name the folder")
    if feed_path and feed_path != "-" and _holds_strategies(feed_path):
        places, feed_path = [Path(feed_path), *places], None
    if places and not (feed_path or family or preset):
        preset = "standard"
    if html is None and len(places) == 1 and isdir(places[0]) and access(places[0], W_OK):  # noqa: PTH112
        html = places[0] / RANKING_PAGE
    outputs = options.Outputs(as_json, csv, svg, feed_path, html)
    recipe = options.recipe_of(
        feed_path=feed_path,
        family=family,
        preset=preset,
        n=n,
        accuracy=accuracy,
        fit=fit,
        length=length,
        rule=rule,
    )
    source = recipe.source()
    if places:
        names = list(dict.fromkeys([*YARDSTICKS, *names]))
    elif not names:
        names = [name for name, entry in STRATEGIES.items() if entry.suits(source.rules)]
        if g is not None:  # The tuned Threshold would only repeat the plain one.
            names.remove("threshold-tuned")
    contest = Contest(source, names, *find_hand_ins(places), g=g, timeout=timeout)
    with options.progress_bar(trials * contest.passes) as advance:
        ranking = contest.run(trials, seed, options.workers_or_cores(workers), advance)

    given: dict[str, object] = {
        "preset": preset,
        "family": family,
        "n": n,
        "C": accuracy,
        "fit": fit,
    }
    given |= {"length": length, "g": g, "seed": seed, "trials": trials, "timeout": timeout}
    flags = [*given.items(), *(("rule", each) for each in rule or ())]
    again = ["readon", "lab", "compare", *([Path(feed_path).name] if feed_path else [])]
    again += ["--strategy", "FILE.py"]
    again += [
        word for flag, value in flags if value is not None for word in (f"--{flag}", str(value))
    ]
    outputs.send_ranking(ranking, recipe, shlex.join(again))


def _names_and_places(given: list[str]) -> tuple[list[str], list[Path]]:
    """A path that exists is taken whole, though it may have a comma in it."""
    from readon.strategies.registry import STRATEGIES

    entries = dict.fromkeys(
        entry
        for option in given
        for entry in ([option] if option and lexists(option) else options.listed([option]))
    )
    places = [entry for entry in entries if entry not in STRATEGIES and _holds_strategies(entry)]
    return [entry for entry in entries if entry not in places], list(map(Path, places))


def _holds_strategies(path: str) -> bool:
    return path.lower().endswith(".py") or isdir(path)  # noqa: PTH112  # Never raises.

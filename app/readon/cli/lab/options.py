"""What `run`, `compare` and `sweep` share."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from readon.cli.common import print_json, read_feed, rules_from
from readon.errors import InputError
from readon.game.numbers import exact
from readon.game.presets import PRESETS
from readon.lab.families import LOWER_BOUNDS, PAPER_FAMILIES, SCALABLE_FAMILIES

if TYPE_CHECKING:
    from readon.lab.comparison import Plan, StrategyComparison
    from readon.lab.contest.ranking import ContestResult
    from readon.lab.sources import Recipe

_FAMILIES = ", ".join(SCALABLE_FAMILIES + PAPER_FAMILIES + LOWER_BOUNDS)
STRATEGY_HELP = "A built-in name, or your own as module:Class or file.py:Class."

OptionalFeed = Annotated[
    str | None, typer.Argument(metavar="[FEED]", help="A feed file, or - for stdin.")
]
Family = Annotated[str | None, typer.Option(help=f"In place of FEED: {_FAMILIES}.")]
Preset = Annotated[
    str | None, typer.Option(help=f"In place of FEED, a new feed per trial: {', '.join(PRESETS)}.")
]
Articles = Annotated[int | None, typer.Option("--n", help="Articles in the family or preset.")]
Accuracy = Annotated[str | None, typer.Option("--accuracy", "--C", help="The family's C.")]
Fit = Annotated[int | None, typer.Option(help="The family's budget, in whole articles.")]
Length = Annotated[int | None, typer.Option(help="The family's steps per article.")]
Strategies = Annotated[
    list[str] | None, typer.Option("--strategy", help=f"{STRATEGY_HELP} Repeat it, or use commas.")
]
Cut = Annotated[str | None, typer.Option("--g", help="Threshold's cut, above 0 and up to 1.")]
Trials = Annotated[int, typer.Option(help="Games per strategy.")]
Seed = Annotated[str, typer.Option(help="The same seed gives the same result.")]
Workers = Annotated[int | None, typer.Option(help="Processes; one per core by default.")]
CsvFile = Annotated[Path | None, typer.Option("--csv", help="Also write the results here.")]
SvgFile = Annotated[Path | None, typer.Option("--svg", help="Also draw a chart here.")]


def recipe_of(
    feed_path: str | None,
    family: str | None,
    preset: str | None,
    n: int | None,
    accuracy: str | None,
    fit: int | None,
    length: int | None,
    rule: list[str] | None,
) -> "Recipe":
    from readon.lab.sources import Recipe

    feed = None if feed_path is None else read_feed(feed_path)
    exact_accuracy = None if accuracy is None else exact(accuracy, "C")
    return Recipe(
        feed=feed,
        family=family,
        preset=preset,
        n=n,
        accuracy=exact_accuracy,
        fit=fit,
        length=length,
        rules=rules_from(rule),
    )


def listed(options: Sequence[str] | None) -> list[str]:
    """The entries of a repeated or comma-separated option, each once."""
    entries = (entry.strip() for option in options or () for entry in option.split(","))
    return list(dict.fromkeys(filter(None, entries)))


def with_progress(
    plan: "Plan", trials: int, seed: str, workers: int | None
) -> "StrategyComparison":
    from readon.lab.comparison import carry_out

    with progress_bar(trials * len(plan.experiments)) as advance:
        return carry_out(plan, trials, seed, workers_or_cores(workers), advance)


def workers_or_cores(workers: int | None) -> int:
    from readon.lab.simulation import all_cores

    return all_cores() if workers is None else workers


@contextmanager
def progress_bar(total: int) -> Iterator[Callable[[int], None]]:
    from rich.console import Console
    from rich.progress import Progress

    hidden = not sys.stderr.isatty()
    with Progress(console=Console(stderr=True), transient=True, disable=hidden) as bar:
        task = bar.add_task("Simulating", total=total)
        yield lambda done: bar.advance(task, done)


class Outputs:
    """Where a comparison goes. Paths are checked first, so that a slip costs no long run."""

    def __init__(
        self,
        as_json: bool,
        csv: Path | None,
        svg: Path | None,
        feed_path: str | None,
        html: Path | None = None,
    ) -> None:
        self._html = html
        self._as_json, self._csv, self._svg, self._feed_path = as_json, csv, svg, feed_path
        taken = {Path(feed_path).resolve()} if feed_path else set()
        for path in filter(None, (csv, svg, html)):
            if path.is_dir() or not path.parent.is_dir():
                raise InputError(f"{path}: name a file in a folder that exists")
            if path.resolve() in taken:
                raise InputError(f"{path}: the feed and each output must be different files")
            taken.add(path.resolve())

    def send(self, comparison: "StrategyComparison", recipe: "Recipe") -> None:
        from readon.lab.comparison import as_table

        self._send(
            comparison, recipe, comparison.to_json(), as_table(comparison), comparison.records()
        )

    def send_ranking(self, ranking: "ContestResult", recipe: "Recipe", again: str) -> None:
        """Without files or a folder, the table and the CSV have the columns of a sweep's."""
        from readon.lab.comparison import as_table
        from readon.lab.contest.report import as_page, as_ranked_table

        plain = ranking.comparison
        if ranking.has_files:
            table, records = as_ranked_table(ranking, again), ranking.records()
        else:
            table, records = as_table(plain), plain.records()
        self._send(plain, recipe, ranking.to_json(), table, records)
        if self._html:
            _write(self._html, as_page(ranking, self._subject(recipe), again))
            typer.echo(f"The page is {self._html}", err=True)

    def _send(
        self,
        comparison: "StrategyComparison",
        recipe: "Recipe",
        value: object,
        table: str,
        records: list[dict[str, object]],
    ) -> None:
        from readon.lab.comparison import as_chart, as_csv

        if self._as_json:
            print_json(value)
        else:
            typer.echo(table)
        if self._csv:
            _write(self._csv, as_csv(records))
        if self._svg:
            _write(self._svg, as_chart(comparison, self._subject(recipe)))

    def _subject(self, recipe: "Recipe") -> str:
        if self._feed_path:
            return "one feed" if self._feed_path == "-" else Path(self._feed_path).name
        return f"the “{recipe.family or recipe.preset}” {'family' if recipe.family else 'preset'}"


def _write(path: Path, text: str) -> None:
    try:
        path.write_text(text, encoding="utf-8", errors="backslashreplace")
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None

"""`readon lab run`."""

from typing import Annotated

import typer

from readon.cli.common import AsJson, FeedPath, RuleOptions, print_json, read_feed, rules_from
from readon.cli.lab import options


def run(
    feed_path: FeedPath,
    strategy: Annotated[str, typer.Option(help=options.STRATEGY_HELP)],
    rule: RuleOptions = None,
    g: options.Cut = None,
    trials: options.Trials = 1000,
    seed: options.Seed = "0",
    workers: options.Workers = None,
    as_json: AsJson = False,
) -> None:
    """One strategy's mean score over random orders of a feed."""
    from readon.lab.comparison import as_table, plan_comparison
    from readon.lab.sources import Recipe

    plan = plan_comparison(Recipe(read_feed(feed_path), rules=rules_from(rule)), [strategy], g)
    comparison = options.with_progress(plan, trials, seed, workers)
    if as_json:
        print_json(comparison.records()[0] | {"seed": seed})
    else:
        typer.echo(as_table(comparison))

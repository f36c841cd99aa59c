"""`readon lab sweep`."""

from typing import Annotated

import typer

from readon.cli.common import AsJson, RuleOptions
from readon.cli.lab import options

DEFAULT_VALUES = {
    "g": "0.01,0.0215,0.05,0.08,0.12,0.2,0.3,0.5,1",
    "n": "9,16,36,64,100,196",  # Squares, which L1 needs.
    "C": "1,2,4,8,16",
    "bookmarks": "0,1,2,5",
    "advice_error": "0,1,2,3,5",
}
_USUAL = ["threshold", "secretary", "reduction", "adaptive"]
_USUAL_OVER = {
    "g": ["threshold"],
    "bookmarks": ["surfer", "adaptive"],
    "advice_error": ["threshold-advised", "threshold-hedged", "threshold-tuned", "adaptive"],
}


def sweep(
    over: Annotated[str, typer.Option(help="What to vary: g, n, C, bookmarks or advice_error.")],
    feed_path: options.OptionalFeed = None,
    values: Annotated[list[str] | None, typer.Option(help="Such as 0.05,0.1,1/4.")] = None,
    strategies: options.Strategies = None,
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
) -> None:
    """Vary g, n, C or a rule, and see how the strategies' scores change."""
    from readon.lab.comparison import plan_sweep

    outputs = options.Outputs(as_json, csv, svg, feed_path)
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
    spelt = over.lower().replace("-", "_")
    over = next((name for name in DEFAULT_VALUES if name.lower() == spelt), over)
    usual = _USUAL_OVER.get(over, _USUAL)
    points = options.listed(values or [DEFAULT_VALUES.get(over, "")])
    plan = plan_sweep(recipe, options.listed(strategies) or usual, over, points, g)
    outputs.send(options.with_progress(plan, trials, seed, workers), recipe)

"""`readon lab compare`."""

from readon.cli.common import AsJson, RuleOptions
from readon.cli.lab import options


def compare(
    feed_path: options.OptionalFeed = None,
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
    """Rank strategies on the same feeds: all that suit the rules, unless you name some."""
    from readon.lab.comparison import plan_comparison
    from readon.strategies.registry import STRATEGIES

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
    rules = recipe.source().rules
    everyone = [name for name, entry in STRATEGIES.items() if entry.suits(rules)]
    if g is not None:  # The tuned Threshold would only repeat the plain one.
        everyone.remove("threshold-tuned")
    plan = plan_comparison(recipe, options.listed(strategies) or everyone, g)
    outputs.send(options.with_progress(plan, trials, seed, workers), recipe)

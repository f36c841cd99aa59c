"""`readon score`."""

from typing import TYPE_CHECKING, Annotated

import typer

from readon.cli.common import AsJson, FeedPath, RuleOptions, print_json, read_feed, rules_from
from readon.errors import InputError
from readon.game.numbers import exact, plain
from readon.game.plans import moves_of
from readon.game.rules import parse_rules
from readon.game.state import replay
from readon.strategies.threshold import checked_g

if TYPE_CHECKING:
    from readon.scoring.report import Report


def score(
    feed_path: FeedPath,
    steps: Annotated[
        str | None, typer.Option(help="Your reads of each article, such as 2,0,1.")
    ] = None,
    g: Annotated[str, typer.Option("--g", help="Threshold's cut, above 0 and up to 1.")] = "0.0215",
    rule: RuleOptions = None,
    as_json: AsJson = False,
) -> None:
    """Score a feed: the optimum, the hint bound, the accuracy and each rival."""
    cut, feed, mine = checked_g(g), read_feed(feed_path), None
    if rule:
        from readon.content.shaping import shape

        rules = parse_rules(rules_from(rule), feed.rules)
        if steps is not None and rules.sections not in (None, feed.rules.sections):
            raise InputError("--steps follows the file's order, which --rule sections changes")
        feed = shape(feed, rules, seed=0)
    if steps is not None:
        times = [exact(entry, "each entry of --steps") for entry in steps.split(",")]
        mine = plain(replay(feed, moves_of(feed, times)).score)

    from readon.scoring.report import score_feed

    report = score_feed(feed, cut)
    if as_json:
        print_json(report.to_json() | ({} if mine is None else {"score": mine}))
    else:
        _print_report(report, mine)


def _print_report(report: "Report", mine: float | None) -> None:
    best = float(report.optimum.score)
    scores = {"optimum": best} | report.rival_scores | ({} if mine is None else {"you": mine})
    for name, points in sorted(scores.items(), key=lambda entry: -entry[1]):
        mark = "  saw hints" if name in report.saw_hints else ""
        typer.echo(f"{name:<18}{points:>12,.2f}{points / best:>7.0%}{mark}")
    typer.echo(f"\nOptimum's steps: {','.join(map(str, report.optimum.steps))}")
    if skimmed := [str(at + 1) for at, skims in enumerate(report.optimum.skimmed) if skims]:
        typer.echo(f"It skims articles: {','.join(skimmed)}")
    for name, reason in report.left_out.items():
        typer.echo(f"Left out: {name}, as {reason}")
    typer.echo(f"Hint bound (KPH): {plain(report.hint_bound):,}")
    typer.echo(f"Accuracy (C): {float(report.accuracy):.3f}")
    for broken in report.broken_assumptions:
        others = f" and {len(broken.articles) - 1} more" if broken.articles[1:] else ""
        place = f"article {broken.articles[0] + 1}{others}"
        typer.echo(f"Breaks assumption {broken.name}: {broken.description} ({place})")

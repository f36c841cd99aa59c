"""`readon study simulate`."""

import sys
from dataclasses import asdict
from typing import Annotated

import typer

from readon.cli.common import AsJson, Db, print_json
from readon.cli.study.common import Slug, opened, print_lines
from readon.errors import InputError, quoted


def simulate(
    slug: Slug,
    participants: Annotated[
        int | None, typer.Option(metavar="N", help="How many finish. Default the study's target.")
    ] = None,
    dropout: Annotated[
        float, typer.Option(metavar="SHARE", help="The share who leave early and are replaced.")
    ] = 0.1,
    careless: Annotated[
        float, typer.Option(metavar="SHARE", help="The share who rush, and guess at questions.")
    ] = 0.05,
    model: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="A reader model. May be repeated. Default a mix."),
    ] = None,
    param: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=VALUE", help="Fix a model's parameter, as lapse=0.1."),
    ] = None,
    seed: Annotated[str, typer.Option(help="Decides the readers and their fresh feeds.")] = "0",
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Send simulated participants through a study. It needs no server, and need not be open."""
    from rich.console import Console
    from rich.progress import Progress

    from readon.store.studies.events import StudyAction
    from readon.studies.simulation import SimulatedPopulation, simulate_study

    population = SimulatedPopulation(
        tuple(model or ()), dict(map(_param, param or ())), dropout, careless
    )
    with opened(db) as (services, studies):
        settings, design = services.settings, studies.get(slug).design
        studies.record(studies.get(slug).study, StudyAction.SIMULATED)
    count = design.target_per_group * len(design.groups) if participants is None else participants
    hidden = not sys.stderr.isatty()
    with Progress(console=Console(stderr=True), transient=True, disable=hidden) as bar:
        task = bar.add_task("Simulating", total=count)
        done = simulate_study(settings, slug, count, population, seed, lambda: bar.advance(task))
    if as_json:
        print_json(asdict(done))
        return
    print_lines(
        [
            f"Simulated participants: {done.finished:,} finished, {done.dropped_out:,} dropped out "
            f"and {done.screened_out:,} screened out.",
            *[f"A further {done.ineligible:,} failed the screener."] * bool(done.ineligible),
            *(f"  {group}: {size:,} finished" for group, size in done.finished_by_group.items()),
            f"Export them with: readon study export {slug} --out DIR --simulated",
        ]
    )


def _param(option: str) -> tuple[str, float]:
    name, _, value = option.partition("=")
    try:
        return name.strip().lower().replace("-", "_"), float(value)
    except ValueError:
        raise InputError(f"--param is {quoted(option)}; give one like lapse=0.1") from None

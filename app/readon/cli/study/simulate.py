"""`readon study simulate`."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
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
        typer.Option(
            metavar="NAME",
            help="A reader model, or FILE.py:Class, which takes part as an agent. "
            "Models may be repeated. Default a mix.",
        ),
    ] = None,
    param: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=VALUE", help="Fix a model's parameter, as lapse=0.1."),
    ] = None,
    seed: Annotated[str, typer.Option(help="Decides the readers and their fresh feeds.")] = "0",
    db: Db = None,
    as_json: AsJson = False,
    name: Annotated[
        str | None, typer.Option(help="The agent's name. Default that of its class.")
    ] = None,
) -> None:
    """Send simulated participants through a study. It needs no server, and need not be open."""
    from readon.lab.own_strategy import is_own
    from readon.store.studies.events import StudyAction
    from readon.studies.simulation import SimulatedPopulation, simulate_study

    if model and any(map(is_own, model)):
        if len(model) > 1 or param:
            raise InputError("a class takes part alone: give one --model, and no --param")
        _run_agent(slug, model[0], name, participants, seed, db, as_json)
        return
    if name is not None:
        raise InputError("--name is for an agent, so it needs --model FILE.py:Class")
    population = SimulatedPopulation(
        tuple(model or ()), dict(map(_param, param or ())), dropout, careless
    )
    with opened(db) as (services, studies):
        settings, design = services.settings, studies.get(slug).design
        studies.record(studies.get(slug).study, StudyAction.SIMULATED)
    count = design.target_per_group * len(design.groups) if participants is None else participants
    with _progress_bar(count) as advance:
        done = simulate_study(settings, slug, count, population, seed, advance)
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


def _run_agent(
    slug: str,
    model: str,
    name: str | None,
    runs: int | None,
    seed: str,
    db: str | None,
    as_json: bool,
) -> None:
    from readon.studies.agents.own_class import OwnClass

    with opened(db) as (services, studies):
        design = studies.get(slug).design
        runs = design.places if runs is None else runs
        with _progress_bar(runs) as advance:
            done = OwnClass(model, name).take_part(services, slug, runs, seed, advance)
    if as_json:
        print_json(asdict(done))
        return
    print_lines(
        [
            f"Runs of the agent {done.agent}: {done.finished:,} finished "
            f"and {done.screened_out:,} screened out.",
            *[f"A further {done.ineligible:,} failed the screener."] * bool(done.ineligible),
            *(f"  {group}: {size:,} finished" for group, size in done.finished_by_group.items()),
            f"Export them with: readon study export {slug} --out DIR",
        ]
    )


@contextmanager
def _progress_bar(total: int) -> Iterator[Callable[[], None]]:
    from rich.console import Console
    from rich.progress import Progress

    hidden = not sys.stderr.isatty()
    with Progress(console=Console(stderr=True), transient=True, disable=hidden) as bar:
        task = bar.add_task("Simulating", total=total)
        yield lambda: bar.advance(task)


def _param(option: str) -> tuple[str, float]:
    name, _, value = option.partition("=")
    try:
        return name.strip().lower().replace("-", "_"), float(value)
    except ValueError:
        raise InputError(f"--param is {quoted(option)}; give one like lapse=0.1") from None

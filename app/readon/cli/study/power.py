"""`readon study power`."""

from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from readon.cli.common import AsJson, Db, print_json
from readon.cli.study.common import materials_of, opened, print_lines, table
from readon.errors import InputError

if TYPE_CHECKING:
    from readon.studies.analysis.power import PowerAnalysis
    from readon.studies.design import Design


def power(
    study: Annotated[str, typer.Argument(metavar="STUDY", help="A study's slug, or a file.")],
    effect: Annotated[
        float, typer.Option(min=-100, max=100, help="How far thresholds move, in points.")
    ] = 0.5,
    factor: Annotated[
        list[str] | None,
        typer.Option(help="The factor that moves them; the first by default. Two: an interaction."),
    ] = None,
    score_effect: Annotated[
        float | None,
        typer.Option(
            min=-1e6, max=1e6, help="For the two scores, this many points a round instead."
        ),
    ] = None,
    power: Annotated[
        float, typer.Option(min=0.5, max=0.999, help="The wanted chance of finding the effect.")
    ] = 0.8,
    alpha: Annotated[float, typer.Option(min=1e-6, max=0.2, help="Two-sided.")] = 0.05,
    threshold: Annotated[
        float | None,
        typer.Option(min=0, max=1000, help="Readers' mean threshold; the mean hint by default."),
    ] = None,
    spread: Annotated[
        float, typer.Option(min=0, max=100, help="SD of thresholds between participants.")
    ] = 1.0,
    cell_spread: Annotated[
        float, typer.Option(min=0, max=100, help="SD between one participant's cells.")
    ] = 0.5,
    noise: Annotated[float, typer.Option(min=0, max=100, help="In each choice, in points.")] = 0.4,
    lapse: Annotated[float, typer.Option(min=0, max=1, help="Share of coin tosses.")] = 0.05,
    participants: Annotated[
        int, typer.Option(min=20, max=20_000, help="How many to simulate. More is more precise.")
    ] = 400,
    seed: int = 0,
    db: Db = None,
    as_json: AsJson = False,
    outcome: Annotated[
        list[str] | None,
        typer.Option(help="An outcome, such as share; the study's declared ones by default."),
    ] = None,
    outcome_effect: Annotated[
        float | None,
        typer.Option(min=-1e6, max=1e6, help="For one outcome, this much in its unit instead."),
    ] = None,
) -> None:
    """Simulate a study's design, and say how many participants an effect needs."""
    from readon.studies.analysis.population import Population, Readers
    from readon.studies.analysis.power import PowerQuery, power_analysis

    factors, outcomes = tuple(factor or ()), tuple(name.lower() for name in outcome or ())
    question = PowerQuery(effect, factors, score_effect, power, alpha, outcomes, outcome_effect)
    readers = Readers(threshold, spread, cell_spread, noise, lapse)
    if not effect or 0 in (score_effect, outcome_effect):
        raise InputError("no number of participants finds an effect of 0")
    population = Population(*_study(study, db, seed), readers)
    found = power_analysis(population, question, participants, seed)
    if as_json:
        print_json(asdict(found))
    else:
        print_lines([*_lines(found)])


def _study(study: str, db: str | None, seed: int) -> tuple["Design", bytes, int]:
    """The design, its materials and its seed. A file has no seed of its own yet."""
    from readon.studies.design import MAX_STUDY_BYTES, load_design

    path = Path(study)
    if not (path.suffix or path.name != study or path.is_file()):
        with opened(db) as (_, studies):
            info = studies.get(study)
        return info.design, info.materials, info.study.seed
    try:
        with path.open("rb") as file:
            design = load_design(file.read(MAX_STUDY_BYTES + 1))
        return design, materials_of(design, db), seed
    except (OSError, InputError) as error:
        raise InputError(f"{path}: {getattr(error, 'strerror', error)}") from None


def _lines(found: "PowerAnalysis") -> Iterator[str]:
    from readon.studies.analysis.sample_size import MOST_PER_GROUP
    from readon.studies.design.outcomes import OUTCOMES

    def count(participants: int | None) -> str:
        return f"{participants:,}" if participants else f"over {MOST_PER_GROUP * found.groups:,}"

    question, readers = found.question, found.readers
    yield f"{found.slug}: {found.contrast}"
    yield f"Thresholds move by {question.shift:+g} where {found.shifted}."
    if question.score_effect is not None:
        yield f"The effect on both scores is taken to be {question.score_effect:+g} points a round."
    if question.outcome_effect is not None:
        yield f"The effect on the outcome is taken to be {question.outcome_effect:+g}."
    yield f"Participants needed for {100 * question.power:g}% power at alpha {question.alpha:g}:"
    yield ""
    yield from table(
        ["outcome", "built in", "effect", "participants", "range", f"power with {found.target:,}"],
        [
            [
                need.label,
                f"{need.built_in:+.{OUTCOMES[need.outcome].places}f}",
                f"{need.effect:+.{OUTCOMES[need.outcome].places}f}",
                count(need.participants),
                " to ".join(dict.fromkeys(map(count, need.participants_range))),
                f"{need.power_at_target:.0%}",
            ]
            for need in found.needs
        ],
    )
    yield from (f"{label}: left out, since {why}." for label, why in found.withheld.items())
    for need in found.needs:
        if need.alpha != question.alpha:
            yield f"{need.label}: at alpha {need.alpha:.3g}, as one of several primary outcomes."
    yield ""
    yield "Participants are in all groups together, finished and not excluded."
    yield "Built in is the difference that the cells make even if nobody reads differently;"
    yield "the counts are for finding the effect on top of it."
    yield (
        f"The range is the error of {found.simulated_participants:,} simulated participants; "
        "raise --participants to narrow it."
    )
    yield (
        f"Assumed: thresholds of {found.threshold:g}, SD {readers.spread:g} between participants "
        f"and {readers.cell_spread:g} between cells; noise {readers.noise:g}; "
        f"{100 * readers.lapse:g}% lapses."
    )

"""`readon study check`."""

from collections.abc import Iterator
from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from readon.cli.common import AsJson, Db, print_json
from readon.cli.study.common import (
    Url,
    design_in,
    hash_lines,
    logo_beside,
    materials_of,
    opened,
    site_url,
    table,
)
from readon.errors import InputError

if TYPE_CHECKING:
    from readon.studies.design import Design, DesignCheck


def check(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A study file.")],
    db: Db = None,
    as_json: AsJson = False,
    url: Url = None,
) -> None:
    """Check a study file, and show what each cell is like. Nothing is stored."""
    from readon.studies.design import check_design
    from readon.studies.design.model_warnings import with_model_warnings
    from readon.studies.links import return_address

    design = design_in(file)
    try:
        materials = materials_of(design, db)
        _check_logo(design, logo_beside(file, design), db)
    except OSError as error:
        raise InputError(f"{file}: {error.strerror}") from None
    except InputError as error:
        raise InputError(f"{file}: {error}") from None
    checked = with_model_warnings(check_design(design, materials), design, materials)
    if design.follows:
        with opened(db) as (_, studies):
            about_waves = studies.wave_warnings_for(design)
        checked = replace(checked, warnings=(*checked.warnings, *about_waves))
    returns = {s.id: return_address(site_url(url), design.slug, s) for s in design.surveys}
    if as_json:
        print_json(asdict(checked) | ({"return_addresses": returns} if returns else {}))
    else:
        typer.echo("\n".join(_lines(design, checked, returns)).encode())


def _check_logo(design: "Design", given: bytes | None, db: str | None) -> None:
    """Without the file, the stored study's copy will do."""
    from readon.studies.design.institution import logo_from, missing_logo

    if design.logo and given is not None:
        logo_from(design.logo, given)
    elif design.logo:
        try:
            with opened(db) as (_, studies):
                studies.logo_for(design, None)
        except InputError:
            raise missing_logo(design.logo) from None


def _lines(design: "Design", checked: "DesignCheck", returns: dict[str, str]) -> Iterator[str]:
    yield f"{design.slug}: {design.title}"
    yield from hash_lines(checked.hash, checked.materials_hash)
    yield f"Rounds for each person: {design.rounds.practice} practice, {design.main_rounds} main"
    if asked := len(design.screener.questions):
        yield f"Screener questions: {asked}, with one try. Whoever fails takes no place or bonus"
    if factors := " × ".join(factor.name for factor in design.item_factors):
        yield f"Varied from article to article: {factors}, in {design.lists} lists"
    forms = design.questionnaires
    for scale in forms.scales:
        stage = forms.stage_of(scale)
        items = (
            item.id + " (reversed)" * (item.id in scale.reversed)
            for item in scale.items_in(forms.pages[stage])
        )
        yield f"Scale {scale.name}, in questionnaires.{stage}: {scale.score} of {', '.join(items)}"
    for role, names in design.analysis:
        if names:
            yield f"{role.capitalize()} outcomes: {', '.join(names)}"
    if design.follows:
        yield f"Admits only those who finished {design.follows}, each in their group"
    for survey, address in returns.items():
        yield f"At its end, the survey {survey} must send people to {address}"
    yield ""
    yield from table(
        ["cell", "coach", "V₀", "optimum", "accuracy C", "hint r", "bonus", "broken assumptions"],
        [
            [
                cell.key,
                cell.coach,
                "-" if cell.expected is None else f"{cell.expected:.1f}",
                f"{cell.optimum:.1f}",
                f"{cell.accuracy:.1f}",
                "-" if cell.hint_correlation is None else f"{cell.hint_correlation:.2f}",
                f"{cell.expected_bonus:.2f}",
                ", ".join(
                    f"{name.partition(':')[0]} {share:.0%}"
                    for name, share in cell.broken_assumptions.items()
                )
                or "none",
            ]
            for cell in checked.cells
        ],
    )
    yield ""
    yield from table(
        ["group", "people", "minutes", "bonus", "pay per hour", "if skipping all"],
        [
            [
                group.key,
                str(group.target),
                f"{group.minutes:.0f}",
                f"{group.expected_bonus:.2f}",
                f"{group.pay_per_hour:.2f}",
                f"{group.skipping_pay_per_hour:.2f}",
            ]
            for group in checked.groups
        ],
    )
    yield ""
    yield f"V₀ is the coach's expected score. The rest is from {checked.feeds} feeds for each cell."
    yield "C is a feed's worst ratio of hint to mean rate, and r the correlation between the two."
    yield f"Pay is a good reader's, in {design.payment.currency}, at assumed reading speeds."
    yield "A cell's bonus is what all main rounds would earn if they were in that cell."
    if any(cell.condition.rules.time_limit_s for cell in design.cells):
        yield "The optimum ignores time limits. Bonus and minutes allow for them."
    if any(cell.condition.is_briefing for cell in design.cells):
        yield "In a Briefing, that reader keeps half of their points. People may keep them all."
    yield from sorted({name for cell in checked.cells for name in cell.broken_assumptions})
    yield ""
    yield from [f"Warning: {warning}" for warning in checked.warnings] or ["No warnings."]
    yield from (f"Missing from [wording]: {message}" for message in checked.missing_wording)

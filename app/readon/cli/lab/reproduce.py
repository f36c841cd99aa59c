"""`readon lab reproduce`."""

from textwrap import fill
from typing import Annotated

import typer

from readon.cli.common import AsJson, print_json


def reproduce(
    quick: Annotated[bool, typer.Option("--quick", help="Fewer and smaller trials.")] = False,
    seed: int = 0,
    as_json: AsJson = False,
) -> None:
    """Print each claim of the paper beside the value computed now. Exits 1 if one fails."""
    from readon.lab.reproduce.paper import FULL, QUICK, SLIPS, sections
    from readon.lab.simulation import all_cores

    def say(text: str) -> None:
        if not as_json:
            typer.echo(text)

    checked = []
    for title, claims in sections(QUICK if quick else FULL, seed, all_cores()).items():
        say(f"{title:<58}{'claimed':>10}{'computed':>10}")
        for claim in claims:
            checked.append({"section": title} | claim._asdict())
            verdict = "ok" if claim.holds else "FAIL"
            values = f"{claim.claimed:>10}{claim.computed:>10.5g}"
            say(f"{verdict:>4}  {claim.subject:<52}{values}  {claim.note}".rstrip())
        say("")
    failed = sum(not claim["holds"] for claim in checked)
    say("Slips in the paper (none overturns a theorem)")
    for slip in SLIPS:
        say(fill(slip, 100, initial_indent="   -  ", subsequent_indent="      "))
    say(f"\n{len(checked) - failed} of {len(checked)} claims hold.")
    if as_json:
        for row in checked:
            if row["computed"] == float("inf"):  # JSON has no infinity.
                row["computed"] = None
        print_json({"holds": not failed, "claims": checked, "slips": SLIPS})
    if failed:
        raise typer.Exit(1)

"""`readon study fit`."""

from pathlib import Path
from typing import Annotated

import typer

from readon.cli.common import AsJson, print_json


def fit(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="An export.")],
    design: Annotated[
        str | None, typer.Option(help="A version, such as v1; the last one finished by default.")
    ] = None,
    kind: Annotated[
        str | None,
        typer.Option(help="real, pilot, simulated or agent; the main sample's by default."),
    ] = None,
    as_json: AsJson = False,
    agent: Annotated[
        str | None, typer.Option(metavar="NAME", help="Analyse this agent's runs, and no people.")
    ] = None,
) -> None:
    """Fit the reader models to an export, and write a report into it."""
    from readon.studies.analysis.findings import findings_of
    from readon.studies.analysis.reading import read_export
    from readon.studies.analysis.report import write_report

    folder = folder.expanduser()
    export = read_export(folder, design and design.lower(), kind and kind.lower(), agent)
    findings = findings_of(export)
    files = [str(folder / name) for name in write_report(findings, folder)]
    fitted = len(findings.everyone)
    excluded = fitted - len(findings.samples[0].people)
    notes = [*findings.notes, *(f"{o.label}: {why}" for o, why in findings.withheld.items())]
    if as_json:
        sample = {"kind": export.kind, "design": export.version.name, "participants": fitted}
        print_json(sample | {"excluded": excluded, "files": files, "notes": notes})
        return
    lines = [
        f"Fitted {fitted:,} {export.kind} participant{'s' * (fitted != 1)} of {export.slug} "
        f"{export.version.name}; the planned exclusions leave out {excluded:,}.",
        *notes,
        *(f"Wrote {name}" for name in files),
    ]
    typer.echo("\n".join(lines).encode(errors="replace"))

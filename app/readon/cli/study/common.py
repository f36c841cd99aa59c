"""What the commands on stored studies share."""

from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from readon.cli.common import settings_of_existing
from readon.cli.serve import local_url
from readon.errors import InputError, quoted

if TYPE_CHECKING:
    from readon.play.services import Services
    from readon.studies.design import Design
    from readon.studies.registry import Studies, StudyInfo

Slug = Annotated[str, typer.Argument(metavar="SLUG", help="The study.")]
Url = Annotated[
    str | None,
    typer.Option("--url", help="The server's public address. Default READON_PUBLIC_URL."),
]


@contextmanager
def opened(db: str | None, *, create: bool = False) -> Iterator[tuple["Services", "Studies"]]:
    from readon.play.services import Services
    from readon.settings import load_settings
    from readon.studies.registry import Studies

    settings = load_settings(db=db) if create else settings_of_existing(db)
    with closing(Services(settings)) as services:
        yield services, Studies(services)


def design_in(file: Path) -> "Design":
    from readon.studies.design import MAX_STUDY_BYTES, load_design

    try:
        with file.open("rb") as opened_file:
            return load_design(opened_file.read(MAX_STUDY_BYTES + 1))
    except OSError as error:
        raise InputError(f"{file}: {error.strerror}") from None
    except InputError as error:
        raise InputError(f"{file}: {error}") from None


def site_url(given: str | None) -> str:
    from readon.settings import load_settings, site_address

    if given is None:
        settings = load_settings()
        return settings.public_url or local_url(settings.host, settings.port)
    try:
        return site_address(given)
    except ValueError as error:
        raise InputError(f"--url is {quoted(given)}; {error}") from None


def summary(info: "StudyInfo", site: str) -> dict[str, Any]:
    from readon.studies.links import study_links

    return {
        "slug": info.study.slug,
        "title": info.design.title,
        "status": info.study.status,
        "version": info.version.number,
        "hash": info.version.hash,
        "materials_hash": info.version.materials_hash,
        "frozen": info.version.frozen_ms is not None,
        "links": {link.name: link.url for link in study_links(info, site)},
    }


def summary_lines(info: "StudyInfo", site: str) -> list[str]:
    from readon.studies.links import study_links

    frozen = "not frozen yet" if info.version.frozen_ms is None else "frozen"
    return [
        f"{info.study.slug}: {info.design.title}",
        f"Status: {info.study.status}",
        f"Version: {info.version.number}, {frozen}",
        *hash_lines(info.version.hash, info.version.materials_hash),
        "",
        *(f"{link.label + ':':<15} {link.url}" for link in study_links(info, site)),
    ]


def hash_lines(design: str, materials: str | None) -> list[str]:
    return [f"Hash: {design}", *([f"Materials hash: {materials}"] if materials else [])]


def print_lines(lines: list[str]) -> None:
    typer.echo("\n".join(lines).encode())  # UTF-8, whatever the terminal's encoding.


def table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    for name, *figures in (header, *rows):
        yield "  ".join([name.ljust(widths[0]), *map(str.rjust, figures, widths[1:])])


def logo_beside(file: Path, design: "Design") -> bytes | None:
    """None if the study names no logo, or its file is not there."""
    from readon.content.pictures import MAX_PICTURE_BYTES

    if design.logo is None:
        return None
    try:
        with (file.parent / design.logo).open("rb") as reading:
            return reading.read(MAX_PICTURE_BYTES + 1)
    except FileNotFoundError:
        return None
    except OSError as error:
        raise InputError(f"logo: {quoted(design.logo)}: {error.strerror}") from None


def materials_of(design: "Design", db: str | None) -> bytes:
    """Only a study of imported articles, or a later wave, needs the database."""
    if not design.follows and not any(cell.condition.collection for cell in design.cells):
        return b""
    if design.follows:
        try:
            settings_of_existing(db)
        except InputError as error:
            raise InputError(f"follows: create {quoted(design.follows)} first; {error}") from None
    with opened(db) as (_, studies):
        return studies.materials_for(design)

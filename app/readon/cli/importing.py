"""`readon import`."""

import gc
import sys
from collections.abc import Callable, Container
from contextlib import closing
from dataclasses import asdict, dataclass
from functools import cache, partial
from os.path import realpath
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from readon.cli.collection import Clickbait, HintKind, chosen_hints
from readon.cli.common import AsJson, Db, print_json
from readon.content.hints import Hints
from readon.content.importing.roles import ChosenColumns, chosen_columns
from readon.errors import InputError

if TYPE_CHECKING:
    from readon.content.importing.harvest import Harvest
    from readon.play.collections.additions import Addition

    _Read = Callable[[Container[str]], Harvest]  # From the keys of the stored pictures.

_SOURCES_HELP = (
    "Files, folders or http(s) URLs: feeds, OPML, pages, Markdown, text, tables or zips."
)
_FULL_TEXT_HELP = "Follow the links of a feed that has only summaries."
_PRIVATE_HELP = "Hide the collection from players and the API."
_ALL_CHUNKS_HELP = "Keep long articles whole, not only their first 8 chunks."
_PICTURES_HELP = "A folder or zip with the files that a table's image column names."
_COLUMN_HELP = "Which column or JSON field holds the text, headline, id, rate or hint. Repeatable."


def import_articles(
    sources: Annotated[list[str], typer.Argument(metavar="SOURCE...", help=_SOURCES_HELP)],
    collection: Annotated[str | None, typer.Option(help="Add to this collection.")] = None,
    out: Annotated[Path | None, typer.Option(help="Write JSON Lines to this file.")] = None,
    full_text: Annotated[bool, typer.Option("--full-text", help=_FULL_TEXT_HELP)] = False,
    all_chunks: Annotated[bool, typer.Option("--all-chunks", help=_ALL_CHUNKS_HELP)] = False,
    update: Annotated[bool, typer.Option("--update", help="Replace edited articles.")] = False,
    private: Annotated[bool, typer.Option("--private", help=_PRIVATE_HELP)] = False,
    column: Annotated[
        list[str] | None, typer.Option(metavar="ROLE=NAME", help=_COLUMN_HELP)
    ] = None,
    hint_kind: HintKind = None,
    clickbait: Clickbait = None,
    db: Db = None,
    as_json: AsJson = False,
    pictures: Annotated[Path | None, typer.Option(help=_PICTURES_HELP)] = None,
) -> None:
    """Import real articles, and estimate the points of their chunks."""
    # What an import builds stays to its end, so looking for garbage often is wasted time.
    gc.set_threshold(50_000)
    hints = chosen_hints(hint_kind, clickbait)
    read = partial(_gather, sources, full_text, all_chunks, chosen_columns(column or ()), pictures)
    if out is not None and collection is None:
        if update:
            raise InputError("--update needs --collection NAME")
        if private:
            raise InputError("--private needs --collection NAME")
        harvest, addition = _to_file(sources, read, out, hints)
    elif collection is not None and out is None:
        harvest, addition = _to_collection(read, collection, db, update, hints, private)
    else:
        raise InputError("give either --collection NAME or --out FILE")
    from readon.content.importing.harvest import Harvest, one_line
    from readon.play.collections.import_report import import_report

    report = import_report(harvest, addition)
    counts, added = report.counts, report.counts["added"]
    left_out = [*report.skipped, *report.unchanged]
    listed = Harvest([], left_out, list(report.failed), list(report.summaries))
    for line in [*listed.problems(), *map(one_line, report.warnings)]:
        _say(f"readon: {line}", to_stderr=True)
    if as_json:
        print_json(
            {
                "collection": collection,
                "out": out and str(out),
                **counts,
                "articles": report.articles,
                "skipped": [asdict(each) for each in left_out],
                "failed": [asdict(each) for each in report.failed],
                "summaries": [asdict(each) for each in report.summaries],
                "warnings": report.warnings,
            }
        )
        return
    count = f"{added} article{'' if added == 1 else 's'}"
    done = f"Wrote {count} to {out}."
    if out is None:
        done = f"Added {count} to {collection!r}, which now has {report.articles}."
    if update or counts["unchanged"]:
        done += f" Updated: {counts['updated']}. Unchanged: {counts['unchanged']}."
    if report.skipped:
        done += f" Entries skipped: {len(report.skipped)}."
    if report.summaries:
        done += f" Summaries kept: {len(report.summaries)}."
    if report.failed:
        done += f" Sources not read: {len(report.failed)}."
    _say(done, to_stderr=out is not None and not out.is_file())  # `--out /dev/stdout` stays clean.


def _to_file(
    sources: list[str], read: "_Read", out: Path, hints: Hints | None
) -> tuple["Harvest", "Addition"]:
    from readon.content.importing.output import write_articles
    from readon.content.importing.repeats import find_repeats

    # realpath, unlike Path.resolve, does not raise on a circular link.
    target, named = Path(realpath(out)), {Path(realpath(source)) for source in sources}
    if target in named or (target.is_file() and not named.isdisjoint(target.parents)):
        raise InputError(f"{out}: --out would replace a source; choose another file")
    harvest = read(())
    # Only now, so that a refusal does not wait for the database's libraries.
    from readon.play.collections.additions import Addition, hint_warnings

    harvest.leave_out(find_repeats([], harvest.articles))
    ratings = write_articles(out, harvest.articles, hints or Hints(), harvest.pictures)
    warnings = hint_warnings(hints, harvest.articles)
    return harvest, Addition([None] * len(ratings), ["added"] * len(ratings), ratings, warnings)


def _to_collection(
    read: "_Read",
    name: str,
    db: str | None,
    update: bool,
    hints: Hints | None,
    private: bool,
) -> tuple["Harvest", "Addition"]:
    from readon.play.collections.catalogue import Collections
    from readon.play.collections.names import collection_name
    from readon.settings import load_settings
    from readon.store.engine.database import Database

    name, settings = collection_name(name), load_settings(db=db)

    @cache
    def stored() -> frozenset[str]:
        with closing(Database(settings.db)) as database:
            return Collections(database).picture_keys()

    harvest = read(_Lookup(stored))
    with closing(Database(settings.db)) as database:
        addition = Collections(database).add(
            name,
            harvest.articles,
            update=update,
            hints=hints,
            private=private or None,
            pictures=harvest.pictures,
        )
    return harvest, addition


@dataclass(frozen=True)
class _Lookup:
    """Opens the database only when asked, so that a refused import creates none."""

    keys: Callable[[], frozenset[str]]

    def __contains__(self, key: object) -> bool:
        return key in self.keys()


def _gather(
    sources: list[str],
    full_text: bool,
    all_chunks: bool,
    chosen: ChosenColumns,
    pictures: Path | None,
    stored: Container[str],
) -> "Harvest":
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    from readon.content.importing.sources import gather

    columns = (*Progress.get_default_columns()[:2], MofNCompleteColumn())
    hidden = not sys.stderr.isatty()
    with Progress(*columns, console=Console(stderr=True), transient=True, disable=hidden) as bar:
        task = bar.add_task("Reading", total=len(sources))
        harvest = gather(
            sources,
            full_text,
            lambda done, total: bar.update(task, completed=done, total=total),
            all_chunks=all_chunks,
            columns=chosen,
            pictures=pictures,
            stored_pictures=stored,
        )
    harvest.check_columns(chosen)
    if not harvest.found:
        problems = harvest.problems()
        more = f"; and {len(problems) - 3} more" if len(problems) > 3 else ""
        raise InputError(f"nothing was imported: {'; '.join(problems[:3])}{more}")
    return harvest


def _say(line: str, to_stderr: bool) -> None:
    encoding = (sys.stderr if to_stderr else sys.stdout).encoding or "utf-8"
    typer.echo(line.encode(encoding, "backslashreplace").decode(encoding), err=to_stderr)

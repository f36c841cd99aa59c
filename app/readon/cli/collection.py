"""`readon collection`: look at, export and remove imported articles."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from readon.cli import following
from readon.cli.common import AsJson, Db, Yes, confirm_deleting, print_json, settings_of_existing
from readon.cli.study.common import print_lines, table
from readon.content.hints import Hints
from readon.errors import InputError, quoted

if TYPE_CHECKING:
    from readon.play.collections.catalogue import Collections, CollectionSummary
    from readon.play.collections.overview import Overview

app = typer.Typer(help="Follow feeds; look at, export and remove articles.", rich_markup_mode=None)

Name = Annotated[str, typer.Argument(metavar="NAME", help="The collection.")]
HintKind = Annotated[
    str | None,
    typer.Option("--hints", help="How hints are made: highest, clickbait or headline."),
]
Clickbait = Annotated[
    float | None,
    typer.Option("--clickbait", help="The share of articles, 0 to 1, whose hint is raised."),
]
_SUFFIXES = (".xlsx", ".csv", ".tsv", ".jsonl", ".zip")
_ACCESS = {True: "private", False: "public"}


@app.command("list")
def list_collections(db: Db = None, as_json: AsJson = False) -> None:
    """Name the collections."""
    with _opened(db) as collections:
        found = collections.list()
    if as_json:
        print_json([_listed(each) for each in found])
    elif found:
        rows = [(each.name, f"{each.articles:,}", _ACCESS[each.private]) for each in found]
        print_lines([*table(("collection", "articles", "access"), rows)])
    else:
        print_lines(["There is no collection yet. `readon import` makes one."])


@app.command()
def show(name: Name, db: Db = None, as_json: AsJson = False) -> None:
    """Its hints, their accuracy, the paper's assumptions, and how far simple readers get."""
    with _opened(db) as collections:
        status = collections.following(name)
        overview = None if collections.is_waiting(name) else collections.overview(name)
        private = collections.is_private(name)
    if as_json:
        figures: dict[str, object] = {"name": name, "articles": 0}
        if overview:
            figures = asdict(overview) | {"readers": overview.readers.to_json()}
        followed = {"following": asdict(status)} if status else {}
        print_json(figures | {"private": private} | followed)
    else:
        described = _described(overview) if overview else [f"{name} has no articles now."]
        sources = ["", *following.following_lines(name, status)] if status else []
        print_lines([*described, *sources, "", _access_line(name, private)])


@app.command()
def export(
    name: Name,
    out: Annotated[Path, typer.Option(help=f"A file ending in {', '.join(_SUFFIXES)}.")],
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Write a table to edit, and to import again with --update."""
    from readon.content.importing.output import write_rated

    if out.suffix.lower() not in _SUFFIXES and (out.is_file() or not out.exists()):
        raise InputError(f"{out}: --out must end in one of {', '.join(_SUFFIXES)}")
    with _opened(db) as collections:
        rated = collections.rated(name)
        write_rated(out, rated, collections.pictures(rated))
    if as_json:
        print_json({"collection": name, "out": str(out), "articles": len(rated)})
    elif out.is_file():  # `--out /dev/stdout` stays clean.
        print_lines([f"Articles written to {out}: {len(rated):,}."])


@app.command("hints")
def set_hints(
    name: Name,
    kind: HintKind = None,
    clickbait: Clickbait = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Make its hints in another way. No rate changes."""
    if (hints := chosen_hints(kind, clickbait)) is None:
        raise InputError("give --hints or --clickbait")
    with _opened(db) as collections:
        warnings = collections.set_hints(name, hints)
    if as_json:
        print_json({"collection": name, "hints": hints.to_json(), "warnings": warnings})
    else:
        print_lines([f"Hints: {hints.description}.", *(f"Warning: {each}." for each in warnings)])


@app.command("private")
def make_private(name: Name, db: Db = None, as_json: AsJson = False) -> None:
    """Hide it from players and the API, with the games that were played on it."""
    _set_private(name, True, db, as_json)


@app.command("public")
def make_public(name: Name, db: Db = None, as_json: AsJson = False) -> None:
    """Let anyone play it and see all its articles, even if a study uses it."""
    _set_private(name, False, db, as_json)


@app.command()
def remove(
    name: Name,
    ids: Annotated[
        list[str] | None,
        typer.Option("--article", help="Only the article with this id. May be repeated."),
    ] = None,
    yes: Yes = False,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Remove a collection, or some of its articles. Games and studies keep their copies."""
    with _opened(db) as collections:
        going, unfollowed = len(set(ids or ())), not ids and collections.following(name)
        if not ids:
            going = 0 if collections.is_waiting(name) else len(collections.rated(name))
            confirm_deleting(yes, f"the collection {name!r} and its articles ({going:,})")
        left = collections.remove(name, ids or None)
    if as_json:
        print_json({"collection": name, "removed": going, "articles": left})
    else:
        stopped = " Its feeds are no longer followed." if unfollowed else ""
        print_lines([f"Articles removed from {name!r}: {going:,}. Left: {left:,}.{stopped}"])


for command in (following.follow, following.refresh, following.unfollow, following.sources):
    app.command()(command)


def chosen_hints(kind: str | None, clickbait: float | None) -> Hints | None:
    return None if kind is None and clickbait is None else Hints.chosen(kind, clickbait)


def _set_private(name: str, private: bool, db: str | None, as_json: bool) -> None:
    with _opened(db) as collections:
        collections.set_private(name, private)
    if as_json:
        print_json({"collection": name, "private": private})
    else:
        print_lines([_access_line(name, private)])


def _access_line(name: str, private: bool) -> str:
    if private:
        return f"{name!r} is private: players and the API cannot see it. Studies can use it."
    return f"{name!r} is public: anyone can play it, and see its articles with their points."


def _listed(summary: "CollectionSummary") -> dict[str, object]:
    marks = {"private": True} if summary.private else {}
    return {"name": summary.name, "articles": summary.articles, **marks}


@contextmanager
def _opened(db: str | None) -> Iterator["Collections"]:
    from readon.play.collections.catalogue import Collections
    from readon.store.engine.database import Database

    with closing(Database(settings_of_existing(db).db)) as database:
        yield Collections(database)


def _described(seen: "Overview") -> Iterator[str]:
    yield (
        f"{seen.name}. Articles: {seen.articles:,}, with given rates: {seen.given_rates:,}, "
        f"with given hints: {seen.given_hints:,}. Recall questions: {seen.recall_questions:,}."
    )
    if seen.pictures:
        yield f"Pictures: {seen.pictures:,}."
    if seen.levels:
        yield f"Variants for the levels: {', '.join(map(quoted, seen.levels))}."
    if seen.further_columns:
        yield f"Further columns: {', '.join(map(quoted, seen.further_columns))}."
    yield f"Other hints are {seen.hints.description}."
    yield f"Accuracy C: {seen.accuracy:.1f} at worst, {seen.round_accuracy:.1f} in a mean round.\n"
    yield from table(
        ("hint", "articles"), [(str(h), f"{n:,}") for h, n in seen.hint_counts.items()]
    )
    yield ""
    verdicts = [
        (f"{each.name} {each.statement}", f"{each.broken_by:,}" if each.broken_by else "none")
        for each in seen.assumptions
    ]
    yield from table(("assumption", "broken by"), verdicts)
    yield ""
    shares = [(reader, f"{share:.2f}") for reader, share in seen.shares]
    yield from table(("reader", "share of the optimum"), shares)
    yield from (f"Warning: {each}." for each in seen.warnings)

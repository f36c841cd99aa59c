"""`readon collection follow`, `refresh`, `unfollow` and `sources`."""

from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from readon.cli.common import AsJson, Db, print_json, settings_of_existing
from readon.cli.study.common import print_lines, table
from readon.play.clock import minute_of

if TYPE_CHECKING:
    from readon.play.collections.catalogue import Collections
    from readon.play.collections.following import Follower
    from readon.play.collections.refreshing import Refreshed
    from readon.play.collections.source_status import FollowingStatus
    from readon.settings import Settings

_Followed = Annotated[str, typer.Argument(metavar="NAME", help="The collection.")]
_OneOrAll = Annotated[
    str | None, typer.Argument(metavar="[NAME]", help="The collection. Without it, all.")
]
_NONE_FOLLOWED = "No collection follows a feed. `readon collection follow` starts one."
_POLITE_S = 300


def follow(
    name: _Followed,
    addresses: Annotated[
        list[str] | None,
        typer.Argument(metavar="URL...", help="Feeds or OPML files, as URLs or paths."),
    ] = None,
    every: Annotated[
        str | None, typer.Option(help="How often to refresh, as 30m or 1d. At first 1h.")
    ] = None,
    keep: Annotated[
        int | None, typer.Option(help="How many of the newest articles stay. At first 500.")
    ] = None,
    private: Annotated[
        bool, typer.Option("--private", help="Hide the collection from players and the API.")
    ] = False,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Read feeds into a collection now, and have the server keep it fresh."""
    from readon.play.collections.following import interval_s
    from readon.settings import load_settings

    every_s = None if every is None else interval_s(every)
    with _following(load_settings(db=db)) as (follower, collections):
        done, problems = follower.follow(name, addresses or (), every_s, keep, private or None)
        if every_s and every_s < _POLITE_S:
            problems = [*problems, "many sites block a reader that asks as often as this"]
        report, lines = _reported(follower, collections, name, done, problems)
    if as_json:
        print_json(report)
    else:
        print_lines(lines)


def refresh(name: _OneOrAll = None, db: Db = None, as_json: AsJson = False) -> None:
    """Ask the followed feeds now, as the server does on schedule."""
    reports: list[dict[str, object]] = []
    with _following(settings_of_existing(db)) as (follower, collections):
        for each in follower.names() if name is None else [name]:
            report, lines = _reported(follower, collections, each, follower.refresh(each))
            if not as_json:
                print_lines(["", *lines] if reports else lines)
            reports.append(report)
    if as_json:
        print_json(reports if name is None else reports[0])
    elif not reports:
        print_lines([_NONE_FOLLOWED])


def unfollow(
    name: _Followed,
    addresses: Annotated[
        list[str] | None,
        typer.Argument(metavar="[SOURCE]...", help="Only these, by address or number."),
    ] = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Stop following feeds. The articles stay."""
    with _following(settings_of_existing(db)) as (follower, collections):
        stopped = follower.unfollow(name, addresses or ())
        left = len(status.sources) if (status := collections.following(name)) else 0
    if as_json:
        print_json({"collection": name, "unfollowed": stopped, "sources": left})
    else:
        counts = f"Sources that {name!r} no longer follows: {stopped:,}. Left: {left:,}."
        print_lines([f"{counts} Its articles stay."])


def sources(name: _OneOrAll = None, db: Db = None, as_json: AsJson = False) -> None:
    """The state of each followed feed."""
    from readon.play.collections.source_status import status_of

    with _following(settings_of_existing(db)) as (follower, _):
        names = follower.names() if name is None else [name]
        found = {each: status_of(follower.following(each)) for each in names}
    if as_json:
        listed = [{"collection": each, **asdict(status)} for each, status in found.items()]
        print_json(listed if name is None else listed[0])
    else:
        lines = [line for each in found.items() for line in ("", *following_lines(*each))]
        print_lines(lines[1:] or [_NONE_FOLLOWED])


def following_lines(name: str, status: "FollowingStatus") -> Iterator[str]:
    yield (
        f"A running server refreshes {name!r} every {status.every}, "
        f"and keeps the newest {status.keep:,} of its feeds' articles."
    )
    rows = [
        (str(each.number), each.source, each.state, _time(each.read_ms), _time(each.due_ms))
        for each in status.sources
    ]
    yield from table(("no.", "source", "state", "last read (UTC)", "next try (UTC)"), rows)
    for each in status.sources:
        if each.moved_to:
            yield f"Source {each.number} has moved to {each.moved_to}"
        if each.problem:
            yield f"Source {each.number}: {each.problem}. Failures in a row: {each.failures:,}."


def _reported(
    follower: "Follower",
    collections: "Collections",
    name: str,
    done: "Refreshed",
    problems: Sequence[str] | None = None,
) -> tuple[dict[str, object], list[str]]:
    """As JSON and in words. Only `follow` has `problems`, and it does not ask every source."""
    from readon.content.importing.harvest import one_line
    from readon.play.collections.source_status import status_of

    following = follower.following(name)
    status, name = status_of(following), following.name
    articles = next((each.articles for each in collections.list() if each.name == name), 0)
    by_hand = articles - len(collections.article_times(name))
    warnings = [*(problems or ()), *(f"source {number}, {why}" for number, why in done.left_out)]
    if problems is None:
        reasons = {"gone": "it is gone", "waiting": "its server has asked for time"}
        warnings += (
            f"source {each.number} was not asked: "
            + reasons.get(each.state, "another process is refreshing it")
            for each in status.sources
            if each.number not in done.asked
        )
    for warning in warnings:
        typer.echo(f"readon: {one_line(warning)}", err=True)
    counts = {"added": done.added, "updated": done.updated, "dropped": done.dropped}
    lines = [
        f"Added {done.added:,} to {name!r}, which now has {articles:,}. "
        f"Updated: {done.updated:,}. Dropped: {done.dropped:,}.",
        *([f"Imported by hand, and never dropped: {by_hand:,}."] if by_hand else []),
        *following_lines(name, status),
    ]
    report = {"collection": name, **counts, "articles": articles, **asdict(status)}
    return report | {"warnings": warnings}, lines


def _time(time_ms: int | None) -> str:
    return "never" if time_ms is None else minute_of(time_ms)


@contextmanager
def _following(settings: "Settings") -> Iterator[tuple["Follower", "Collections"]]:
    from readon.play.collections.catalogue import Collections
    from readon.play.collections.following import Follower
    from readon.store.engine.database import Database

    with closing(Database(settings.db)) as database:
        yield Follower(database), Collections(database)

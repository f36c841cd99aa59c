"""`readon collection daily`: give a collection a daily round, or take it away."""

from contextlib import closing
from typing import Annotated

import typer

from readon.cli.collection import Name
from readon.cli.common import AsJson, Db, print_json, settings_of_existing
from readon.cli.study.common import print_lines


def daily(
    name: Name,
    off: Annotated[bool, typer.Option("--off", help="Take its daily round away.")] = False,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Give it a daily round and board of its own, on the front page."""
    from readon.play.collections.names import collection_name
    from readon.play.services import Services

    name = collection_name(name)
    about: dict[str, object] = {"collection": name, "daily": not off}
    with closing(Services(settings_of_existing(db))) as play:
        if off:
            play.news.take_away(name)
            lines = [f"{name!r} has no daily round now. Its past days and boards are kept."]
        else:
            play.news.give(name)
            today = play.daily_history.of(name).day(None, play.daily.today)
            about |= {"playable": today.playable, "description": today.description}
            lines = [f"{name!r} has a daily round, on the front page.", today.description]
    if as_json:
        print_json(about)
    else:
        print_lines(lines)

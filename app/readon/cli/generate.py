"""`readon generate`."""

from contextlib import closing
from typing import Annotated

import typer

from readon.cli.common import AsJson, Db, RuleOptions, print_json, rules_from, settings_of_existing
from readon.game.feed_file import dump_feed
from readon.game.presets import PRESETS


def generate(
    preset: Annotated[str | None, typer.Option(help=f"One of {', '.join(PRESETS)}.")] = None,
    collection: Annotated[str | None, typer.Option(help="Draw imported articles.")] = None,
    seed: Annotated[str | None, typer.Option(help="The same seed gives the same feed.")] = None,
    rule: RuleOptions = None,
    db: Db = None,
    _as_json: AsJson = True,
) -> None:
    """Write a feed file to standard output."""
    from readon.play.games.dealing import NewGame, deal

    wanted = NewGame(preset, collection, seed, rules=rules_from(rule))
    if collection is None:
        feed = deal(wanted)
    else:
        from readon.play.services import Services

        with closing(Services(settings_of_existing(db))) as services:
            feed = deal(wanted, services.collections)
    print_json(dump_feed(feed))

"""A study whose clock the test moves, and its export read back."""

import asyncio
import csv
import io
from random import Random

from readon.game.moves import Move
from readon.play.games.turns import Timing
from readon.play.services import Services
from readon.settings import Settings
from readon.studies.export import export_study
from readon.studies.export.columns import TABLES, table_pattern
from readon.studies.flow import Arrival
from readon.studies.registry import Studies
from tests.support.daily import HandClock
from tests.support.databases import migrated
from tests.support.studies import SLUG, SMALL_STUDY, carry_on, good_answers, open_study


class Lab:
    def __init__(self, db):
        self.db, self.clock = db, HandClock("2031-03-04T05:06:07")
        self.services = Services(Settings(db=str(migrated(db))), self.clock)
        self.database, self.studies = self.services.database, Studies(self.services)
        self.made = {}  # By pseudonym: each move's round, turn, move and the turn after it.

    def open(self, source=SMALL_STUDY):
        self.flow = open_study(self.services, self.studies, source)
        return self

    def close(self):
        self.services.close()

    def enrol(self, *entry, **more):
        return self.flow.enrol(SLUG, Arrival(*entry, **more))

    def code(self, token):
        return self.flow.find(token).person.code

    def finish(self, token, answers=None, **how):
        """Play at random, and give right answers but for `answers`, by question."""

        def answer(step):
            given = answers or {}
            return good_answers(step) | {
                f.name: given[f.key] for f in step.fields if f.key in given
            }

        while (
            step := carry_on(self.services, self.flow, token, "round", answers=answer)
        ).kind == "round":
            self.play(token, **how)
            self.flow.advance(token, step.position)
        return self.code(token)

    def play(self, token, moves=1_000, decision_ms=700, hidden_ms=0, only=None):
        """Play the present round, or that many of its moves."""
        step = self.flow.start_round(token, self.flow.step(token).position)
        made, games = self.made.setdefault(self.code(token), []), self.services.games
        rng, timing = (
            Random(f"{len(self.made)} {len(made)}"),
            Timing(decision_ms, "touch", hidden_ms),
        )

        async def play():
            turn = games.turn(token, step.game_id)
            while not turn.seen.over and turn.seq < moves:
                legal = turn.seen.legal
                move = (only if only in legal else legal[0]) if only else rng.choice(legal)
                article = turn.seen.bookmarks[0].index if move == Move.RESUME else None
                self.clock.now_ms += decision_ms + hidden_ms + 30
                after = await self.services.moves.make(
                    token, turn.id, turn.seq, move, timing, article
                )
                made.append((step.round_index, turn, move, after))
                turn = after

        asyncio.run(play())

    def export(self, out, **options):
        export_study(self.database, SLUG, out, **options)
        return {table: rows_in(table_file(out, table).read_bytes()) for table in TABLES}


def table_file(out, table):
    [path] = out.glob(table_pattern(table))
    return path


def rows_in(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline=""), strict=True))


def where(rows, **cells):
    return [row for row in rows if all(row[name] == str(cell) for name, cell in cells.items())]


def contents(out):
    files = (path for path in out.rglob("*") if path.is_file())
    return {path.relative_to(out).as_posix(): path.read_bytes() for path in files}

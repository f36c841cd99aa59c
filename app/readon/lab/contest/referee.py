"""Plays one person's strategy on every feed. The feeds and the step function stay on this side."""

from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

import numpy as np

from readon.game.feed import Feed
from readon.game.moves import IllegalMove
from readon.game.observation import Observation
from readon.lab.contest.faults import Allowance, Faulted, StrategyFault
from readon.lab.contest.hand_ins import HandIn, printable
from readon.lab.contest.remote import RemoteReader, remote_reader
from readon.lab.experiment import coins_for
from readon.lab.sources import Floats, Seed, Source
from readon.strategies.base import play_through

_BATCHES_KEPT = 10  # Dealing costs more than playing, but all the feeds may not fit in memory.


class Refereed(NamedTuple):
    scores: Floats | StrategyFault
    may_take_g: bool = True


@dataclass(frozen=True)
class Referee:
    source: Source
    batches: list[range]
    seed: Seed
    g: Fraction | None
    timeout: float | None
    echo_files: bool
    scratch: Path
    _dealt: dict[range, list[Feed]] = field(default_factory=dict, init=False)

    def __call__(self, hand_in: HandIn) -> Refereed:
        named = hand_in.path is None
        allowed = Allowance.of(self.timeout, named=named)
        echo = named or self.echo_files
        try:
            with remote_reader(hand_in, self.g, allowed, self.scratch, echo=echo) as reader:
                scores = [
                    self._score(reader, feed, trial)
                    for batch in self.batches
                    for trial, feed in zip(batch, self._feeds(batch), strict=True)
                ]
                return Refereed(np.array(scores), reader.takes_g)
        except Faulted as failed:
            return Refereed(failed.fault)

    def _feeds(self, batch: range) -> list[Feed]:
        feeds = self._dealt.get(batch) or self.source.deal(self.seed, batch).feeds
        if len(self._dealt) < _BATCHES_KEPT:
            self._dealt[batch] = feeds
        return feeds

    def _score(self, reader: RemoteReader, feed: Feed, trial: int) -> float:
        try:
            reader.begin(coins_for(self.seed, trial))
            score = play_through(feed, reader).score
            reader.clear_printed()
        except Faulted as failed:
            raise Faulted(_placed(failed.fault, reader, trial)) from None
        except IllegalMove as error:
            reason = str(error).removeprefix(f"{type(reader).__name__} ").rstrip(".")
            fault = _placed(StrategyFault("illegal", reason), reader, trial)
            raise Faulted(self._with_line(fault, reader, feed, trial)) from None
        return float(score)

    def _with_line(
        self, fault: StrategyFault, reader: RemoteReader, feed: Feed, trial: int
    ) -> StrategyFault:
        """Tracing is slow, so only a game that went wrong is played again under it."""
        with suppress(Faulted):
            reader.clear_printed()
            reader.echo = False
            try:
                reader.begin(coins_for(self.seed, trial), traced=True)
                play_through(feed, reader)
            except IllegalMove:
                match reader.returned_at:
                    case [str(file), int(line)] if reader.moves == fault.move:
                        return fault._replace(file=printable(file), line=line)
        return fault


def _placed(fault: StrategyFault, reader: RemoteReader, trial: int) -> StrategyFault:
    seen = reader.seen and _in_short(reader.seen)
    return fault._replace(feed=trial + 1, move=reader.moves or None, seen=seen)


def _in_short(seen: Observation) -> str:
    shown: dict[str, object] = {"position": seen.position, "time_left": seen.time_left}
    if article := seen.article:
        rates = article.rates and ", ".join(map(str, article.rates))[:200]
        shown |= {"hint": article.hint, "length": article.length}
        shown["rates"] = None if rates is None else f"({rates or ''})"
    shown["legal"] = f"({', '.join(seen.legal)})"
    return ", ".join(f"{name}={value}" for name, value in shown.items())

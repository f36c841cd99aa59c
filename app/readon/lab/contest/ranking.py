"""Built-in strategies and people's own on the same feeds, with the differences between them."""

from collections.abc import Generator, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from readon.errors import InputError
from readon.lab.comparison import StrategyComparison, StrategyRow
from readon.lab.contest.faults import Allowance, StrategyFault
from readon.lab.contest.hand_ins import HandIn
from readon.lab.contest.referee import Referee, Refereed
from readon.lab.estimate import Estimate, PairedDifference
from readon.lab.experiment import Experiment, needless_g, takes_g
from readon.lab.own_strategy import is_own
from readon.lab.simulation import Progress, in_workers, scores_by_trial
from readon.lab.sources import Floats, Seed, Source
from readon.strategies.threshold import checked_g

YARDSTICKS = ("threshold", "coach")
NEXT = "next"


class RankedStrategy(NamedTuple):
    rank: int | None  # Equal means share one. Beside people's own, a built-in strategy has none.
    strategy: str
    built_in: bool
    estimate: Estimate
    leads: dict[str, PairedDifference]  # Over the next row, and over each yardstick that played.


@dataclass(frozen=True)
class ContestResult:
    rows: list[RankedStrategy]  # Best first.
    comparison: StrategyComparison
    faults: dict[str, StrategyFault]
    ignored: dict[str, str]
    has_files: bool

    @property
    def opponents(self) -> list[str]:
        played = {row.strategy for row in self.rows}
        return [NEXT, *(name for name in YARDSTICKS if name in played)]

    def records(self) -> list[dict[str, object]]:
        return [
            {"rank": row.rank, "strategy": row.strategy, **row.estimate.to_json()}
            | {
                f"over_{opponent}_{part}": getattr(row.leads.get(opponent), part, None)
                for opponent in self.opponents
                for part in PairedDifference._fields
            }
            for row in self.rows
        ]

    def to_json(self) -> dict[str, object]:
        ranking = [
            {"rank": row.rank, "strategy": row.strategy}
            | {f"over_{name}": lead._asdict() for name, lead in row.leads.items()}
            for row in self.rows
        ]
        faults = {name: fault._asdict() for name, fault in self.faults.items()}
        extras = {"ranking": ranking, "faults": faults, "ignored": self.ignored}
        return self.comparison.to_json() | extras


class Contest:
    """No code of anyone's own is imported into this process or its workers."""

    def __init__(
        self,
        source: Source,
        names: Sequence[str],
        files: Sequence[HandIn],
        ignored: dict[str, str],
        g: str | None = None,
        timeout: float | None = None,
    ) -> None:
        Allowance.of(timeout, named=False)  # Refuses a bad timeout before any work.
        self._g = None if g is None else checked_g(g)
        self._names = [*names, *(file.name for file in files)]
        self._own = [*(HandIn(name) for name in names if is_own(name)), *files]
        built_in = tuple(name for name in names if not is_own(name))
        with_g = any(map(takes_g, built_in))
        self._built_in = Experiment(source, built_in, self._g if with_g else None)
        self._files, self._ignored, self._timeout = files, ignored, timeout
        if self._g is not None and not with_g and not self._own:
            raise needless_g(self._names)

    @property
    def passes(self) -> int:
        """How many times `progress` hears of each trial."""
        return 1 + len(self._own)

    def run(
        self, trials: int, seed: Seed, workers: int = 1, progress: Progress | None = None
    ) -> ContestResult:
        experiment = self._built_in
        [(optima, scores)] = scores_by_trial([experiment], trials, seed, workers, progress)
        outcomes: dict[str, Floats | str] = dict(
            zip(map(str, experiment.entrants), scores, strict=True)
        )
        faults, g_used = {}, experiment.g is not None
        with closing(self._play_own(trials, seed, workers)) as results:
            for (name, _), (result, may_take_g) in zip(self._own, results, strict=True):
                g_used |= may_take_g
                if isinstance(result, StrategyFault):
                    faults[name], outcomes[name] = result, f"{name}: {result}"
                else:
                    outcomes[name] = result
                if progress:
                    progress(trials)
        if self._g is not None and not g_used:
            raise needless_g(self._names)

        ordered = [(name, outcomes[name]) for name in self._names]
        played = {name: it for name, it in ordered if not isinstance(it, str)}
        left_out = {name: it for name, it in ordered if isinstance(it, str)}
        if not played:
            raise InputError("; ".join(left_out.values()))
        rows = _ranked(played, optima, {own.name for own in self._own})
        plain = [StrategyRow(row.strategy, row.estimate) for row in rows]
        comparison = StrategyComparison(plain, left_out, trials, seed)
        return ContestResult(rows, comparison, faults, self._ignored, bool(self._files))

    def _play_own(self, trials: int, seed: Seed, workers: int) -> Generator[Refereed, None, None]:
        source, batches = self._built_in.source, self._built_in.batches(trials)
        alone = len(self._files) == 1
        # Made here, since Ctrl-C ends a worker before it can tidy up.
        with TemporaryDirectory(prefix="readon-", ignore_cleanup_errors=True) as scratch:
            referee = Referee(source, batches, seed, self._g, self._timeout, alone, Path(scratch))
            yield from in_workers(referee, self._own, workers)


def _ranked(scores: dict[str, Floats], optima: Floats, own: set[str]) -> list[RankedStrategy]:
    estimates = {name: Estimate.of(each, optima) for name, each in scores.items()}
    # Rounded, since equal totals reached in another order may differ in the last digit.
    means = {name: round(estimate.mean, 9) for name, estimate in estimates.items()}
    order = sorted(scores, key=lambda name: -means[name])
    contenders = own or set(order)
    rows = []
    for name, below in zip(order, [*order[1:], None], strict=True):
        opponents = {NEXT: below} | {yardstick: yardstick for yardstick in YARDSTICKS}
        leads = {
            label: PairedDifference.of(scores[name], scores[other])
            for label, other in opponents.items()
            if other is not None and other != name and other in scores
        }
        ahead = sum(means[other] > means[name] for other in order if other in contenders)
        rank = 1 + ahead if name in contenders else None
        rows.append(RankedStrategy(rank, name, name not in own, estimates[name], leads))
    return rows

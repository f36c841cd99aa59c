"""What a simulation found, and how sure it is."""

from dataclasses import dataclass
from math import inf, sqrt
from typing import NamedTuple

import numpy as np

from readon.lab.sources import Floats

Z_95 = 1.959963984540054


@dataclass(frozen=True)
class Estimate:
    mean: float
    stderr: float  # 0 after a single trial, which says nothing about the spread.
    optimum: float  # Its mean, where each trial has a feed of its own.
    trials: int
    share_stderr: float

    @classmethod
    def of(cls, scores: Floats, optima: Floats) -> "Estimate":
        mean, optimum = _mean(scores), _mean(optima)
        residuals = scores - mean / optimum * optima  # The delta method, for a ratio of means.
        return cls(mean, _stderr(scores), optimum, len(scores), _stderr(residuals) / optimum)

    @property
    def share(self) -> float:
        return self.mean / self.optimum

    @property
    def share_interval(self) -> tuple[float, float]:
        """95%, by the normal approximation."""
        margin = Z_95 * self.share_stderr
        return max(0.0, self.share - margin), min(1.0, self.share + margin)

    @property
    def ratio(self) -> float:
        """The paper's measure: the optimum over the mean score. Smaller is better."""
        return self.optimum / self.mean if self.mean else inf

    @property
    def ratio_stderr(self) -> float:
        return self.share_stderr * self.ratio**2 if self.mean else inf

    def to_json(self) -> dict[str, float | None]:
        low, high = self.share_interval
        return {
            "mean": self.mean,
            "stderr": self.stderr,
            "optimum": self.optimum,
            "share": self.share,
            "share_low": low,
            "share_high": high,
            "ratio": self.ratio if self.mean else None,
            "trials": self.trials,
        }


class PairedDifference(NamedTuple):
    """One strategy's score less another's, feed by feed, with Student's 95% interval."""

    mean: float
    low: float | None  # None after a single trial.
    high: float | None

    @classmethod
    def of(cls, scores: Floats, others: Floats) -> "PairedDifference":
        # Late, since `import readon` comes through here.
        from scipy.special import stdtrit  # type: ignore[import-untyped]

        gaps = scores - others
        mean = _mean(gaps)
        if len(gaps) == 1:
            return cls(mean, None, None)
        margin = float(stdtrit(len(gaps) - 1, 0.975)) * _stderr(gaps)
        return cls(mean, mean - margin, mean + margin)

    @property
    def clear(self) -> bool:
        """The interval leaves out 0."""
        return self.low is not None and self.high is not None and not self.low <= 0 <= self.high


def _mean(values: Floats) -> float:
    # Measured from the first value, so that equal values give exactly that value.
    return float(values[0] + np.mean(values - values[0]))


def _stderr(values: Floats) -> float:
    count = len(values)
    return float(np.std(values - values[0], ddof=1)) / sqrt(count) if count > 1 else 0.0

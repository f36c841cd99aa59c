"""The likelihood of the paper's rule, summed over each game's unseen sample size.

Given the cut and the sample size, the rule fixes every choice, so all that matters is how many
choices went against it. Those are counted once, and the parameters are then cheap to search.
"""

from math import lgamma

import numpy as np

from readon.studies.models.choices import Choices, Floats
from readon.studies.models.likelihood import (
    EVIDENCE,
    LEAST_LAPSE,
    MOST_LAPSE,
    coin_log_likelihood,
)

_MOST_CUTS = 40
_SHARES = np.array([0.001, 0.05, 0.15, 0.3, 0.5, 0.7, 0.9])
_LAPSES = np.array([0.02, 0.1, 0.3, 0.7])
_MOST_STEPS = 60
_CONVERGED = 1e-4  # In log-likelihood.


class SampleLikelihood:
    def __init__(self, choices: Choices) -> None:
        games = [choices.where(choices.game == n) for n in np.unique(choices.game[choices.free])]
        # A cut beyond every length and every choice acts like any other such cut.
        longest = np.fmax(choices.length, choices.chunks_read + 1).max()
        self._games, self._cuts = games, np.arange(1, min(longest, _MOST_CUTS) + 1)
        self._articles = np.array([game.articles[0] for game in games])
        self._made = np.array([len(game) for game in games], dtype=np.float64)
        self._reads = int(choices.read[choices.free].sum())
        self._sizes = np.arange(self._articles.max() + 1)
        log_factorial = np.array([lgamma(size + 1) for size in self._sizes])
        rest = (self._articles[:, None] - self._sizes).astype(int)
        ways = log_factorial[rest[:, :1]] - log_factorial - log_factorial[rest]
        self._log_ways = np.where(rest >= 0, ways, -np.inf)  # [game, size]
        self._against = self._count_against(self._cuts)

    def by_game(self, params: Floats) -> Floats:
        cuts, share, lapse = params.T
        known = np.isin(cuts, self._cuts).all()
        against = self._against[cuts.astype(int) - 1] if known else self._count_against(cuts)
        return self._weigh(against, share, lapse)[0]

    def on_grid(self, shares: Floats, lapses: Floats) -> Floats:
        """Log-likelihoods [game, cut, point], for every cut and each pair of share and lapse."""
        return np.stack([self._weigh(each, shares, lapses)[0].T for each in self._against], axis=1)

    def maximise(self, training: Floats) -> Floats:
        shares, lapses = (axis.ravel() for axis in np.meshgrid(_SHARES, _LAPSES))
        logs = self._weigh(self._against[:, None], shares, lapses)[0] @ training.T
        # Every cut is refined from its own best start: [cut, set].
        share, lapse = shares[logs.argmax(axis=1)], lapses[logs.argmax(axis=1)]
        against, best = self._against[:, None], np.full(share.shape, -np.inf)
        for _ in range(_MOST_STEPS):  # Expectation-maximisation.
            by_game, belief = self._weigh(against, share, lapse)
            total = (by_game * training).sum(axis=-1)
            # A cut that is too far behind to catch up at its present pace is not waited for.
            gain, best = total - best, total
            moving = (gain > _CONVERGED) & (total + _MOST_STEPS * gain >= total.max(axis=0))
            if not moving.any():
                break
            sampled = (belief @ self._sizes * training).sum(axis=-1) / (training @ self._articles)
            slips = ((belief * against).sum(-1) * training).sum(-1) / (training @ self._made)
            share = np.where(moving, sampled.clip(0.001, 0.999), share)
            lapse = np.where(moving, (2 * slips).clip(LEAST_LAPSE, MOST_LAPSE), lapse)
        chosen = best.argmax(axis=0), np.arange(len(training))
        return np.column_stack([self._cuts[chosen[0]], share[chosen], lapse[chosen]])

    def identified(self, params: Floats) -> list[bool]:
        _, share, lapse = params
        logs = self._weigh(self._against, np.array(share), np.array(lapse))[0].sum(axis=-1)
        coin = coin_log_likelihood(self._reads, self._made.sum() - self._reads)
        fits = bool(logs.max() > coin + EVIDENCE)
        return [fits and bool(logs.max() > logs.min() + EVIDENCE), fits, fits]

    def _weigh(self, against: Floats, share: Floats, lapse: Floats) -> tuple[Floats, Floats]:
        """Log-likelihoods [..., game], and the posterior of the sample size [..., game, size]."""
        share = share.clip(1e-300, 1 - 1e-16)[..., None, None]
        slip = np.maximum(lapse / 2, 1e-300)[..., None, None]
        logs = against * np.log(slip / (1 - slip)) + (
            self._log_ways
            + self._sizes * np.log(share / (1 - share))
            + (self._articles[:, None] * np.log1p(-share) + self._made[:, None] * np.log1p(-slip))
        )
        peak = logs.max(axis=-1, keepdims=True)
        odds = np.exp(np.maximum(logs - peak, -100))  # Underflow is slow.
        total = odds.sum(axis=-1, keepdims=True)
        return (peak + np.log(total))[..., 0], odds / total

    def _count_against(self, cuts: Floats) -> Floats:
        """[cut, game, size]: the choices that the rule would not have made."""
        counts = np.zeros((len(cuts), len(self._games), len(self._sizes)))
        for index, game in enumerate(self._games):
            rho, made = self._rho(game, cuts), game.where(game.free)
            reads = (
                (made.article >= self._sizes[:, None])
                & (made.hint >= rho[..., None])
                & (made.chunks_read < cuts[:, None, None])
            )
            counts[:, index] = (reads != made.read).sum(axis=-1)
        return counts

    def _rho(self, game: Choices, cuts: Floats) -> Floats:
        """[cut, size]: the hint at which the sample, best first, fills half the budget, or 0."""
        _, first = np.unique(game.article, return_index=True)
        first = first[np.argsort(-game.hint[first], kind="stable")]
        lengths = np.fmin(game.length[first], cuts[:, None, None])  # Hidden ones count as the cut.
        filled = (lengths * (game.article[first] < self._sizes[:, None])).cumsum(axis=-1)
        rho: Floats = np.append(game.hint[first], 0)[(filled < game.budget[0] / 2).sum(axis=-1)]
        return rho

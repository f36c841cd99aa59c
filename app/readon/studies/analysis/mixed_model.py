"""A linear mixed model with two crossed groupings, fitted by REML as lme4 fits it.

Every random column has a variance of its own and no correlation with another, as with lme4's `||`.
A *ratio* is such a variance over the residual's. Degrees of freedom are Satterthwaite's.
The data enter once, as cross-products, so a step of the search does not grow with the rows.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations_with_replacement
from math import log, sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, optimize, sparse  # type: ignore[import-untyped]

from readon.lab.sources import Floats
from readon.studies.analysis.effects import FTest, Interval

_OFFSET = 0.02  # The search is over log(ratio + this): even in scale, yet able to reach 0.
_LARGEST_RATIO = 1e6
_STEP = 1e-3  # Of the numerical derivatives, in standard deviations of the outcome.


class Grouping(NamedTuple):
    """People or articles."""

    units: NDArray[np.intp]  # Each row's, numbered from 0 without gaps.
    columns: Floats  # [row, random column]

    @property
    def size(self) -> int:
        return int(self.units.max()) + 1

    def matrix(self) -> sparse.csr_array:
        rows, width = self.columns.shape
        places = self.units[:, None] * width + np.arange(width)
        entries = self.columns.ravel(), (np.repeat(np.arange(rows), width), places.ravel())
        return sparse.csr_array(entries, shape=(rows, self.size * width))


@dataclass(frozen=True)
class MixedFit:
    coefficients: Floats
    covariance: Floats
    sd: float  # Of one observation about its fixed part: all the random parts together.
    covariance_slopes: Floats  # [variance parameter, coefficient, coefficient]
    parameter_covariance: Floats
    most_df: int  # Where slopes are estimated as 0, Satterthwaite would count every row.

    def interval(self, weights: Floats) -> Interval:
        variance = float(weights @ self.covariance @ weights)
        slopes = self.covariance_slopes @ weights @ weights
        doubt = float(slopes @ self.parameter_covariance @ slopes)
        df = min(max(2 * variance**2 / doubt, 1), self.most_df) if doubt > 0 else self.most_df
        return Interval(float(weights @ self.coefficients), sqrt(variance), df)

    def test(self, contrasts: Floats) -> FTest:
        """That all of them, one in each row, are 0."""
        turned = np.linalg.eigh(contrasts @ self.covariance @ contrasts.T)[1].T @ contrasts
        parts = [self.interval(weights) for weights in turned]
        df = min(part.df for part in parts)
        if df > 2:
            mean = sum(part.df / (part.df - 2) for part in parts)
            df = 2 * mean / (mean - len(parts))
        return FTest(sum(part.t**2 for part in parts) / len(parts), len(parts), df)


class _Solution(NamedTuple):
    log_determinant: float
    squares: float  # The penalised residual sum.
    root: Floats  # Cholesky's, of [fixed, values] once the random parts are taken out.

    def covariance(self, residual_sd: float) -> Floats:
        inverse = np.linalg.inv(self.root[:-1, :-1])
        return np.asarray(residual_sd**2 * inverse.T @ inverse)


class _CrossProducts:
    """The larger grouping is block-diagonal, so it is taken out unit by unit."""

    def __init__(self, values: Floats, fixed: Floats, larger: Grouping, smaller: Grouping) -> None:
        self.df: int = len(values) - fixed.shape[1]
        self._kept = fixed.shape[1] + 1
        self._width, self._others = larger.columns.shape[1], smaller.size
        rest = sparse.hstack([smaller.matrix(), np.column_stack([fixed, values])], format="csr")
        self._rest = (rest.T @ rest).toarray()
        self._across = (larger.matrix().T @ rest).toarray().reshape(larger.size, self._width, -1)
        self._blocks = np.zeros((larger.size, self._width, self._width))
        np.add.at(self._blocks, larger.units, larger.columns[:, :, None] * larger.columns[:, None])

    def solve(self, ratios: Floats) -> _Solution:
        own, other = np.split(np.sqrt(ratios), [self._width])
        blocks = np.linalg.cholesky(self._blocks * np.outer(own, own) + np.eye(self._width))
        taken = ((np.linalg.inv(blocks) * own) @ self._across).reshape(-1, len(self._rest))
        scale = np.concatenate([np.tile(other, self._others), np.ones(self._kept)])
        left = (self._rest - taken.T @ taken) * np.outer(scale, scale)
        random = np.arange(len(left) - self._kept)
        left[random, random] += 1
        root = np.linalg.cholesky(left)
        logs = np.log(blocks.diagonal(axis1=1, axis2=2)).sum() + np.log(root.diagonal()[:-1]).sum()
        return _Solution(2 * logs, root[-1, -1] ** 2, root[-self._kept :, -self._kept :])

    def profiled_deviance(self, searched: Floats) -> float:
        solution = self.solve(_ratios(searched))
        return solution.log_determinant + self.df * log(solution.squares / self.df)

    def deviance(self, sds: Floats) -> float:
        """The last standard deviation is the residual's."""
        solution, variance = self.solve((sds[:-1] / sds[-1]) ** 2), float(sds[-1]) ** 2
        return solution.log_determinant + solution.squares / variance + self.df * log(variance)

    def covariance(self, sds: Floats) -> Floats:
        return self.solve((sds[:-1] / sds[-1]) ** 2).covariance(sds[-1])


def fit_mixed(values: Floats, fixed: Floats, first: Grouping, second: Grouping) -> MixedFit | None:
    """None where the data cannot tell the coefficients apart, or leave nothing to chance."""
    rows, width = fixed.shape
    if rows < width + 2 or min(first.size, second.size) < 2:
        return None
    plain, _, rank, _ = np.linalg.lstsq(fixed, values)
    residuals = values - fixed @ plain
    if rank < width or (spread := float(residuals.std())) <= 1e-9 * np.abs(values).max():
        return None
    smaller, larger = sorted((first, second), key=lambda each: each.size * each.columns.shape[1])
    products = _CrossProducts(residuals / spread, fixed, larger, smaller)
    squares = np.concatenate([(each.columns**2).mean(axis=0) for each in (larger, smaller)])
    try:
        found = optimize.minimize(
            products.profiled_deviance,
            np.full(len(squares), log(0.2)),
            method="L-BFGS-B",
            bounds=[(log(_OFFSET), log(_LARGEST_RATIO))] * len(squares),
            options={"eps": 1e-6, "ftol": 1e-11, "gtol": 1e-4},
        )
        solution = products.solve(ratios := _ratios(found.x))
        sds = np.sqrt(np.append(ratios, 1) * solution.squares / products.df)
        steps = np.eye(len(sds)) * min(_STEP, sds[-1] / 10)
        slopes = [products.covariance(sds + s) - products.covariance(sds - s) for s in steps]
        curvatures, axes = np.linalg.eigh(_hessian(products.deviance, sds, steps))
    except np.linalg.LinAlgError:
        return None
    known = curvatures > 1e-2  # Along the others, the data cannot tell two variances apart.
    shift = linalg.solve_triangular(solution.root[:-1, :-1].T, solution.root[-1, :-1])
    return MixedFit(
        coefficients=plain + spread * shift,
        covariance=solution.covariance(spread * sds[-1]),
        sd=spread * sqrt(sds**2 @ np.append(squares, 1)),
        covariance_slopes=np.array(slopes) * spread**2 / (2 * steps[0, 0]),
        parameter_covariance=2 * (axes[:, known] / curvatures[known]) @ axes[:, known].T,
        most_df=min(products.df, first.size + second.size - 2),
    )


def _ratios(searched: Floats) -> Floats:
    return np.maximum(np.exp(searched) - _OFFSET, 0)


def _hessian(function: Callable[[Floats], float], at: Floats, steps: Floats) -> Floats:
    centre, hessian = function(at), np.empty_like(steps)

    def bend(step: Floats) -> float:
        return function(at + step) + function(at - step) - 2 * centre

    alone = [bend(step) for step in steps]
    for i, j in combinations_with_replacement(range(len(at)), 2):
        both = alone[i] if i == j else (bend(steps[i] + steps[j]) - alone[i] - alone[j]) / 2
        hessian[i, j] = hessian[j, i] = both / steps[0, 0] ** 2
    return hessian

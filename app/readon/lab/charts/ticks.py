"""Where an axis has its ticks, for every chart of the site, the lab and the reports."""

from collections.abc import Sequence
from math import ceil, floor, log10

_ROUNDING = 1e-9  # Of a step. A value so little past a tick needs no further one.


def round_ticks(
    low: float,
    high: float,
    steps: int = 6,
    *,
    whole: bool = False,
    factors: Sequence[int] = (1, 2, 5),
) -> list[float]:
    """Two or more evenly spaced round numbers that enclose `low` and `high`.

    Their gap is the least that covers the range in so many `steps` and is one of the `factors`
    times a power of ten. With `whole`, it is at least 1.
    """
    if low == high and not whole:
        high = low + (abs(low) or 1)
    rough = max((high - low) / steps, 1 if whole else 0)
    power = 10.0 ** floor(log10(rough))
    gap = next(power * factor for factor in (*factors, 10) if power * factor >= rough)
    first = floor(low / gap + _ROUNDING)
    last = max(ceil(high / gap - _ROUNDING), first + 1)
    return [gap * count for count in range(first, last + 1)]


def log_ticks(low: float, high: float) -> list[float]:
    factors = (1, 2, 5) if high / low <= 1000 else (1,)
    powers = range(floor(log10(low)) - 1, ceil(log10(high)) + 2)
    ticks = [float(f"{factor}e{power}") for power in powers for factor in factors]
    first, last = max(t for t in ticks if t <= low), min(t for t in ticks if t >= high)
    return [tick for tick in ticks if first <= tick <= last]

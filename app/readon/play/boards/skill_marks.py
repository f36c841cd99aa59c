"""Where the algorithms stand on the skill boards."""

from functools import cache

from readon.content.rounds import draw_numbers
from readon.game.coaching import exact_coaching
from readon.game.presets import PRESETS
from readon.strategies.coach import coach_for
from readon.strategies.registry import STRATEGIES

# Mean score over fresh feeds, and its 95% margin. From benchmarks/skill_marks.py.
SIMULATED: dict[str, dict[str, tuple[float, float]]] = {
    "standard": {
        "threshold": (24.5, 1.1),
        "threshold-tuned": (60.5, 1.6),
        "read-everything": (67.3, 1.4),
        "adaptive": (124.2, 0.6),
    },
    "diminishing": {
        "threshold": (24.4, 1.1),
        "threshold-tuned": (58.1, 1.3),
        "read-everything": (61.9, 1.3),
        "adaptive": (122.6, 0.5),
    },
    "tells": {
        "threshold": (24.7, 1.1),
        "threshold-tuned": (60.7, 1.6),
        "read-everything": (67.5, 1.4),
        "adaptive": (124.4, 0.8),
        "tell-reader": (134.8, 0.6),
    },
}


@cache
def coach_mark(preset: str) -> float:
    """V₀, which is also the coach's luck-adjusted score in every game."""
    coaching = exact_coaching(PRESETS[preset].model)
    coach = coach_for(coaching, draw_numbers(PRESETS[preset], 0))
    assert coach is not None
    return coach.expected


def skill_marks(preset: str) -> list[tuple[str, int, float | None]]:
    """Each algorithm's label, its score in hundredths, and its margin."""
    return [("The coach", round(coach_mark(preset) * 10) * 10, None)] + [
        (STRATEGIES[name].label, round(mean * 100), margin)
        for name, (mean, margin) in SIMULATED.get(preset, {}).items()
    ]

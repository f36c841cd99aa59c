"""The algorithms' mean scores on fresh feeds, for app/readon/play/boards/skill_marks.py.

Each is V₀ plus its mean difference from the coach on the same feeds, which cancels much luck.
"""

from random import Random
from statistics import fmean, stdev

from readon.content.shaping import shape
from readon.game.coaching import preset_coaching
from readon.game.presets import PRESETS, SKILL_PRESETS
from readon.play.boards.skill_marks import coach_mark
from readon.scoring.rivals import rivals

FEEDS = 1_000


def marks(name: str) -> dict[str, tuple[float, float]]:
    preset, gaps = PRESETS[name], {}
    for seed in range(FEEDS):
        feed = shape(preset.draw(Random(f"marks/{seed}")), preset.rules, seed)
        scores = {r.name: r.score for r in rivals(feed, coaching=preset_coaching(name))}
        coach = scores.pop("coach")
        for rival, score in scores.items():
            gaps.setdefault(rival, []).append(score - coach)
    return {
        rival: (round(coach_mark(name) + fmean(gap), 1), round(1.96 * stdev(gap) / FEEDS**0.5, 1))
        for rival, gap in gaps.items()
    }


if __name__ == "__main__":
    print({name: marks(name) for name in SKILL_PRESETS})

"""How much likelier a game is from a scout than from an honest reader of the same feed.

The honest reader is one of a few coaches that err. The scout picks a score near the optimum, and
then a plan that earns it: as such a coach would have, or at random among all such plans. Both are
exact distributions over the feed's plans. So on every feed these honest readers' suspicion has a
mean of 1, and reaches k in at most one game in k.
"""

from collections.abc import Sequence

import numpy as np

from readon.scoring.scouting.choices import ReadOrLeave
from readon.scoring.scouting.yardstick import TALLIED_COACHES, ErringCoach, Yardstick

# These were tuned on seeds of their own. Any values keep the mean at 1.
HONEST_READERS = (
    *TALLIED_COACHES,
    *(ErringCoach(noise, eagerness) for noise in (0.5, 2) for eagerness in (-1.5, 1.5)),
)
_DISGUISES = (1, 1, 1, 1, 2, 1)  # How often the scout plays as each tallied coach, or at random.
_SHORTFALL = 0.03  # What the scout gives up on average, as a share of the optimum.
_TINY = 1e-300  # A careful coach's chance of a wild game rounds to 0.


def suspicion(yardstick: Yardstick, made: Sequence[ReadOrLeave]) -> float:
    """Of a whole game that takes its articles in order."""
    honest = np.ones(len(HONEST_READERS))
    for at, read in made:
        edge = yardstick.edge(at)
        honest *= [reader.chance(edge, read) for reader in HONEST_READERS]
    score, plans = yardstick.levels_of(made), yardstick.plans_by_score
    possible = np.flatnonzero(plans)
    aims = np.exp(np.arange(possible[-1] + 1) / (_SHORTFALL * possible[-1]))
    tallied = honest[: len(TALLIED_COACHES)]
    given_score = tallied / np.maximum(yardstick.chances_by_score[:, score], _TINY)
    disguised = np.average([*given_score, 1 / plans[score]], weights=_DISGUISES)
    return float(aims[score] / aims[possible].sum() * disguised / honest.mean())

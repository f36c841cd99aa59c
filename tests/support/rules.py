"""Every rule, and every pair of rules, on small feeds."""

from dataclasses import replace
from itertools import combinations

from readon.game.moves import Move, Resume
from readon.game.presets import PRESETS
from readon.game.state import legal_moves

RULES = {
    "paced": True,
    "tells": True,
    "noisy_hints": True,
    "hidden_lengths": True,
    "sections": "grouped",
    "richer_hints": True,
    "advice": True,
    "bookmarks": 2,
    "skimming": True,
    "judge_by_text": True,
    "hidden_hints": True,
}
REFUSED_PAIRS = [
    ("tells", "skimming"),
    *((name, "hidden_hints") for name in ("noisy_hints", "richer_hints", "advice")),
]
PAIRS = [
    {name: RULES[name] for name in pair}
    for pair in combinations(RULES, 2)
    if pair not in REFUSED_PAIRS
]
_STANDARD = PRESETS["standard"]
TINY = replace(
    _STANDARD,
    articles=4,
    budget=4,
    model=replace(_STANDARD.model, min_length=1, max_length=3, next_revives=0.5, first_dud=0.5),
)


def legal_actions(state):
    plain = [move for move in legal_moves(state) if move != Move.RESUME]
    return plain and plain + [Resume(place.position) for place in state.bookmarks]

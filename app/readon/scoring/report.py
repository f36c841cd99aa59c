"""Everything that can be said of a feed without a player."""

from dataclasses import asdict, dataclass
from fractions import Fraction

from readon.game.coaching import Coaching, preset_coaching
from readon.game.feed import Amount, Feed
from readon.game.numbers import plain
from readon.scoring.hints import BrokenAssumption, accuracy, broken_assumptions, hint_bound
from readon.scoring.optimum import Optimum, optimum
from readon.scoring.rivals import Rival, left_out, rivals
from readon.strategies.threshold import PAPER_G, checked_g


@dataclass(frozen=True)
class Report:
    optimum: Optimum
    hint_bound: Amount
    accuracy: Fraction
    broken_assumptions: tuple[BrokenAssumption, ...]
    rivals: tuple[Rival, ...]
    left_out: dict[str, str]  # Rivals that cannot play under the feed's rules, with the reason.

    @property
    def rival_scores(self) -> dict[str, float]:
        return {rival.name: rival.score for rival in self.rivals}

    @property
    def saw_hints(self) -> list[str]:
        return [rival.name for rival in self.rivals if rival.saw_hints]

    def to_json(self) -> dict[str, object]:
        return {
            "optimum": plain(self.optimum.score),
            "optimum_steps": list(self.optimum.steps),
            "optimum_skimmed": list(self.optimum.skimmed),
            "optimum_moves": [str(move) for move in self.optimum.moves],
            "hint_bound": plain(self.hint_bound),
            "accuracy": float(self.accuracy),
            "broken_assumptions": [asdict(broken) for broken in self.broken_assumptions],
            "rivals": self.rival_scores,
            "left_out": self.left_out,
            "saw_hints": self.saw_hints,
        }


def score_feed(
    feed: Feed,
    g: Fraction | float | str = PAPER_G,
    coaching: Coaching | None = None,
    *,
    trust_preset: bool = True,
) -> Report:
    """`g` is the cut of the rival named `threshold`. The coaching is by default the preset's."""
    if coaching is None and trust_preset:
        coaching = preset_coaching(feed.preset)
    return Report(
        optimum(feed),
        hint_bound(feed),
        accuracy(feed),
        tuple(broken_assumptions(feed)),
        tuple(rivals(feed, checked_g(g), coaching)),
        left_out(feed),
    )

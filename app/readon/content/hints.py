"""How a real article's hint is made."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from hashlib import sha256
from typing import Any, Literal, get_args

from readon.content.estimator import TOP_RATE, stems
from readon.errors import InputError, quoted

HintKind = Literal["highest", "clickbait", "headline"]
HINT_KINDS: tuple[HintKind, ...] = get_args(HintKind)
USUAL_CLICKBAIT = 0.3


@dataclass(frozen=True, slots=True)
class Hints:
    kind: HintKind = "highest"
    clickbait: float = 0.0  # The share of articles that promise more than their highest rate.

    def __post_init__(self) -> None:
        if self.kind not in HINT_KINDS:
            raise InputError(
                f"hints must be one of {', '.join(HINT_KINDS)}, not {quoted(self.kind)}"
            )
        if not 0 <= self.clickbait <= 1:
            raise InputError(f"clickbait must be from 0 to 1, not {quoted(self.clickbait)}")
        if self.clickbait and self.kind != "clickbait":
            raise InputError(f"an amount of clickbait cannot be combined with {self.kind} hints")

    @classmethod
    def chosen(cls, kind: str | None = None, clickbait: float | None = None) -> "Hints":
        """From a command's flags or a form, where either part may be left out."""
        named: Any = (kind or "").strip().lower() or ("clickbait" if clickbait else "highest")
        if clickbait is None:
            clickbait = USUAL_CLICKBAIT if named == "clickbait" else 0.0
        return cls(named, clickbait)

    @classmethod
    def from_json(cls, stored: Mapping[str, Any] | None) -> "Hints":
        return cls(**(stored or {}))

    def to_json(self) -> dict[str, Any]:
        return {"kind": self.kind, "clickbait": self.clickbait}

    @property
    def description(self) -> str:
        if self.kind == "clickbait":
            return f"the highest rate, raised by clickbait in {self.clickbait:.0%} of articles"
        return "predicted from the headline" if self.kind == "headline" else "the highest rate"

    @property
    def breaks(self) -> str | None:
        """The paper's assumption that such hints give up."""
        return "A1: a rate can be above its hint" if self.kind == "headline" else None

    def of(self, headline: str, opening: str, rates: Sequence[int]) -> int:
        """One article's hint. It depends on no other article, and on no random source."""
        if self.kind == "headline":
            return headline_hint(headline)
        highest = max(rates)
        if not self.clickbait:
            return highest
        chance, height = _draws(f"{headline}\n{opening}")
        if chance >= self.clickbait or highest == TOP_RATE:
            return highest
        # A researcher's own rates may be on a longer scale.
        room = TOP_RATE - highest if highest < TOP_RATE else highest
        return highest + 1 + int(height * room)


def headline_hint(headline: str) -> int:
    """A headline with more content words promises more. The line spans the usual highest rates."""
    return min(TOP_RATE, 3 + (len(stems(headline)) + 1) // 2)


def _draws(text: str) -> tuple[float, float]:
    """Two numbers in [0, 1) that are fixed by the text."""
    digest = sha256(text.encode(errors="replace")).digest()
    return int.from_bytes(digest[:4]) / 2**32, int.from_bytes(digest[4:8]) / 2**32

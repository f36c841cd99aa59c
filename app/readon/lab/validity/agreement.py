"""How well the game's points agree with labelled importance, and whether they leave a game."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import sqrt
from statistics import fmean, stdev
from typing import Any, NamedTuple

import numpy as np

from readon.content.collection import Rating
from readon.content.estimator import FORMULA, Formula, estimate_rates, signals
from readon.content.hints import headline_hint
from readon.content.importing.chunker import chunk
from readon.content.importing.raw_article import KEPT_CHUNKS
from readon.errors import InputError
from readon.lab.playability import Playability, playability
from readon.lab.sources import Floats
from readon.lab.validity.documents import LABELS, LabelledDocument

LENGTH_OUT = "salience_length_out"
GAME_ROUNDS = 1000


class Agreement(NamedTuple):
    """A mean of per-document correlations."""

    mean: float
    stderr: float | None  # None for a single document.
    documents: int


@dataclass(frozen=True, slots=True)
class Validity:
    documents: int
    sentences: int
    agreement: dict[str, dict[str, Agreement]]  # By estimator, then by measure.
    games: dict[str, Playability]  # By how the documents are cut.
    headline_hints: float  # Their correlation with the highest rate, as an import cuts the text.

    def to_json(self) -> dict[str, Any]:
        return {
            "documents": self.documents,
            "sentences": self.sentences,
            "agreement": {
                estimator: {measure: found._asdict() for measure, found in measures.items()}
                for estimator, measures in self.agreement.items()
            },
            "games": {cut: game.to_json() for cut, game in self.games.items()},
            "headline_hints": self.headline_hints,
        }


def validity(documents: Sequence[LabelledDocument]) -> Validity:
    if not any(len(set(each.labels["salience"])) > 1 for each in documents):
        raise InputError("no document has sentences that differ in salience")
    as_given, as_imported = rated(documents), rated(documents, rechunk=True, first=KEPT_CHUNKS)
    estimates: dict[str, Sequence[Sequence[float]]] = {
        "rates": [each.rates for each in as_given],
        "lead": [range(len(each.sentences), 0, -1) for each in documents],
        "length": [_words(each) for each in documents],
    }
    return Validity(
        documents=len(documents),
        sentences=sum(len(each.sentences) for each in documents),
        agreement={name: agreement(documents, values) for name, values in estimates.items()},
        games={
            "sentences": playability(as_given, GAME_ROUNDS),
            "chunks": playability(as_imported, GAME_ROUNDS),
        },
        headline_hints=spearman(
            [headline_hint(each.title) for each in documents], [each.hint for each in as_imported]
        ),
    )


def rated(
    documents: Sequence[LabelledDocument],
    formula: Formula = FORMULA,
    rechunk: bool = False,
    first: int | None = None,
) -> list[Rating]:
    """Rate the documents as one collection, sentence by sentence or cut into chunks."""
    measured = [
        signals((rechunk and chunk(each.sentences)) or each.sentences, each.title, first)
        for each in documents
    ]
    return [Rating(max(rates), rates) for rates in estimate_rates(measured, formula)]


def agreement(
    documents: Sequence[LabelledDocument], estimates: Sequence[Sequence[float]]
) -> dict[str, Agreement]:
    """A document whose label never varies is left out. One whose estimate never does scores 0."""
    found: dict[str, list[float]] = {name: [] for name in ("salience", LENGTH_OUT, *LABELS)}
    for document, estimate in zip(documents, estimates, strict=True):
        for name, label in document.labels.items():
            if len(set(label)) > 1:
                found[name].append(spearman(estimate, label))
                if name == "salience":
                    found[LENGTH_OUT].append(partial_spearman(estimate, label, _words(document)))
    return {name: _summary(values) for name, values in found.items() if values}


def spearman(first: Sequence[float], second: Sequence[float]) -> float:
    return float(unit_ranks(first) @ unit_ranks(second))


def partial_spearman(
    first: Sequence[float], second: Sequence[float], control: Sequence[float]
) -> float:
    """The correlation of what is left of both rankings once the control's is regressed out."""
    held = unit_ranks(control)
    one, other = (
        _unit(ranks - (ranks @ held) * held) for ranks in map(unit_ranks, (first, second))
    )
    return float(one @ other)


def unit_ranks(values: Sequence[float]) -> Floats:
    """Ranks with ties averaged, centred and of length 1; zeros if all the values are equal."""
    _, groups, sizes = np.unique(values, return_inverse=True, return_counts=True)
    ranks = (sizes.cumsum() - sizes / 2)[groups]
    return _unit(ranks - ranks.mean())


def _unit(vector: Floats) -> Floats:
    length = float(np.linalg.norm(vector))
    return vector / length if length > 1e-9 else np.zeros_like(vector)


def _words(document: LabelledDocument) -> list[int]:
    return [len(sentence.split()) for sentence in document.sentences]


def _summary(values: Sequence[float]) -> Agreement:
    stderr = stdev(values) / sqrt(len(values)) if len(values) > 1 else None
    return Agreement(fmean(values), stderr, len(values))

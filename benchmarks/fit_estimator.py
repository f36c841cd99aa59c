"""Fit the estimator's weights to labelled documents, and cross-validate the rates that they give.

    python benchmarks/fit_estimator.py FILE

FILE is in the format of `readon lab validity`, with `salience_spread`.
"""

import sys
from collections.abc import Sequence
from itertools import product
from pathlib import Path
from random import Random

import numpy as np

from readon.content.estimator import FORMULA, Formula, Signals, estimate_rates, signals
from readon.content.importing.raw_article import KEPT_CHUNKS
from readon.lab.playability import playability
from readon.lab.validity.agreement import GAME_ROUNDS, LENGTH_OUT, agreement, rated, unit_ranks
from readon.lab.validity.documents import LabelledDocument, read_documents

RIDGE = 0.03
TARGET = {"salience": 0.6, "salience_spread": 0.4}
MEASURES = ("salience", LENGTH_OUT, "salience_spread")

Measured = Sequence[Sequence[Signals]]


def fit(documents: Sequence[LabelledDocument], measured: Measured, used: Sequence[int]) -> Signals:
    """Ridge regression of the labels' ranks on the signals, within documents of equal weight."""
    gram, moment = 0, 0
    for index in used:
        centred = np.array(measured[index]) - np.mean(measured[index], axis=0)
        labels = documents[index].labels
        target = sum(share * unit_ranks(labels[name]) for name, share in TARGET.items())
        gram += centred.T @ centred / len(centred)
        moment += centred.T @ target / len(centred) ** 0.5
    return Signals(*np.linalg.solve(gram + RIDGE * np.diag(np.diag(gram)), moment).tolist())


def held_out_rates(
    documents: Sequence[LabelledDocument], measured: Measured, folds: Sequence[Sequence[int]]
) -> list[tuple[int, ...]]:
    """Each fold is rated with weights that were fitted without it."""
    rates = {}
    for fold in folds:
        others = [index for index in range(len(documents)) if index not in fold]
        estimated = estimate_rates(measured, Formula(fit(documents, measured, others)))
        rates |= {index: estimated[index] for index in fold}
    return [rates[index] for index in range(len(documents))]


def figures(documents: Sequence[LabelledDocument], rates: Sequence[Sequence[int]]) -> list[float]:
    found = agreement(documents, rates)
    return [found[measure].mean for measure in MEASURES]


def show(name: str, values: Sequence[float]) -> None:
    print(f"{name:<44}" + "".join(f"{value:8.3f}" for value in values))


def main() -> None:
    documents = read_documents(Path(sys.argv[1]))
    measured = [signals(each.sentences, each.title) for each in documents]
    everyone = range(len(documents))
    show("Fitted weights", fit(documents, measured, everyone))
    show("Weights in use", FORMULA.weights)

    print("\nSpearman: salience, length out, spread")
    show("In sample", figures(documents, estimate_rates(measured)))
    alone = [[index] for index in everyone]
    show("One document held out", figures(documents, held_out_rates(documents, measured, alone)))
    halves = []
    for seed in range(20):
        order = Random(seed).sample(everyone, len(everyone))
        rates = held_out_rates(documents, measured, [order[::2], order[1::2]])
        halves.append(figures(documents, rates))
    show("Half held out, mean of 20 splits", np.mean(halves, axis=0))
    for lift, floor in product((0, 0.5, 1), (10, 25, 40)):
        rates = estimate_rates(measured, Formula(lift=lift, floor=floor))
        show(f"In sample, lift {lift}, floor {floor}", figures(documents, rates))

    print("\nShare of the optimum: first chunks, the best two thresholds")
    for lift, rechunk, first in product((FORMULA.lift, 0), (True, False), (KEPT_CHUNKS, None)):
        game = playability(rated(documents, Formula(lift=lift), rechunk, first), GAME_ROUNDS)
        name = f"Lift {lift}, {'chunks' if rechunk else 'sentences'}, {first or 'all'} kept"
        show(name, (game.first_chunks, game.two_thresholds))


if __name__ == "__main__":
    main()

"""The best reader who knows the article model, by backward induction.

It is exact for the paper's rules, hidden lengths and skimming, and ignores every other rule.
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from readon.game.model import Chain
from readon.game.moves import Move
from readon.game.observation import Observation
from readon.game.presets import Preset
from readon.lab.sources import Floats

# All that matters of an article so far: hint, length if shown, skimming, chunks read, and the
# last rate or, in a skim, every rate.
_Key = tuple[int, int | None, bool, int, tuple[int, ...]]


class BestReader:
    """It keeps nothing of a game, so one serves for many."""

    def __init__(self, preset: Preset) -> None:
        from scipy.sparse import csr_array  # type: ignore[import-untyped]

        self._rules, chain = preset.rules, preset.model.chain
        self._index: dict[_Key, int] = {}
        reach: defaultdict[int, float] = defaultdict(float)
        flows: defaultdict[tuple[int, int], float] = defaultdict(float)
        earned: defaultdict[int, float] = defaultdict(float)
        for before, after, ended, chance in self._steps(chain):
            node = self._index.setdefault(before, len(self._index))
            reach[node] += chance
            earned[node] += chance * after[4][-1] * (self._rules.skim_fraction if after[2] else 1)
            if not ended:
                flows[node, self._index.setdefault(after, len(self._index))] += chance
        size = len(self._index)
        chances = [flow / reach[node] for (node, _), flow in flows.items()]
        onward = csr_array((chances, tuple(zip(*flows, strict=True))), shape=(size, size))
        reward = np.array([earned[node] / reach[node] for node in range(size)])
        starts = [
            (node, self._index.get((*key[:2], True, 0, ()), node))
            for key, node in self._index.items()
            if not key[2] and not key[3]
        ]
        reads, skims = np.array(starts).T
        arrival = np.array([reach[node] for node in reads])

        # By articles still to come, time left and node: what reading on gains over leaving.
        self._gain = np.zeros((preset.articles, preset.budget + 1, size), dtype=np.float32)
        later: Floats = np.zeros(preset.budget + 1)
        for table in self._gain:
            value, gain = later.copy(), np.zeros(size)
            for time in range(1, preset.budget + 1):
                gain = reward + later[time - 1] - later[time] + onward @ np.maximum(gain, 0)
                table[time] = gain
                value[time] += arrival @ np.maximum(np.maximum(gain[reads], gain[skims]), 0)
            later = value
        self.expected_score = float(later[-1])

    def choose(self, seen: Observation) -> Move:
        if Move.READ not in seen.legal:
            return Move.SKIP
        article, table = seen.current, self._gain[seen.articles - seen.position - 1]
        share = self._rules.skim_share if article.skimming else 1
        rates = tuple(int(rate / share) for rate in seen.rates)

        def gain(skimming: bool) -> float:
            known = rates if skimming else rates[-1:]
            key = (seen.hint, article.length, skimming, len(rates), known)
            return float(table[int(seen.time_left), self._index[key]])

        gains = {Move.SKIP: 0.0, Move.READ: gain(article.skimming)}
        if Move.SKIM in seen.legal:
            gains[Move.SKIM] = gain(skimming=True)
        return max(gains, key=gains.__getitem__)

    def _steps(self, chain: Chain) -> Iterator[tuple[_Key, _Key, bool, float]]:
        """Each way to read one more chunk, whether it is the last, and its chance overall."""
        for hint, hint_chance in chain.hints.items():
            for length, length_chance in chain.lengths.items():
                shown = None if self._rules.hidden_lengths else length
                ways = [(False, _reads(chain, hint, length))]
                if self._rules.skimming:
                    ways.append((True, _skims(chain, hint, length)))
                for skimming, steps in ways:
                    for read, known, then, chance in steps:
                        yield (
                            (hint, shown, skimming, read, known),
                            (hint, shown, skimming, read + 1, then),
                            read + 1 == length,
                            hint_chance * length_chance * chance,
                        )


_Rates = tuple[int, ...]
_Step = tuple[int, _Rates, _Rates, float]  # Chunks read, what is known before and after, chance.


def _next(chain: Chain, hint: int, last: _Rates) -> Iterator[tuple[int, float]]:
    return iter((chain.following[hint, last[0]] if last else chain.first[hint]).items())


def _reads(chain: Chain, hint: int, length: int) -> Iterator[_Step]:
    level: dict[_Rates, float] = {(): 1.0}
    for read in range(length):
        before, level = level, defaultdict(float)
        for last, chance in before.items():
            for rate, odds in _next(chain, hint, last):
                level[(rate,)] += chance * odds
                yield read, last, (rate,), chance * odds


def _skims(chain: Chain, hint: int, length: int) -> Iterator[_Step]:
    level: dict[tuple[_Rates, _Rates], float] = {((), ()): 1.0}
    for _ in range(length):
        before, level = level, defaultdict(float)
        for (rates, last), chance in before.items():
            for rate, odds in _next(chain, hint, last):
                level[tuple(sorted((*rates, rate), reverse=True)), (rate,)] += chance * odds
    prefixes: defaultdict[_Rates, float] = defaultdict(float)
    for (rates, _), chance in level.items():
        for read in range(length):
            prefixes[rates[: read + 1]] += chance
    return ((len(rates) - 1, rates[:-1], rates, chance) for rates, chance in prefixes.items())

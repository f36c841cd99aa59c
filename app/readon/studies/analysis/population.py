"""Simulated one-threshold readers who play a design's own rounds, with no database or server."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from math import nan
from random import Random
from statistics import fmean

from readon.game.feed import Feed
from readon.game.kinds import Actor
from readon.game.moves import Action, Move
from readon.game.observation import observe
from readon.game.state import replay, start, step
from readon.scoring.optimum import optimum
from readon.scoring.review import review_game
from readon.strategies.base import play_through
from readon.studies.analysis.conduct import Conduct, conduct_of
from readon.studies.analysis.effects import EffectFactor
from readon.studies.analysis.exported import ExportedGame
from readon.studies.analysis.fits import THRESHOLD_MODEL, thresholds_of
from readon.studies.analysis.measures import Measures, counted_measures
from readon.studies.analysis.outcomes import Cell
from readon.studies.design import Condition, DealtRound, Design, Round, deal_round
from readon.studies.design.effort import draw_slowness, moves_in_time
from readon.studies.models import choices_of, simulated_reader


@dataclass(frozen=True)
class Readers:
    """What is assumed of the participants. All but `lapse` are in points of threshold."""

    threshold: float | None = None  # The mean. None stands for the design's mean hint.
    spread: float = 1.0  # SD between participants.
    cell_spread: float = 0.5  # SD between the cells of one participant.
    noise: float = 0.4
    lapse: float = 0.05


def factors_of(design: Design) -> list[EffectFactor]:
    return [
        EffectFactor(each.name, tuple(level.name for level in each.levels), each.assign == "within")
        for each in design.cell_factors
    ]


class Population:
    def __init__(
        self, design: Design, materials: bytes, study_seed: int | str, readers: Readers
    ) -> None:
        self.design, self.readers = design, readers
        self._materials, self._study_seed = materials, study_seed
        self.threshold = self._mean_hint() if readers.threshold is None else readers.threshold

    def person(self, group_key: str, order: int, seed: str) -> "SampledPerson":
        blocks, conditions = defaultdict(list), {}
        for round in self.design.schedule(group_key, order):
            if not round.practice:
                cell = tuple(round.levels[factor.name] for factor in self.design.cell_factors)
                blocks[cell].append(self._deal(round, seed))
                conditions[cell] = round.condition
        rng = Random(f"thresholds/{seed}")
        own = rng.gauss(self.threshold, self.readers.spread)
        thresholds = {cell: rng.gauss(own, self.readers.cell_spread) for cell in blocks}
        slowness = draw_slowness(rng)
        return SampledPerson(seed, self.readers, dict(blocks), thresholds, conditions, slowness)

    def _deal(self, round: Round, seed: str) -> DealtRound:
        return deal_round(self.design, round, self._study_seed, seed, self._materials, text=False)

    def _mean_hint(self) -> float:
        """To the nearest half point."""
        cells = self.design.cells
        rounds = (
            Round(index, False, cell.key, cell.levels, cell.condition)
            for index, cell in enumerate(cells * (1 + 100 // len(cells)))
        )
        hints = (a.hint for each in rounds for a in self._deal(each, "hints").feed.articles)
        return round(2 * fmean(hints)) / 2


@dataclass(frozen=True)
class SampledPerson:
    seed: str
    readers: Readers
    blocks: dict[Cell, list[DealtRound]]
    thresholds: dict[Cell, float]
    conditions: dict[Cell, Condition]
    slowness: float  # It matters only under a time limit.

    def measures(self, cell: Cell, shift: float = 0) -> Measures:
        """Every shift meets the same feeds and random numbers, so differences are precise."""
        games = [*self.games(cell, shift)]
        return counted_measures(games) | thresholds_of(games)

    def games(self, cell: Cell, shift: float = 0) -> Iterable[ExportedGame]:
        threshold = self.thresholds[cell] + shift
        earlier = [*self.blocks].index(cell) * len(self.blocks[cell])
        params = {"threshold": threshold, "noise": self.readers.noise, "lapse": self.readers.lapse}
        for index, dealt in enumerate(self.blocks[cell]):
            feed, coach = dealt.feed, dealt.coaching.kind_for(dealt.feed)
            reader = simulated_reader(
                THRESHOLD_MODEL, params, Random(f"{self.seed}/{cell}/{index}")
            )
            score, moves = play_through(feed, reader)
            if feed.rules.time_limit_s:
                moves = tuple(moves_in_time(self.conditions[cell], moves, self.slowness))
                score = replay(feed, moves).score
            review = review_game(feed, moves, dealt.coaching) if coach == "exact" else None
            adjusted = review.adjusted if review else nan
            choices = choices_of(feed, moves, dealt.coaching)
            game = ExportedGame(cell, True, coach, float(score), adjusted, choices)
            reads = moves.count(Move.READ) if feed.rules.time_limit_s else 0
            yield replace(
                game,
                round=earlier + index,
                share=_share(game.score, feed),
                share_at_reads=_share(game.score, replace(feed, budget=reads)) if reads else None,
                conduct=_conduct(feed, moves),
            )


def _share(score: float, feed: Feed) -> float | None:
    best = float(optimum(feed).score)
    return score / best if best else None


def _conduct(feed: Feed, moves: Sequence[Action]) -> Conduct:
    state, rows = start(feed), []
    for seq, move in enumerate(moves):
        seen = observe(state)
        made = {"seq": seq, "move": move, "actor": Actor.PLAYER}
        rows.append(made | {"legal": seen.legal, "article": seen.position})
        state = step(state, move)
    return conduct_of(rows)

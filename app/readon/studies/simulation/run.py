"""Sends simulated participants in waves, each replacing those whom the one before lost."""

import asyncio
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from random import Random

from readon.errors import InputError
from readon.play.clock import system_clock
from readon.play.services import Services
from readon.settings import Settings
from readon.store.studies.kinds import ParticipantKind, ParticipantStatus
from readon.store.studies.participants import change_participant, simulated_so_far
from readon.studies.flow import Arrival, Flow, Refused
from readon.studies.registry import Studies, StudyInfo
from readon.studies.simulation.people import SimulatedPerson, SimulatedPopulation
from readon.studies.simulation.visit import Visit, longest_visit_ms, visit_time_ms

MAX_PARTICIPANTS = 100_000
_INELIGIBLE_SHARE = 0.15  # Of arrivals, where there is a screener.
_AT_ONCE = 32  # Their moves are committed together, which saves most of the waiting for the disk.


@dataclass(frozen=True)
class Simulated:
    finished: int
    dropped_out: int
    screened_out: int
    finished_by_group: dict[str, int]
    models: tuple[str, ...]
    ineligible: int = 0


class _Rehearsal(Studies):
    """One version of one study, with room for anyone. Fresh feeds follow from our seed alone."""

    def __init__(self, services: Services, slug: str) -> None:
        super().__init__(services)
        info = super().get(slug)
        if info.design.rounds.feeds == "fresh":
            info = replace(info, study=info.study.model_copy(update={"seed": 0}))
        self._info = replace(info, design=info.design.model_copy(update={"target": 10**12}))

    def get(self, slug: str, version_id: int | None = None) -> StudyInfo:
        return self._info


def check_participants(count: int) -> None:
    if not 1 <= count <= MAX_PARTICIPANTS:
        raise InputError(f"participants must be from 1 to {MAX_PARTICIPANTS:,}, not {count}")


def simulate_study(
    settings: Settings,
    slug: str,
    participants: int,
    population: SimulatedPopulation,
    seed: str = "0",
    on_finish: Callable[[], None] = lambda: None,
) -> Simulated:
    """Add simulated participants until `participants` more have finished."""
    check_participants(participants)
    with closing(Services(settings, lambda: visit_time_ms.get(system_clock()))) as services:
        run = _Run(services, slug, population, seed, on_finish)
        while missing := participants - run.finished.total():
            run.flow.release_places(slug)
            asyncio.run(run.wave(missing))
        run.flow.release_places(slug)
    lost, groups = run.lost, run.info.design.groups
    by_group = {group.key: run.finished[group.key] for group in groups}
    return Simulated(
        participants,
        lost["dropped_out"],
        lost[ParticipantStatus.SCREENED_OUT],
        by_group,
        run.population.models,
        lost[ParticipantStatus.INELIGIBLE],
    )


class _Run:
    def __init__(
        self,
        services: Services,
        slug: str,
        population: SimulatedPopulation,
        seed: str,
        on_finish: Callable[[], None],
    ) -> None:
        studies = _Rehearsal(services, slug)
        self.flow, self.info = Flow(services, studies), studies.get(slug)
        design = self.info.design
        self.population = population.checked(design, self.info.materials)
        self.finished, self.lost = Counter[str](), Counter[str]()
        self._services, self._seed, self._on_finish = services, seed, on_finish
        self._arrived = simulated_so_far(services.database, self.info.version.id)
        self._screened = self._arrived.total()
        # Visits lie in the past. By a clock that ran ahead, real people would seem to have left.
        self._start_ms = system_clock() - longest_visit_ms(design) - design.dropout_minutes * 60_000

    async def wave(self, size: int) -> None:
        async def take_turns(queue: Iterator[int]) -> None:
            for _ in queue:
                await self._visit()

        queue = iter(range(size))
        await asyncio.gather(*(take_turns(queue) for _ in range(_AT_ONCE)))

    def _passes_screener(self, token: str) -> bool:
        self._screened += 1
        rng = Random(f"{self._seed}/screener/{self._screened}")
        passing = rng.random() >= _INELIGIBLE_SHARE
        form = self.info.design.screener.simulated_form(rng, passing=passing)
        if self.flow.step(token).kind == ParticipantStatus.ABANDONED:  # By a server beside us.
            self.flow.rejoin(token)
        return self.flow.advance(token, 0, form).kind != ParticipantStatus.INELIGIBLE

    async def _visit(self) -> None:
        visit_time_ms.set(self._start_ms)
        try:
            token = self.flow.enrol(self.info.study.slug, Arrival(kind=ParticipantKind.SIMULATED))
        except Refused:
            raise InputError("the study was changed during the simulation; run it again") from None
        if self.info.design.screener.questions and not self._passes_screener(token):
            self.lost[ParticipantStatus.INELIGIBLE] += 1
            return
        whereabouts = self.flow.find(token)
        if whereabouts is None:
            return  # Erased already.
        # Who this is follows from the place that they got, so the order of arrival does not matter.
        group, order = seat = whereabouts.person.group_key, whereabouts.person.order_index
        self._arrived[seat] += 1
        seed = f"{self._seed}/{group}/{order}/{self._arrived[seat]}"
        person = SimulatedPerson(self.population, whereabouts.design, seed)
        with self._services.database.write_connection() as connection:
            change_participant(
                connection, whereabouts.person, seed=person.feed_seed, simulated_as=person.truth
            )
        outcome = await Visit(self._services, self.flow, token, person).go()
        if outcome == ParticipantStatus.FINISHED:
            self.finished[group] += 1
            self._on_finish()
        else:
            self.lost[outcome] += 1

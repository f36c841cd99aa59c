"""Sends a researcher's own strategy class through a study, as an agent."""

import asyncio
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass
from itertools import count
from random import Random

from readon.errors import quoted
from readon.game.moves import Move, ReadPart, Resume
from readon.game.observation import Hidden, Observation
from readon.lab.own_strategy import StrategyFailed, describe, load_strategy
from readon.language import speaking
from readon.play.games.turns import API_DEVICE, Conflict, TimeIsUp, Timing
from readon.play.services import Services
from readon.store.players.erasure import erase_player
from readon.store.studies.events import StudyAction
from readon.store.studies.kinds import ParticipantStatus
from readon.store.studies.participants import change_participant
from readon.strategies.base import MAX_IDLE_MOVES, Reader
from readon.studies.agents.keys import agent_name
from readon.studies.agents.questions import agent_questions
from readon.studies.agents.runs import AgentRun, as_on_the_page
from readon.studies.flow import BadAnswers, Flow, Step
from readon.studies.registry import Studies
from readon.studies.simulation.run import check_participants


@dataclass(frozen=True)
class AgentRuns:
    agent: str
    finished: int
    screened_out: int
    ineligible: int
    finished_by_group: dict[str, int]


class OwnClass:
    """Loading it raises StrategyFailed, before anything is stored."""

    def __init__(self, model: str, name: str | None = None) -> None:
        self._strategy = load_strategy(model)
        self.name = agent_name(model.rpartition(":")[2] if name is None else name)

    def take_part(
        self,
        services: Services,
        slug: str,
        runs: int,
        seed: str = "0",
        on_end: Callable[[], None] = lambda: None,
    ) -> AgentRuns:
        """A run that fails is erased, and those before it stay."""
        check_participants(runs)
        studies = Studies(services)
        flow, info = Flow(services, studies), studies.get(slug)
        studies.record(info.study, StudyAction.RAN_AGENT, self.name)
        endings, groups = Counter[str](), Counter[str]()
        for number in count(1):
            if endings.total() == runs:
                break
            run = AgentRun(flow, info, self.name, f"class\n{number}")
            if flow.find(run.token):
                continue
            run.begin()
            person, rng = run.place().person, Random(f"{seed}/{number}")
            try:
                with services.database.write_connection() as connection:
                    change_participant(connection, person, seed=rng.getrandbits(62))
                asyncio.run(self._go(services, flow, run, rng))
            except StrategyFailed as error:
                erase_player(services.database, person.player_id, ())
                kept = f"That run was erased; runs kept before it: {endings.total():,}."
                raise StrategyFailed(f"{str(error).rstrip('.')}. {kept}") from error
            person = run.place().person
            endings[person.status] += 1
            groups[person.group_key] += person.status == ParticipantStatus.FINISHED
            on_end()
        return AgentRuns(
            self.name,
            endings[ParticipantStatus.FINISHED],
            endings[ParticipantStatus.SCREENED_OUT],
            endings[ParticipantStatus.INELIGIBLE],
            {group.key: groups[group.key] for group in info.design.groups},
        )

    async def _go(self, services: Services, flow: Flow, run: AgentRun, rng: Random) -> None:
        """One instance plays each round, and answers the questions up to the next."""
        reader = self._made(rng)
        while (place := run.place()).person.status == ParticipantStatus.ACTIVE:
            step = place.step
            if step.game_id:
                reader = self._made(rng)
                await self._play(services, run.token, step.game_id, reader)
            if step.fields and not hasattr(reader, "answer"):
                flow.leave_unanswered(run.token, step.position)
                continue
            try:
                with speaking(place.design.words):
                    answers = self._answers(reader, step)
                run.answer(step.position, answers)
            except BadAnswers as bad:
                raise StrategyFailed(
                    f"{self.name} gave an unusable answer at the step “{step.kind}”: {bad}"
                ) from None

    def _made(self, rng: Random) -> Reader:
        with self._blamed():
            return self._strategy.make(rng)

    def _answers(self, reader: object, step: Step) -> dict[str, object]:
        answers: dict[str, object] = {}
        for question in agent_questions(step.fields):
            with self._blamed():
                answer = reader.answer(question)  # type: ignore[attr-defined]
            answers |= answer if isinstance(answer, dict) else {question.id: answer}
        return answers

    async def _play(self, services: Services, token: str, game_id: str, reader: Reader) -> None:
        turn, idle = services.games.turn(token, game_id), 0
        while not (seen := turn.seen).over:
            with self._blamed():
                chosen = reader.choose(as_on_the_page(seen))
            move, article = self._legal(chosen, seen)
            try:
                turn = await services.moves.make(
                    token, game_id, turn.seq, move, Timing(device=API_DEVICE), article
                )
            except TimeIsUp:
                return
            except Conflict as error:
                raise StrategyFailed(f"{self.name} made an illegal move. {error}") from None
            stood_still = (turn.seen.position, turn.seen.time_left) == (
                seen.position,
                seen.time_left,
            )
            if (idle := idle + 1 if stood_still else 0) == MAX_IDLE_MOVES:
                raise StrategyFailed(
                    f"{self.name} went between bookmarks {idle:,} times without reading."
                )

    def _legal(self, chosen: object, seen: Observation) -> tuple[Move, int | None]:
        if isinstance(chosen, Resume):
            return Move.RESUME, chosen.article
        if isinstance(chosen, str) and chosen in seen.legal:
            return Move(chosen), None
        what = quoted(str(chosen) if isinstance(chosen, Move) else chosen)
        if isinstance(chosen, ReadPart):
            what = "part of a read, which a person cannot make,"
        raise StrategyFailed(
            f"{self.name} made an illegal move: {what} at article {seen.position + 1}, "
            f"where it may {' or '.join(seen.legal)}."
        )

    @contextmanager
    def _blamed(self) -> Iterator[None]:
        """Around the class's own code. What it prints must not spoil our JSON."""
        try:
            with redirect_stdout(sys.stderr):
                yield
        except Hidden as error:
            message = f"{self.name} asked for what a participant cannot see: {error}."
            raise StrategyFailed(message) from None
        except (Exception, SystemExit) as error:
            raise StrategyFailed(f"{self.name} raised {describe(error)}") from error

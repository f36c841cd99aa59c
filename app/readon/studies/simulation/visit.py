"""One simulated participant's way through the flow, on a clock of its own."""

from contextvars import ContextVar

from readon.game.moves import Move
from readon.game.state import clock_move
from readon.play.games.turns import Delays, Timing, Turn
from readon.play.services import Services
from readon.store.studies.kinds import ParticipantStatus
from readon.strategies.coach import coach_for
from readon.studies.design import Condition, Design
from readon.studies.flow import Flow, Step
from readon.studies.flow.route import route_of
from readon.studies.models import simulated_reader
from readon.studies.simulation.people import LONGEST_THOUGHT_MS, SimulatedPerson

# Each task has its own value, so that visits run side by side and none waits in real time.
visit_time_ms: ContextVar[int] = ContextVar("visit_time_ms")
_ENDINGS = [status for status in ParticipantStatus if not status.may_carry_on]
_LEFT_TO_CLOCK = 0.5  # Of the moves that a paced game would make anyway.


def longest_visit_ms(design: Design) -> int:
    def longest_round_ms(c: Condition) -> int:
        move_ms = max(c.min_display_ms + c.skip_delay_ms + LONGEST_THOUGHT_MS, c.rules.pace_ms)
        return max((c.articles + c.budget + 2) * move_ms, 1_000 * c.rules.time_limit_s + move_ms)

    stops = max(len(route_of(design, group.key, 0)) for group in design.groups)
    return stops * max(longest_round_ms(cell.condition) for cell in design.cells)


class Visit:
    """`services` must tell the time by `visit_time_ms`."""

    def __init__(self, services: Services, flow: Flow, token: str, person: SimulatedPerson) -> None:
        self._games, self._moves, self._flow = services.games, services.moves, flow
        self._token, self._person = token, person

    async def go(self) -> str:
        """Returns "finished", "screened_out" or "dropped_out"."""
        flow, token, person = self._flow, self._token, self._person
        step = flow.step(token)
        while step.kind not in _ENDINGS:
            if (
                step.kind == ParticipantStatus.ABANDONED
            ):  # A server beside us went by the real time.
                step = flow.rejoin(token)
            elif step.kind == "round" and step.game_id is None:
                _wait(person.page_ms(step))
                step = flow.start_round(token, step.position)
            elif step.kind == "round":
                if not await self._play(step):
                    return "dropped_out"
                step = flow.advance(token, step.position)
            else:
                _wait(person.page_ms(step))
                step = flow.advance(token, step.position, person.answers(step))
        return step.kind

    async def _play(self, step: Step) -> bool:
        """False if the participant leaves for good."""
        games, token, person, game_id = self._games, self._token, self._person, step.game_id or ""
        condition = self._flow.condition_of(token, game_id)
        if condition is None:
            return True  # The place was released just now, which the next step will say.
        record, running = games.load(token, game_id)
        coach = coach_for(record.coaching, record.feed) if record.coaching else None
        reader = simulated_reader(person.model, person.params, person.rng, coach)
        turn, last_seq = running.turn, person.leaves_after(step, condition)
        delays = Delays(condition.min_display_ms, condition.skip_delay_ms)
        while not turn.seen.over:
            if turn.seq == last_seq:
                self._let_time_run_out(turn)
                return False
            move = Move(str(reader.choose(turn.seen)))
            held_ms = delays.held_ms(turn.seen)
            took_ms = max(person.decision_ms(turn.seen, condition), delays.display_ms)
            if condition.rules.paced:
                pace_ms, running = condition.rules.pace_ms, games.load(token, game_id)[1]
                if move == clock_move(running.state) and person.rng.random() < _LEFT_TO_CLOCK:
                    _wait(pace_ms)
                    turn = (await self._moves.tick(running, pace_ms) or running).turn
                    continue
                took_ms = min(took_ms, pace_ms - held_ms - 1)
            left_ms = turn.ends_in_ms(visit_time_ms.get())
            if left_ms is not None and held_ms + took_ms >= left_ms:
                self._let_time_run_out(turn)
                return last_seq is None
            _wait(held_ms + took_ms)
            timing = Timing(took_ms, person.device, 0)
            turn = await self._moves.make(token, game_id, turn.seq, move, timing, delays=delays)
        last_chunk_ms = max(person.decision_ms(turn.seen, condition), delays.display_ms)
        _wait(last_chunk_ms)
        await self._moves.time_last_chunk(token, game_id, last_chunk_ms)
        return True

    def _let_time_run_out(self, turn: Turn) -> None:
        """Under a time limit only. Loading an overdue game ends it."""
        if (left_ms := turn.ends_in_ms(visit_time_ms.get())) is not None:
            _wait(left_ms)
            self._games.load(self._token, turn.id)


def _wait(time_ms: int) -> None:
    visit_time_ms.set(visit_time_ms.get() + time_ms)

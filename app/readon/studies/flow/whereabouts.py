"""Where one participant is, worked out from what is stored about them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cached_property

from readon.play.games.stored_games import reads_made
from readon.play.results.speed import optimum_at_reads
from readon.scoring.rivals import sees_hidden_hints
from readon.store.engine.database import Database
from readon.store.games.records import game_by_id
from readon.store.studies.kinds import ParticipantStatus
from readon.store.studies.monitor import answers_of
from readon.store.studies.participants import PlayedRound, Progress
from readon.studies.design import Round
from readon.studies.design.platforms import Outcome
from readon.studies.flow.asking import Answered, not_shown, page_asked, recall_asked
from readon.studies.flow.briefing import briefing_asked
from readon.studies.flow.pay import bonus_owed, stopped_at_debrief
from readon.studies.flow.route import Stop, route_of
from readon.studies.flow.steps import Feedback, Field, Step
from readon.studies.registry import StudyInfo

# The endings that a platform is told of.
_OUTCOMES: dict[ParticipantStatus, Outcome] = {
    ParticipantStatus.FINISHED: "finished",
    ParticipantStatus.SCREENED_OUT: "screened_out",
    ParticipantStatus.INELIGIBLE: "ineligible",
    ParticipantStatus.TURNED_AWAY: "refused",
}
_ON_READING = ("briefing", "recall")  # Passed over where there is nothing to ask.


class Whereabouts:
    def __init__(self, database: Database, info: StudyInfo, progress: Progress) -> None:
        self._database, self._played = database, progress.rounds
        self.info, self.design, self.person = info, info.design, progress.person
        self.route = route_of(info.design, self.person.group_key, self.person.order_index)
        self.stop = self.route[self.person.step]

    @property
    def rounds(self) -> list[Round]:
        return [stop.round for stop in self.route if stop.kind == "round" and stop.round]

    @property
    def game(self) -> PlayedRound | None:
        """That of the round which this stop belongs to, once it has started."""
        return self._played.get(self.stop.round.index) if self.stop.round else None

    def has_game(self, game_id: str) -> bool:
        return any(each.game_code == game_id for each in self._played.values())

    def is_at(self, position: int) -> bool:
        return self.person.status == ParticipantStatus.ACTIVE and self.person.step == position

    @property
    def has_earned_pay(self) -> bool:
        return self.person.bonus is not None or stopped_at_debrief(self.design, self.person)

    @cached_property
    def failed_screener(self) -> bool:
        """Also once they have withdrawn, when only their answers still show it."""
        if self.person.status == ParticipantStatus.WITHDRAWN and self.stop.kind == "screener":
            answers = answers_of(self._database, self.person.id)
            return any(answer.correct is False for answer in answers)
        return self.person.status == ParticipantStatus.INELIGIBLE

    @cached_property
    def bonus(self) -> str | None:
        with self._database.read_connection() as connection:
            return bonus_owed(connection, self.design, self.person)

    @cached_property
    def asked(self) -> list[Field]:
        return self._asked_at(self.stop)

    @cached_property
    def step(self) -> Step:
        if self.person.status != ParticipantStatus.ACTIVE:
            return self._ending()
        design, stop = self.design, self.stop
        texts = {
            "instructions": design.instructions,
            "check": design.instructions,
            "debrief": design.shown_debrief,
        }
        fields = tuple(field for field in self.asked if field.shown)
        step = Step(stop.kind, self.person.step, texts.get(stop.kind, ""), fields)
        if stop.kind == "check":
            return replace(step, tries_left=design.comprehension.tries - stop.attempt + 1)
        if stop.round is None:
            return step
        step = replace(step, round_index=stop.round.index, practice=stop.round.practice)
        if stop.kind == "round":
            game_id = self.game and self.game.game_code
            return replace(step, text=stop.round.condition.note, game_id=game_id)
        if stop.kind == "feedback":
            return replace(step, feedback=self._feedback(stop.round))
        return step

    def onward(self, all_right: bool, answers: Sequence[Answered] = ()) -> dict[str, object]:
        """The participant's columns once this stop is done, with these answers."""
        position = self.person.step + 1
        if self.stop.kind == "screener":
            return {"step": position} if all_right else {"status": ParticipantStatus.INELIGIBLE}
        if self.stop.kind == "debrief":
            return {"status": ParticipantStatus.FINISHED, "bonus": self.bonus}
        if self.stop.kind == "check":
            tries_left = self.design.comprehension.tries - self.stop.attempt
            if all_right:
                position += tries_left
            elif not tries_left:
                return {"status": ParticipantStatus.SCREENED_OUT}
        latest = {answer.question: answer.value for answer in answers}
        while self._has_nothing_to_ask(stop := self.route[position], latest):
            latest |= {answer.question: "" for answer in self.passed_over(stop)}
            position += 1
        return {"step": position}

    def passed_over(self, stop: Stop) -> list[Answered]:
        """What is stored for a stop that the participant never sees."""
        return not_shown(self.design.questionnaires.pages.get(stop.kind, ()))

    def _has_nothing_to_ask(self, stop: Stop, latest: Mapping[str, str]) -> bool:
        may_be_empty = stop.kind in (*_ON_READING, *self.design.questionnaires.pages)
        return may_be_empty and not any(field.shown for field in self._asked_at(stop, latest))

    @cached_property
    def _stored_answers(self) -> dict[str, str]:
        """The latest to each question."""
        return {each.question: each.value for each in answers_of(self._database, self.person.id)}

    def _asked_at(self, stop: Stop, latest: Mapping[str, str] | None = None) -> list[Field]:
        """`latest` are answers that are not stored yet."""
        if page := self.design.question_pages.get(stop.kind):
            earlier = None
            if self.person.kind.leaves_data and any(question.show_if for question in page):
                earlier = {**self._stored_answers, **(latest or {})}
            seed = f"{self.person.seed}/{stop.kind}/{stop.round and stop.round.index}"
            return page_asked(self.design, stop.kind, earlier, seed)
        if stop.kind == "briefing" and stop.round:
            return briefing_asked(self._database, self._played[stop.round.index].game_id)
        if stop.kind == "recall" and stop.round:
            index, count = stop.round.index, self.design.recall.questions
            seed = f"{self.person.seed}/{index}"
            return recall_asked(self._database, self._played[index].game_id, count, seed)
        return []

    def _feedback(self, round_: Round) -> Feedback:
        game, condition = self._played[round_.index], round_.condition
        scores, level = game.rivals or {}, condition.feedback
        names = [*condition.rivals, "coach"] if level == "coach" else condition.rivals
        rivals = {name: scores[name] for name in names if name in scores}
        saw_hints = tuple(name for name in rivals if sees_hidden_hints(name, condition.rules))
        optimum = None if level == "score" else game.optimum
        asked = condition.is_briefing and bool(briefing_asked(self._database, game.game_id))
        feedback = Feedback(game.score or 0, optimum, rivals, saw_hints, game.kept, asked)
        if optimum is None or not condition.rules.time_limit_s:
            return feedback
        record = game_by_id(self._database, game.game_id)
        if record is None or not 0 < (reads := reads_made(record)) < record.feed.budget:
            return feedback
        return replace(feedback, reads_made=reads, optimum_at_reads=optimum_at_reads(record))

    def _ending(self) -> Step:
        """The codes come from the stored status and step, so none is seen before its commit."""
        person, platform = self.person, self.design.platforms.get(self.person.platform)
        step = Step(person.status, person.step)
        if person.status == ParticipantStatus.WITHDRAWN and self._played:
            step = replace(step, text=self.design.shown_debrief)
        if person.status == ParticipantStatus.INELIGIBLE:
            step = replace(step, text=self.design.ineligible or "")
        if self.bonus is not None and self.design.payment.bonus:
            step = replace(step, bonus=Decimal(self.bonus))
        status = ParticipantStatus.INELIGIBLE if self.failed_screener else person.status
        outcome = "finished" if self.has_earned_pay else _OUTCOMES.get(status)
        if platform is None or outcome is None:
            return step
        if outcome == "refused" and person.platform != "prolific":  # Only there it asks a return.
            return replace(step, completion_url=platform.home)
        known = {"group": person.group_key, "participant": person.code}
        code = platform.code(outcome)
        url = platform.redirect(outcome, person.external_id or "", **known)
        return replace(step, completion_code=code, completion_url=url)

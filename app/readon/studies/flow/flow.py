"""The use cases of a participant. The server knows where each one is.

In a process: `token = flow.enrol(...)`, then until `flow.step(token).kind` is a status,
`flow.advance(token, step.position, answers)`. At a round, call `flow.start_round`, play it with
`services.moves.make(token, step.game_id, ...)`, then `advance`.

Over HTTP, with a cookie jar per participant (each POST answers 303 to /s/{slug}/step):
    GET  /s/{slug}?PROLIFIC_PID=..&STUDY_ID=..&SESSION_ID=..   consent; `pilot=KEY`, `preview=KEY`
    POST /s/{slug}/consent?(the same query)   agree=yes|no, and the page's hidden `key`, `version`
    GET  /s/{slug}/step           the step; <main> holds data-step="KIND". 303 to a running game
    POST /s/{slug}/step           step=POSITION and the fields. At a round, it starts the game
    POST /s/{slug}/games/{id}/moves   seq, move, as /games/{id}/moves. 409 if it is too soon
    POST /s/{slug}/games/{id}/moves   move=close, once the game is over: on to the next step
    GET  /s/{slug}/survey/{id}    303 to an outside survey, which leads to /s/{slug}/return/{id}
    GET, POST /s/{slug}/withdraw
    GET  /s/{slug}/consent-copy   the consent that they gave, as a file
    GET, POST /s/{slug}/resume/{key}
    POST /s/{slug}/next?(an entry query)   the browser forgets its participant
The cookie `readon_study` holds the token, so `flow.step(token)` describes the same page.
`participant=CODE`, in a query or a form, says whose request it is where a browser is shared.
"""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict
from functools import lru_cache, partial
from typing import NamedTuple

from readon.errors import InputError, NotFound, Unavailable
from readon.game.kinds import Origin
from readon.language import Language, _
from readon.play.codes import new_code, storable
from readon.play.games.opening import Opening
from readon.play.players.identity import STUDY_TOKEN_PREFIX, token_hash
from readon.play.services import Services
from readon.store.engine.database import Transaction
from readon.store.engine.locks import Shared
from readon.store.players.erasure import erase_player
from readon.store.studies import participants as stored
from readon.store.studies.kinds import ParticipantKind
from readon.store.studies.refusals import count_refusal
from readon.store.tables import Game
from readon.studies.design import Condition, deal_round
from readon.studies.flow import enrolment
from readon.studies.flow.asking import not_shown, read_answers
from readon.studies.flow.briefing import mark_briefing
from readon.studies.flow.steps import Arrival, Refused, Step
from readon.studies.flow.waves import met_before
from readon.studies.flow.whereabouts import Whereabouts
from readon.studies.registry import Studies, StudyInfo

PREVIEW_LIFETIME_MS = 24 * 3_600_000


class RoundSetting(NamedTuple):
    condition: Condition
    language: Language


class _Overtaken(Exception):
    """Another request got in first. Raising it undoes the transaction."""


class Flow:
    def __init__(self, services: Services, studies: Studies) -> None:
        self._services, self._studies = services, studies
        self._database, self._clock = services.database, services.clock
        self._setting_at = lru_cache(4_096)(self._look_up_setting)  # Versions never change.

    def enrol(
        self, slug: str, arrival: Arrival, key: str | None = None, version_id: int | None = None
    ) -> str:
        """Record consent, and assign a group unless a screener comes first. Returns the token.

        Raises Refused.

        Simulated participants need no open study, and fill a target of their own. A consent form
        gives a `key`, so that sending it twice takes one place, and the version that it showed.
        """
        info, token = self._studies.get(slug), STUDY_TOKEN_PREFIX + (key or new_code())
        if version_id not in (None, info.version.id) and not self.find(token):
            raise enrolment.refused("changed")
        if arrival.kind == ParticipantKind.PREVIEW:
            for player_id in stored.old_previews(
                self._database, self._clock() - PREVIEW_LIFETIME_MS
            ):
                erase_player(self._database, player_id, ())
        enrolment.enrol(self._database, info, arrival, token, self._clock())
        return token

    def check_welcome(self, info: StudyInfo, arrival: Arrival) -> None:
        """Raise Refused if consenting now would be of no use. Stores nothing."""
        enrolment.check_welcome(self._database, info, arrival, self._clock())

    def count_refusal(self, info: StudyInfo, refused: Refused) -> None:
        """A database that cannot be written must not hide from the visitor what is wrong."""
        with suppress(Unavailable):
            count_refusal(self._database, info.study.id, refused.cause, self._clock())

    def find(self, token: str | None) -> Whereabouts | None:
        progress = stored.find_progress(self._database, token_hash(token)) if token else None
        if progress is None:
            return None
        info = self._studies.get(progress.person.slug, progress.person.version_id)
        return Whereabouts(self._database, info, progress)

    def step(self, token: str) -> Step:
        """Where the participant is. Stores nothing."""
        return self._whereabouts(token).step

    def advance(self, token: str, position: int, answers: Mapping[str, str] | None = None) -> Step:
        """Answer the step at `position`, by Field.name, and go on. Raises BadAnswers."""
        whereabouts = self._in_time(token)
        if not whereabouts.is_at(position):
            return whereabouts.step
        if whereabouts.stop.survey and whereabouts.person.kind.is_recruited:
            return whereabouts.step  # Only their return moves them on: see `outside`.
        if whereabouts.stop.kind == "round" and not (
            whereabouts.game and whereabouts.game.ended_ms is not None
        ):
            raise InputError(_("This round is not over yet."))
        self._complete(whereabouts, answers or {})
        return self.step(token)

    def leave_unanswered(self, token: str, position: int) -> None:
        """For a program that can only play: it passes checks, and knows nothing in a Briefing."""
        whereabouts = self._whereabouts(token)
        if whereabouts.is_at(position):
            unknown = {f.name: str(len(f.question.labels) - 1) for f in whereabouts.asked}
            self._complete(whereabouts, unknown if whereabouts.stop.kind == "briefing" else None)

    def start_round(self, token: str, position: int, *, text: bool = True) -> Step:
        """Deal the round's game, unless that has been done."""
        whereabouts = self._whereabouts(token)
        round_, person, info = whereabouts.stop.round, whereabouts.person, whereabouts.info
        if (
            not whereabouts.is_at(position)
            or whereabouts.stop.kind != "round"
            or not round_
            or whereabouts.game
        ):
            return whereabouts.step
        deal = partial(
            deal_round, info.design, round_, info.study.seed, person.seed, info.materials, text
        )
        met_articles, met_topics = met_before(self._database, self._studies, person)
        try:
            dealt = deal(met_articles, met_topics, info.library)
        except InputError:  # Too few are left, and a repeat is better than a dead end.
            dealt = deal(library=info.library)

        def seat(transaction: Transaction, game: Game) -> None:
            still_here = stored.change_participant(
                transaction, person, last_seen_ms=game.started_ms
            )
            if not still_here or not stored.add_round(
                transaction,
                participant_id=person.id,
                index=round_.index,
                game_id=game.id,
                practice=round_.practice,
                cell_key=round_.cell_key,
                recall=[asdict(question) for question in dealt.recall],
                shown=[asdict(item) for item in dealt.shown],
            ):
                raise _Overtaken

        swept = whereabouts.person.kind != ParticipantKind.SIMULATED
        opening = Opening(
            dealt.feed,
            Origin.STUDY,
            dealt.coaching,
            dealt.preset,
            dealt.collection,
            swept=swept,
            questions=dealt.briefing,
        )
        with suppress(_Overtaken):
            self._services.opener.open(self._services.players.require(token), opening, seat)
        return self.step(token)

    def leave_round(self, token: str, game_id: str) -> None:
        """Go on from this game, if it is the participant's present one and is over."""
        whereabouts = self._in_time(token)
        game = whereabouts.game if whereabouts.step.game_id == game_id else None
        if game and game.ended_ms is not None:
            self._complete(whereabouts, {})

    def condition_of(self, token: str, game_id: str) -> Condition | None:
        setting = self.setting_of(token, game_id)
        return setting.condition if setting else None

    def setting_of(self, token: str, game_id: str) -> RoundSetting | None:
        """None unless this is the game of a participant who is still taking part."""
        seat = stored.find_seat(self._database, token_hash(token), storable(game_id))
        return self._setting_at(seat) if seat else None

    def withdraw(self, token: str) -> Step:
        """At any time, also after the end. The export then holds nothing that they did."""
        whereabouts = self._whereabouts(token)
        bonus = whereabouts.bonus
        study = Shared.STUDY.lock(whereabouts.info.study.id)
        with self._database.write_connection(study) as transaction:
            stored.withdraw(transaction, whereabouts.person.id, self._clock(), bonus)
        return self.step(token)

    def rejoin(self, token: str) -> Step:
        """Let someone who was away too long carry on. Raises Refused if their place has gone."""
        whereabouts = self._whereabouts(token)
        if whereabouts.person.status.may_rejoin:
            enrolment.readmit(self._database, whereabouts.info, whereabouts.person, self._clock())
        return self.step(token)

    def release_places(self, slug: str) -> int:
        """Mark those who have been away too long as abandoned. Enrolling does this too."""
        info, now_ms = self._studies.get(slug), self._clock()
        with self._database.write_connection(Shared.STUDY.lock(info.study.id)) as transaction:
            return stored.release_places(transaction, info.version.id, now_ms)

    def _look_up_setting(self, seat: stored.Seat) -> RoundSetting:
        design = self._studies.get(seat.slug, seat.version_id).design
        round_ = design.schedule(seat.group_key, seat.order_index)[seat.round_index]
        return RoundSetting(round_.condition, design.words)

    def _whereabouts(self, token: str) -> Whereabouts:
        whereabouts = self.find(token)
        if whereabouts is None:
            raise NotFound(_("There is no such participant."))
        return whereabouts

    def _in_time(self, token: str) -> Whereabouts:
        """With their round ended first, if its time is up."""
        whereabouts = self._whereabouts(token)
        if whereabouts.game is None or whereabouts.game.ended_ms is not None:
            return whereabouts
        self._services.deadlines.enforce_for(whereabouts.person.player_id)
        return self._whereabouts(token)

    def _complete(self, whereabouts: Whereabouts, form: Mapping[str, str] | None) -> None:
        """The answers and the step after them are committed together, or not at all."""
        person, stop, now_ms = whereabouts.person, whereabouts.stop, self._clock()
        asked = whereabouts.asked
        answers = (
            not_shown([each.question for each in asked])
            if form is None
            else read_answers(asked, form)
        )
        if stop.kind == "screener":
            verdict = whereabouts.design.screener.verdict
            values = {answer.question: answer.value for answer in answers}
            answers = [one._replace(correct=verdict(one.question, values)) for one in answers]
        columns = whereabouts.onward(all(one.correct is not False for one in answers), answers)
        needs_place = stop.kind == "screener" and "status" not in columns
        if "status" in columns:
            columns["ended_ms"] = now_ms
        reached = columns.get("step")
        passed_over = (
            whereabouts.route[person.step + 1 : reached] if isinstance(reached, int) else []
        )
        pages = [(stop, answers), *((each, whereabouts.passed_over(each)) for each in passed_over)]
        rows = [
            {
                "participant_id": person.id,
                "stage": page.kind,
                "round_index": page.round.index if page.round else -1,
                "attempt": page.attempt,
                "at_ms": now_ms,
                **answer._asdict(),
            }
            for page, given in (pages if person.kind.leaves_data else ())
            for answer in given
        ]
        marking = (
            mark_briefing(self._database, whereabouts.game, answers)
            if stop.kind == "briefing" and whereabouts.game
            else None
        )
        locks = [Shared.PLAYER.lock(person.player_id)]
        # At an ending too, or an arrival could count them neither as active nor as finished.
        if needs_place or "status" in columns:
            locks.append(Shared.STUDY.lock(whereabouts.info.study.id))
        with self._database.write_connection(*locks) as transaction:
            if stored.change_participant(transaction, person, last_seen_ms=now_ms, **columns):
                stored.add_answers(transaction, rows)
                if needs_place:
                    passed = person._replace(step=person.step + 1)
                    place = enrolment.place_after_screener(
                        transaction, whereabouts.info, passed, now_ms
                    )
                    stored.change_participant(transaction, passed, **place)
                if marking:
                    marking(transaction)

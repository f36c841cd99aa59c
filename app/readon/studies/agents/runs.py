"""A run: one way of an agent through a study, which counts as one participant."""

import hmac
from collections.abc import Mapping
from hashlib import sha256

from readon.errors import NotFound
from readon.game.observation import Observation, SeenArticle
from readon.play.players.identity import STUDY_TOKEN_PREFIX
from readon.store.studies.kinds import ParticipantKind
from readon.studies.agents.questions import form_from, named_problems
from readon.studies.flow import Arrival, BadAnswers, Flow
from readon.studies.flow.whereabouts import Whereabouts
from readon.studies.registry import StudyInfo


class AgentRun:
    """Its token follows from its label and a secret, and never leaves the server.

    So beginning twice takes one seat, and a revoked key leaves no way in.
    """

    def __init__(self, flow: Flow, info: StudyInfo, agent: str, label: str) -> None:
        self._flow, self._slug, self.agent = flow, info.study.slug, agent
        self._identity = sha256(f"{agent}\n{label}".encode(errors="replace")).hexdigest()
        secret = info.study.identity_key.encode()
        self._key = hmac.new(secret, f"run/{self._identity}".encode(), "sha256").hexdigest()
        self.token = STUDY_TOKEN_PREFIX + self._key

    def begin(self) -> None:
        """In a later wave, it continues the run that had this name and label in the one before."""
        arrival = Arrival(ParticipantKind.AGENT, "agent", self._identity, agent=self.agent)
        self._flow.enrol(self._slug, arrival, self._key)

    def place(self) -> Whereabouts:
        """Nobody waits for an agent's place, so a long pause costs it nothing."""
        place = self._flow.find(self.token)
        if place and place.person.status.may_rejoin:
            self._flow.rejoin(self.token)
            place = self._flow.find(self.token)
        if place is None:
            raise NotFound("There is no such run. A POST to its address begins it.")
        return place

    def answer(self, position: int, answers: Mapping[str, object]) -> None:
        """Go on from the step at `position`, unless that has been done. Raises BadAnswers."""
        place = self.place()
        if not place.is_at(position):
            return
        fields = place.step.fields
        form = form_from(fields, answers)
        if place.stop.kind == "round" and place.game is None:
            self._flow.start_round(self.token, position)
            return
        try:
            self._flow.advance(self.token, position, form)
        except BadAnswers as bad:
            raise BadAnswers(named_problems(fields, bad.problems)) from None


def as_on_the_page(seen: Observation) -> Observation:
    """Without what only programs are told, and what a game's end uncovers."""

    def shown(article: SeenArticle) -> SeenArticle:
        article = article._replace(tell=None, url="")
        if seen.rules.hidden_hints:
            article = article._replace(hint=None, tiebreak=None)
        return article._replace(rates=None) if seen.rules.judge_by_text else article

    return seen._replace(
        score=None if seen.rules.judge_by_text else seen.score,
        article=seen.article and shown(seen.article),
        bookmarks=tuple(map(shown, seen.bookmarks)),
    )

"""What passes between a participant and the flow."""

import hmac
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from readon.errors import InputError
from readon.store.studies.kinds import ParticipantKind
from readon.studies.design import StudyQuestion

# Why a link was refused, as it is counted, and what that tells the researcher.
CAUSES = {
    "no_id": "The link had no id",
    "bad_id": "The id was unusable, such as a placeholder that was not filled in",
    "unknown_parameter": "An id came under a parameter name that the study file does not give",
    "not_sona_code": "The id was no SONA code; a lab link needs platform=lab",
    "other_platform": "The link was for a platform that the study file does not name",
    "wrong_key": "The lab, pilot or preview key was missing or wrong",
    "taken": "The id had been used already",
    "not_returning": "The id was not that of anyone who finished the wave before",
    "other_group": "Their group in the wave before is not one of this study’s",
    "full": "No place was left",
    "draft": "The study was not open yet",
    "paused": "The study was paused",
    "closed": "The study was closed",
}


class Refused(InputError):
    """The study does not take this person. The message is fit to show to them.

    `reason` is "full", "paused", "closed", "draft", "taken" (they have a place already), "link",
    or "changed" (the study was edited after they read the consent text). `cause` tells the
    faults of a link apart, and `platform` is where such a link seems to come from.
    """

    def __init__(self, reason: str, message: str, cause: str = "", platform: str = "") -> None:
        super().__init__(message)
        self.reason, self.cause, self.platform = reason, cause or reason, platform


class BadAnswers(InputError):
    """Nothing was stored. `problems` has a message for each field that needs another look."""

    def __init__(self, problems: Mapping[str, str]) -> None:
        super().__init__("; ".join(f"{name}: {problem}" for name, problem in problems.items()))
        self.problems = problems


@dataclass(frozen=True)
class Arrival:
    """Who is arriving."""

    kind: ParticipantKind = ParticipantKind.REAL
    platform: str = "lab"
    external_id: str | None = None
    parameters: Mapping[str, str] = field(default_factory=dict)
    simulated_as: Mapping[str, object] | None = None
    kept_parameters: Mapping[str, str] = field(default_factory=dict)  # These go into the data.
    agent: str | None = None  # An agent's name.

    def __post_init__(self) -> None:
        object.__setattr__(self, "kind", ParticipantKind(self.kind))  # A plain string will do.

    def hashed_with(self, identity_key: str) -> str | None:
        """Their id, as the study with this key stores it."""
        if self.external_id is None or not self.kind.leaves_data:
            return None
        identity = f"{self.platform}/{self.external_id.casefold()}"
        return hmac.new(identity_key.encode(), identity.encode(), "sha256").hexdigest()


@dataclass(frozen=True)
class Field:
    """A question as it is asked."""

    question: StudyQuestion
    attention: bool = False
    about: str = ""  # The headline that a recall question is about.
    may_not_know: bool = False  # Its last option is "I don't know".
    rows: tuple["Field", ...] = ()  # A grid's, in the order shown.
    is_row: bool = False
    depends_on: StudyQuestion | None = None  # What its `show_if` names, if that is still open.
    may_not_apply: bool = False  # It, or its grid, depends on such an answer.
    shown: bool = True  # False where an earlier page has ruled it out.

    @property
    def items(self) -> tuple["Field", ...]:
        return self.rows or (self,)

    @property
    def opened_by(self) -> dict[str, object]:
        """Its `show_if`, as the page's script needs it."""
        parent, condition = self.depends_on, self.question.show_if
        if parent is None or condition is None:
            return {}
        inputs = parent.opening_inputs(condition)
        return {
            "name": parent.field_name,
            "inputs": inputs,
            "numbers": [] if inputs else parent.numbers_meeting(condition),
            "min": condition.min,
            "max": condition.max,
        }

    @property
    def name(self) -> str:
        return self.question.field_name

    @property
    def key(self) -> str:
        return self.question.id


@dataclass(frozen=True)
class Feedback:
    """Only what the condition shows after a round."""

    score: float
    optimum: float | None
    rivals: Mapping[str, float]  # By name. The coach is one of them.
    saw_hints: tuple[str, ...] = ()  # Those of them that were shown hints hidden from the person.
    kept: float | None = None  # After a Briefing.
    was_asked: bool = False  # A Briefing asks nothing of someone who read only padding.
    # With the optimum, after a timed round that left reads unspent.
    reads_made: int | None = None
    optimum_at_reads: float | None = None


@dataclass(frozen=True)
class Step:
    """Where a participant is.

    `kind`, while active: screener, instructions, check, before, round, briefing, recall, feedback,
    between, block, after, survey, debrief. Otherwise the participant's status.
    """

    kind: str
    position: int  # Forms send it back, so that a doubled or stale one changes nothing.
    text: str = ""
    fields: tuple[Field, ...] = ()
    round_index: int | None = None
    practice: bool = False
    game_id: str | None = None  # For a round, once it has started.
    tries_left: int | None = None
    feedback: Feedback | None = None
    completion_code: str | None = None
    completion_url: str | None = None
    bonus: Decimal | None = None

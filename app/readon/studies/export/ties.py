"""The participants' columns that tie them to other data: surveys, their link and other waves."""

import hmac
from collections.abc import Iterator, Sequence

from readon.store.studies.export import Snapshot
from readon.store.studies.kinds import ParticipantStatus
from readon.store.studies.surveys import survey_times
from readon.store.studies.waves import waves_with
from readon.store.tables import Participant
from readon.studies.design import Design
from readon.studies.export.columns import CLOCK, Column
from readon.studies.export.game_rows import Cells


class TieColumns:
    """A study that uses none of these has no such column."""

    def __init__(self, snapshot: Snapshot, designs: Sequence[Design], *, public: bool) -> None:
        self._connection, self._public = snapshot.connection, public
        self._waves = waves_with(snapshot.connection, snapshot.study.slug)
        self._surveys = {survey.id: None for each in designs for survey in each.surveys}
        kept = (name for each in designs for name in each.keep_parameters if not public)
        self._parameters = {_parameter_column(name): name for name in kept}

    def columns(self) -> Iterator[Column]:
        if len(self._waves) > 1:
            about = (
                "The same for one person in every wave, so join the waves by it. It is their "
                "pseudonym in the first wave; in public exports, another one."
            )
            yield Column("first_participant", "text", about)
        for survey in self._surveys:
            left = f"When the participant first left for the survey {survey}, {CLOCK}"
            yield Column(f"survey_{survey}_left_ms", "integer", left)
            returned = f"When the participant came back from the survey {survey}, {CLOCK}"
            yield Column(f"survey_{survey}_returned_ms", "integer", returned)
        for column, name in self._parameters.items():
            yield Column(column, "text", f"The parameter {name} of the participant’s entry link.")

    def cells(self, person: Participant) -> Cells:
        cells: Cells = {}
        if len(self._waves) > 1:
            cells["first_participant"] = self._first_name(person.first_code or person.code)
        if person.status == ParticipantStatus.WITHDRAWN:
            return cells
        zero = person.consent_ms if self._public else 0
        visits = survey_times(self._connection, person.id) if self._surveys else {}
        for survey, (left_ms, returned_ms) in visits.items():
            cells[f"survey_{survey}_left_ms"] = left_ms - zero
            cells[f"survey_{survey}_returned_ms"] = returned_ms and returned_ms - zero
        if not self._public:
            kept = person.kept_parameters or {}
            cells |= {_parameter_column(name): value for name, value in kept.items()}
        return cells

    def _first_name(self, code: str) -> str:
        if not self._public:
            return code
        key = self._waves[0].identity_key.encode()
        return "w" + hmac.digest(key, f"public {code}".encode(), "sha256").hex()[:16]


def _parameter_column(name: str) -> str:
    return "parameter_" + name.lower().replace("-", "_")

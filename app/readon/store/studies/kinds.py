"""Who a participant is and how they stand. The values are what is stored and exported."""

from enum import StrEnum


class ParticipantKind(StrEnum):
    REAL = "real"
    PILOT = "pilot"
    SIMULATED = "simulated"
    PREVIEW = "preview"
    AGENT = "agent"  # A program under test. Each name is a sample of its own.

    @property
    def leaves_data(self) -> bool:
        return self is not ParticipantKind.PREVIEW

    @property
    def is_recruited(self) -> bool:
        """A person who takes part in earnest, and may do so only once."""
        return self in (ParticipantKind.REAL, ParticipantKind.PILOT)

    @property
    def fills_a_target(self) -> bool:
        return self in (ParticipantKind.REAL, ParticipantKind.SIMULATED)

    def may_begin(self, study_status: str) -> bool:
        if self is ParticipantKind.REAL:
            return study_status == "open"
        return self is not ParticipantKind.PILOT or study_status != "closed"


class ParticipantStatus(StrEnum):
    FINISHED = "finished"
    ACTIVE = "active"
    SCREENED_OUT = "screened_out"  # They failed the comprehension check.
    ABANDONED = "abandoned"  # Away for too long. They may rejoin while their group has room.
    WITHDRAWN = "withdrawn"
    INELIGIBLE = "ineligible"  # They failed the screener.
    TURNED_AWAY = "turned_away"  # They passed it when no place was left, and may ask again.

    @property
    def holds_a_place(self) -> bool:
        return self in (ParticipantStatus.ACTIVE, ParticipantStatus.FINISHED)

    @property
    def may_carry_on(self) -> bool:
        return self is ParticipantStatus.ACTIVE or self.may_rejoin

    @property
    def may_rejoin(self) -> bool:
        return self in (ParticipantStatus.ABANDONED, ParticipantStatus.TURNED_AWAY)


NO_GROUP = ""  # The group key of someone whom the screener has not let through to a place.
KINDS_WITH_DATA = tuple(kind for kind in ParticipantKind if kind.leaves_data)
NOT_ADMITTED = (ParticipantStatus.INELIGIBLE, ParticipantStatus.TURNED_AWAY)
LOST = tuple(s for s in ParticipantStatus if not s.holds_a_place and s not in NOT_ADMITTED)

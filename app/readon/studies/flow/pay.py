"""The one rule for pay: whoever has reached the debrief has done the work.

A bonus is stored when they finish or withdraw. Until then it is worked out from their rounds,
which can no longer change, so it is the same amount in every list and export.
"""

from readon.store.engine.database import Transaction
from readon.store.studies.kinds import ParticipantKind, ParticipantStatus
from readon.store.studies.participants import Person, main_round_results
from readon.store.tables import Participant
from readon.studies.design import Design, RoundResult, bonus
from readon.studies.flow.route import route_of


def is_debrief(design: Design, group_key: str, order: int, step: int) -> bool:
    return route_of(design, group_key, order)[step].kind == "debrief"


def stopped_at_debrief(design: Design, person: Person | Participant) -> bool:
    """They have reached it, and have not pressed Finish or withdrawn."""
    if person.kind == ParticipantKind.AGENT:  # It is owed nothing.
        return False
    place = person.group_key, person.order_index, person.step
    return ParticipantStatus(person.status).may_carry_on and is_debrief(design, *place)


def bonus_owed(
    transaction: Transaction, design: Design, person: Person | Participant
) -> str | None:
    """An amount, if only of zero, for everyone who is owed their pay."""
    if person.bonus is not None or not stopped_at_debrief(design, person):
        return person.bonus
    results = [RoundResult(*each) for each in main_round_results(transaction, person.id)]
    return str(bonus(design, results))

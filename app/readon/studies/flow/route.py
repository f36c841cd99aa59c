"""The stops of one participant's way through a study. A stored `step` is an index into them."""

from typing import NamedTuple

from readon.store.studies.kinds import NO_GROUP
from readon.studies.design import Design, Round
from readon.studies.design.surveys import Survey


class Stop(NamedTuple):
    kind: str
    round: Round | None = None
    attempt: int = 1  # Each try at the comprehension check is a stop, so that none counts twice.
    survey: Survey | None = None


def route_of(design: Design, group_key: str, order: int) -> list[Stop]:
    forms, check = design.questionnaires, design.comprehension
    stops = [Stop("screener")] if design.screener.questions else []
    stops.append(Stop("instructions"))
    if group_key == NO_GROUP:
        return stops
    if check.questions:
        stops += (Stop("check", attempt=tried + 1) for tried in range(check.tries))
    if forms.before:
        stops.append(Stop("before"))
    stops += (Stop("survey", survey=each) for each in design.surveys if each.at == "before")
    for round_ in design.schedule(group_key, order):
        wanted = {
            "round": True,
            "briefing": round_.condition.is_briefing,
            "recall": design.recall.questions and not round_.practice,
            "feedback": round_.condition.feedback != "none",
            "between": forms.between and not round_.practice,
            "block": forms.block and design.ends_block(round_),
        }
        stops += (Stop(kind, round_) for kind, is_wanted in wanted.items() if is_wanted)
    if forms.after:
        stops.append(Stop("after"))
    stops += (Stop("survey", survey=each) for each in design.surveys if each.at == "after")
    return [*stops, Stop("debrief")]

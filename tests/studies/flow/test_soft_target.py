from random import Random

import pytest

from readon.store.studies.participants import change_participant
from readon.studies.flow import Arrival, Refused
from tests.support.participant import short_study
from tests.support.recruiter import recruit
from tests.support.studies import SLUG, carry_on, open_study, stored


def paid(number):
    return Arrival(platform="prolific", external_id=f"simulated{number}")


class RealStudy:
    def __init__(self, services, flow, clock):
        self.services, self.flow, self.clock = services, flow, clock
        self.began_ms, self.arrivals = clock(), 0

    def arrive(self, now_ms):
        self.clock.now_ms, self.arrivals = self.began_ms + now_ms, self.arrivals + 1
        token = self.flow.enrol(SLUG, paid(self.arrivals))
        return token, self.flow.find(token).person

    def act(self, who, now_ms):
        with self.services.database.write_connection() as connection:
            change_participant(connection, who[1], last_seen_ms=self.began_ms + now_ms)

    def finish(self, who, now_ms):
        self.clock.now_ms = self.began_ms + now_ms
        assert carry_on(self.services, self.flow, who[0]).kind == "finished"


def test_nobody_is_turned_away_before_the_target_have_finished(services, studies, db, clock):
    flow = open_study(services, studies, short_study(SLUG, target=40))
    assert recruit(RealStudy(services, flow, clock), 40, Random(1)) >= 5
    assert stored(db, "SELECT count(*) FROM participant WHERE status = 'finished'") == [(40,)]
    marks = [
        bool(mark) for (mark,) in stored(db, "SELECT over_target FROM participant ORDER BY id")
    ]
    assert marks[:41] == [False] * 40 + [True]
    with pytest.raises(Refused, match="places"):
        flow.enrol(SLUG, paid("late"))


def test_a_replacement_joins_the_group_of_whoever_is_idle_longest(services, studies, clock):
    flow = open_study(services, studies, short_study(SLUG, target=4))
    tokens = [flow.enrol(SLUG, paid(number)) for number in range(4)]
    Random(1).shuffle(tokens)
    for token in tokens:
        clock.now_ms += 1_000
        flow.advance(token, 0)
    with pytest.raises(Refused, match="places"):
        flow.enrol(SLUG, Arrival())
    for number, leaver in enumerate(tokens, 4):
        clock.now_ms += 1_000
        replacement = flow.find(flow.enrol(SLUG, paid(number)))
        assert replacement.person.group_key == flow.find(leaver).person.group_key

import asyncio
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from random import Random

import pytest

from readon.game.moves import Move
from readon.play.services import Services
from readon.studies.flow import Arrival, Flow, Refused
from readon.studies.flow.flow import PREVIEW_LIFETIME_MS
from readon.studies.registry import Studies
from tests.support.studies import SLUG, carry_on, open_study, stored, study_toml, take_part

MINUTE_MS = 60_000
ANN = Arrival(platform="prolific", external_id="5f3a9c0011")


def reason(action, *arguments):
    with pytest.raises(Refused) as refused:
        action(*arguments)
    return refused.value.reason


def places(db, where="status IN ('active', 'finished')"):
    return Counter(stored(db, f"SELECT group_key, order_index FROM participant WHERE {where}"))


def test_arrivals_through_two_servers_at_once_stay_balanced_and_stop_at_the_target(
    services, studies, db, clock
):
    other = Services(services.settings, clock)
    flows = [open_study(services, studies, study_toml(target=40)), Flow(other, Studies(other))]

    def arrive(number):
        try:
            return flows[number % 2].enrol(SLUG, Arrival()) and "in"
        except Refused as refused:
            return refused.reason

    with ThreadPoolExecutor(12) as pool:
        assert Counter(pool.map(arrive, range(50))) == {"in": 40, "full": 10}
    other.close()
    for count in range(4, 41):
        sizes = places(db, f"id <= {count}").values()
        assert len(sizes) == 4
        assert max(sizes) - min(sizes) <= 1


def test_the_places_of_dropouts_are_refilled_in_their_group_and_order(services, studies, db, clock):
    flow, rng = open_study(services, studies, study_toml(target=4)), Random(5)
    waiting = [flow.enrol(SLUG, Arrival()) for _ in range(4)]
    while waiting:
        carry_on(services, flow, waiting.pop(rng.randrange(len(waiting))))
        clock.now_ms += 29 * MINUTE_MS
        assert reason(flow.enrol, SLUG, Arrival()) == "full"
        clock.now_ms += MINUTE_MS
        waiting = [flow.enrol(SLUG, Arrival()) for _ in waiting]
    assert list(places(db, "status = 'finished'").values()) == [1] * 4
    assert places(db, "status = 'abandoned'").total() == 3 + 2 + 1


def test_a_move_is_a_sign_of_life(services, studies, clock):
    flow = open_study(services, studies)
    token = take_part(services, flow, until="round")
    game = flow.start_round(token, flow.step(token).position).game_id
    clock.now_ms += 20 * MINUTE_MS
    asyncio.run(services.moves.make(token, game, 0, Move.READ))
    clock.now_ms += 20 * MINUTE_MS
    assert flow.release_places(SLUG) == 0
    clock.now_ms += 10 * MINUTE_MS
    assert flow.release_places(SLUG) == 1


def test_a_dropout_can_carry_on_only_while_their_group_has_room(services, studies, db, clock):
    flow = open_study(services, studies, study_toml(target=2))
    tokens = [take_part(services, flow, until="before") for _ in range(2)]
    clock.now_ms += 30 * MINUTE_MS
    taken = flow.find(flow.enrol(SLUG, Arrival())).person.group_key
    lucky, late = sorted(tokens, key=lambda token: flow.find(token).person.group_key == taken)
    assert flow.step(lucky).kind == "abandoned"
    assert flow.rejoin(lucky).kind == "before"
    assert reason(flow.rejoin, late) == "full"
    assert places(db).total() == 2


def test_only_real_participants_of_this_version_count_or_freeze_it(services, studies, db):
    flow = open_study(services, studies, study_toml(target=2))
    for kind in ("pilot", "preview", "simulated") * 2:
        flow.enrol(SLUG, Arrival(kind))
    assert studies.get(SLUG).version.frozen_ms is None
    early = flow.enrol(SLUG, ANN)
    assert studies.get(SLUG).version.frozen_ms is not None
    flow.enrol(SLUG, Arrival())
    assert reason(flow.enrol, SLUG, Arrival()) == "full"

    edited = studies.create(study_toml(target=2).replace("Read or skip.", "New words."))
    late = [flow.enrol(SLUG, Arrival()) for _ in range(2)]
    assert edited.version.number == 2
    assert len({flow.find(token).person.group_key for token in late}) == 2
    assert flow.step(early).text.startswith("Read or skip.")
    assert flow.step(late[0]).text.startswith("New words.")
    assert reason(flow.enrol, SLUG, ANN) == "taken"


@pytest.mark.parametrize("status", ["draft", "paused", "closed"])
def test_only_an_open_study_takes_real_participants(services, studies, db, status):
    studies.create(study_toml())
    if status != "draft":
        studies.set_status(SLUG, status)
    flow = Flow(services, studies)
    assert reason(flow.enrol, SLUG, ANN) == status
    assert stored(db, "SELECT * FROM player") == []
    assert flow.step(flow.enrol(SLUG, Arrival("preview"))).kind == "instructions"


def test_an_id_is_taken_once_in_any_letter_case_even_after_withdrawal(services, studies):
    flow = open_study(services, studies)
    flow.withdraw(flow.enrol(SLUG, ANN))
    assert reason(flow.enrol, SLUG, Arrival("real", "prolific", "5F3A9C0011")) == "taken"


def test_whoever_was_in_a_pilot_is_not_in_the_main_sample_too(services, studies):
    flow = open_study(services, studies)
    flow.enrol(SLUG, Arrival("pilot", ANN.platform, ANN.external_id))
    assert reason(flow.enrol, SLUG, ANN) == "taken"


def test_a_preview_stores_no_id_or_answer_and_is_cleared_away(services, studies, db, clock):
    flow = open_study(services, studies)
    token = take_part(services, flow, Arrival("preview", "prolific", "5f3a9c0011"))
    assert flow.step(token).kind == "finished"
    assert stored(db, "SELECT * FROM answer") == stored(db, "SELECT * FROM platform_identity") == []
    clock.now_ms += PREVIEW_LIFETIME_MS + 1
    flow.enrol(SLUG, Arrival("preview"))
    assert flow.find(token) is None
    assert stored(db, "SELECT * FROM game") == []

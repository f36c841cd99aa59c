import json
import time
from collections import Counter
from contextlib import ExitStack, closing
from itertools import count
from statistics import median

import pytest

from readon.errors import InputError
from readon.play.services import Services
from readon.settings import Settings
from readon.studies.flow import Arrival, Flow, Refused
from readon.studies.registry import Studies
from readon.studies.simulation import SimulatedPopulation, simulate_study
from tests.support.studies import SLUG, open_study, study_toml
from tests.support.study_data import exported


class Bench:
    """A study in a database of its own."""

    def __init__(self, services, folder, source):
        self.services, self.folder, self.studies = services, folder, Studies(services)
        self.studies.create(source)

    def simulate(self, participants, seed="0", on_finish=lambda: None, **population):
        settings = self.services.settings
        return simulate_study(
            settings, SLUG, participants, SimulatedPopulation(**population), seed, on_finish
        )

    def tables(self, simulated=True):
        folder = self.folder / f"export-{simulated}"
        return exported(self.services.database, SLUG, folder, simulated=simulated)


@pytest.fixture
def bench(tmp_path):
    with ExitStack() as stack:
        folders = (tmp_path / str(number) for number in count())

        def make(**study):
            folder = next(folders)
            services = stack.enter_context(closing(Services(Settings(db=str(folder / "db")))))
            return Bench(services, folder, study_toml(**study))

        yield make


def test_as_many_finish_as_were_asked_for_whatever_the_target(bench):
    study = bench(target=2, extra="[recall]\nquestions = 1")
    done = study.simulate(12, dropout=0.5, careless=0.7)
    tables = study.tables()
    people = tables["participants"]
    assert done.dropped_out and done.screened_out
    assert Counter(row["status"] for row in people) == {
        "finished": 12,
        "abandoned": done.dropped_out,
        "screened_out": done.screened_out,
    }
    places = Counter((row["group"], row["order"]) for row in people if row["status"] == "finished")
    assert [*places.values()] == [3] * 4
    assert {row["kind"] for rows in tables.values() for row in rows} == {"simulated"}
    stages = {row["stage"] for row in tables["answers"]}
    assert stages == {"check", "before", "recall", "between", "after"}
    assert not any(study.tables(simulated=False).values())
    info = study.studies.get(SLUG)
    assert (info.study.status, info.version.frozen_ms) == ("draft", None)


def test_real_people_keep_their_places_and_their_target(bench):
    study = bench(target=2)
    flow = open_study(study.services, study.studies, study_toml(target=2))
    token = flow.enrol(SLUG, Arrival())
    study.simulate(4, dropout=0.5)
    assert flow.step(token).kind == "instructions"
    flow.enrol(SLUG, Arrival())
    with pytest.raises(Refused, match="taken"):
        flow.enrol(SLUG, Arrival())


def test_a_server_that_releases_places_meanwhile_costs_nobody(bench):
    study = bench()
    flow, released = Flow(study.services, study.studies), []
    done = study.simulate(
        6, on_finish=lambda: released.append(flow.release_places(SLUG)), dropout=0, careless=0
    )
    assert sum(released) > 0 and done.dropped_out == 0
    assert [row["status"] for row in study.tables()["participants"]] == ["finished"] * 6


@pytest.mark.slow
def test_the_seed_decides_the_data_and_a_second_run_adds_other_people(bench):
    def played(study):
        tables = study.tables()
        who = {row["participant"]: row["simulated_params"] for row in tables["participants"]}
        columns = ("round", "cell", "seq", "hint", "move", "points", "decision_ms")
        return {(who[row["participant"]], *map(row.get, columns)) for row in tables["moves"]}

    first, again, other = bench(), bench(), bench()
    for study, seed in ((first, "a"), (again, "a"), (other, "b")):
        study.simulate(4, seed, dropout=0.3)
    before = played(first)
    assert before == played(again) != played(other)
    first.simulate(4, "a", dropout=0.3)
    assert len(played(first)) == len(first.tables()["moves"]) > len(before)


def test_readers_follow_their_model_and_keep_the_delays_without_waiting(bench):
    study = bench(base="min_display_ms = 700\nskip_delay_ms = 60000")
    params = {"threshold": 5.5, "noise": 0, "lapse": 0}
    study.simulate(4, models=("one-threshold",), params=params, dropout=0, careless=0)
    tables = study.tables()
    assert all(json.loads(row["simulated_params"]) == params for row in tables["participants"])
    choices = [row for row in tables["moves"] if row["choice"] == "TRUE"]
    assert {(float(row["last_rate"] or row["hint"]) > 5.5, row["move"]) for row in choices} == {
        (True, "read"),
        (False, "skip"),
    }
    for row in tables["moves"]:
        held_ms = 60_000 * (row["chunks_read"] == "0" and row["article"] != "0")
        assert int(row["server_ms"]) - held_ms == int(row["decision_ms"]) >= 700
        assert int(row["at_ms"]) < time.time() * 1_000
    assert 800 < median(int(row["decision_ms"]) for row in choices) < 4_000


@pytest.mark.parametrize("preset", ["paced", "surfing", "judge-by-text", "tells"])
def test_other_rules_can_be_simulated(bench, preset):
    study = bench(base=f'preset = "{preset}"\nmin_display_ms = 900\nskip_delay_ms = 2000')
    study.simulate(2, dropout=0, careless=0)
    tables = study.tables()
    assert [row["finished"] for row in tables["games"]] == ["TRUE"] * 6
    assert any(row["actor"] == "clock" for row in tables["moves"]) == (preset == "paced")


def test_bad_options_enrol_nobody(bench):
    study = bench(base='preset = "surfing"')
    for participants, population, said in [
        (0, {}, "from 1 to 100,000"),
        (100_001, {}, "from 1 to 100,000"),
        (1, {"dropout": 1}, "from 0 to 0.9"),
        (1, {"careless": float("nan")}, "from 0 to 0.9"),
        (1, {"models": ("wise",)}, "choose from sample-threshold"),
        (1, {"models": ("noisy-coach",)}, "needs a coach"),
        (1, {"params": {"wit": 1}}, "choose from cut"),
        (1, {"params": {"lapse": 2}}, "from 0 to 1"),
    ]:
        with pytest.raises(InputError, match=said):
            study.simulate(participants, **population)
    assert study.tables()["participants"] == []

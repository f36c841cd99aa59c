"""Simulated participants under a time limit and with hints hidden."""

from collections import Counter
from contextlib import closing
from dataclasses import replace
from random import Random

import numpy as np
import pytest

from readon import generate
from readon.errors import InputError
from readon.game.moves import Move
from readon.play.services import Services
from readon.settings import Settings
from readon.strategies.base import play_through
from readon.studies.analysis.findings import findings_of
from readon.studies.analysis.population import Population, Readers
from readon.studies.analysis.reading import read_export
from readon.studies.analysis.report import report_html
from readon.studies.design import example_toml, load_design
from readon.studies.design.effort import moves_in_time
from readon.studies.models import choices_of, fit, simulated_reader
from readon.studies.registry import Studies
from readon.studies.simulation import SimulatedPopulation, simulate_study
from tests.support.cli import readon
from tests.support.studies import study_toml
from tests.support.study_data import exported

HIDDEN = {"hidden_hints": True}


@pytest.fixture
def simulated(tmp_path):
    """The tables of a simulated study, whose export is left in `tmp_path / "export"`."""
    with closing(Services(Settings(db=str(tmp_path / "db")))) as services:

        def run(source, participants, on_finish=lambda services: None, **population):
            slug, people = load_design(source).slug, SimulatedPopulation(**population)
            Studies(services).create(source)
            simulate_study(
                services.settings, slug, participants, people, "0", lambda: on_finish(services)
            )
            return exported(services.database, slug, tmp_path / "export", simulated=True)

        yield run


def test_the_timed_example_stops_slow_readers_and_is_fitted(simulated, tmp_path):
    source = example_toml("timed").replace("time_limit_s = 90", "time_limit_s = 65")
    tables = simulated(source, 8, dropout=0, careless=0)
    games = [game for game in tables["games"] if game["practice"] == "FALSE"]
    late = Counter(game["cell"] for game in games if game["ended_by"] == "time_limit")
    assert late["time=short"] > late["time=long"] > 0
    assert late["time=long"] < 16
    assert {game["finished"] for game in games} == {"TRUE"}
    assert all(move["hint"] and not move["seen_hint"] for move in tables["moves"])

    findings = findings_of(read_export(tmp_path / "export"))
    for person in findings.everyone:
        assert person.comparison.left_out["sample-threshold"] == "some games hide their hints"
        for game in person.participant.games:
            assert game.choices.chunks_read[game.choices.free].min(initial=1) == 1
    assert [outcome.name for outcome in findings.leading] == ["depth"]
    assert "Hints were hidden in: short; long." in report_html(findings)


def test_a_server_beside_the_simulation_does_not_end_its_rounds(simulated):
    def sweep(services):
        assert services.deadlines.sweep() == 0

    tables = simulated(study_toml(base="rules.time_limit_s = 600"), 8, sweep, dropout=0)
    assert {game["ended_by"] for game in tables["games"]} <= {"reads", "feed"}


@pytest.mark.parametrize(
    "rules",
    [
        "rules = { hidden_hints = true, judge_by_text = true, time_limit_s = 8 }",
        "rules = { hidden_hints = true, time_limit_s = 1 }\nmin_display_ms = 990",
    ],
)
def test_a_study_with_no_choice_to_fit_still_has_its_report(simulated, tmp_path, rules):
    simulated(study_toml(base=rules), 4, dropout=0.3)
    findings = findings_of(read_export(tmp_path / "export"))
    assert [person.comparison.choices for person in findings.everyone] == [0] * 4
    assert "no choice was made with a hint or points in view" in report_html(findings)


def test_a_model_that_needs_hints_is_refused_with_the_cell(simulated):
    with pytest.raises(InputError, match=r"sample-threshold needs hints, and the cell .* hides"):
        simulated(study_toml(base="rules.hidden_hints = true"), 1, models=("sample-threshold",))


def test_a_reader_ignores_hidden_hints_and_its_threshold_is_recovered():
    def moves(feed, seed):
        reader = simulated_reader("one-threshold", {"threshold": 3.5}, Random(seed))
        return play_through(feed, reader).moves

    parts = []
    for seed in range(10):
        feed = generate("tells", seed, HIDDEN)
        other = replace(feed, articles=tuple(replace(a, hint=50) for a in feed.articles))
        assert moves(feed, seed) == moves(other, seed)
        parts.append(choices_of(feed, moves(feed, seed)))
    choices = parts[0].join(parts)
    assert np.isnan(choices.hint).all()
    assert fit("one-threshold", choices).threshold == pytest.approx(3.5, abs=0.5)


@pytest.mark.parametrize(("slowness", "made"), [(0.5, 5), (1, 3), (1.8, 2), (10, 0)])
def test_a_slower_reader_makes_fewer_moves_in_time(slowness, made):
    condition = load_design(study_toml(base="rules.time_limit_s = 8")).cells[0].condition
    moves = [Move.READ, Move.SKIP, Move.READ, Move.READ, Move.SKIP]  # At 1, 4, 5, 8 and 11 s.
    assert len(moves_in_time(condition, moves, slowness)) == made


def test_power_gives_more_points_for_more_time():
    design = load_design(example_toml("timed"))
    person = Population(design, b"", 0, Readers()).person("all", 0, "0")

    def score(level, slowness):
        return replace(person, slowness=slowness).measures((level,))["score"]

    assert score("short", 1) < score("short", 0.1)
    assert score("long", 0.5) == score("long", 0.1)


def test_examples_are_printed_by_name():
    assert readon("study", "example", "timed").stdout == example_toml("timed")
    unknown = readon("study", "example", "../example")
    assert unknown.returncode == 2
    assert "unknown example '../example'; choose from " in unknown.stderr
    assert "timed" in unknown.stderr

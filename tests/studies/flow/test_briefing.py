import csv
from contextlib import closing
from decimal import Decimal

import pytest

from readon.errors import InputError
from readon.play.services import Services
from readon.settings import Settings
from readon.studies.analysis.findings import findings_of
from readon.studies.analysis.reading import read_export
from readon.studies.analysis.report import write_report
from readon.studies.design import load_design
from readon.studies.flow import Arrival
from readon.studies.registry import Studies
from readon.studies.simulation import SimulatedPopulation, simulate_study
from tests.support.briefings import BRIEFING_STUDY
from tests.support.cli import readon
from tests.support.databases import migrated
from tests.support.studies import SLUG, carry_on, good_answers, open_study
from tests.support.study_data import exported

TWO_LIMITS = """
[[factors]]
name = "limit"
assign = "within"
levels = [{ name = "short", rules.time_limit_s = 60 }, { name = "long", rules.time_limit_s = 120 }]
"""


@pytest.fixture
def play(db):
    with closing(Services(Settings(db=str(migrated(db))))) as services:
        yield services


def answering(play, source):
    flow = open_study(play, Studies(play), source)
    token = flow.enrol(SLUG, Arrival())
    return flow, token, carry_on(play, flow, token, until="briefing")


def test_points_kept_reach_the_feedback_the_bonus_and_the_export(play, tmp_path):
    flow, token, step = answering(play, BRIEFING_STUDY)
    count, answers = len(step.fields), good_answers(step) | {step.fields[0].name: "4"}
    feedback = flow.advance(token, step.position, answers).feedback
    assert feedback.kept == round(feedback.score * (count - 1) / count, 1)
    assert flow.advance(token, step.position, good_answers(step)).feedback == feedback
    assert abs(carry_on(play, flow, token).bonus - Decimal(feedback.kept / 100)) < 0.0051
    tables = exported(play.database, SLUG, tmp_path / "export")
    assert [float(game["kept"]) for game in tables["games"]] == [feedback.kept]
    assert [answer["stage"] for answer in tables["answers"]] == ["briefing"] * count
    assert [answer["value"] for answer in tables["answers"]].count("(not known)") == 1


def test_simulated_people_answer_and_the_report_tests_points_kept(play, tmp_path):
    Studies(play).create(BRIEFING_STUDY + TWO_LIMITS)
    simulate_study(play.settings, SLUG, 6, SimulatedPopulation(dropout=0), "0", lambda: None)
    games = exported(play.database, SLUG, tmp_path / "export", simulated=True)["games"]
    share = sum(float(g["kept"]) for g in games) / sum(float(g["score"]) for g in games)
    assert 0.3 < share < 0.9
    write_report(findings_of(read_export(tmp_path / "export")), tmp_path / "export")
    assert '<h2 id="kept">' in (tmp_path / "export/report.html").read_text(encoding="utf-8")
    with (tmp_path / "export/results/effects.csv").open(encoding="utf-8-sig") as effects:
        assert "kept" in {row["outcome"] for row in csv.DictReader(effects)}


def test_a_collection_brings_its_own_questions(play, db, tmp_path):
    rows = [f"Story {n},Paragraph {n} names a colour.,Which colour?,red|blue,red" for n in range(4)]
    table = tmp_path / "own.csv"
    table.write_text("\n".join(["headline,text,question,options,answer", *rows]))
    assert readon("import", str(table), "--collection", "own", db=db).returncode == 0
    source = BRIEFING_STUDY.replace('"briefing"', '"briefing", collection = "own", articles = 4')
    flow, token, step = answering(play, source)
    assert [field.about[:5] for field in step.fields] == ["Story"] * 4
    feedback = flow.advance(token, step.position, good_answers(step)).feedback
    assert feedback.kept == feedback.score > 0


def test_a_bonus_on_points_kept_needs_a_briefing():
    with pytest.raises(InputError, match="uses kept, but no cell"):
        load_design(BRIEFING_STUDY.replace('"briefing"', '"standard"'))

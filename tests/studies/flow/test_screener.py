import csv
import re

import pytest

from readon.errors import InputError
from readon.studies.design import load_design
from readon.studies.flow import Arrival, Refused
from readon.studies.monitor import funnels
from tests.support.studies import SLUG, carry_on, open_study, stored, study_toml
from tests.support.study_files import design_with

SCREENER = """
[[screener]]
id = "fluent"
prompt = "Do you read English fluently?"
options = ["Yes", "Mostly", "No"]
eligible = ["Yes", "Mostly"]

[[screener]]
id = "years"
type = "number"
prompt = "Your age?"
eligible = { min = 18, max = 65 }
"""
PASSING, FAILING = {"q-fluent": "1", "q-years": "18"}, {"q-fluent": "0", "q-years": "65,5"}


def screened_toml(target=8):
    source = study_toml(target, extra=SCREENER)
    return source.replace("refused_code", 'ineligible_code = "NOTELIG"\nrefused_code')


def test_failing_takes_no_place_and_gives_no_second_try(db, services, studies):
    flow = open_study(services, studies, screened_toml())
    arrival = Arrival(platform="prolific", external_id="abc")
    token = flow.enrol(SLUG, arrival)
    assert [field.question.answer for field in flow.step(token).fields] == [None, None]
    step = flow.advance(token, 0, FAILING)
    assert (step.kind, step.completion_code, step.bonus) == ("ineligible", "NOTELIG", None)
    assert flow.advance(token, 0, PASSING).kind == flow.rejoin(token).kind == "ineligible"
    with pytest.raises(Refused, match="twice"):
        flow.enrol(SLUG, arrival)
    assert flow.find(token).person.group_key == ""
    answers = stored(db, "SELECT value, correct FROM answer ORDER BY question")
    assert [tuple(row) for row in answers] == [("Yes", True), ("65.5", False)]
    funnel = funnels(services, studies, studies.get(SLUG))[0]
    assert (funnel.total.consented, funnel.total.ineligible, funnel.total.screened_out) == (1, 1, 0)
    assert [counts.consented for counts in funnel.groups.values()] == [0, 0]


def test_sona_grants_no_credit_for_a_failed_screener(services, studies):
    flow = open_study(services, studies, screened_toml())
    token = flow.enrol(SLUG, Arrival(platform="sona", external_id="123"))
    assert flow.advance(token, 0, FAILING).completion_url is None


def test_places_go_to_those_who_pass_first(services, studies):
    flow = open_study(services, studies, screened_toml(target=2))
    late, one, two = (flow.enrol(SLUG, Arrival()) for _ in range(3))
    assert [flow.advance(each, 0, PASSING).kind for each in (one, two)] == ["instructions"] * 2
    groups = [flow.find(each).person.group_key for each in (one, two)]
    assert sorted(groups) == ["clickbait=common", "clickbait=rare"]
    assert flow.advance(late, 0, PASSING).kind == flow.rejoin(late).kind == "turned_away"
    flow.withdraw(two)
    assert flow.rejoin(late).kind == "instructions"
    assert flow.find(late).person.group_key == groups[1]
    assert carry_on(services, flow, late).kind == "finished"


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ('options = ["a", "b"]', "screener: no question says who is eligible"),
        ('options = ["a", "b"]\neligible = "c"', "screener[1].eligible: nobody could give"),
        ('options = ["a", "b"]\neligable = "a"', "did you mean eligible?"),
        ('options = ["a"]\neligible = "a"', "screener[1].options: a choice needs"),
        ('options = ["a", "b"]\neligible = { min = 1 }', "a range needs a question"),
        ('type = "likert"\neligible = { min = 8 }', "no possible answer is in this range"),
        ('type = "number"\neligible = { min = "x" }', "screener[1].eligible.min: must be a number"),
        ('type = "number"\neligible = [1]\nrequired = false', "screener[1].required"),
    ],
)
def test_a_mistake_in_the_screener_is_named(keys, message):
    with pytest.raises(InputError, match=re.escape(message)):
        design_with(f'[[screener]]\nid = "q"\nprompt = "Well?"\n{keys}')


def test_prolific_needs_a_code_of_its_own():
    with pytest.raises(InputError, match=r"platforms\.prolific\.ineligible_code: is missing"):
        load_design(study_toml(extra=SCREENER))


def test_who_is_eligible_is_part_of_the_hash():
    assert design_with(SCREENER).hash != design_with(SCREENER.replace("65", "66")).hash


def test_simulated_people_fail_it_in_the_export_and_the_report(db, tmp_path):
    from typer.testing import CliRunner

    from readon.cli.study import app

    def run(*words):
        result = CliRunner().invoke(app, [*map(str, words)], catch_exceptions=False)
        assert result.exit_code == 0, result.output
        return result.output

    (tmp_path / "study.toml").write_text(screened_toml())
    run("create", tmp_path / "study.toml", "--db", db)
    said = run("simulate", SLUG, "--participants", 12, "--db", db)
    failed = int(re.search(r"further (\d+) failed the screener", said)[1])
    assert "ineligible" in run("status", SLUG, "--db", db)
    run("export", SLUG, "--out", tmp_path / "out", "--simulated", "--db", db)
    run("export", SLUG, "--out", tmp_path / "public", "--simulated", "--public", "--db", db)
    with next((tmp_path / "out/data").glob("*participants*")).open(encoding="utf-8-sig") as table:
        rows = [row for row in csv.DictReader(table) if row["status"] == "ineligible"]
    assert [(row["group"], row["order"], row["bonus"]) for row in rows] == [("", "", "")] * failed
    run("fit", tmp_path / "out")
    assert f"{failed} failed the screener" in next((tmp_path / "out").rglob("*.html")).read_text()


def test_someone_who_is_long_away_from_the_screener_still_has_their_one_try(
    services, studies, clock
):
    flow = open_study(services, studies, screened_toml())
    token = flow.enrol(SLUG, Arrival())
    clock.now_ms += 31 * 60_000
    assert flow.release_places(SLUG) == 1
    assert flow.rejoin(token).kind == "screener"
    assert flow.find(token).person.group_key == ""
    assert flow.advance(token, 0, PASSING).kind == "instructions"

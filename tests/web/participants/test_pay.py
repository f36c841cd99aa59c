"""What someone is owed is the same on their page, in the bonus list and in the export."""

import pytest

from readon.studies.erasure import purge_platform_ids
from readon.studies.export import bonus_lines, export_study
from tests.support.exports import rows_in, table_file
from tests.support.studies import SLUG, stored
from tests.support.study_visitor import HOME

PID = "5f3a9c0011" + "0" * 14


def withdraw_at(kind, visitor, out):
    """Returns the page that asked, the bonus list and the export's row."""
    visitor.join(f"?PROLIFIC_PID={PID}&STUDY_ID=s1").carry_on(until=kind)
    asking = visitor.get(f"{HOME}/withdraw").text
    visitor.submit()
    export_study(visitor.services.database, SLUG, out)
    [row] = rows_in(table_file(out, "participants").read_bytes())
    assert (row["status"], rows_in(table_file(out, "moves").read_bytes())) == ("withdrawn", [])
    return asking, bonus_lines(visitor.services.database, SLUG), row


@pytest.mark.parametrize("kind", ["debrief", "finished"])
def test_whoever_withdraws_with_the_work_done_keeps_their_pay(launch, tmp_path, kind):
    asking, lines, row = withdraw_at(kind, visitor := launch(), tmp_path / "out")
    bonus = visitor.find('id="bonus">(.*?) GBP')
    assert float(bonus) > 0 and (lines, row["bonus"]) == ([f"{PID},{bonus}"], bonus)
    assert "you keep any payment" in asking and "you keep any payment" in visitor.text
    assert visitor.find('id="code">(.*?)<') == "DONE1" and "Please return" not in visitor.text


def test_whoever_withdraws_earlier_is_told_first_that_there_is_no_bonus(launch, tmp_path):
    asking, lines, row = withdraw_at("after", visitor := launch(), tmp_path / "out")
    assert "you will get no bonus" in asking and (lines, row["bonus"]) == ([], "")
    assert "Please return" in visitor.text and "DONE1" not in visitor.text


def test_after_a_purge_there_is_no_button_for_sona(client, launch):
    visitor = launch().join("?platform=sona&id=40125").carry_on()
    assert "survey_code=40125" in visitor.text and "cannot grant credit" not in visitor.text
    purge_platform_ids(visitor.services.database, client.app.state.studies.get(SLUG).study)
    visitor.get(f"{HOME}/step")
    assert "survey_code" not in visitor.text and "cannot grant credit" in visitor.text


@pytest.mark.parametrize(("study", "ending"), [("open", "finished"), ("closed", "abandoned")])
def test_whoever_lapses_at_the_debrief_gets_their_code(client, launch, db, study, ending):
    visitor = launch().join(f"?PROLIFIC_PID={PID}").carry_on("debrief")
    stored(db, "UPDATE participant SET status = 'abandoned'")
    client.app.state.studies.set_status(SLUG, study)
    assert "you keep any payment" in visitor.new_tab().get(f"{HOME}/step").text
    assert visitor.submit().kind == ending and "Carry on" not in visitor.text
    assert visitor.find('id="code">(.*?)<') == "DONE1"
    bonus = visitor.find('id="bonus">(.*?) GBP')
    assert bonus_lines(visitor.services.database, SLUG) == [f"{PID},{bonus}"]

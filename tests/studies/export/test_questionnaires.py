"""Questionnaires from the page to the export, and back into the analysis."""

from random import Random

import pytest

from readon.studies.analysis.questionnaires import read_measures
from readon.studies.analysis.reading import read_export
from readon.studies.flow import BadAnswers
from tests.support.exports import contents, rows_in, table_file, where
from tests.support.questionnaires import questionnaire_study
from tests.support.studies import carry_on

READER = {"q-reads": "1", "q-where-0": "1", "q-where-3": "1", "q-where-other": "Geheim"}
BLOCKS = {
    2: {"q-mental": "20", "q-success": "5", "q-awake": "3"},
    4: {"q-mental": "0", "q-success": "16", "q-awake": "4"},
}


def take_part(lab, before):
    met, token = [], lab.enrol()

    def answers(step):
        met.append((step.kind, step.round_index))
        forms = {"before": before, "block": BLOCKS.get(step.round_index), "after": {"q-paper": "6"}}
        return forms.get(step.kind, {})

    assert carry_on(lab.services, lab.flow, token, answers=answers).kind == "finished"
    return lab.code(token), [each for each in met if each[0] in ("block", "after")]


def test_what_was_shown_and_answered_is_exported_and_scored(lab, tmp_path):
    lab.open(questionnaire_study())
    reader, met = take_part(lab, READER | {"q-trust": "0"})
    assert met == [("block", 2), ("block", 4), ("after", None)]
    other, met = take_part(lab, READER | {"q-reads": "0", "q-trust": "55", "q-doubt": "Dropped"})
    assert met == [("block", 2), ("block", 4)]
    tables = lab.export(out := tmp_path / "out")

    def given(who):
        rows = where(tables["answers"], participant=who, round="")
        return {row["question"]: row["value"] if row["shown"] == "TRUE" else None for row in rows}

    assert given(reader) == {
        "reads": "Yes",
        "where": "2",
        "where.other": "Geheim",
        "trust": "0",
        "doubt": "",
        "where.1": "1",
        "where.2": "0",
        "where.3": "0",
        "where.4": "1",
        "paper": "7",
    }
    assert given(other) == dict.fromkeys(given(reader)) | {"reads": "No", "trust": "55"}
    assert [row["attention_failed"] for row in tables["participants"]] == ["1", "1"]
    scores = where(rows_in(table_file(out, "scales").read_bytes()), participant=reader)
    assert [(row["block"], row["scale_score"]) for row in scores] == [("0", "17.5"), ("1", "2")]
    played = where(tables["games"], participant=reader)
    assert [row["cell"] for row in scores] == [played[2]["cell"], played[4]["cell"]]
    [success] = where(rows_in((out / "materials/questions.csv").read_bytes()), question="success")
    assert (success["part_of"], success["low"], success["max"]) == ("tlx", "Very badly", "20")

    measures = read_measures(out, read_export(out))
    assert measures["workload"].items == ("mental", "success")
    assert [
        (each.block, each.value, each.items)
        for each in measures["workload"].values
        if each.participant == reader
    ] == [(0, 17.5, {"mental": 20, "success": 15}), (1, 2, {"mental": 0, "success": 4})]
    assert {r.participant: r.value for r in measures["paper"].values} == {reader: 7, other: None}
    assert "awake" not in measures

    lab.export(tmp_path / "public", public=True)
    assert not any(b"Geheim" in content for content in contents(tmp_path / "public").values())


@pytest.mark.parametrize("public", [False, True])
def test_whoever_withdrew_has_no_scale_scores(lab, tmp_path, public):
    lab.open(questionnaire_study())
    take_part(lab, READER | {"q-trust": "0"})
    lab.flow.withdraw(lab.enrol())
    people = lab.export(tmp_path / "out", public=public)["participants"]
    assert sorted(row["status"] for row in people) == ["finished", "withdrawn"]
    [stayed] = where(people, status="finished")
    scores = rows_in(table_file(tmp_path / "out", "scales").read_bytes())
    assert {row["participant"] for row in scores} == {stayed["participant"]}


def test_the_server_demands_what_applies(lab):
    token = lab.open(questionnaire_study()).enrol()
    step = carry_on(lab.services, lab.flow, token, "before")
    with pytest.raises(BadAnswers) as refused:
        lab.flow.advance(token, step.position, {"q-reads": "1"})
    assert set(refused.value.problems) == {"q-where", "q-trust"}


def test_a_shuffled_order_is_stable_and_recorded(lab, tmp_path):
    lab.open(questionnaire_study())
    seen = {}
    for _ in range(30):
        step = carry_on(lab.services, lab.flow, token := lab.enrol("pilot"), "before")
        assert lab.flow.step(token).fields == step.fields
        seen[lab.code(token)] = tuple(field.key for field in step.fields)
        lab.flow.advance(token, step.position, READER | {"q-trust": "0"})
        if len(set(seen.values())) == 2:
            break
    assert set(seen.values()) == {
        ("reads", "where", "trust", "doubt"),
        ("trust", "doubt", "reads", "where"),
    }
    answers = lab.export(tmp_path / "out")["answers"]
    for who, order in seen.items():
        rows = where(answers, participant=who, part_of="")
        assert {int(row["question_order"]): row["question"] for row in rows} == dict(
            enumerate(order)
        )


def test_a_preview_shows_what_depends_on_an_earlier_page(lab):
    token, rng = lab.open(questionnaire_study()).enrol("preview"), Random(0)

    def guesses(step):
        forms = (field.question.guessed_form(rng) for field in step.fields)
        return {name: value for form in forms for name, value in form.items()}

    step = carry_on(lab.services, lab.flow, token, "after", answers=guesses)
    assert [field.depends_on.id for field in step.fields] == ["where"]
    assert lab.flow.advance(token, step.position, {}).kind == "debrief"

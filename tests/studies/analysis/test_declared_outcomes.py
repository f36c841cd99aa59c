"""From a study file's `[analysis]` to the report, checked against the exported tables."""

import re
import shutil
from collections import defaultdict
from contextlib import closing
from random import Random
from statistics import fmean

import pytest
from scipy import stats

from readon.studies.analysis.findings import findings_of
from readon.studies.analysis.reading import read_export
from readon.studies.analysis.report import write_report
from readon.studies.models import simulated_reader
from tests.support.analysis import rewrite, rows_at
from tests.support.exports import Lab, table_file
from tests.support.studies import SLUG, carry_on
from tests.support.study_files import factor, study_file

STUDY = f"""
[analysis]
primary = ["share", "rushed"]
secondary = ["recall", "mood"]
[rounds]
practice = 0
per_cell = 2
[base]
articles = 6
[recall]
questions = 2
[questionnaires]
between = [{{ id = "rushed", type = "likert", prompt = "Rushed?" }}]
after = [
    {{ id = "glad", type = "likert", prompt = "Glad?" }},
    {{ id = "sad", type = "likert", prompt = "Sad?" }},
    {{ id = "depth", type = "likert", prompt = "Deep?" }},
]
scales = [{{ name = "mood", items = ["glad", "sad"], reversed = "sad" }}]
{factor("time", "within", "budget", [4, 8])}
"""


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    folder = tmp_path_factory.mktemp("declared")
    with closing(Lab(folder / "readon.db").open(study_file(STUDY, slug=SLUG, target=8))) as lab:
        for number in range(8):
            take_part(lab, number)
        lab.export(folder / "export")
    return folder / "export"


@pytest.fixture
def declared(exported, tmp_path):
    return shutil.copytree(exported, tmp_path / "export")


def take_part(lab, number):
    rng = Random(number)
    reader = simulated_reader("one-threshold", {"threshold": 2.5 + number % 3}, rng)

    def answers(step):
        return {field.name: str(rng.choice((1, 2, 3))) for field in step.fields}

    carry_on(lab.services, lab.flow, lab.enrol(), choose=reader.choose, answers=answers)


def report_of(folder):
    """The page's text, and the rows of effects.csv by outcome."""
    write_report(findings_of(read_export(folder)), folder)
    page = (folder / "report.html").read_text("utf-8").replace("&nbsp;", " ")
    text = " ".join(re.sub("<[^>]+>", "", page.split("<main>")[1]).split())
    return text, {row["outcome"]: row for row in rows_at(folder / "results/effects.csv")}


def paired(rows, value):
    cells = defaultdict(lambda: defaultdict(list))
    for row in rows:
        cells[row["cell"]][row["participant"]].append(value(row))
    a, b = ([fmean(own[name]) for name in sorted(own)] for _, own in sorted(cells.items()))
    return fmean(b) - fmean(a), stats.ttest_rel(b, a).pvalue


def test_primary_outcomes_open_the_report_and_are_corrected(declared):
    text, rows = report_of(declared)
    games, answers = (rows_at(table_file(declared, name)) for name in ("games", "answers"))
    rushed = [row for row in answers if row["question"] == "rushed"]
    expected = {
        "share": paired(games, lambda game: float(game["score"]) / float(game["optimum"])),
        "rushed": paired(rushed, lambda row: float(row["value"])),
    }
    least = min(p for _, p in expected.values())
    for name, (estimate, p) in expected.items():
        found = [float(rows[name][column]) for column in ("estimate", "p", "p_holm")]
        assert found == pytest.approx([estimate, p, min(1, max(p, 2 * least))])
    assert text.startswith("Primary outcomes Share of the optimum")
    assert text.count("Holm-corrected p") == 2 and "Cronbach’s α" in text
    roles = [rows[name]["role"] for name in ("share", "recall", "mood", "score", "time_per_word")]
    assert roles == ["primary", "secondary", "secondary", "exploratory", "exploratory"]
    assert rows["score"]["p_holm"] == "" and rows["mood"]["contrast"] == "mean"


def test_each_cell_has_its_recall_depth_and_answers(declared):
    report_of(declared)
    row = rows_at(declared / "results/cells.csv")[0]

    def own(table):
        rows = rows_at(table_file(declared, table))
        return [each for each in rows if each["participant"] == row["participant"]]

    games = {game["game"] for game in own("games") if game["cell"] == row["cell"]}
    steps = [int(a["steps"]) for a in own("articles") if a["game"] in games and a["steps"] != "0"]
    asked = [a for a in own("answers") if (a["stage"], a["cell"]) == ("recall", row["cell"])]
    assert float(row["depth"]) == pytest.approx(fmean(steps))
    assert float(row["recall"]) == pytest.approx(fmean(a["correct"] == "TRUE" for a in asked))
    [deep] = (answer["value"] for answer in own("answers") if answer["question"] == "depth")
    assert float(row["answer_depth"]) == float(deep)


def test_whoever_lacks_a_value_is_counted_in_the_sentence(declared):
    first = rows_at(table_file(declared, "participants"))[0]["participant"]
    rewrite(
        table_file(declared, "answers"),
        lambda rows: [r for r in rows if (r["participant"], r["cell"]) != (first, "time=a")],
    )
    text, rows = report_of(declared)
    assert "n = 7, without 1 who lack" in text
    assert (rows["rushed"]["participants"], rows["rushed"]["left_out"]) == ("7", "1")


def test_a_primary_outcome_without_data_is_named_and_still_counts(declared):
    table_file(declared, "answers").unlink()
    text, rows = report_of(declared)
    assert "“rushed”: It is not tested here, because nobody has a value." in text
    assert float(rows["share"]["p_holm"]) == pytest.approx(min(1, 2 * float(rows["share"]["p"])))


def test_without_a_plan_the_share_leads_and_all_is_exploratory(folder):
    text, rows = report_of(folder)
    assert text.index("Share of the optimum") < text.index("Score")
    assert {row["role"] for row in rows.values()} == {"exploratory"}
    assert "can differ even if nobody reads differently" in text

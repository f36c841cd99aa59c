import json

import pytest

from tests.support.analysis import READABLE_STUDY, rows_at
from tests.support.cli import readon
from tests.support.studies import SLUG


@pytest.fixture
def study_file(tmp_path):
    path = tmp_path / "study.toml"
    path.write_text(READABLE_STUDY, encoding="utf-8")
    return path


def study(folder, *arguments):
    done = readon("study", *arguments, db=folder / "readon.db")
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.slow
def test_from_a_file_through_simulation_and_export_to_a_report(tmp_path, study_file):
    out, readers = tmp_path / "export", ("--model", "one-threshold", "--param", "threshold=5.5")
    study(tmp_path, "create", study_file)
    study(tmp_path, "simulate", SLUG, "--participants", 6, "--careless", 0, *readers)
    study(tmp_path, "export", SLUG, "--out", out, "--simulated")
    fitted = json.loads(study(tmp_path, "fit", out, "--json"))
    assert (fitted["kind"], fitted["participants"]) == ("simulated", 6)
    fits = [row for row in rows_at(out / "results/fits.csv") if row["model"] == "one-threshold"]
    assert [float(row["threshold"]) for row in fits] == pytest.approx([5.5] * 6, abs=0.9)
    assert {row["kind"] for row in fits} == {"simulated"}
    page = (out / "report.html").read_text(encoding="utf-8")
    assert "<title>Simulated data" in page
    assert all("Simulated data" in chart.split("</svg>")[0] for chart in page.split("<svg")[1:])
    assert page.count("<svg") >= 8

    power = json.loads(study(tmp_path, "power", SLUG, "--participants", 20, "--json"))
    assert [need["outcome"] for need in power["needs"]] == ["score", "adjusted", "threshold"]


def test_power_takes_a_file(tmp_path, study_file):
    printed = study(tmp_path, "power", study_file, "--participants", 20, "--factor", "time")
    assert "move by +0.5 where time is ample" in printed and "Fitted threshold" in printed
    assert not (tmp_path / "readon.db").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["fit", "no-such-folder"], "not a folder"),
        (["power", "missing.toml"], "missing.toml: No such file"),
        (["power", SLUG, "--effect", "nan"], "--effect"),
    ],
)
def test_bad_input_is_one_line(tmp_path, arguments, message):
    done = readon("study", *arguments, db=tmp_path / "readon.db")
    assert (done.returncode, done.stderr.count("\n")) == (2, 1) and message in done.stderr

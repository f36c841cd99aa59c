import json

import pytest

from readon.studies.export import bonus_lines, key_file
from tests.support.cli import readon
from tests.support.exports import contents
from tests.support.studies import carry_on, study_toml


def test_it_writes_the_data_set_the_key_and_the_bonuses(study, tmp_path):
    out, key, bonuses = tmp_path / "a/b", tmp_path / "key.csv", tmp_path / "bonuses.csv"
    done = readon(
        "study",
        "export",
        "small",
        "--out",
        out,
        "--key",
        key,
        "--bonuses",
        bonuses,
        db=study.lab.db,
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert "left out without --simulated: 1." in done.stdout
    assert contents(out) == contents(study.out)
    assert key.read_bytes() == key_file(study.lab.database, "small")
    assert bonuses.read_text().splitlines() == bonus_lines(study.lab.database, "small")
    assert {path.stat().st_mode & 0o777 for path in (key, bonuses)} == {0o600}


def test_the_options_combine(study, tmp_path):
    options = ("--simulated", "--public", "--excel", "--json")
    done = readon("study", "export", "small", "--out", tmp_path, *options, db=study.lab.db)
    assert json.loads(done.stdout)["rows"]["participants"] == len(study.participants) + 1
    summary = json.loads((tmp_path / "materials/design.json").read_text())
    assert summary["simulated"] and summary["public"] and summary["excel"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("smal --out {dir}/out", "this database has small"),
        ("small --out {dir} --key {dir}/key.csv", "put it outside"),
        ("small --key {out}/data/key.csv", "put it outside"),
        ("small --key {db}", "is the database"),
    ],
)
def test_a_mistake_is_one_line_and_writes_nothing(study, tmp_path, arguments, message):
    if "{db}" in arguments and study.lab.database.file is None:
        pytest.skip("PostgreSQL has no file to overwrite")
    words = [w.format(dir=tmp_path, db=study.lab.db, out=study.out) for w in arguments.split()]
    done = readon("study", "export", *words, db=study.lab.db)
    assert (done.returncode, len(done.stderr.splitlines()), contents(tmp_path)) == (2, 1, {})
    assert message in done.stderr


def test_an_empty_bonus_list_points_to_the_key_file(lab, tmp_path):
    lab.open(study_toml())
    assert carry_on(lab.services, lab.flow, lab.enrol()).bonus is not None
    said = readon("study", "export", "small", "--bonuses", tmp_path / "pay.txt", db=lab.db).stdout
    assert "no Prolific id is owed a bonus; --key lists" in said

"""The layout of an export, and that other programs read it."""

import csv
import hashlib
import io
import json
import re
import zipfile
from importlib.metadata import version

import pandas as pd
import pytest

from readon.studies.design import load_design
from readon.studies.export import export_zip
from readon.studies.export.columns import TABLES, data_file
from tests.support.exports import contents, rows_in, table_file, where
from tests.support.studies import SLUG, SMALL_STUDY, carry_on

PSYCH_DS_NAME = r"data/([a-z]+-[a-zA-Z0-9]+)(_[a-z]+-[a-zA-Z0-9]+)*_data\.csv"
AWKWARD = 'Crème, "brûlée" \\" 中文 🙂\nit’s line two; \\'


def test_it_meets_the_psych_ds_rules(study):
    files = contents(study.out)
    described, columns = json.loads(files["dataset_description.json"]), set()
    assert (described["@context"], described["@type"]) == ("https://schema.org/", "Dataset")
    assert described["name"] and described["description"] and files["README.md"]
    data = [name for name in files if name.startswith("data/")]
    assert len(data) == 5
    for name in data:
        header, *rows = csv.reader(io.StringIO(files[name].decode(), newline=""))
        assert re.fullmatch(PSYCH_DS_NAME, name)
        assert len(set(header)) == len(header)
        assert {len(row) for row in rows} == {len(header)}
        columns |= set(header)
    assert sorted(each["name"] for each in described["variableMeasured"]) == sorted(columns)
    assert re.fullmatch(PSYCH_DS_NAME, data_file("click-bait_2", "moves"))


def test_every_column_has_a_codebook_entry_and_cells_of_its_kind(study):
    shapes = {"boolean": "TRUE|FALSE", "integer": r"-?\d+", "number": r"[-+.e\d]+", "text": ".*"}
    codebook = rows_in((study.out / "codebook.csv").read_bytes())
    for table in TABLES:
        rows, entries = getattr(study, table), where(codebook, table=table)
        assert [entry["name"] for entry in entries] == list(rows[0])
        for entry in entries:
            assert entry["description"].endswith(".")
            for cell in {row[entry["name"]] for row in rows} - {""}:
                assert re.fullmatch(shapes[entry["kind"]], cell, re.DOTALL), entry


def test_a_name_means_the_same_in_every_table():
    columns = {column for table in TABLES.values() for column in table}
    assert len(columns) == len({column.name for column in columns})


def test_it_carries_the_frozen_design_the_software_and_checksums(study):
    files = contents(study.out)
    [summary] = json.loads(files["materials/design.json"])["versions"]
    assert files["materials/design-v1.toml"].decode() == study.source
    assert (summary["hash"], summary["frozen"]) == (load_design(study.source).hash, True)
    assert summary["software"] == version("readon")
    assert all(f"materials/coaching-{game['coaching']}.json" in files for game in study.games)
    listed = sorted(files.pop("checksums.txt").decode().splitlines())
    assert listed == sorted(f"{hashlib.sha256(b).hexdigest()}  {name}" for name, b in files.items())


def test_each_version_keeps_its_own_design_and_factors(lab, tmp_path):
    first = lab.finish(lab.open().enrol())
    second = lab.finish(lab.open(SMALL_STUDY.replace('"time"', '"hurry"')).enrol())
    games = lab.export(tmp_path / "out")["games"]
    assert {
        (g["participant"], g["version"], g["factor_time"] > "", g["factor_hurry"] > "")
        for g in games
    } == {
        (first, "1", True, False),
        (second, "2", False, True),
    }
    assert (tmp_path / "out/materials/design-v1.toml").read_text() == SMALL_STUDY
    assert "hurry" in (tmp_path / "out/materials/design-v2.toml").read_text()


def test_it_loads_as_it_is_in_pandas(study):
    frames = {table: pd.read_csv(table_file(study.out, table)) for table in TABLES}
    assert [len(frames[table]) for table in TABLES] == [len(getattr(study, t)) for t in TABLES]
    games, moves = frames["games"], frames["moves"]
    sample = games.query("main_sample and not excluded and not practice").set_index("game")
    assert set(sample.participant) == {study.who["careful"]}
    assert (moves.groupby("game").points.sum()[sample.index] == sample.score).all()
    assert (moves.forced.dtype, moves.at_ms.dtype, moves.regret.dtype) == (bool, "int64", float)
    assert len(moves.merge(frames["articles"], on=["game", "article", "hint"])) == len(moves)


def test_a_study_without_participants_has_headers(lab, tmp_path):
    assert lab.open().export(tmp_path / "out") == {table: [] for table in TABLES}
    assert "regret" in pd.read_csv(table_file(tmp_path / "out", "moves"))


@pytest.mark.parametrize("excel", [False, True])
def test_awkward_text_comes_back_as_typed_and_only_excel_gets_the_mark(lab, tmp_path, excel):
    lab.finish(lab.open().enrol(), {"strategy": AWKWARD})
    [answer] = where(
        lab.export(out := tmp_path / "out", excel=excel)["answers"], question="strategy"
    )
    assert answer["value"] == AWKWARD
    assert AWKWARD in list(pd.read_csv(table_file(out, "answers")).value)
    assert {path.read_bytes().startswith(b"\xef\xbb\xbf") for path in out.rglob("*.csv")} == {excel}


def test_excel_gets_no_formula_and_keeps_negative_numbers(lab, tmp_path):
    source = SMALL_STUDY.replace("min = 18", "min = -9")
    lab.open(source.replace('["Arts", "Sport"]', '[-2, "Sport"]'))
    lab.finish(lab.enrol(), {"strategy": "=1+1", "age": "-3.5", "attention": "0"})
    for excel, text in ((True, "'=1+1"), (False, "=1+1")):
        answers = {a["question"]: a for a in lab.export(tmp_path / "out", excel=excel)["answers"]}
        values = [answers[name]["value"] for name in ("strategy", "age", "attention")]
        assert (values, answers["age"]["value_number"]) == ([text, "-3.5", "-2"], "-3.5")


def unzipped(pieces):
    with zipfile.ZipFile(io.BytesIO(b"".join(pieces))) as archive:
        return {name.removeprefix(f"{SLUG}/"): archive.read(name) for name in archive.namelist()}


def test_the_zip_holds_the_same_files(study):
    assert unzipped(export_zip(study.lab.database, SLUG)) == contents(study.out)


def test_it_is_one_snapshot_and_blocks_nobody(lab, tmp_path):
    done, playing = lab.open().enrol(), lab.enrol()
    lab.finish(done)
    carry_on(lab.services, lab.flow, playing, "round")
    lab.play(playing, moves=1)
    before = lab.export(tmp_path / "before")
    pieces = export_zip(lab.database, SLUG)
    first = next(pieces)
    lab.finish(playing)
    lab.finish(lab.enrol())
    assert unzipped([first, *pieces]) == contents(tmp_path / "before")
    assert len(lab.export(tmp_path / "after")["games"]) == len(before["games"]) + 5


def test_a_download_that_is_given_up_releases_its_snapshot(study):
    pieces, pool = export_zip(study.lab.database, SLUG), study.lab.database.engine.pool
    next(pieces)
    held = pool.checkedout()
    pieces.close()
    assert pool.checkedout() == held - 1


def test_the_creator_has_a_type_that_schema_org_allows(study):
    described = json.loads((study.out / "dataset_description.json").read_bytes())
    assert described["creator"] == {"@type": "Organization", "name": "Read On"}
    assert described["isBasedOn"]["softwareVersion"] in (study.out / "README.md").read_text("utf-8")

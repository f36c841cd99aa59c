import json

from tests.support.briefings import BRIEFING_STUDY
from tests.support.cli import readon
from tests.support.databases import migrated
from tests.support.study_files import study_file


def test_the_example_is_checked_and_nothing_is_stored(tmp_path, db):
    file = tmp_path / "study.toml"
    file.write_text(readon("study", "example").stdout, encoding="utf-8")
    checked = json.loads(readon("study", "check", file, "--json", db=db).stdout)
    shown = readon("study", "check", file, db=db).stdout
    assert len(checked["cells"]) == 4 and checked["hash"] in shown and not db.exists()
    for cell in checked["cells"]:
        [row] = [line.split() for line in shown.splitlines() if line.startswith(cell["key"])]
        assert {f"{cell['expected']:.1f}", f"{cell['expected_bonus']:.2f}", "A4"} <= set(row)


def test_a_mistake_names_the_file_and_the_key(tmp_path, db):
    file = tmp_path / "study.toml"
    file.write_text(study_file('[base]\ncollection = "news"'), encoding="utf-8")
    done = readon("study", "check", file, db=migrated(db))
    assert done.returncode == 2 and len(done.stderr.splitlines()) == 1
    assert "study.toml: collection: there is no collection" in done.stderr


def test_a_briefing_is_shown_with_what_its_figures_assume(tmp_path):
    (file := tmp_path / "study.toml").write_text(BRIEFING_STUDY)
    shown = readon("study", "check", str(file), db=tmp_path / "none.db").stdout
    assert "The optimum ignores time limits" in shown and "keeps half of their points" in shown
    assert "The coach is not exact in any cell" in shown

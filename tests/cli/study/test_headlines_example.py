import shlex
from collections import Counter
from pathlib import Path

from readon.studies.design import example_toml
from tests.support.cli import readon
from tests.support.exports import rows_in, table_file, where


def test_the_commands_that_it_names_lead_to_a_balanced_study_and_a_report(
    db, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    example = readon("study", "example", "headlines")
    Path("headlines.toml").write_text(example.stdout, encoding="utf-8")
    commands = [shlex.split(line)[1:] for line in example.stderr.splitlines() if line[0] == " "]
    assert len(commands) == 6
    for command in commands:
        done = readon(*command, db=db)
        assert done.returncode == 0, done.stderr
    people, articles, moves = (
        rows_in(table_file(Path("data"), table).read_bytes())
        for table in ("participants", "articles", "moves")
    )
    theirs = {row["id"]: row for row in rows_in(Path("headlines.csv").read_bytes())}
    finished = {person["participant"] for person in where(people, status="finished")}
    assert len(people) > len(finished) == 48
    assert max(Counter((row["participant"], row["item"]) for row in articles).values()) == 1
    met = Counter((a["item"], a["variant"]) for a in articles if a["participant"] in finished)
    assert met == {(id, variant): 24 for id in theirs for variant in ("sober", "teasing")}
    headlines = {(row["game"], row["article"]): row["headline"] for row in articles}
    for move in moves:
        own = theirs[move["item"]]
        assert headlines[move["game"], move["article"]] == own[f"headline:{move['variant']}"]
        assert move["subject"] == own["subject"]
    assert "headline: teasing" in Path("data/report.html").read_text(encoding="utf-8")


def test_a_table_that_is_there_is_left_alone(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("headlines.csv").write_text("mine")
    example = readon("study", "example", "headlines")
    assert example.stdout == example_toml("headlines") and "already here" in example.stderr
    assert Path("headlines.csv").read_text() == "mine"

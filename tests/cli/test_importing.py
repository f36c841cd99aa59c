import json

import pytest

from tests.support.cli import readon

ROWS = [
    {"id": 7, "headline": "Own", "hint": 12, "rates": [3, 11], "chunks": ["<b>One</b>", " Two "]},
    {"headline": "Café", "chunks": ["Bridge opens.", "The bridge is\u2028long."] + ["So."] * 10},
]


@pytest.fixture
def source(tmp_path):
    path = tmp_path / "in.jsonl"
    path.write_text("\n\n".join(map(json.dumps, ROWS)), encoding="utf-16")
    return path


def test_out_keeps_what_was_given_and_reads_back_the_same(source, tmp_path, db):
    out, again = tmp_path / "out.jsonl", tmp_path / "again.jsonl"
    assert readon("import", source, "--out", out, db=db).stdout == f"Wrote 2 articles to {out}.\n"
    own, estimated = map(json.loads, out.read_text(encoding="utf-8").splitlines())
    assert own == ROWS[0] | {"source": "in.jsonl"}
    assert estimated["chunks"] == ROWS[1]["chunks"]
    assert (estimated["hint"], estimated["rates"]) == (9, [9, 4] + [1] * 10)
    assert "id" not in estimated
    readon("import", out, "--out", again, db=db)
    assert again.read_bytes() == out.read_bytes()
    assert not db.exists()


def test_importing_twice_adds_nothing_and_a_bad_source_stops_nothing(source, tmp_path, db):
    missing = tmp_path / "missing.xml"
    arguments = ("import", missing, source, "--collection", "news", "--json")
    first, second = (json.loads(readon(*arguments, db=db).stdout) for _ in range(2))
    assert (first["added"], second["added"], second["articles"]) == (2, 0, 2)
    assert [each["source"] for each in first["failed"]] == [str(missing)]
    assert [(each["place"], each["reason"]) for each in second["skipped"]] == [
        ("line 1", "it is already in the collection"),
        ("line 3", "it is already in the collection"),
    ]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("bad", "--out", "kept"), "bad, line 1 skipped: rate 1 must be a positive whole number"),
        (("kept", "--out", "kept"), "would replace a source"),
        (("in.jsonl", "--out", "kept/inside"), "cannot be written"),
        (("in.jsonl", "--out", "kept", "--collection", "news"), "either --collection"),
    ],
)
def test_a_failed_import_says_why_and_leaves_the_file(source, monkeypatch, db, arguments, message):
    monkeypatch.chdir(source.parent)
    source.with_name("bad").write_text('{"chunks": ["a"], "rates": [0]}')
    source.with_name("kept").write_text("precious")
    result = readon("import", *arguments, db=db)
    assert (result.returncode, result.stdout, result.stderr.count("\n")) == (2, "", 1)
    assert message in result.stderr
    assert source.with_name("kept").read_text() == "precious"


def test_real_feeds_make_a_round_that_can_be_scored(shared, db):
    names = ["allthis.xml", "guardian.xml", "daringfireball.atom", "biorxiv.rdf"]
    readon("import", *(shared / "corpora/feeds" / n for n in names), "--collection", "en", db=db)
    feed = readon("generate", "--collection", "en", "--seed", 1, db=db).stdout
    drawn = json.loads(feed)["articles"]
    assert len(drawn) == 24
    assert len({article["hint"] for article in drawn}) >= 4
    assert json.loads(readon("score", "-", "--json", stdin=feed).stdout)["optimum"] > 24


def test_a_column_is_asked_for_and_a_mistyped_one_stores_nothing(shared, tmp_path):
    out = tmp_path / "out.jsonl"
    command = ("import", shared / "faults/inputs/unknown-header.csv", "--out", out)
    for more in ((), ("--column", "text=all", "--column", "rate=Punkte")):
        refused = readon(*command, *more)
        assert (refused.returncode, out.exists()) == (2, False)
        assert "the columns are 'id', 'all', 'words'" in refused.stderr
    assert readon(*command, "--column", "text=all").stdout.startswith("Wrote 4 articles")

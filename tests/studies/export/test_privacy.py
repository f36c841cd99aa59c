"""What must stay out of an export, and the files that hold platform ids."""

import json

import pytest

from readon.studies.design import load_design
from readon.studies.erasure import purge_platform_ids
from readon.studies.export import bonus_lines, key_file
from tests.support.cli import readon
from tests.support.exports import contents, rows_in, where
from tests.support.studies import SLUG, SMALL_STUDY, study_toml


def all_text(out):
    return b"\n".join(name.encode() + content for name, content in contents(out).items()).decode()


@pytest.fixture(scope="module")
def public(study, tmp_path_factory):
    out = tmp_path_factory.mktemp("public")
    return out, study.lab.export(out, public=True)


def test_no_data_set_holds_a_platform_id_or_a_servers_secret(study, public):
    row = study.lab.studies.get(SLUG).study
    secrets = [str(row.seed), row.identity_key, row.preview_key, row.pilot_key]
    for text in (all_text(study.out), all_text(public[0])):
        ids = ["PIDcareful", "SESSIONcareful", "SONA4711", "Forget me"]
        assert [word for word in (*ids, *secrets) if word in text] == []


def test_a_public_export_lacks_what_the_private_one_has(study, public):
    private = [
        *(row["participant"] for row in study.participants),
        *(row["feed"] for row in study.games),
        *("Geheimnis", "2031-03-04", study.moves[0]["at_ms"], study.games[0]["started_ms"]),
        *("DONE1", "REFUSED1", "SCREENED1", "LABDONE", "s3cr3t", "example.org", "private remark"),
    ]
    plain, shared = all_text(study.out), all_text(public[0])
    assert [word for word in private if word not in plain or word in shared] == []
    assert {(p["bonus"], p["consent_time"]) for p in public[1]["participants"]} == {("", "")}


def test_a_public_export_keeps_the_data_with_times_from_consent(study, public):
    def lives(participants, moves):
        return sorted(
            [
                (m["round"], m["move"], m["regret"], int(m["at_ms"]) - int(person["consent_ms"]))
                for m in where(moves, participant=person["participant"])
            ]
            for person in participants
        )

    out, tables = public
    assert lives(tables["participants"], tables["moves"]) == lives(study.participants, study.moves)
    assert {person["consent_ms"] for person in tables["participants"]} == {"0", ""}
    assert sorted(a["text"] for a in tables["articles"]) == sorted(
        a["text"] for a in study.articles
    )
    [summary] = json.loads((out / "materials/design.json").read_text())["versions"]
    assert summary["hash"] == load_design(study.source).hash


def test_public_ids_are_drawn_afresh(study, public, tmp_path):
    def order(tables):
        return [[*person.values()][1:] for person in tables["participants"]]

    again = [order(study.lab.export(tmp_path, public=True)) for _ in range(2)]
    assert any(each != order(public[1]) for each in again)


def test_a_public_export_has_no_imported_text(lab, tmp_path):
    lines = (
        {
            "headline": f"Zqhead {n}",
            "chunks": [f"Zqtext {n} one.", f"Zqtext {n} two."],
            "rates": [n % 5 + 1, 1],
            "hint": 6,
            "recall": [{"chunk": 1, "question": "Q?", "options": ["Zqa", "Zqb"], "answer": "Zqa"}],
        }
        for n in range(15)
    )
    (source := tmp_path / "zqsource.jsonl").write_text("\n".join(map(json.dumps, lines)))
    assert readon("import", source, "--collection", "zqnews", db=lab.db).returncode == 0
    toml = study_toml(base='collection = "zqnews"', extra="[recall]\nquestions = 1")
    toml = toml.replace('"clickbait"', '"collection"')
    lab.finish(lab.open(toml.replace("generator.first_dud", "hint_noise")).enrol(), only="read")
    plain, shared = lab.export(tmp_path / "plain"), lab.export(tmp_path / "public", public=True)
    assert {a["value"] for a in plain["answers"] if a["stage"] == "recall"} == {"Zqa"}
    for word in ("Zqhead", "Zqtext", "zqnews", "zqsource", "Zqa"):
        assert word in all_text(tmp_path / "plain") and word not in all_text(tmp_path / "public")
    assert [a["rates"] for a in shared["articles"]] == [a["rates"] for a in plain["articles"]]
    [summary] = json.loads((tmp_path / "public/materials/design.json").read_text())["versions"]
    assert {cell["levels"]["collection"] for cell in summary["cells"]} == {"rare", "common"}
    assert summary["cells"][0]["condition"]["collection"] == shared["games"][0]["collection"]


def test_the_key_file_ties_pseudonyms_to_platform_ids(study):
    rows = {row["platform_id"]: row for row in rows_in(key_file(study.lab.database, SLUG))}
    assert {key: row["participant"] for key, row in rows.items()} == {
        **{f"PID{name}": study.who[name] for name in ("careful", "hasty", "idle", "pilot")},
        "SONA4711": study.who["screened"],
    }
    assert json.loads(rows["PIDidle"]["parameters"]) == {"SESSION_ID": "SESSIONidle"}


def test_bonus_lines_have_prolifics_format_and_no_zero(study):
    def owed(*names):
        scores = {
            name: sum(
                int(g["score"])
                for g in where(study.games, participant=study.who[name], practice="FALSE")
            )
            for name in names
        }
        return [f"PID{name},{score / 100:.2f}" for name, score in scores.items() if score]

    assert owed("idle") == [] and owed("hasty") != []
    assert bonus_lines(study.lab.database, SLUG) == owed("careful", "hasty", "idle")
    assert bonus_lines(study.lab.database, SLUG, pilots=True) == owed("pilot")


def test_a_purge_empties_the_key_file_and_leaves_the_data(lab, tmp_path):
    lab.finish(lab.open(SMALL_STUDY).enrol("real", "prolific", "PID1"), only="read")
    before = lab.export(tmp_path / "out")
    purge_platform_ids(lab.database, lab.studies.get(SLUG).study)
    assert (rows_in(key_file(lab.database, SLUG)), bonus_lines(lab.database, SLUG)) == ([], [])
    assert lab.export(tmp_path / "out") == before

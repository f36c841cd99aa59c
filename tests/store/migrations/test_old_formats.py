"""Databases written by earlier versions, with the API's replies at the time. Never edit them."""

import json
import re

import pytest

from readon.game.moves import Move
from readon.game.presets import PRESETS
from readon.game.rules import RULE_NAMES, Rules, dump_rules
from readon.play.audit import Audit
from readon.store.engine.schema import revisions
from readon.store.maintenance.backups import restore_backup
from tests.support.databases import is_postgres, sql
from tests.support.exports import rows_in
from tests.support.formats import DUMPS, exported, load_dump
from tests.support.friends import Person, Town

WITH_A_STUDY = [dump for dump in DUMPS if dump.stem != "format-0002"]
WITH_A_ROOM = [dump for dump in DUMPS if dump.stem >= "format-0029"]


@pytest.fixture(params=DUMPS, ids=lambda dump: dump.stem)
def dump(request):
    return request.param


@pytest.fixture
def recorded(dump):
    return json.loads(dump.with_suffix(".json").read_text(encoding="utf-8"))


@pytest.fixture
def db(db, dump, tmp_path):
    if is_postgres(db):
        restore_backup(load_dump(dump, tmp_path / "old.db"), db)
        return db
    return load_dump(dump, db)


def known_to(old, new):
    """`new` without the fields that have been added since `old`, and its last digits."""
    if isinstance(old, dict) and isinstance(new, dict):
        return {key: known_to(value, new[key]) for key, value in old.items()}
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return [known_to(*pair) for pair in zip(old, new, strict=True)]
    if is_decimal(old) and type(new) is type(old) and is_decimal(new):
        # The coach's sums may round otherwise on another processor.
        return old if abs(float(new) - float(old)) <= 1e-9 else new
    return new


def is_decimal(value):
    """A float, or one as a table holds it."""
    return isinstance(value, float | str) and re.fullmatch(r"-?\d+\.\d+(e-\d+)?", str(value))


def test_only_last_digits_are_overlooked():
    old = ["18.17923748000742", 1.5, "1.5", "1.5", "10", 1.5]
    new = ["18.179237480007423", 1.5 + 1e-12, "1.501", "", "10.0", "1.5"]
    assert known_to(old, new) == [*old[:2], *new[2:]]


def test_stored_games_open_with_the_same_scores_and_play_on(client, services, recorded):
    client.headers["Authorization"] = f"Bearer {recorded['token']}"
    client.cookies.set("readon_player", recorded["token"])
    for path, old in recorded["replies"].items():
        new = client.get(f"/api{path}").json()
        if old.get("coach") == "none":  # A later version may coach more kinds of game.
            del old["coach"]
        assert known_to(old, new) == old, path
    for path, view in recorded["replies"].items():
        if "legal" in view:
            while not view["over"]:
                move = {"seq": view["seq"], "move": "skip" if view["article"] else "finish"}
                view = client.post(f"/api{path}/moves", json=move).raise_for_status().json()
            assert client.get(f"{path}/result").status_code == 200
    assert client.post("/api/games", json={}).status_code == 201
    assert list(Audit(services.database).differences()) == []


@pytest.mark.parametrize("dump", WITH_A_STUDY, ids=lambda dump: dump.stem)
def test_a_stored_study_gives_the_same_export(services, recorded, tmp_path):
    tables = exported(services.database, tmp_path / "export")
    assert len(recorded["export"]) >= 5
    for name, text in recorded["export"].items():
        old = rows_in(text.encode())
        assert old, name
        assert known_to(old, rows_in(tables[name].encode())) == old, name


@pytest.mark.parametrize("dump", WITH_A_ROOM, ids=lambda dump: dump.stem)
def test_a_stored_room_has_the_same_standings_and_sheets_and_plays_on(db, recorded):
    town, room = Town(db), recorded["room"]
    town.now_ms, address = room["now_ms"], f"/rooms/{room['view']['code']}"
    with town.client as client:
        client.headers["Authorization"] = f"Bearer {recorded['token']}"
        assert known_to(room["view"], client.get(f"/api{address}").json()) == room["view"]
        for name, text in room["sheets"].items():
            new = Person(town, recorded["token"]).get(f"{address}/host/{name}.csv").content
            old = rows_in(text.encode())
            assert old and known_to(old, rows_in(new)) == old, name
        assert client.post(f"/api{address}/rounds").json()["round"] == 3


@pytest.mark.databases("sqlite")
@pytest.mark.parametrize("dump", DUMPS[-1:], ids=lambda dump: dump.stem)
def test_the_current_format_has_a_fixture_with_every_mode(db):
    """If it has not, run tests/fixtures/make_format.py."""

    def values(query):
        return {value for (value,) in sql(db, query)}

    assert values("SELECT version_num FROM alembic_version") == {revisions()[-1]}
    assert values("SELECT preset FROM game") >= set(PRESETS)
    assert values("SELECT kind FROM move") == {move.value for move in Move}
    assert values("SELECT actor FROM move") == {"player", "clock", "server"}
    origins = {"fresh", "seed", "feed", "daily", "retry", "challenge", "study", "room"}
    assert values("SELECT origin FROM game") == origins
    assert values("SELECT collection FROM game") == {None, "notices"}
    assert values("SELECT ended_ms IS NULL FROM game") == {0, 1}
    assert values("SELECT kind FROM participant") == {"simulated"}
    assert values("SELECT number FROM room_round") == {1, 2}
    assert values("SELECT presence FROM room_member") == {"in", "removed"}
    usual = dump_rules(Rules())
    played = [json.loads(rules) for rules in values("SELECT rules FROM game")]
    changed = {name for rules in played for name in rules if rules[name] != usual[name]}
    assert changed == set(RULE_NAMES) - {"version"}


@pytest.mark.parametrize("dump", [d for d in DUMPS if d.stem == "format-0011"], ids=["release"])
def test_those_who_were_promised_that_their_moves_are_private_keep_them_so(services, db):
    members = set(sql(db, "SELECT player_id FROM group_member"))
    assert members and members == set(sql(db, "SELECT id FROM player WHERE games_private"))

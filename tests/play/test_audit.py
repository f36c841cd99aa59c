import json
import shutil
from contextlib import closing

import pytest

from readon.play.audit import Audit
from readon.store.engine.database import Database
from readon.store.maintenance import audit
from readon.store.maintenance.backups import restore_backup
from tests.support.cli import readon
from tests.support.databases import migrated, sql
from tests.support.formats import DUMPS, load_dump

STANDARD = "(SELECT min(id) FROM game WHERE preset = 'standard')"
THE_GAME, ITS_ROWS = f"WHERE id = {STANDARD}", f"WHERE game_id = {STANDARD}"
ITS_FEED = f"WHERE key = (SELECT feed_key FROM game {THE_GAME})"
LAST_MOVE = f"{ITS_ROWS} AND seq = (SELECT max(seq) FROM move {ITS_ROWS})"


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    """Only the ranked games of the fixture, which is quicker to replay."""
    file = load_dump(DUMPS[-1], tmp_path_factory.mktemp("audit") / "readon.db")
    sql(file, "DELETE FROM game WHERE NOT ranked OR preset != 'standard' OR day IS NOT NULL")
    for table in ("board_entry", "board_row", "board_tally"):
        sql(file, f"DELETE FROM {table} WHERE board != 'skill-standard'")
    return file


def differences(db):
    with closing(Database(migrated(db))) as database:
        return list(Audit(database).differences())


@pytest.mark.databases("sqlite")
@pytest.mark.parametrize(
    ("harm", "what"),
    [
        (f"UPDATE game SET score = score + 1 {THE_GAME}", "score"),
        (f"UPDATE game SET optimum = optimum - 1 {THE_GAME}", "optimum"),
        (f"UPDATE game SET adjusted = adjusted + 1e-6 {THE_GAME}", "adjusted"),
        (f"UPDATE game SET expected = 0 {THE_GAME}", "expected"),
        (f"UPDATE game SET coach = 'estimate' {THE_GAME}", "coach"),
        (f"UPDATE game SET coach = NULL {THE_GAME}", "expected"),
        (f"UPDATE game SET rivals = json_set(rivals, '$.threshold', 1) {THE_GAME}", "rival thr"),
        (f"UPDATE game SET rivals = NULL {THE_GAME}", "rival "),
        (f"UPDATE game SET ended_ms = NULL, score = NULL {THE_GAME}", "over"),
        (f"UPDATE game SET rules = '{{' {THE_GAME}", "it cannot be read"),
        (f"UPDATE game SET ranked = 0 {THE_GAME}", "skill-standard player_id"),
        (f"DELETE FROM move {ITS_ROWS} AND seq = 3", "move 3 is missing"),
        (f"DELETE FROM move {LAST_MOVE}", "over"),
        (f"UPDATE move SET kind = 'skim' {ITS_ROWS} AND seq = 0", "its trace has an illegal"),
        (f"UPDATE move SET kind = 'dance' {ITS_ROWS} AND seq = 0", "it cannot be replayed"),
        (f"UPDATE feed SET numbers = replace(numbers, ':24', ':25') {ITS_FEED}", "its feed has"),
        (f"UPDATE feed SET text = x'00' {ITS_FEED}", "it cannot be read"),
        (f"DELETE FROM feed {ITS_FEED}", "it cannot be read"),
        (f"UPDATE board_entry SET score = 999 {ITS_ROWS}", "skill-standard score"),
        (f"UPDATE board_entry SET adjusted = 999 {ITS_ROWS}", "skill-standard adjusted"),
        (f"DELETE FROM board_entry {ITS_ROWS}", "skill-standard player_id"),
    ],
)
def test_a_harmed_game_is_named_and_no_other(original, db, harm, what):
    shutil.copy(original, db)
    [(code,)] = sql(db, f"SELECT code FROM game {THE_GAME}")
    sql(db, harm)
    found = [difference for difference in differences(db) if difference.game]
    assert {difference.game for difference in found} == {code}
    assert found[0].what.startswith(what)


@pytest.mark.databases("sqlite")
@pytest.mark.parametrize(
    ("harm", "what"),
    [
        ("UPDATE board_row SET margin = 1", "player 1 on skill-standard: margin"),
        ("UPDATE board_row SET hundredths = 1", "player 1 on skill-standard: hundredths"),
        ("DELETE FROM board_row", "player 1 on skill-standard: hundredths"),
        ("UPDATE board_tally SET players = 2", "the ranks on skill-standard do not match its rows"),
    ],
)
def test_a_harmed_board_is_named(original, db, harm, what):
    shutil.copy(original, db)
    assert differences(db) == []
    sql(db, harm)
    assert differences(db)[0].what == what


def test_every_game_is_reached_across_batches(db, tmp_path, monkeypatch):
    restore_backup(load_dump(DUMPS[-1], tmp_path / "old.db"), str(db))
    monkeypatch.setattr(audit, "BATCH", 2)
    sql(db, "UPDATE game SET optimum = -1")
    sql(db, "UPDATE board_row SET games = 0")
    found = differences(db)
    codes = [code for (code,) in sql(db, "SELECT code FROM game ORDER BY id")]
    rows = sql(db, "SELECT player_id, board FROM board_row ORDER BY 1, 2")
    assert [each.game for each in found if each.what == "optimum"] == codes
    assert [each.what for each in found[len(codes) :]] == [
        f"player {player} on {board}: games" for player, board in rows
    ]


@pytest.mark.databases("sqlite")
def test_the_command_names_the_game_and_fails(original, db):
    shutil.copy(original, db)
    [(code, optimum)] = sql(db, f"SELECT code, optimum FROM game {THE_GAME}")
    sql(db, f"UPDATE game SET optimum = 1 {THE_GAME}")
    done = readon("check", db=db)
    assert done.returncode == 1
    assert done.stdout.startswith(f"game {code}: optimum: stored 1.0, replayed {optimum}\nChecked")
    done = readon("check", "--json", db=db)
    told = json.loads(done.stdout)
    assert (done.returncode, told["ok"], told["games"]) == (1, False, 5)
    assert told["differences"] == [
        {"game": code, "what": "optimum", "stored": 1, "replayed": optimum}
    ]


@pytest.mark.databases("sqlite")
def test_an_older_format_is_checked_without_being_migrated(db):
    before = load_dump(DUMPS[0], db).read_bytes()
    done = readon("check", db=db)
    assert (done.returncode, done.stdout.endswith(": no differences\n")) == (0, True)
    assert db.read_bytes() == before

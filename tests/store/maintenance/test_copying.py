import json
import shutil
from contextlib import closing
from types import SimpleNamespace

import pytest
from fastapi.testclient import TestClient

from readon.errors import InputError
from readon.game.presets import PRESETS
from readon.settings import Settings
from readon.store.engine.database import Database
from readon.store.maintenance import copying
from readon.store.maintenance.copying import copy_database
from readon.web.app import create_app
from tests.support.api import SMALL_FEED, ApiPlayer
from tests.support.boards import Contestant
from tests.support.cli import readon
from tests.support.databases import all_rows, sql, table_names
from tests.support.exports import Lab, contents
from tests.support.postgres import PASSWORD
from tests.support.studies import carry_on

TYPED = "tab\t, line\n, \\N, \\., \1\1 and 秘密"


@pytest.fixture(scope="module")
def played(tmp_path_factory):
    """A SQLite file with games of several modes, boards and a study. Only to be read."""
    db = tmp_path_factory.mktemp("played") / "readon.db"
    with closing(Lab(db).open()) as lab:
        lab.finish(lab.enrol("real", "prolific", "PID1"), {"strategy": TYPED})
        carry_on(lab.services, lab.flow, midway := lab.enrol(), "round")
        lab.play(midway, moves=1)
        lab.export(db.parent / "export")
        ada = Contestant(lab.services, "Ada")
        ada.play(ada.start("daily"))
    with TestClient(create_app(Settings(db=str(db)))) as client:
        bot = ApiPlayer(client)
        modes = [name for name, preset in PRESETS.items() if not preset.rules.paced][:5]
        done = [bot.finish(bot.start(preset=mode)) for mode in modes]
        running = bot.play(bot.start(feed=SMALL_FEED), "read")
        room = f"/rooms/{bot.post('/rooms', preset='first', seconds=3600).json()['code']}"
        bot.post(f"{room}/players", name="Ada")
        bot.finish(bot.get(f"/games/{bot.post(f'{room}/rounds').json()['game']}").json())
        room_view = bot.get(room).json()
        results = [bot.result(view) for view in done]
    sql(db, "UPDATE player SET name = ? WHERE id = 1", "nul\0")
    sql(db, "INSERT INTO player (id, token_hash, created_ms) VALUES (900, 'deleted', 0)")
    sql(db, "DELETE FROM player WHERE id = 900")
    return SimpleNamespace(
        db=db, midway=midway, bot=bot, done=done, running=running, results=results, room=room_view
    )


@pytest.fixture
def source(played, tmp_path):
    return shutil.copy(played.db, tmp_path / "source.db")


@pytest.fixture
def target(postgres, tmp_path):
    with postgres.database(tmp_path, migrated=False) as url:
        yield url


def copy(source, target, **options):
    with closing(Database(source)) as old, closing(Database(target, migrate=False)) as new:
        return copy_database(old, new, **options)


def test_the_copy_has_the_same_results_and_export_and_play_goes_on(played, source, target):
    done = readon("copy", source, "--json", db=target)
    assert (done.returncode, done.stderr, PASSWORD in done.stdout) == (0, "", False)
    counts = {name: len(rows) for name, rows in all_rows(source).items()}
    assert json.loads(done.stdout)["rows"] | {"alembic_version": 1} == counts
    filled = ("move", "board_row", "answer", "platform_identity", "room_game")
    assert min(counts[name] for name in filled) > 0

    with closing(Lab(target)) as lab:
        lab.export(target.parent / "export")
        assert contents(target.parent / "export") == contents(played.db.parent / "export")
        lab.open()
        lab.finish(played.midway)
        lab.finish(lab.enrol())
        assert sql(target, "SELECT status FROM participant") == [("finished",)] * 3
        assert sql(target, "SELECT max(id) FROM player") == [(901,)]
        bob = Contestant(lab.services, "Bob")
        bob.play(bob.start("daily"))
    boards = "SELECT board, count(*) FROM board_row JOIN player ON id = player_id"
    assert sql(target, f"{boards} WHERE name IN ('Ada', 'Bob') GROUP BY board")[0][1] == 2
    with TestClient(create_app(Settings(db=target))) as client:
        bot = ApiPlayer(client)
        bot.headers = played.bot.headers
        assert [bot.result(view) for view in played.done] == played.results
        assert bot.result(bot.finish(played.running))["score"] == 11
        room = f"/rooms/{played.room['code']}"
        assert bot.get(room).json() == played.room
        assert ApiPlayer(client, "Bo").post(f"{room}/players").status_code == 201
        assert bot.post(f"{room}/rounds").json()["round"] == 2


def test_there_and_back_changes_nothing(source, target, tmp_path):
    copy(source, target)
    copy(target, back := tmp_path / "back.db")
    assert all_rows(back) == all_rows(source)
    counters = "SELECT * FROM sqlite_sequence ORDER BY name"
    assert sql(back, counters) == sql(source, counters)


def test_a_target_with_rows_is_refused_and_left_alone(source, target):
    copy(source, target)
    before = all_rows(target)
    done = readon("copy", source, target)
    assert (done.returncode, done.stderr.count("\n"), all_rows(target)) == (2, 1, before)
    assert "is not empty" in done.stderr and PASSWORD not in done.stderr


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        ("UPDATE move SET game_id = 999 WHERE game_id = 1", "table move, .* foreign key"),
        ("UPDATE move SET decision_ms = 1.5", "table move, invalid input"),
    ],
)
def test_a_row_that_does_not_fit_leaves_nothing_behind(source, target, damage, cause):
    sql(source, damage)
    with pytest.raises(InputError, match=cause):
        copy(source, target)
    assert table_names(target) == []


@pytest.mark.parametrize(
    "change",
    [
        "UPDATE game SET score = score + 1e-9 WHERE id = 1",
        "INSERT INTO player (token_hash, created_ms) VALUES ('late', 0)",
        "DELETE FROM platform_identity",
    ],
)
def test_the_check_finds_what_changed_during_the_copy(source, target, monkeypatch, change):
    copy_table = copying._copy_table

    def interrupted(reading, writing, table):
        if table.name == "move":
            sql(source, change)
        copy_table(reading, writing, table)

    monkeypatch.setattr(copying, "_copy_table", interrupted)
    with pytest.raises(InputError, match="differs from its copy"):
        copy(source, target)
    assert table_names(target) == []


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("{folder}/missing.db {target}", "there is no database at"),
        ("{target} {source}", "SOURCE must be a SQLite file"),
        ("{source} {folder}/other.db", "give TARGET"),
    ],
)
def test_a_mistake_is_one_line_and_makes_nothing(source, target, tmp_path, arguments, cause):
    done = readon("copy", *arguments.format(folder=tmp_path, source=source, target=target).split())
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert cause in done.stderr and PASSWORD not in done.stderr
    assert (list(tmp_path.iterdir()), table_names(target)) == ([source], [])

import json
import socket
import subprocess
import sys

import pytest

from readon.game.feed_file import dump_feed
from tests.support.cli import readon
from tests.support.databases import migrated
from tests.support.feeds import WORKED_EXAMPLE

EXAMPLE = json.dumps(dump_feed(WORKED_EXAMPLE))


def test_score_gives_the_worked_example(tmp_path):
    path = tmp_path / "feed.json"
    path.write_text(EXAMPLE)
    found = json.loads(readon("score", path, "--g", 0.25, "--steps=2,0,1,0,0,0", "--json").stdout)
    assert (found["optimum"], found["hint_bound"], found["accuracy"]) == (53, 64, 5 / 3)
    assert (found["rivals"]["threshold"], found["score"]) == (711 / 32, 19)
    assert sum(found["optimum_steps"]) == found["optimum_moves"].count("read") == 10


def test_score_names_a_broken_assumption():
    done = readon("score", "-", stdin='{"budget": 2, "articles": [{"hint": 1, "rates": [5]}]}')
    assert done.returncode == 0
    assert "A1: a rate is above its hint (article 1)" in done.stdout


def test_generate_repeats_across_processes():
    first, again, other = (readon("generate", "--seed", seed).stdout for seed in (1, 1, 2))
    assert first == again != other
    assert len(json.loads(first)["articles"]) == 24


@pytest.mark.parametrize(
    ("arguments", "stdin", "message"),
    [
        (["score", "-"], '{"budget": 2, "articles": [{"rates": [5]}]}', "article 1: hint"),
        (["score", "missing.json"], None, "missing.json: No such file"),
        (["score", "-", "--steps", "1,x"], EXAMPLE, "--steps"),
        (["score", "-", "--g", "2"], EXAMPLE, "g must be"),
        (["score"], None, "FEED"),
        (["generate", "--preset", "hard"], None, "choose from"),
        (["generate", "--collection", "none"], None, "none"),
        (["serve", "--port", "70000"], None, "--port"),
        (["serve", "--colour"], None, "--colour"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_bad_input_exits_2_with_one_line(db, arguments, stdin, message):
    done = readon(*arguments, stdin=stdin, db=migrated(db))
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert message in done.stderr


def test_a_taken_port_is_named(db):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = readon("serve", "--port", taken.getsockname()[1], db=db)
    assert done.returncode == 2
    assert "in use" in done.stderr


@pytest.mark.parametrize(
    ("module", "heavy"),
    [
        ("readon", {"fastapi", "sqlalchemy"}),
        ("readon.cli.main", {"fastapi", "sqlalchemy", "feedparser", "scipy"}),
        ("readon.web.app", {"alembic", "feedparser", "trafilatura", "scipy"}),
    ],
)
def test_start_up_leaves_heavy_libraries_out(module, heavy):
    code = f"import sys, {module}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert heavy.isdisjoint(loaded)

"""The commands that follow feeds, and a real server that refreshes them."""

import json
import os
import signal
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from readon.cli.main import app
from tests.support.cli import readon
from tests.support.databases import migrated, sql
from tests.support.newsroom import HANG, open_newsroom, rss
from tests.support.server import Server
from tests.support.traffic import wait_until


@pytest.fixture
def room():
    with open_newsroom() as room:
        yield room


@pytest.fixture
def collection(db):
    migrated(db)
    return lambda *given: CliRunner().invoke(app, ["collection", *given, "--db", str(db)])


def test_from_follow_to_unfollow(collection, room):
    good, bad = room.serve("/rss?key=hush", rss(2, 1)), room.serve("/bad", (500, {}))
    done = collection("follow", "news", good, bad, "--every", "90m", "--keep", "2")
    assert "Added 2 to 'news', which now has 2." in done.stdout
    assert "every 90m, and keeps the newest 2" in done.stdout
    assert "Source 2: the server answered with an error (HTTP 500)." in done.stdout
    assert "hush" not in done.stdout + done.stderr
    room.serve("/rss?key=hush", rss(3, 2, 1))
    [report] = json.loads(collection("refresh", "--json").stdout)
    assert [report[each] for each in ("added", "dropped", "articles")] == [1, 1, 2]
    assert [(s["state"], s["failures"]) for s in report["sources"]] == [("ok", 0), ("failing", 2)]
    assert "no longer follows: 1. Left: 1." in collection("unfollow", "news", "2").stdout
    assert "Left: 0. Its articles stay." in collection("unfollow", "news").stdout
    assert collection("sources").stdout.startswith("No collection follows a feed.")
    assert json.loads(collection("list", "--json").stdout) == [{"name": "news", "articles": 2}]


def test_nothing_is_followed_if_nothing_works(room, db):
    with_login = room.url.replace("//", "//me:hush@")
    typed = f"{room.url}/lost", with_login, "missing.xml"
    done = readon("collection", "follow", "news", *typed, db=migrated(db))
    assert done.returncode == 2
    assert all(each in done.stderr for each in ("HTTP 404", "user name", "missing.xml"))
    assert "hush" not in done.stderr
    assert sql(db, "SELECT * FROM collection") == []


def test_a_stop_cuts_off_a_refresh_and_the_next_server_makes_it(collection, room, db):
    collection("follow", "news", room.serve("/rss", rss(1)))
    room.serve("/rss", HANG)
    sql(db, "UPDATE followed_source SET due_ms = 1")
    with Server(db) as server:
        wait_until(lambda: ("/rss", None) in room.requests, "the refresh")
        os.kill(server.process.pid, signal.SIGTERM)
        assert server.process.wait(timeout=15) == 0  # The download alone would take 20 s.
    assert sql(db, "SELECT claim, failures, due_ms FROM followed_source") == [(None, 0, 1)]
    room.serve("/rss", rss(2, 1))
    with Server(db):
        wait_until(lambda: len(sql(db, "SELECT id FROM collection_article")) == 2, "the article")
    assert [status for _, status in room.requests] == [200, None, 200]


def test_the_server_loads_no_importer():
    code = "import sys, readon.web.app; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert not {"feedparser", "httpx2", "readon.content.importing.polling"} & loaded

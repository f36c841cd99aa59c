import json
import logging
import re
import socket
import sys

import httpx2
import pytest

from readon.errors import InputError, Unavailable
from readon.play.worker import streamed_from_worker
from readon.settings import load_settings
from readon.web.server.logs import JsonLines, TextLines, log_config
from tests.support.api import ApiPlayer
from tests.support.databases import sql
from tests.support.server import Server
from tests.support.studies import SLUG, open_study
from tests.support.study_visitor import PROLIFIC, Visitor

ADDRESS = "203.0.113.77"  # Set aside for examples. It is only ever a header's value.
START_UP_LINES = ("Games are stored", "To run studies", "Play Read On")


def take_part(client, http):
    """Returns what must stay out of the log."""
    open_study(client.app.state.services, client.app.state.studies)
    visitor = Visitor(client)
    visitor.http = http
    visitor.join(PROLIFIC)
    link = visitor.find(r'(http[^\s"<]+/resume/[\w-]+)')
    assert http.get(link).status_code == 200
    assert http.get(f"{link}/mistyped").status_code == 404
    assert visitor.carry_on(until="check").submit().page.status_code == 422
    assert visitor.carry_on().kind == "finished"
    return [link.rpartition("/")[2], SLUG, "5f3a9c0011", "study1", "session1", "Hm."]


@pytest.mark.databases("sqlite", "postgres")
def test_the_log_of_a_game_and_a_study_with_errors_holds_nothing_private(db, client):
    headers = {"X-Forwarded-For": ADDRESS}
    with (
        Server(db, "--log-level", "DEBUG") as server,
        httpx2.Client(
            base_url=server.url, headers=headers, trust_env=False, follow_redirects=True
        ) as http,
    ):
        private = [ADDRESS, "127.0.0.1", "sesame", "Tilda", *take_part(client, http)]
        bot = ApiPlayer(http, "Tilda")
        view = bot.finish(bot.start(preset="first"))
        assert bot.send(view, "read").status_code == 409
        assert http.get(f"/{bot.token}?token={bot.token}").status_code == 404
        with socket.create_connection(("127.0.0.1", server.port)) as raw:
            raw.sendall(f"{bot.token} Tilda\r\n\r\n".encode())
            assert raw.recv(12) == b"HTTP/1.1 400"
        sql(db, "UPDATE move SET kind = 'Tilda' WHERE seq = 0")  # The exception will quote it.
        assert bot.get(f"/games/{view['id']}").status_code == 500
        server.stop()
    ids = "SELECT code FROM game UNION SELECT code FROM participant UNION SELECT token_hash FROM"
    private += [bot.token, *(value for (value,) in sql(db, f"{ids} player"))]
    lines = [s for s in server.log.read_text().splitlines() if not s.startswith(START_UP_LINES)]
    assert [value for value in private if value in "\n".join(lines)] == []

    entries = [json.loads(line) for line in lines]
    assert (entries[0]["message"], entries[-1]["message"]) == ("Starting", "Stopped")
    assert {
        ("/s/{slug}/resume/{key}", 200),
        ("/s/{slug}/step", 422),
        ("/api/games/{id}/moves", 200),
        ("/api/games/{id}/moves", 409),
        (None, 404),
    } <= {(entry.get("route"), entry.get("status")) for entry in entries}
    assert ("uvicorn.error", "warning") in {(entry["logger"], entry["level"]) for entry in entries}
    [failure] = [entry for entry in entries if entry["level"] == "error"]
    assert (failure["route"], failure["error"]) == ("/api/games/{id}", "ValueError")
    assert any(
        frame.startswith("readon.play.games.stored_games:") for frame in failure["traceback"]
    )


def record_of(message, *arguments, name="library", error=None):
    return logging.LogRecord(name, logging.ERROR, "", 0, message, arguments, error)


def message_of(*arguments, **options):
    return json.loads(JsonLines().format(record_of(*arguments, **options)))["message"]


@pytest.mark.parametrize(
    "value",
    [
        ADDRESS,
        "2001:db8::7",
        "2001:db8:1:2:3:4:5:6",
        "https://a.example/?id=1",
        "ab12" * 5,
        "x-" * 22,
    ],
)
def test_what_a_library_quotes_is_removed(value):
    assert message_of("Lost %s at 12:30:05", value) == "Lost [removed] at 12:30:05"


def test_an_exception_is_told_without_its_message():
    assert message_of("Stopped: %s", KeyError("Tilda")) == "Stopped: KeyError"
    assert message_of("Stopped: %s", OSError(28, "Tilda")) == "Stopped: OSError (ENOSPC)"
    assert message_of("Never retrieved\nfuture: <Tilda>", name="asyncio") == "Never retrieved"


def test_a_terminal_gets_a_line_and_the_frames(monkeypatch):
    try:
        raise ExceptionGroup("Tilda", [KeyError("Tilda")]) from ValueError("Tilda")
    except ExceptionGroup:
        lines = TextLines().format(record_of("Failed", error=sys.exc_info())).split("\n    ")
    assert re.fullmatch(r"\S+ ERROR   Failed error=ExceptionGroup", lines[0])
    assert lines[1:3] + lines[4:] == [
        f"raised {name}" for name in ("ValueError", "KeyError", "ExceptionGroup")
    ]
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    for given, expected in ((None, TextLines), ("json", JsonLines)):
        assert log_config(load_settings(log_format=given))["formatters"]["lines"]["()"] is expected


@pytest.mark.parametrize(
    ("name", "value", "advice"),
    [
        ("READON_LOG_LEVEL", "loud", "'debug'"),
        ("READON_TRUSTED_PROXIES", "10.0.0.1,nginx", "give addresses or networks"),
        ("READON_PUBLIC_URL", "study.example.org", "give one like https://"),
    ],
)
def test_a_bad_setting_is_named(monkeypatch, name, value, advice):
    monkeypatch.setenv(name, value)
    with pytest.raises(InputError, match=f"^{name} is .*{advice}"):
        load_settings()


def test_a_failing_worker_process_prints_nothing_of_its_own(capfd):
    with pytest.raises(Unavailable, match=r"^the worker failed: ValueError in \w+$"):
        list(streamed_from_worker(int, "Tilda"))
    assert capfd.readouterr().err == ""

"""The example addresses are only ever values of headers and settings."""

import httpx2
import pytest

from tests.support.cli import readon
from tests.support.server import Server

SITE = "https://study.example.org"


@pytest.mark.parametrize(
    ("proxies", "believed"), [("", True), ("192.0.2.1, 127.0.0.9/8", True), ("192.0.2.1", False)]
)
def test_only_a_trusted_proxy_gives_the_scheme_and_the_address(db, proxies, believed):
    env = {"READON_TRUSTED_PROXIES": proxies, "READON_PLAYERS_PER_HOUR": "1"}
    with Server(db, env=env) as server:
        first, second, again = (
            httpx2.post(
                f"{server.url}/games",
                headers={"X-Forwarded-For": address, "X-Forwarded-Proto": "https"},
                data={"preset": "first"},
                trust_env=False,
            )
            for address in ("203.0.113.1", "203.0.113.2", "203.0.113.1")
        )
    assert ("Secure" in first.headers["set-cookie"]) is believed
    assert (second.status_code, again.status_code) == (303 if believed else 429, 429)


def test_printed_links_have_the_public_address(db, monkeypatch):
    monkeypatch.setenv("READON_PUBLIC_URL", f"{SITE}/")
    with Server(db) as server:
        assert f"choose a password at {SITE}/research/setup/" in server.log.read_text()
    assert readon("study", "setup-link", db=db).stdout.startswith(f"{SITE}/research/setup/")

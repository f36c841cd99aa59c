"""What deploy/nginx.conf must pass on, and what it must keep out of its logs."""

import re
from collections import Counter
from contextlib import closing

import httpx2
import pytest

from readon.store.engine.database import Database
from readon.studies.researchers import Researchers
from readon.web.server.policy import MAX_ARTICLES_BODY_BYTES, MAX_FEED_BODY_BYTES
from tests.cluster.conftest import RECOVERIES_PER_HOUR
from tests.cluster.processes import answered_by
from tests.support.nginx import has_ipv6
from tests.support.participant import Participant, launch
from tests.support.traffic import FRAGMENT, hidden_fields, wait_until

pytestmark = pytest.mark.databases("postgres")


def log_in(site, http):
    with closing(Database(site.db)) as database:
        link = Researchers(database).new_setup_path()
    http.post(link, data={"password": "correct horse", "again": "correct horse"}).raise_for_status()
    return link


def test_the_servers_take_turns_within_one_game(site):
    with site.client() as http:
        page = http.post("/games")
        address = f"{page.url.path}/moves"
        for _ in range(4):
            page = http.post(address, data=hidden_fields(page) | {"move": "skip"}, headers=FRAGMENT)
    assert hidden_fields(page)["seq"] == "4"
    wait_until(lambda: len(answered_by(site, "/moves")) == 4, "the log")
    assert sorted(Counter(answered_by(site, "/moves")).values()) == [2, 2]


@pytest.mark.skipif(not has_ipv6(), reason="this machine has no IPv6")
def test_a_visitor_with_only_ipv6_is_sent_to_https_and_can_play(site):
    with httpx2.Client(verify=site.trust, trust_env=False) as http:
        assert http.get(f"http://[::1]:{site.plain_port}/").headers["location"] == "https://[::1]/"
        origin = f"https://[::1]:{site.port}"
        page = http.post(f"{origin}/games", headers={"Origin": origin}, follow_redirects=True)
    assert hidden_fields(page)["seq"] == "0"


def test_cookies_are_secure_and_links_name_the_public_site(site):
    launch(site.db, "links")
    with site.client() as http:
        http.post("/games")
        person = Participant(http, "links", "sim1").go_on(until="instructions")
        log_in(site, http)
        assert f"{site.url}/s/links/resume/" in person.page.text
        assert f"{site.url}/s/links?" in http.get("/research/studies/links").text
        names = ("readon_player", "readon_study", "readon_researcher")
        assert {each.name: each.secure for each in http.cookies.jar} == dict.fromkeys(names, True)


def test_a_form_from_another_site_is_refused(site):
    with site.client() as http:
        assert http.post("/games").status_code == 200
        assert http.post("/games", headers={"Origin": "https://example.org"}).status_code == 403


def test_plain_http_leads_to_https_except_for_a_certificates_challenge(site):
    challenge = site.folder / ".well-known/acme-challenge/proof"
    challenge.parent.mkdir(parents=True)
    challenge.write_text("ours")
    plain = f"http://127.0.0.1:{site.plain_port}"
    with site.client() as http:
        answer = http.get(f"{plain}/s/any?id=1", follow_redirects=False)
        assert answer.headers["Location"] == "https://127.0.0.1/s/any?id=1"
        assert (
            http.get(f"{plain}/.well-known/acme-challenge/proof", follow_redirects=False).text
            == "ours"
        )


def test_limits_count_the_visitors_address_whatever_it_claims(site):
    def limited(http, claimed):
        answer = http.post(
            "/account/recover", data={"code": "x"}, headers={"X-Forwarded-For": claimed}
        )
        return answer.status_code == 429

    allowed = RECOVERIES_PER_HOUR * len(site.servers)
    with site.client("127.0.0.2") as first, site.client("127.0.0.3") as second:
        refusals = [limited(first, f"192.0.2.{n}") for n in range(allowed + 2)]
        assert refusals == [False] * allowed + [True] * 2
        assert not limited(second, "127.0.0.2")


@pytest.mark.parametrize(
    ("path", "limit"),
    [("/research/upload", MAX_FEED_BODY_BYTES), ("/research/collections", MAX_ARTICLES_BODY_BYTES)],
)
def test_uploads_meet_read_ons_limit_and_not_the_proxys(site, path, limit):
    with site.client() as http:
        log_in(site, http)
        within = http.post(path, files={"unused": ("a.txt", bytes(limit - 1_000))})
        over = http.post(path, files={"unused": ("a.txt", bytes(limit))})
    assert (within.status_code, over.status_code) == (422, 413)
    assert "over the limit" in over.text


def test_the_logs_hold_no_address_key_or_platform_id(site):
    launch(site.db, "private")
    with site.client("127.0.0.77") as http:
        person = Participant(http, "private", "5f3a9c0011").go_on(until="instructions")
        resume = re.search(r"/s/private/resume/(\w+)", person.page.text)
        secrets = ["127.0.0.77", "5f3a9c0011", resume[1], log_in(site, http).rpartition("/")[2]]
        http.get(resume[0])
        assert http.post(resume[0], content=bytes(3 * 2**20)).status_code == 413
        for server in site.servers:
            server.kill()
        assert http.get(f"{resume[0]}?PROLIFIC_PID=5f3a9c0011").status_code == 502
        for server in site.servers:
            server.start()
        wait_until(lambda: http.get("/healthz").status_code == 200, "the servers' return")
        secrets += [cookie.value for cookie in http.cookies.jar]
    logs = "".join((site.folder / name).read_text() for name in ("access.log", "error.log"))
    assert [secret for secret in secrets if secret in logs] == []
    assert ("s", "502") in [(entry["area"], entry["status"]) for entry in site.requests()]

import re
import unicodedata

import httpx2
import pytest
from fastapi.routing import iter_route_contexts

from readon.studies.researchers.logins import (
    ATTEMPT_WINDOW_MS,
    ATTEMPTS_PER_ADDRESS,
    SESSION_MS,
    SETUP_MS,
    TooManyAttempts,
)
from tests.support.cli import readon
from tests.support.collections import feed, read
from tests.support.pictures import add_illustrated
from tests.support.research import PASSWORD, prolific
from tests.support.server import Server
from tests.support.studies import SLUG

DOORS = {"/research/login", "/research/logout", "/research/setup/{token}"}


def log_in(client, password=PASSWORD):
    return client.post("/research/login", data={"password": password})


def is_in(client):
    return client.get("/research").status_code == 200


def test_no_researcher_route_answers_without_the_login(site, researcher):
    token = site.take_part(prolific("someone"))
    version_id = site.studies.get(SLUG).version.id
    values = {"slug": SLUG, "code": site.code(token), "index": 0, "variant": "plain"}
    add_illustrated(site.services, count=1)
    values |= {"kind": "real"}
    values |= {"account_id": 1, "key": site.services.collections.rated("photos")[0][0].image}
    site.services.collections.add("post", read(feed(range(3)), "feed.xml"))
    routes = [
        (method, route.path.format(version_id=version_id, format="csv", **values) + "?name=post")
        for route in iter_route_contexts(researcher.app.routes)
        if route.path not in DOORS
        and (
            route.path.startswith("/research")
            or getattr(route.endpoint, "__module__", "").startswith("readon.web.researcher")
        )
        for method in route.methods
    ]
    assert len(routes) >= 17
    # The addresses are real ones: with the login, each answers.
    assert {researcher.get(path).status_code for method, path in routes if method == "GET"} == {200}
    session = researcher.cookies["readon_researcher"]
    researcher.post("/research/logout")
    setup_token = site.researchers.new_setup_path().rpartition("/")[2]
    before, form = site.rows(), {"status": "closed", "confirm": SLUG}
    for cookie in ("", "made-up", session, setup_token, token):
        headers = {"Cookie": f"readon_researcher={cookie}"} if cookie else {}
        for method, path in routes:
            reply = researcher.request(method, path, headers=headers, data=form)
            answer = (reply.status_code, reply.headers.get("location"), reply.content)
            assert answer == (303, "/research/login", b""), (method, path)
    assert site.rows() == before


def test_a_poll_after_the_session_ends_is_sent_to_the_login(site, researcher):
    site.now_ms += SESSION_MS
    reply = researcher.get(f"/research/studies/{SLUG}", headers={"HX-Request-Type": "partial"})
    assert (reply.status_code, reply.headers["HX-Redirect"]) == (401, "/research/login")


def test_there_is_no_default_password(site):
    assert "No password is set yet" in site.client.get("/research/login").text
    assert [log_in(site.client, word).status_code for word in ("", "admin")] == [401, 401]
    assert not is_in(site.client)


def test_the_set_up_link_works_once_and_survives_a_look_or_a_typo(site):
    client, link = site.client, site.researchers.new_setup_path()
    assert client.get(link).status_code == 200
    assert "differ" in client.post(link, data={"password": PASSWORD, "again": "other"}).text
    assert "needs 12" in client.post(link, data={"password": "short", "again": "short"}).text
    form = {"password": PASSWORD, "again": PASSWORD}
    cookie = client.post(link, data=form).headers["set-cookie"]
    assert {"HttpOnly", "SameSite=strict", "Path=/research"} <= set(cookie.split("; "))
    assert is_in(client)
    assert (client.get(link).status_code, client.post(link, data=form).status_code) == (404, 404)
    for secret in (PASSWORD, client.cookies["readon_researcher"], link.rpartition("/")[2]):
        assert secret.encode() not in site.stored_bytes()


def test_a_set_up_link_expires_or_is_replaced(site):
    first, second = site.researchers.new_setup_path(), site.researchers.new_setup_path()
    assert [site.client.get(link).status_code for link in (first, second)] == [404, 200]
    site.now_ms += SETUP_MS
    assert site.client.get(second).status_code == 404


def test_a_new_password_ends_the_old_one_and_its_sessions(site, researcher):
    session = researcher.cookies["readon_researcher"]
    site.set_up("an entirely new one")
    assert not site.researchers.is_logged_in(session)
    assert log_in(researcher).status_code == 401
    assert log_in(researcher, "an entirely new one").status_code == 303


def test_an_accent_may_be_typed_either_way(researcher):
    assert log_in(researcher, unicodedata.normalize("NFD", PASSWORD)).status_code == 303


def test_wrong_passwords_are_throttled(site, researcher):
    researcher.post("/research/logout")
    assert {log_in(researcher, "no").status_code for _ in range(ATTEMPTS_PER_ADDRESS)} == {401}
    refused = log_in(researcher)
    assert (refused.status_code, refused.headers["Retry-After"]) == (429, "900")
    assert not is_in(researcher)
    assert site.researchers.log_in(PASSWORD, "another address")
    site.now_ms += ATTEMPT_WINDOW_MS
    log_in(researcher)
    assert is_in(researcher)


def test_an_ipv6_network_is_one_address_and_cannot_lock_others_out(site, researcher):
    for host in range(ATTEMPTS_PER_ADDRESS):
        assert site.researchers.log_in("no", f"2001:db8::{host}") is None
    with pytest.raises(TooManyAttempts):
        site.researchers.log_in(PASSWORD, "2001:db8::ffff")
    assert site.researchers.log_in(PASSWORD, "2001:db8:1::1")


def test_two_workers_share_one_link_and_a_command_makes_another(db):
    with Server(db, "--workers", "2") as server:
        [link] = re.findall(r"http\S+/research/setup/\w+", server.log.read_text())
        # A new connection each time, so that either worker may answer.
        with httpx2.Client(trust_env=False, headers={"Connection": "close"}) as http:
            assert {http.get(link).status_code for _ in range(10)} == {200}
            http.post(link, data={"password": PASSWORD, "again": PASSWORD})
            assert {http.get(f"{server.url}/research").status_code for _ in range(10)} == {200}
            assert {http.get(link).status_code for _ in range(10)} == {404}
            fresh = readon("study", "setup-link", "--url", server.url, db=db).stdout.strip()
            assert http.get(fresh).status_code == 200

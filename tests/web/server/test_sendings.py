"""A form that is sent twice acts once, and the second sending gets the first one's answer."""

import os
import re
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from typing import Annotated

import httpx2
import pytest
from fastapi import Form, Request, Response, UploadFile

from readon.errors import InputError, Unavailable
from readon.store import sendings as store
from readon.web.server import sendings
from readon.web.server.routing import SiteRoute, page_router
from readon.web.server.sent_forms import MAX_ANSWER_BYTES
from readon.web.views.form_keys import KEY_FIELD, with_form_keys
from readon.web.views.rendering import STATIC_DIR
from tests.support.databases import migrated, sql
from tests.support.forms import changing_routes, key_of
from tests.support.research import PASSWORD, STUDY, research_site
from tests.support.server import NO_CERTIFICATES, Server
from tests.support.study_visitor import Visitor

PLAY = {"preset": "standard"}


@pytest.fixture
def site(db):
    with research_site(db) as site:
        yield site


def fresh(site, **fields):
    return key_of(site.client.get("/editions")) | fields


def count(site, table):
    return sql(site.db, f"SELECT count(*) FROM {table}")[0][0]


def whole(answer):
    headers = [each for each in answer.headers.multi_items() if each[0] != "date"]
    return answer.status_code, headers, answer.content


def add_form(site, then):
    """A route that asks for nothing. It makes a player, and answers with `then(upload)`."""
    router = page_router()

    @router.post("/new")
    def new(request: Request, file: UploadFile | None = None, word: Annotated[str, Form()] = ""):
        upload = file.file.read() if file else b""
        site.services.players.create()
        return then(upload)

    site.client.app.include_router(router)


def test_every_route_keeps_its_answer_but_those_that_are_safe_by_themselves(site):
    routes = changing_routes(site.client.app)
    others = [
        path
        for path, route in routes.items()
        if not (isinstance(route, SiteRoute) and route.policy.keeps_answer)
    ]
    assert len(routes) > 30
    others.remove("/s/{slug}/consent")
    assert [path for path in others if not re.search(r"/games/\{game_id\}/\w+$", path)] == []
    assert {routes[path].policy.lane for path in others} == {"moves"}


def test_every_form_of_a_template_gets_a_key_but_that_of_the_moves():
    without = []
    for template in (STATIC_DIR.parent / "templates").rglob("*.html"):
        source = template.read_text()
        assert "formmethod" not in source and KEY_FIELD not in source
        for form in re.findall(r"(?is)<form.*?</form\s*>", source):
            if "post" in form.partition(">")[0].lower() and with_form_keys(form) == form:
                without.append(template.name)
    assert without == ["play.html"]


@pytest.mark.parametrize("first_answer", ["arrived", "was lost"])
@pytest.mark.parametrize(
    ("path", "fields"),
    [("/games", PLAY), ("/groups", {"name": "7b"}), ("/account/recovery-code", {"replace": "yes"})],
)
def test_a_newcomers_second_sending_changes_nothing(site, path, fields, first_answer):
    form = fresh(site, **fields)
    first, rows = site.client.post(path, data=form), site.rows()
    if first_answer == "was lost":
        site.client.cookies.clear()
    assert whole(site.client.post(path, data=form)) == whole(first)
    assert "readon_player=" in first.headers["set-cookie"]
    assert site.rows() == rows and count(site, "player") == 1


def test_a_new_page_another_value_or_no_key_is_another_sending(site):
    form = fresh(site, **PLAY)
    forms = [form, form | {"preset": "first"}, fresh(site, **PLAY), PLAY, PLAY]
    assert len({site.client.post("/games", data=f).headers["location"] for f in forms}) == 5
    assert count(site, "sending") == 3


def test_a_second_sending_that_would_be_refused_gets_the_first_answer(site):
    path, form = site.researchers.new_setup_path(), fresh(site, password=PASSWORD, again=PASSWORD)
    first = site.client.post(path, data=form)
    assert first.status_code == 303 and whole(site.client.post(path, data=form)) == whole(first)


def test_an_upload_is_known_by_its_content(site):
    add_form(site, Response)
    form = fresh(site)
    for content, players in ((b"one", 1), (b"one", 1), (b"two", 2)):
        assert site.client.post("/new", data=form, files={"file": content}).content == content
        assert count(site, "player") == players


def refusing(refusal):
    if isinstance(refusal, Exception):
        raise refusal
    return Response(status_code=refusal)


@pytest.mark.parametrize("refusal", [422, 429, 503, InputError("no"), Unavailable("busy")], ids=str)
def test_a_refused_form_can_be_sent_again(site, refusal):
    outcomes, form = iter([refusal, 200]), fresh(site)
    add_form(site, lambda _: refusing(next(outcomes)))
    statuses = [site.client.post("/new", data=form).status_code for _ in range(3)]
    assert statuses[0] >= 422 and statuses[1:] == [200, 200]


@pytest.mark.parametrize(("first_status", "answer"), [(200, b"first"), (503, b"second: file")])
def test_a_second_sending_waits_for_the_first_and_holds_up_nobody(site, first_status, answer):
    began, may_end, form = threading.Event(), threading.Event(), fresh(site)

    def slowly(upload):
        if began.is_set():
            return Response(b"second: " + upload)
        began.set()
        may_end.wait(20)
        return Response(b"first", first_status)

    def send():
        return site.client.post("/new", data=form, files={"file": b"file"})

    add_form(site, slowly)
    with ThreadPoolExecutor(7) as pool:
        pool.submit(send)
        began.wait(20)
        others = [pool.submit(send) for _ in range(6)]
        time.sleep(0.3)
        assert site.client.get("/editions").status_code == 200
        assert not any(other.done() for other in others)
        may_end.set()
        assert [other.result().content for other in others] == [answer] * 6
    assert count(site, "player") == 1 + (first_status == 503)


def test_the_busy_page_sends_the_same_sending(site):
    form, lane = fresh(site, **PLAY), site.client.app.state.lanes.pages
    first = site.client.post("/games", data=form)
    room, lane.at_once, lane.may_wait = lane.at_once, 0, 0
    busy = site.client.post("/games", data=form)
    lane.at_once = room
    fields = re.findall(r'type="hidden" name="(\w+)" value="(.*?)"', busy.text)
    assert busy.status_code == 503 and len(fields) == 2
    assert whole(site.client.post("/games", data=dict(fields))) == whole(first)


@pytest.mark.parametrize("other", ["a player", "no cookie"])
def test_nobody_else_gets_the_answer(site, other):
    site.client.post("/games", data=PLAY)
    form = fresh(site)
    assert site.client.post("/account/recovery-code", data=form).status_code == 200
    site.client.cookies.clear()
    if other == "a player":
        site.client.post("/games", data=PLAY)
    rows, refusal = site.rows(), site.client.post("/account/recovery-code", data=form)
    assert refusal.status_code == 409 and "set-cookie" not in refusal.headers
    assert site.rows() == rows


def test_no_secret_is_stored_in_the_clear(site):
    form = fresh(site)
    page = site.client.post("/account/recovery-code", data=form)
    code = re.search(r"(\w{4}-){6}\w{4}", page.text)[0]
    site.set_up()
    site.client.post("/research/login", data=form | {"password": PASSWORD})
    secrets = [code, PASSWORD, form[KEY_FIELD], *site.client.cookies.values(), "set-cookie"]
    stored = site.stored_bytes()
    assert count(site, "sending WHERE length(sealed_answer) > 0") == 2
    assert [secret for secret in secrets if secret.encode() in stored] == []


def test_answers_are_deleted_with_their_player(site):
    form, deletion = fresh(site), fresh(site, confirm="yes")
    site.client.post("/account/recovery-code", data=form)
    site.client.post("/account/delete", data=deletion)
    assert site.client.post("/account/recovery-code", data=form).status_code == 409
    assert site.client.post("/account/delete", data=deletion).status_code == 303
    assert count(site, "player") == count(site, "sending WHERE token_hash IS NOT NULL") == 0


def test_answers_are_erased_with_their_participant(site):
    visitor = Visitor(site.client).join().carry_on(until="round")
    assert count(site, "sending WHERE length(sealed_answer) > 0") > 2
    site.set_up()
    site.client.post(f"{STUDY}/participants/{site.code(visitor.token)}/erase")
    assert count(site, "sending WHERE length(sealed_answer) > 0 OR token_hash IS NOT NULL") == 0


def test_answers_expire(site):
    form = fresh(site, name="7b")
    site.client.post("/groups", data=form)
    site.client.post("/groups", data=fresh(site, name="7c"))
    for later_ms, groups in ((store.LONGEST_KEPT_MS, 2), (1, 3)):
        site.now_ms += later_ms
        site.client.post("/groups", data=form)
        assert count(site, "player_group") == groups
    assert count(site, "sending") == 1


def test_only_the_latest_answers_are_kept(site, monkeypatch):
    monkeypatch.setattr(store, "MAX_KEPT", 2)
    for _ in range(4):
        site.now_ms += 60_000
        site.client.post("/games", data=fresh(site, **PLAY))
    kept = sql(site.db, "SELECT at_ms FROM sending ORDER BY at_ms")
    assert [at_ms for (at_ms,) in kept] == [site.now_ms - 60_000, site.now_ms]


@pytest.mark.parametrize(("extra", "status"), [(-100, 200), (0, 409)])
def test_an_answer_too_large_to_keep_still_acts_once(site, extra, status):
    add_form(site, lambda _: Response(os.urandom(MAX_ANSWER_BYTES + extra)))
    form = fresh(site)
    assert [site.client.post("/new", data=form).status_code for _ in "12"] == [200, status]
    assert count(site, "player") == 1


def test_a_sending_whose_server_died_does_not_act_again(site):
    form = fresh(site, **PLAY)
    site.client.post("/games", data=form)
    sql(site.db, "UPDATE sending SET sealed_answer = NULL")
    site.now_ms += sendings.ANSWER_WAIT_S * 1000
    refusal = site.client.post("/games", data=form)
    assert refusal.status_code == 409 and "sent already" in refusal.text
    assert count(site, "game") == 1


def test_two_servers_act_once_between_them(db):
    def send(server):
        return httpx2.post(
            f"{server.url}/games", data=form, trust_env=False, verify=NO_CERTIFICATES
        )

    with Server(migrated(db)) as one, Server(db) as other, ThreadPoolExecutor(6) as pool:
        for number in range(5):
            form = PLAY | {KEY_FIELD: f"{number:032x}"}
            first, *rest = map(whole, pool.map(send, [one, other] * 3))
            assert first[0] == 303 and rest == [first] * 5
    assert len(sql(db, "SELECT id FROM game")) == len(sql(db, "SELECT id FROM player")) == 5

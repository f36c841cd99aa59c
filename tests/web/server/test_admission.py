"""Past capacity. Requests are held by events, so that nothing here depends on speed."""

import asyncio
import html
import re
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from readon.web.server import admission
from readon.web.server.admission import Lane, Lanes
from tests.support.forms import KEY_FIELD

FRAGMENT = {"HX-Request-Type": "partial"}
LANES = {"/games/1/moves": "moves", "/healthz": None, "/static/icon.svg": None}
LANES |= {"/research/x": "slow", "/games/1/rivals/secretary": "slow"}


class Stage:
    """Admission round an application that answers a request when the test says so."""

    def __init__(self):
        self.lanes = Lanes(Lane(1, 1), Lane(1, 2), Lane(1, 0))
        self.begun, self.refused, self.go, self.tasks = [], [], {}, {}

    async def _app(self, scope, receive, send):
        await receive()
        self.begun.append(scope["path"])
        await self.go[scope["path"]].wait()
        await send({"type": "http.response.start"})

    async def gate(self, scope, receive, send):
        lane = LANES.get(scope["path"], "pages")
        if await self.lanes.serve(lane, self._app, scope, receive, send):
            self.refused.append(scope["path"])

    async def ask(self, *paths, receive=None, send=None):
        async def at_once(*_):
            return {}

        for path in paths:
            self.go[path] = asyncio.Event()
            call = self.gate({"type": "http", "path": path}, receive or at_once, send or at_once)
            self.tasks[path] = asyncio.create_task(call)
        await settle()

    async def finish(self, *paths):
        for path in paths:
            self.go[path].set()
            await settle()


async def settle():
    for _ in range(10):
        await asyncio.sleep(0)


def staged(story):
    def test(monkeypatch):
        asyncio.run(story(Stage(), monkeypatch))

    return test


@staged
async def test_requests_queue_in_order_and_the_rest_are_refused_at_once(stage, _):
    await stage.ask("/a", "/b", "/c", "/d")
    assert (stage.begun, stage.refused) == (["/a"], ["/d"])
    await stage.finish("/a")
    await stage.ask("/e")
    await stage.finish("/b", "/c", "/e")
    assert (stage.begun, stage.refused) == (["/a", "/b", "/c", "/e"], ["/d"])
    assert stage.lanes.pages == Lane(1, 2)


@staged
async def test_full_lanes_hold_up_neither_moves_nor_the_health_check(stage, _):
    others = ["/games/1/moves", "/healthz", "/static/icon.svg"]
    await stage.ask("/a", "/b", "/c", "/research/x", "/games/1/rivals/secretary", *others)
    assert stage.begun == ["/a", "/research/x", *others]
    assert stage.refused == ["/games/1/rivals/secretary"]


@staged
async def test_a_client_that_sends_or_reads_slowly_holds_no_place(stage, _):
    body = asyncio.Event()
    await stage.ask("/sender", receive=body.wait)
    await stage.ask("/reader", send=lambda _: asyncio.Event().wait())
    await stage.finish("/reader")
    await stage.ask("/a", "/b", "/c")
    body.set()
    await settle()
    await stage.finish("/a")
    assert (stage.begun, stage.refused) == (["/reader", "/a", "/sender"], [])


@staged
async def test_a_wait_ends_and_a_cancelled_request_leaves_the_queue(stage, monkeypatch):
    await stage.ask("/a", "/cancelled")
    stage.tasks["/cancelled"].cancel()
    monkeypatch.setattr(admission, "MAX_WAIT_S", 0.001)
    await stage.ask("/late")
    await stage.tasks["/late"]
    await stage.finish("/a")
    assert (stage.begun, stage.refused, stage.lanes.pages) == (["/a"], ["/late"], Lane(1, 2))


@staged
async def test_a_page_that_proves_slow_makes_way_while_the_slow_lane_has_room(stage, monkeypatch):
    monkeypatch.setattr(admission, "SLOW_AFTER_S", 0)
    await stage.ask("/a", "/b", "/c")
    await asyncio.sleep(0.01)
    assert stage.begun == ["/a", "/b"]
    await stage.finish("/a", "/b", "/c")
    assert (stage.lanes.pages, stage.lanes.slow) == (Lane(1, 2), Lane(1, 0))


def shut(lane):
    lane.at_once = lane.may_wait = 0


def test_a_refused_move_is_not_stored_and_counts_when_sent_again(client):
    game = client.post("/games", data={"preset": "standard"}).url.path
    shut(client.app.state.lanes.moves)
    move = {"seq": 0, "move": "skip"}
    refused = client.post(f"{game}/moves", data=move, headers=FRAGMENT)
    assert (refused.status_code, refused.headers["retry-after"]) == (503, "1")
    assert 'name="seq" value="0"' in client.get(game).text
    client.app.state.lanes.moves = Lane(1, 0)
    assert 'name="seq" value="1"' in client.post(f"{game}/moves", data=move, headers=FRAGMENT).text


def test_each_kind_of_client_is_refused_in_its_own_way(client):
    shut(client.app.state.lanes.pages)
    typed = [("q", '"><script>é'), ("rule", "a"), ("rule", "b")]
    form = client.post("/s/any/step", data={"q": typed[0][1], "rule": ["a", "b"]})
    fields = re.findall(r'type="hidden" name="([^"]*)" value="([^"<]*)"', form.text)
    assert fields.pop()[0] == KEY_FIELD  # So that asking again by itself is safe too.
    assert [(name, html.unescape(value)) for name, value in fields] == typed
    link, api = client.get("/boards"), client.post("/api/games", json={})
    secret = client.post("/account/recover", data={"code": "my-secret"})
    assert "busy.js" in link.text and "busy" in api.json()["detail"]
    assert "my-secret" not in secret.text
    for answer in (form, link, api, secret):
        assert (answer.status_code, answer.headers["retry-after"]) == (503, "5")
        assert "content-security-policy" in answer.headers
    assert client.get("/healthz").status_code == 200


def test_more_clients_than_threads_and_connections_are_all_served(client, services, monkeypatch):
    game = client.post("/games", data={"preset": "first"}).url.path
    monkeypatch.setattr(admission, "SLOW_AFTER_S", 600)
    lane, go, create = client.app.state.lanes.pages, threading.Event(), services.players.create
    monkeypatch.setattr(services.players, "create", lambda *name: go.wait(60) and create(*name))
    with ThreadPoolExecutor(100) as crowd:
        answers = [
            crowd.submit(client.post, "/api/players", json={"name": "A"}) for _ in range(100)
        ]
        try:
            for _ in range(3_000):
                if len(lane.waiting) == 100 - lane.at_once:
                    break
                time.sleep(0.01)
            else:
                pytest.fail("The crowd did not queue.")
            assert client.get("/healthz").status_code == 200
            move = client.post(f"{game}/moves", data={"seq": 0, "move": "skip"}, headers=FRAGMENT)
            assert move.status_code == 200
        finally:
            go.set()
    assert {answer.result().status_code for answer in answers} == {201}

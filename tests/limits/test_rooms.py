"""The limits of live rooms, at the figures of docs/limits.md."""

import asyncio
import re

import pytest
from fastapi.testclient import TestClient

from readon.errors import Unavailable
from readon.play.rooms import watching
from readon.play.rooms.choice import RoundChoice
from readon.settings import Settings
from readon.web.app import create_app
from tests.support.api import ApiPlayer
from tests.support.databases import migrated
from tests.support.friends import open_town
from tests.support.limits import stated_rows

STATED = {row.name: row.value for row in stated_rows()}
NO_ROOMS_CODE = "0000000"
ELSEWHERE = "192.0.2.1"  # Rooms are opened from here, so that no test's address knows them.


@pytest.fixture
def town(db):
    with open_town(db) as town:
        yield town


@pytest.fixture
def host(town):
    return ApiPlayer(town.client, "Host")


def open_room(town, host, **options):
    return town.services.rooms.hosting.open(host.token, RoundChoice("first"), ELSEWHERE, **options)


def test_new_rooms_of_an_address(db):
    app = create_app(Settings(db=str(migrated(db)), rooms_per_hour=2), lambda: 10**12)
    with TestClient(app) as client:
        bot = ApiPlayer(client)
        replies = [bot.post("/rooms"), client.post("/rooms", follow_redirects=False)]
        replies += [bot.post("/rooms"), client.post("/rooms")]
    assert [reply.status_code for reply in replies] == [201, 303, 429, 429]
    assert {reply.headers["Retry-After"] for reply in replies[2:]} == {"1800"}
    assert "Too many new rooms" in replies[3].text


def test_wrong_codes_of_a_player(town, host):
    most = STATED["play.rooms.codes.WRONG_CODES_PER_PLAYER"]
    room, ada, bo = open_room(town, host), town.person("Ada"), town.person("Bo")
    for _allowance in range(2):
        town.now_ms += STATED["play.rooms.codes.WRONG_CODES_WINDOW_MS"]
        tries = [ada.get(f"/join?code={NO_ROOMS_CODE}").status_code for _ in range(most + 1)]
        assert tries == [404] * most + [429]
    refused = ada.get(f"/join?code={room.code}")
    assert (refused.status_code, refused.headers["Retry-After"]) == (429, "40")
    assert ada.get(f"/rooms/{room.code}?key={room.key}").status_code == 200
    assert bo.get(f"/join?code={room.code}").status_code == 303


def test_wrong_codes_of_an_address(town, host):
    most = STATED["play.rooms.codes.WRONG_CODES_PER_ADDRESS_AN_HOUR"]
    reached, other, visitor = open_room(town, host), open_room(town, host), town.person()
    assert visitor.get(f"/join?code={reached.code}").status_code == 303
    tries = [visitor.get(f"/join?code={NO_ROOMS_CODE}").status_code for _ in range(most + 1)]
    assert tries == [404] * most + [429]
    refused = visitor.get(f"/join?code={other.code}")
    assert (refused.status_code, refused.headers["Retry-After"]) == (429, str(3600 // most))
    assert visitor.get(f"/join?code={reached.code}").status_code == 303
    assert visitor.get(f"/rooms/{other.code}?key={other.key}").status_code == 200


def test_members(town, host):
    room, play = open_room(town, host), town.services
    for _ in range(STATED["play.rooms.joining.MAX_ROOM_MEMBERS"] - 1):
        play.rooms.joining.join(play.players.create(), room, "Early")
    last, late, joining = town.person(), town.person(), f"/rooms/{room.code}/join"
    last.go(joining, name="Last")
    last.go(f"/rooms/{room.code}/leave")
    for refused in (late.post(joining, name="Late"), host.post(f"/rooms/{room.code}/players")):
        assert refused.status_code == 403 and "This room is full" in refused.text
    assert "You are in as" in last.get(last.go(joining, name="Last")).text


def test_rounds(town, host):
    most, room = STATED["play.rooms.rounds.MAX_ROUNDS"], f"/rooms/{open_room(town, host).code}"
    host.post(f"{room}/players")
    for number in range(1, most + 1):
        assert host.post(f"{room}/rounds").json()["round"] == number
        host.post(f"{room}/rounds/{number}/end")
    refused = host.post(f"{room}/rounds")
    assert refused.status_code == 409 and f"{most} rounds, the limit" in refused.text


def test_days_kept(town, host):
    kept_ms = STATED["play.rooms.rounds.KEPT_DAYS"] * 86_400_000
    idle, used = (f"/rooms/{open_room(town, host).code}" for _ in range(2))

    def after(wait_ms):
        town.now_ms += wait_ms
        statuses = [host.get(room).status_code for room in (idle, used)]
        town.services.rooms.hosting.delete_expired()
        assert town.count("room") == statuses.count(200)
        return statuses

    assert after(kept_ms - 1) == [200, 200]
    host.post(f"{used}/players")
    host.post(f"{used}/rounds")
    assert after(1) == after(kept_ms - 2) == [404, 200]
    assert after(1) == [404, 404]


def test_rooms_listed(town):
    ada, codes = town.person("Ada"), []
    group = town.services.groups.create(ada.token, "Class")
    for _ in range(STATED["store.rooms.reading.MAX_ROOMS_LISTED"] + 1):
        town.now_ms += 1
        room = open_room(town, ada, group_code=group)
        town.services.rooms.joining.join(ada.token, room, "Ada")
        codes.insert(0, room.code)
    for page in ("/rooms", "/join", f"/groups/{group}"):
        listed = re.findall(r'href="/rooms/(\d+)', ada.get(page).text)
        assert list(dict.fromkeys(listed)) == codes[:-1], page
    assert ada.get(f"/rooms/{codes[-1]}/host").status_code == 200


def test_waiting_phones(town, host):
    most, watcher = STATED["play.rooms.watching.MAX_WAITING_PHONES"], town.services.rooms.watcher
    codes = [open_room(town, host).code for _ in range(2)]

    async def crowd():
        waits = (watcher.wait(codes[number % 2], lambda _: "news") for number in range(most + 1))
        return await asyncio.gather(*waits, return_exceptions=True)

    *served, refusal = town.client.portal.call(crowd)
    assert served == ["news"] * most
    assert isinstance(refusal, Unavailable) and f"{most:,} phones, the limit" in str(refusal)


def test_a_wait_for_news_ends(town, host, monkeypatch):
    monkeypatch.setattr(watching, "LONGEST_WAIT_S", 0.05)
    room, ada = f"/rooms/{open_room(town, host).code}", town.person()
    ada.go(f"{room}/join", name="Ada")
    assert ada.get(f"{room}/news").json() == {"address": None}

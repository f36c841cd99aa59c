import re

import pytest
from markupsafe import escape
from sqlalchemy import func, select
from sqlmodel import SQLModel

from readon.play.audit import Audit
from readon.play.players.names import display_name
from readon.store.players import erasure as accounts
from readon.web.identity import COOKIE
from tests.support.api import SMALL_FEED, ApiPlayer

SHOWN = [
    '<script>alert("x")</script>{{ 7*7 }}',
    "👩‍👩‍👧‍👦 🏳️‍🌈 1️⃣",
    "\u200fשלום\u200f مریم\u200cخانم",
    "བསྒྲུབས་ 李小龍 Nguyễn",
]
REFUSED = {
    "10,000 characters": "x" * 10_000,
    "direction": "abc\u202edef",
    "no visible": "\u200b\u3164 \u2800\u200f\ufe0f",
    "marks on one letter": "Z" + "\u0301\u200d\u0316" * 10,
    "control": "a\x00b",
}


def rename(player, name):
    return player.http.patch("/api/players/me", headers=player.headers, json={"name": name})


def delete(player, confirm=True):
    return player.http.delete(f"/api/players/me?confirm={confirm}", headers=player.headers)


def code_of(player):
    return player.post("/players/me/recovery-code").json()["code"]


def counts(services):
    with services.database.read() as session:
        return {
            name: count
            for name, table in SQLModel.metadata.tables.items()
            if (count := session.connection().scalar(select(func.count()).select_from(table)))
        }


def test_names_are_shown_as_text(client):
    bot = ApiPlayer(client)
    for name in SHOWN:
        assert rename(bot, name).json()["display_name"] == name
        page = client.post("/account/name", data={"name": name}).text
        assert f"<bdi>{escape(name)}</bdi>" in page
        assert "<script>alert" not in page
    assert rename(bot, " ").json()["name"] is None


def test_names_are_text_on_a_board_too(client):
    bot = ApiPlayer(client)
    bot.finish(bot.start(preset="daily"))
    for name in (*SHOWN, "The coach"):
        rename(bot, name)
        shown = escape(display_name(1, name, False))
        assert f">{shown}</bdi>" in client.get("/boards/daily-bots").text


def test_names_that_cannot_be_shown_are_refused_with_the_reason(client):
    bot = ApiPlayer(client, "Ada")
    for reason, name in REFUSED.items():
        for reply in (
            rename(bot, name),
            client.post("/api/players", json={"name": name}),
            client.post("/account/name", data={"name": name}),
        ):
            assert (reply.status_code, reason in reply.text) == (422, True)
    assert bot.get("/players/me").json()["name"] == "Ada"
    huge = client.post("/account/name", data={"name": "😀" * 10_000})
    assert (huge.status_code, "over the limit" in huge.text) == (413, True)


@pytest.mark.parametrize(
    "name", ["The coach", "THRESHOLD", "Thrеshоld", "Read\u200b everything ⚙", "Bo · Algorithm"]
)
def test_a_name_cannot_pass_for_an_algorithm(name):
    assert display_name(1, name, False) == f"{name} (player)"


def test_a_hidden_name_is_the_anonymous_one():
    assert display_name(1, "Rude", True) == display_name(1, None, False) != display_name(2, "", 0)


def test_a_code_continues_on_another_device_until_it_is_replaced(client, db):
    first = ApiPlayer(client)
    view, code = first.start(feed=SMALL_FEED), code_of(first)
    sloppy = f" {code.lower().replace('-', '  ').replace('0', 'o').replace('1', 'l')}\n"
    assert "Welcome back" in client.post("/account/recover", data={"code": sloppy}).text
    client.post(f"/games/{view['id']}/moves", data={"seq": 0, "move": "read"})
    assert first.get(f"/games/{view['id']}").json()["seq"] == 1
    stored = b"".join(file.read_bytes() for file in db.parent.iterdir())
    assert not any(s.encode() in stored for s in (code, code.replace("-", ""), first.token))

    page = client.post("/account/recovery-code", data={"replace": "yes"}).text
    new = re.search("<code>(.+)</code>", page)[1]
    assert new not in client.post("/account/recovery-code").text
    replies = [client.post("/api/players/recover", json={"code": c}) for c in (code, "é", new)]
    assert [reply.status_code for reply in replies] == [404, 422, 200]
    assert replies[2].json() == {"token": first.token}


def test_a_devices_own_games_are_never_dropped_unasked(client, services):
    home, guest = ApiPlayer(client), ApiPlayer(client)
    kept = home.finish(home.start(preset="daily"))
    guest.finish(guest.start(preset="daily"))
    unfinished, code = guest.start(), code_of(home)
    client.cookies.set(COOKIE, guest.token)
    asked = client.post("/account/recover", data={"code": code})
    assert (asked.status_code, "2 games of its own" in asked.text) == (422, True)
    guest.post("/players/recover", code=code)
    assert guest.get("/players/me").json()["games"] == 2

    client.post("/account/recover", data={"code": code, "games": "merge"})

    assert guest.get("/players/me").status_code == 401
    assert home.finish(unfinished)["over"]
    data = home.get("/players/me/export").json()
    assert [game["ranked"] for game in data["games"]] == [True, False, False]
    assert [daily["game"] for daily in data["dailies"]] == [kept["id"]]
    left = counts(services)
    assert (left["player"], left["board_entry"], left["board_row"]) == (1, 1, 1)


def test_the_export_holds_all_of_ones_own_and_nothing_unread(client):
    player, other = ApiPlayer(client, "李"), ApiPlayer(client)
    assert player.get("/players/me/export").json()["games"] == []
    other.start(feed=SMALL_FEED)
    done = player.finish(player.start(feed=SMALL_FEED))
    sealed = player.finish(player.start(preset="daily"))
    running = player.play(player.start(), "read")
    client.cookies.set(COOKIE, player.token)
    reply = client.get("/account/export")
    data = reply.json()
    assert reply.headers["content-disposition"].startswith("attachment")
    assert data == player.get("/players/me/export").json()
    assert data["player"]["name"] == "李"
    assert [(g["id"], len(g["moves"]), g["feed"] is not None) for g in data["games"]] == [
        (view["id"], view["seq"], view is done) for view in (done, sealed, running)
    ]


def test_deletion_leaves_the_database_as_if_the_player_had_never_come(
    client, services, monkeypatch
):
    monkeypatch.setattr(accounts, "_GAMES_AT_ONCE", 2)
    stays = ApiPlayer(client)
    shared = stays.finish(stays.start(feed=SMALL_FEED))
    stays.finish(stays.start(preset="daily"))
    before = counts(services)
    leaves = ApiPlayer(client)
    for wanted in ({"preset": "daily"}, {"feed": SMALL_FEED}, {"preset": "first"}):
        last = leaves.finish(leaves.start(**wanted))
    services.challenges.create(leaves.token, last["id"])
    services.groups.create(leaves.token, "Class")
    running, code = leaves.start(), code_of(leaves)
    assert counts(services)["board_row"] == 2
    assert delete(leaves, confirm=False).status_code == 422

    assert delete(leaves).status_code == 204

    assert counts(services) == before
    with services.database.read() as session:
        assert (
            session.connection().scalar(select(SQLModel.metadata.tables["board_tally"].c.players))
            == 1
        )
    assert leaves.send(running, "read").status_code == 404
    assert client.post("/api/players/recover", json={"code": code}).status_code == 404
    assert stays.result(shared)["score"] == shared["score"]


def test_the_page_starts_nothing_and_deletes_only_when_confirmed(client, services):
    for address in ("/account", "/account/export", "/account/delete"):
        assert "Nothing is stored" in client.get(address).text
    client.post("/games", data={"preset": "first"})
    assert "Delete everything?" in client.post("/account/delete").text
    assert counts(services)["player"] == 1
    assert "has been deleted" in client.post("/account/delete", data={"confirm": "yes"}).text
    assert (counts(services), COOKIE in client.cookies) == ({}, False)


def test_a_devices_name_and_privacy_are_asked_about_and_come_along(client):
    home = ApiPlayer(client)
    rename(home, None)
    code = code_of(home)
    client.post("/account/name", data={"name": "Ada"})
    client.post("/account/daily-games", data={"daily_games": "private"})
    asked = client.post("/account/recover", data={"code": code})
    assert (asked.status_code, "has a name of its own" in asked.text) == (422, True)
    client.post("/account/recover", data={"code": code, "games": "merge"})
    me = home.get("/players/me").json()
    assert (me["name"], me["games_private"]) == ("Ada", True)
    assert "has been deleted" not in client.get("/account?done=deleted").text


def in_a_round(host, *members):
    """The room's address, and each member's game."""
    room = f"/rooms/{host.post('/rooms', preset='first').json()['code']}"
    for number, member in enumerate(members):
        member.post(f"{room}/players", name=f"Member {number}")
    host.post(f"{room}/rounds")
    return room, [each.get(f"/games/{each.get(room).json()['game']}").json() for each in members]


def people_in(player, room):
    rows = player.get(room).json()["standings"]
    return {row["name"]: row["score"] for row in rows if not row["algorithm"]}


def test_the_export_holds_ones_rooms_and_no_feed_that_others_are_still_reading(client):
    ada, bo = ApiPlayer(client), ApiPlayer(client)
    room, (adas, bos) = in_a_round(ada, ada, bo)
    ada.finish(adas)
    early = ada.get("/players/me/export").json()
    assert [game["feed"] for game in early["games"]] == [None]
    bo.finish(bos)
    reply, code = ada.get("/players/me/export"), room.removeprefix("/rooms/")
    data = reply.json()
    assert data["games"][0]["feed"] and "Member 1" not in reply.text
    assert [each["code"] for each in data["rooms_hosted"]] == [code]
    assert [(each["code"], each["name"]) for each in data["rooms_joined"]] == [(code, "Member 0")]
    assert data["room_games"] == [{"game": adas["id"], "room": code, "round": 1}]


@pytest.mark.databases("sqlite", "postgres")
def test_deleting_everyone_in_a_room_leaves_nothing_of_them(client, services):
    host, ada, bo = (ApiPlayer(client) for _ in range(3))
    room, (_adas, bos) = in_a_round(host, ada, bo)
    assert delete(ada).status_code == delete(host).status_code == 204
    score = bo.finish(bos)["score"]
    assert people_in(bo, room) == {"Member 1": score}
    delete(bo)
    assert counts(services) == {"room": 1, "room_round": 1}  # They name nobody, and will expire.


@pytest.mark.databases("sqlite", "postgres")
@pytest.mark.parametrize("both_joined", [False, True])
def test_a_merge_brings_rooms_along(client, services, both_joined):
    home, guest = ApiPlayer(client), ApiPlayer(client)
    room, games = in_a_round(guest, *([home, guest] if both_joined else [guest]))
    client.cookies.set(COOKIE, guest.token)
    client.post("/account/recover", data={"code": code_of(home), "games": "merge"})
    scores = [home.finish(game)["score"] for game in games]
    assert people_in(home, room) == {"Member 0": scores[0]}
    assert len(home.get("/players/me/export").json()["room_games"]) == len(games)
    assert client.get(f"{room}/host/scores.csv").status_code == 200
    assert home.post(f"{room}/rounds").json()["round"] == 2
    assert list(Audit(services.database).differences()) == []


@pytest.mark.databases("sqlite", "postgres")
@pytest.mark.parametrize("hosts", [True, False])
def test_a_devices_room_is_never_dropped_unasked(client, hosts):
    code, page = code_of(ApiPlayer(client)), client.post("/rooms").url.path
    if not hosts:
        client.cookies.clear()
        page = client.post(page.replace("/host", "/join"), data={"name": "Ada"}).url.path
    assert ("Nobody will be able to host" in client.get("/account/delete").text) == hosts
    asked = client.post("/account/recover", data={"code": code})
    assert (asked.status_code, "has 1 room of its own" in asked.text) == (422, True)
    client.post("/account/recover", data={"code": code, "games": "merge"})
    assert ("Start round 1" if hosts else "You are in as") in client.get(page).text

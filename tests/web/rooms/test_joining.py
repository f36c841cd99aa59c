"""Opening a room, getting into it, and the host's say in who stays."""

import json
import re

import pytest
from fastapi.testclient import TestClient

from readon.play.rooms.codes import WRONG_CODES_PER_ADDRESS_AN_HOUR, WRONG_CODES_PER_PLAYER
from tests.support.databases import sql
from tests.support.pictures import add_illustrated
from tests.support.rooms import Attendee, Classroom, text_of

DAY_MS = 86_400_000


def test_a_visitor_opens_a_room_in_two_clicks_and_a_phone_joins_it(client):
    assert 'href="/rooms"' in client.get("/").text
    screen = client.post("/rooms")
    code = re.search(r'id="room-code">(\d{3} \d{4})<', screen.text)[1]
    assert "<svg" in screen.text
    assert "testserver/join" in text_of(screen)

    client.cookies.clear()
    asked = client.get("/join", params={"code": code})
    joined = client.post(f"{asked.url.path}/join", data={"name": " Zoë  <b> "})
    assert "You are in as Zoë <b> Waiting for the host" in text_of(joined)


@pytest.mark.parametrize("digits", ["0123456789", "٠١٢٣٤٥٦٧٨٩", "０１２３４５６７８９"])
def test_a_code_is_read_in_any_digits_and_spacing(client, digits):
    room = Classroom(client)
    typed = room.code.translate(str.maketrans("0123456789", digits))
    reply = client.get("/join", params={"code": f" {typed[:3]}-{typed[3:]}\u00a0"})
    assert reply.url.path == f"/rooms/{room.code}"


@pytest.mark.parametrize(
    ("choice", "status", "cause"),
    [
        ({"preset": "daily"}, 422, "cannot play the daily"),
        ({"preset": "nope"}, 422, "unknown preset"),
        ({"preset": "standard", "collection": "photos"}, 422, "not both"),
        ({"preset": "tells", "rules": {"skimming": True}}, 422, "cannot combine"),
        ({"seconds": 0}, 422, "seconds"),
        ({"language": "xx"}, 422, "choose from en, de, es, fr"),
        ({"group": "nope"}, 404, "no such group"),
    ],
)
def test_what_cannot_be_played_is_refused_before_the_class_arrives(
    client, db, choice, status, cause
):
    reply = Attendee(client, "Host").post("/rooms", **choice)
    assert (reply.status_code, cause in reply.text) == (status, True), reply.text
    assert sql(db, "SELECT code FROM room") == []


def test_a_private_collection_is_to_a_host_like_one_that_does_not_exist(client, services):
    host = Attendee(client, "Host")
    missing = host.post("/rooms", collection="photos")
    add_illustrated(services)
    services.collections.set_private("photos", True)
    private = host.post("/rooms", collection="photos")
    assert (private.status_code, private.text) == (missing.status_code, missing.text)
    assert not private.is_success


def test_only_the_host_and_members_see_a_room_and_only_the_host_runs_it(client):
    room = Classroom(client, "Ann")
    (ann,), stranger = room.members, room.outsider()
    assert stranger.get(f"/rooms/{room.code}").json() == stranger.get("/rooms/1").json()
    assert stranger.post(f"/rooms/{room.code}/rounds").status_code == 404
    assert ann.post(f"/rooms/{room.code}/rounds").status_code == 403
    for path in ("/host", "/host/live", "/host/players", "/host/scores.csv", "/host/rounds/1/1"):
        assert (ann.page(path).status_code, stranger.page(path).status_code) == (403, 404)
    assert ann.press(f"{room.member_path(ann)}/remove").status_code == 403
    assert (room.host.room()["round"], ann.room()["game"]) == (0, None)


def test_namesakes_and_would_be_algorithms_are_told_apart(client):
    room = Classroom(client, "Sam", "sam", "Threshold")
    assert room.members[0].join().status_code == 201  # A second press.
    assert list(room.scores()) == ["Sam (1)", "sam (2)", "Threshold (player)"]


def test_a_name_that_the_host_gave_stays(client):
    room = Classroom(client, "Rude")
    [rude] = room.members
    rude.join("Ruder")
    rude.name = "Ruder"
    assert room.host.press(f"{room.member_path(rude)}/name", name="Kim").status_code == 303
    rude.join("Rudest")
    rude.press("/leave")
    rude.join("Rudest")
    assert list(room.scores()) == ["Kim"]


def test_someone_removed_is_out_until_let_back_in_even_to_a_locked_room(client):
    room = Classroom(client, "Ann", "Bo")
    ann, bo = room.members
    room.start()
    view, path = bo.play(bo.view(), "read"), room.member_path(bo)
    room.host.press(f"{path}/remove")
    room.host.press("/host/lock", locked="1")
    assert list(room.scores()) == ["Ann"]
    assert bo.send(view, "read").status_code == 409
    assert bo.get(f"/games/{view['id']}/result").status_code == 409  # Ann is still reading.
    bo.press("/leave")
    assert (bo.join().status_code, bo.get(f"/rooms/{room.code}").status_code) == (403, 403)
    assert "The host has removed you" in text_of(bo.page())
    assert "locked" in room.outsider().join().json()["detail"]

    ann.read(1)
    assert not room.host.room()["running"]
    room.host.press(f"{path}/let-in")
    assert room.scores()["Bo"] == view["score"]
    room.start()
    assert not bo.view()["over"]


def test_someone_who_leaves_keeps_their_points_and_holds_up_no_round(client):
    room = Classroom(client, "Ann", "Bo", "Cy")
    ann, bo, cy = room.members
    cy.press("/leave")
    room.start()
    score = bo.play(bo.view(), "read")["score"]
    bo.press("/leave")
    assert room.scores() == {"Ann": 0, "Bo": score}
    ann.read(0)
    assert not room.host.room()["running"]
    room.start()
    assert len(room.state().games) == 1


def test_one_guesser_is_stopped_and_the_class_at_their_address_is_not(client, clock):
    room = Classroom(client)
    guesser = room.outsider()
    tries = [guesser.post(f"/rooms/{n}/players", name="G") for n in range(300)]
    wrong = WRONG_CODES_PER_PLAYER
    assert [each.status_code for each in tries] == [404] * wrong + [429] * (300 - wrong)
    assert guesser.join().status_code == 429  # Or the answer would tell a hit from a miss.
    assert room.outsider().post("/rooms/1/players", name="Typo").status_code == 404
    room.admit("Ann")
    clock.now_ms += 1000 * int(tries[-1].headers["Retry-After"])
    assert guesser.join().status_code == 201


def test_an_address_that_guesses_still_gets_into_its_own_room_and_no_other(client):
    ours, theirs = Classroom(client), Classroom(client)
    school = TestClient(client.app, client=("192.0.2.7", 1))
    for n in range(WRONG_CODES_PER_ADDRESS_AN_HOUR):
        assert school.get(f"/rooms/{n}").status_code == 404
    refused = school.get(f"/rooms/{ours.code}")
    assert (refused.status_code, "Scan the QR code" in refused.text) == (429, True)

    scanned = re.search(r'id="join-link" href="(.*?)"', ours.host.page("/host").text)[1]
    assert school.get(scanned).status_code == 200
    assert school.get("/join", params={"code": ours.code}).status_code == 200
    assert school.get(f"/rooms/{theirs.code}", params={"key": "guess"}).status_code == 429


@pytest.mark.parametrize(
    ("chosen", "asked", "tag", "words"),
    [
        (None, "de-CH,de;q=0.9,en;q=0.8", "de", "Überspringen"),
        (None, "ja,es;q=0.5", "es", "Saltar"),
        (None, "en-GB,fr", "en", "Skip"),
        (None, ";;,*", "en", "Skip"),
        ("fr", "de", "fr", "Passer"),
    ],
)
def test_players_pages_are_in_the_rooms_language_or_the_browsers(client, chosen, asked, tag, words):
    room = Classroom(client, "Ann", language=chosen)
    (ann,), headers = room.members, {"Accept-Language": asked}
    assert f'<html lang="{tag}"' in ann.page(headers=headers).text
    room.start()
    game = ann.page().headers["location"]
    assert words in ann.browse("GET", game, headers).text
    headers["HX-Request-Type"] = "partial"
    assert (
        words in ann.browse("POST", f"{game}/moves", headers, data={"seq": 0, "move": "skip"}).text
    )


def test_a_groups_page_leads_its_members_into_its_room(client, services):
    host, ann = Attendee(client, "Host"), Attendee(client, "Ann")
    group = services.groups.create(host.token, "Year 9")
    services.groups.join(ann.token, services.groups.view(host.token, group).join_code, "Ann K.")
    assert ann.post("/rooms", group=group).status_code == 404
    host.code = ann.code = host.post("/rooms", group=group).json()["code"]
    link = re.search(r'href="(/rooms/\d+\?key=\w+)"', ann.browse("GET", f"/groups/{group}").text)[1]
    assert 'value="Ann K."' in ann.browse("GET", link).text

    for person in (ann, host):  # The last to leave deletes the group.
        services.groups.leave(person.token, group)
    assert ann.join().status_code == 201


def test_a_room_expires_a_week_after_its_last_round_and_the_games_stay(worker, clock, db):
    with worker() as client:
        room = Classroom(client, "Ann")
        [ann] = room.members
        clock.now_ms += 7 * DAY_MS - 1
        room.start()
        view = ann.read(1)
        clock.now_ms += 7 * DAY_MS - 1
        assert room.scores() == {"Ann": view["score"]}
        clock.now_ms += 1
        assert (ann.page().status_code, room.host.page("/host").status_code) == (404, 404)
    with worker() as ann.http:
        assert sql(db, "SELECT name FROM room_member") == sql(db, "SELECT code FROM room") == []
        assert ann.result(view)["score"] == view["score"]
        assert ann.browse("GET", f"/games/{view['id']}/review").status_code == 200


def test_deleting_a_room_in_mid_round_ends_its_games(client):
    room = Classroom(client, "Ann")
    [ann] = room.members
    room.start()
    view = ann.play(ann.view(), "read")
    assert room.host.press("/host/delete").status_code == 303
    assert ann.result(view)["score"] == view["score"]
    assert ann.page().status_code == 404


def test_a_players_export_and_deletion_cover_their_rooms(client, db):
    room = Classroom(client, "Ann", "Bo")
    ann, bo = room.members
    ann.join("Annie")
    room.start()
    view = ann.read(1)
    exported = ann.get("/players/me/export")
    assert '"Bo"' not in exported.text
    exported = exported.json()
    assert [(each["code"], each["name"]) for each in exported["rooms_joined"]] == [
        (room.code, "Annie")
    ]
    assert exported["room_games"] == [{"game": view["id"], "room": room.code, "round": 1}]
    assert [(game["origin"], game["score"]) for game in exported["games"]] == [
        ("room", view["score"])
    ]
    assert room.host.get("/players/me/export").json()["rooms_hosted"][0]["code"] == room.code

    assert "Annie" in room.scores()
    assert client.delete("/api/players/me?confirm=true", headers=ann.headers).status_code == 204
    assert list(room.scores()) == ["Bo"]
    assert sql(db, "SELECT name FROM room_member") == [("Bo",)]
    score = bo.read(1)["score"]
    assert "Annie" not in json.dumps([room.debrief(), room.sheet("scores"), room.sheet("stories")])

    client.delete("/api/players/me?confirm=true", headers=room.host.headers)
    assert f"You scored {score} points" in text_of(bo.page())


def test_another_members_game_is_a_404_in_the_rooms_language(client):
    room = Classroom(client, "Ann", "Bo", language="de")
    ann, bo = room.members
    room.start()
    reply = bo.page(f"/games/{ann.room()['game']}")
    assert reply.status_code == 404
    assert "Einem Raum beitreten" in text_of(reply)

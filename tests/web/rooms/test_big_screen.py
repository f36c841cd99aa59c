"""What the big screen tells a host who is in the middle of a lesson."""

import re

from lxml import html

from readon.web.rooms.race import LANES, NAMED_STRAGGLERS
from tests.support.rooms import Classroom, text_of


def test_a_race_too_large_to_show_names_the_last_few_that_it_waits_for(client):
    room = Classroom(client, *(f"Pupil {number}" for number in range(LANES)))
    room.start()
    room.admit("Latecomer")

    def awaited():
        return html.fromstring(room.host.page("/host").text).xpath("//*[@id='awaited']/bdi/text()")

    last, (but_one, *others) = room.members[:NAMED_STRAGGLERS], room.members[NAMED_STRAGGLERS:]
    for member in others:
        member.read(9)
    assert awaited() == []
    but_one.read(9)
    assert awaited() == [member.name for member in last]


def test_the_refusal_to_start_an_empty_room_goes_when_somebody_joins(client):
    room = Classroom(client)
    refused = room.host.press("/host/rounds", round=1)
    assert "The round did not start" in text_of(refused)
    live = re.search(r'id="live-source".*?href="(.*?)"', refused.text)[1]
    assert "address" not in room.host.browse("GET", live).json()
    room.admit("Ann")
    assert room.host.browse("GET", live).json() == {"address": f"/rooms/{room.code}/host"}


def test_in_a_locked_room_only_the_host_changes_a_name(client):
    room = Classroom(client, "Ann")
    [ann], path = room.members, room.member_path(room.members[0])
    assert "Change your name" in text_of(ann.page())
    room.host.press("/host/lock", locked="1")
    assert "Change your name" not in text_of(ann.page())
    ann.press("/join", name="Something rude")
    ann.join("Something rude")
    assert list(room.scores()) == ["Ann"]
    room.host.press("/host/lock", locked="0")
    ann.join("Annie")
    room.host.press("/host/lock", locked="1")
    assert list(room.scores()) == ["Annie"]
    room.host.press(f"{path}/name", name="Ann B")
    assert list(room.scores()) == ["Ann B"]


def test_a_name_on_the_podium_is_one_press_from_being_changed(client):
    room = Classroom(client, "Ann")
    room.start()
    room.members[0].read(1)
    assert f'href="/rooms/{room.code}/host/players"' in room.host.page("/host/rounds/1/1").text

"""What a room's size and a second worker must not change."""

import asyncio
from contextlib import contextmanager

from sqlalchemy import event

from readon.play.games import endings
from readon.play.rooms import watching
from readon.play.rooms.states import CROWD_FROM_MEMBERS, CROWDS_LAG_MS
from tests.support.databases import sql
from tests.support.rooms import Classroom, text_of
from tests.support.traffic import FRAGMENT, PATIENCE_S, broken_games


@contextmanager
def noting(client, what):
    noted, engine = [], client.app.state.services.database.engine

    def note(_connection, _cursor=None, statement=None, *_):
        noted.append(statement)

    event.listen(engine, what, note)
    yield noted
    event.remove(engine, what, note)


def started_room(client, size):
    room = Classroom(client, *(f"Reader {number}" for number in range(size)))
    room.start()
    return room


def test_the_statements_of_a_move_do_not_depend_on_the_size_of_its_room(client):
    def statements_in_room_of(size):
        member = started_room(client, size).members[0]
        path = f"/rooms/{member.code}/games/{member.room()['game']}/moves"
        with noting(client, "before_cursor_execute") as statements:
            for seq in range(3):  # The first also loads the game.
                form = {"seq": seq, "move": "skip"}
                assert member.browse("POST", path, FRAGMENT, data=form).status_code == 200
        return statements

    statements_in_room_of(1)
    alone = statements_in_room_of(1)
    assert statements_in_room_of(12) == alone
    assert sum(each.startswith("INSERT INTO move") for each in alone) == 3


def test_a_round_is_ended_in_a_few_commits(client, db):
    room = started_room(client, 25)
    with noting(client, "commit") as commits:
        room.host.post(f"/rooms/{room.code}/rounds/1/end").raise_for_status()
    assert len(commits) <= 4
    assert sql(db, "SELECT count(*) FROM game WHERE score = 0") == [(25,)]


def test_a_move_that_gets_in_while_a_round_is_being_ended_counts(client, db, monkeypatch):
    room = started_room(client, 3)
    ann, end_games, told = room.members[0], endings.end_games, []
    view = ann.view()

    def after_a_move(*arguments):
        told.append(ann.play(view, "read")["score"])
        return end_games(*arguments)

    monkeypatch.setattr(endings, "end_games", after_a_move)
    assert not room.host.post(f"/rooms/{room.code}/rounds/1/end").json()["running"]
    assert room.scores() == {"Reader 0": told[0], "Reader 1": 0, "Reader 2": 0}
    assert broken_games(db) == set()


def test_one_who_finishes_early_sees_their_score_though_no_projector_asks_this_worker(client):
    ann = started_room(client, 2).members[0]
    score = ann.read(1)["score"]
    assert f"You scored {score} point" in text_of(ann.page())


def test_a_crowds_members_get_scores_half_a_second_late_at_most_and_its_host_at_once(client, clock):
    room = started_room(client, CROWD_FROM_MEMBERS)
    ann = room.members[0]
    view = ann.play(ann.view(), "read")
    assert ann.room()["standings"][0]["score"] == 0
    clock.now_ms += CROWDS_LAG_MS
    assert ann.room()["standings"][0]["score"] == view["score"] > 0
    view = ann.play(view, "skip", "read")
    assert room.scores()[ann.name] == view["score"]


def test_a_phone_that_has_gone_is_no_longer_waited_for(client, monkeypatch):
    monkeypatch.setattr(watching, "LONGEST_WAIT_S", 2 * PATIENCE_S)
    path = f"/rooms/{Classroom(client).code}/news"
    scope = {"type": "http", "method": "GET", "path": path, "query_string": b"", "headers": []}

    async def ask_and_leave():
        received, sent = asyncio.Queue(), asyncio.Queue()
        for kind in ("http.request", "http.disconnect"):
            received.put_nowait({"type": kind})
        await asyncio.wait_for(client.app(scope, received.get, sent.put), PATIENCE_S)
        return sent.get_nowait()["status"]

    assert client.portal.call(ask_and_leave) == 200

"""A room's round: its start, its race, its end, and what stays secret until then."""

import re
from concurrent.futures import ThreadPoolExecutor
from html import unescape

import pytest

from readon.game.presets import PRESETS
from readon.play.games.puzzles import PUZZLES
from tests.support.databases import sql
from tests.support.pictures import add_illustrated
from tests.support.rooms import Classroom, text_of


def points_in_trace(member, game_id):
    return sum(move["points"] for move in member.get(f"/games/{game_id}/trace").json()["moves"])


def test_standings_over_two_rounds_equal_the_traces_and_reach_no_board(client, db):
    room = Classroom(client, "Ann", "Bo")
    totals, rivals, feeds = dict.fromkeys(("Ann", "Bo", "Cy"), 0), [], []
    for number in (1, 2):
        assert room.start()["round"] == number
        players = list(room.members)
        if number == 1:
            room.members.append(late := room.admit("Cy"))
            assert late.room()["game"] is None
            assert "You are in the next round" in text_of(late.page())
        assert len({str(member.view()["article"]) for member in players}) == 1
        for chunks, member in enumerate(players, start=1):
            view = member.read(chunks)
            totals[member.name] += points_in_trace(member, view["id"])
        rivals.append(member.result(view)["rivals"])
        feeds.append({article.headline for article in room.feed().articles})
        assert room.scores() == totals
    assert room.scores(algorithm=True) == pytest.approx(
        {
            "Threshold": sum(each["threshold"] for each in rivals),
            "The coach": sum(each["coach"] for each in rivals),
        }
    )
    assert feeds[0].isdisjoint(feeds[1])
    assert sql(db, "SELECT game_id FROM board_entry") == []
    assert member.browse("POST", f"/games/{view['id']}/challenge").status_code == 422


def test_the_race_follows_each_move_and_the_algorithms_keep_level_with_the_middle(client):
    room = Classroom(client, "Ann", "Bo", "Cy")
    ann, bo, _cy = room.members
    room.start()
    assert set(room.scores(algorithm=True).values()) == {0}
    finished = ann.read(1)
    assert room.scores() == {"Ann": finished["score"], "Bo": 0, "Cy": 0}
    assert set(room.scores(algorithm=True).values()) == {0}

    view = bo.play(bo.view(), *["skip"] * 12)
    for _ in range(3):
        view = bo.play(view, "read")
        assert room.scores()["Bo"] == view["score"]
    half_way = room.scores(algorithm=True)["The coach"]
    room.host.post(f"/rooms/{room.code}/rounds/1/end")
    coach = [row for row in room.sheet("stories") if row["name"] == "The coach"]
    assert half_way == sum(int(row["points"]) for row in coach[:12])


def everything_shown_to(member, game_id):
    games = ("", "/result", "/trace")
    pages = ("", "/result", "/result?part=rest", "/review", "/replay", "/stories/24", "/trace.csv")
    replies = [member.get(f"/games/{game_id}{path}") for path in games]
    replies += [member.browse("GET", f"/games/{game_id}{path}") for path in pages]
    replies += [member.browse("GET", path) for path in ("/history", "/profile", "/rooms")]
    replies += [member.browse("GET", f"/algorithms?feed={game_id}"), member.page()]
    replies += [member.page(f"/games/{game_id}"), member.get("/players/me/export")]
    replies += [member.post(f"/games/{game_id}/rivals", name="reduction")]
    replies += [member.get(f"/rooms/{member.code}")]
    assert max(reply.status_code for reply in replies) < 500
    return [
        reply.json() if "json" in reply.headers.get("content-type", "") else unescape(reply.text)
        for reply in replies
    ]


def test_nothing_unread_is_shown_to_anyone_until_the_round_ends(client):
    room = Classroom(client, "Ann", "Bo")
    ann, bo = room.members
    room.start()
    articles, host = room.feed().articles, room.host
    view = ann.read(99)
    reached = view["article"]["index"]
    secrets = [
        text for article in articles[reached + 1 :] for text in (article.headline, *article.chunks)
    ]
    secrets = [
        text for text in secrets if all(text not in each.chunks for each in articles[: reached + 1])
    ]

    def leaks(shown):
        return [text for text in secrets if text in str(shown)]

    shown = everything_shown_to(ann, view["id"])
    assert leaks(shown) == []
    assert "optimum" not in str(shown[1])
    assert "When the round ends" in shown[10]
    assert ann.browse("POST", f"/games/{view['id']}/retry", data={"seq": 0}).status_code == 409
    assert leaks(everything_shown_to(bo, bo.view()["id"])) == []

    live = re.search(r'href="/rooms/\d+(/host/live.*?)"', host.page("/host").text)[1]
    paths = ("/host", "/host/rounds/1/3", "/host/stories.csv", "/host/settings", "/host/players")
    screen = [unescape(host.page(path).text) for path in paths] + [host.page(live).json()["html"]]
    assert "Ann" in screen[-1]
    assert not any(article.headline in page for article in articles for page in screen)

    bo.read(0)
    assert leaks(everything_shown_to(ann, view["id"]))


def test_a_finished_player_gets_no_picture_of_a_later_story(client, services):
    add_illustrated(services)
    room = Classroom(client, "Ann", "Bo", collection="photos")
    ann, bo = room.members
    room.start()
    view = ann.read(99)
    later = f"/games/{view['id']}/pictures/{view['articles'] - 1}"
    assert view["article"]["index"] < view["articles"] - 1
    assert ann.get(later).status_code == 404
    bo.read(0)
    assert ann.get(later).status_code == 200


def test_hidden_points_stay_out_of_the_race(client):
    room = Classroom(client, "Ann", "Bo", preset="judge-by-text")
    ann, bo = room.members
    room.start()
    score = ann.read(1)["score"]
    bo.play(bo.view(), "read", *["skip"] * 20)
    assert {(row["score"], *row["rounds"]) for row in bo.room()["standings"]} == {(0, None)}
    assert "Points are hidden" in text_of(room.host.page("/host"))
    bo.read(0)
    assert room.scores()["Ann"] == score


def test_the_deadline_ends_a_round_without_its_host_and_across_a_restart(worker, clock):
    with worker() as client:
        room = Classroom(client, "Ann", "Bo", seconds=90)
        ann, bo = room.members
        room.start()
        view = ann.play(ann.view(), "read")
    clock.now_ms += 89_999
    with worker() as client:
        ann.http = bo.http = room.host.http = client
        assert (ann.view()["ends_in_ms"], ann.room()["ends_in_ms"]) == (1, 1)
        view = ann.play(view, "read")
        clock.now_ms += 1
        assert ann.send(view, "read").status_code == 409
        assert not ann.room()["running"]
        assert room.scores() == {"Ann": view["score"], "Bo": 0}
        assert ann.result(view)["score"] == view["score"]


def test_another_worker_obeys_added_time_and_an_early_end(worker, clock):
    with worker() as first, worker() as second:
        room = Classroom(first, "Ann", "Bo", seconds=30)
        ann, bo = room.members
        ann.http = bo.http = second
        room.start()
        view, finished = ann.play(ann.view(), "read"), bo.read(0)
        room.host.press("/host/more-time", round=1)
        clock.now_ms += 89_000
        view = ann.play(view, "read")
        assert view["ends_in_ms"] == 1_000
        assert bo.page(f"/games/{finished['id']}/result").is_redirect
        assert bo.browse("GET", f"/games/{finished['id']}/result").is_redirect
        room.host.press("/host/end", round=1)
        assert ann.send(view, "read").status_code == 409
        assert bo.browse("GET", f"/games/{finished['id']}/result").status_code == 200
        assert ann.room()["standings"] == room.host.room()["standings"]


def test_presses_that_come_together_or_late_start_and_end_one_round(client):
    room = Classroom(client)
    rounds = f"/rooms/{room.code}/rounds"
    assert "Nobody has joined" in text_of(room.host.press("/host/rounds", round=1))
    ann = room.admit("Ann")
    with ThreadPoolExecutor(4) as threads:
        replies = list(threads.map(lambda _: room.host.post(rounds), range(4)))
    assert sorted(reply.status_code for reply in replies) == [201, 409, 409, 409]
    ann.read(1)
    room.host.press("/host/rounds", round=1)
    assert ann.room()["round"] == 1
    room.start()
    room.host.press("/host/end", round=1)
    assert ann.room()["running"]


def test_merging_two_members_neither_unseals_nor_stalls_their_round(client, services, clock):
    room = Classroom(client, "Ann", "Second Ann", "Bo")
    ann, second, _bo = room.members
    room.start()
    scouted = second.read(99)
    for guest in (second, room.members[2]):
        services.accounts.recover(services.accounts.new_recovery_code(ann.token), guest.token, True)
    assert ann.get(f"/games/{scouted['id']}/result").status_code == 409
    assert list(room.scores()) == ["Ann"]
    clock.now_ms += 300_000
    assert not ann.room()["running"]


def test_a_waiting_phone_hears_of_the_signal_and_not_of_others_joining(client):
    room = Classroom(client, "Ann")
    [ann] = room.members
    news = re.search(r'id="news" href="/rooms/\d+(.*?)"', ann.page().text)[1]
    with ThreadPoolExecutor(1) as thread:
        heard = thread.submit(ann.page, news)
        room.admit("Bo")
        assert news in ann.page().text
        room.start()
        address = heard.result().json()["address"]
    assert address == f"/rooms/{room.code}/games/{ann.room()['game']}"
    assert ann.page("/news").json()["address"] == address  # From a review, or after a sleep.


def test_a_briefing_counts_the_points_that_were_kept(client):
    room = Classroom(client, "Ann", preset="briefing", seconds=45)
    [ann] = room.members
    room.start()
    assert ann.view()["ends_in_ms"] == 45_000 == ann.view()["rules"]["time_limit_s"] * 1000
    view = ann.read(2)
    assert room.scores() == {"Ann": 0}
    assert "Answer the questions" in text_of(ann.page())
    assert "1 player still to answer" in room.debrief()[0]
    questions = ann.get(f"/games/{view['id']}/questions").json()["questions"]
    ann.post(f"/games/{view['id']}/questions", answers=[0] * len(questions))
    assert room.scores() == {"Ann": ann.result(view)["kept"]}
    assert "place 1 in round 1" in text_of(ann.page())


def test_every_edition_can_be_played_and_debriefed_in_one_room(client, services):
    room = Classroom(client, "Ann", "Bo")
    ann, bo = room.members
    for number, preset in enumerate([*PRESETS, *PUZZLES], start=1):
        assert room.host.press("/host/settings", edition=f"preset:{preset}").status_code == 303
        assert ann.page().status_code == 200
        room.start()
        ann.play(ann.view(), "read")
        bo.play(bo.view(), "skip")
        assert "2 reading" in text_of(room.host.page("/host"))
        assert 'role="timer"' in ann.page(f"/games/{ann.room()['game']}").text
        room.host.press("/host/end", round=number)
        steps = room.debrief(number)
        assert any("1 of 2 opened it, and 0 stayed" in step for step in steps), preset
    assert {row["edition"] for row in room.sheet("scores")} == {*PRESETS, *PUZZLES}


def test_a_collection_that_turns_private_leaves_the_room_too(client, services):
    add_illustrated(services)
    room = Classroom(client, "Ann", "Bo", collection="photos")
    room.start()
    for chunks, member in enumerate(room.members):
        member.read(chunks)
    headlines = [article.headline for article in room.feed().articles]
    assert any(headline in str(room.debrief()) for headline in headlines)
    services.collections.set_private("photos", True)
    shown = str([room.debrief(), room.sheet("stories")])
    assert not any(headline in shown for headline in headlines)
    assert "The round did not start" in text_of(room.host.press("/host/rounds", round=2))
    assert room.start(preset="first")["round"] == 2

import html
import json
import re

import pytest
from fastapi.testclient import TestClient

from readon.settings import Settings
from readon.studies.flow import Arrival
from readon.web.app import create_app
from readon.web.identity import COOKIE
from tests.support.api import ApiPlayer
from tests.support.briefings import BRIEFING_STUDY, read_through, right_answers
from tests.support.daily import HandClock
from tests.support.databases import migrated
from tests.support.studies import SLUG, carry_on, open_study


class Reader(ApiPlayer):
    def page(self, path, method="GET", **options):
        self.http.cookies.clear()
        self.http.cookies.set(COOKIE, self.token)
        return self.http.request(method, path, **options)

    def take(self, view=None):
        self.last, self.read = read_through(self, view or self.start(preset="briefing", seed=1))
        self.id = self.last["id"]
        self.game = f"/games/{self.id}"
        return self

    def answer(self, answers):
        return self.post(f"{self.game}/questions", answers=answers)


@pytest.fixture
def reader(client):
    return Reader(client, "Ada").take()


def test_nothing_shows_text_or_points_until_the_questions_are_answered(reader, db):
    game, last = reader.game, reader.last
    assert (last["score"], last["article"]["rates"], last["article"]["hint"]) == (None, None, None)
    assert [text for text in last["article"]["chunks"] if text] == reader.read[-1:]
    looks = ("", "/result", "/result?part=rest", "/review", "/replay", "/stories/1", "/questions")
    pages = [reader.page(game + look) for look in looks]
    assert {page.url.path for page in pages} == {f"{game}/questions"}
    pages += [
        reader.page(address)
        for address in (
            *(game + look for look in ("/trace.json", "/trace.csv", "/challenges", "?last-read")),
            *("/", "/history", "/profile", f"/algorithms?feed={reader.id}"),
        )
    ]
    pages += [reader.get(game + look) for look in ("", "/result", "/trace", "/questions")]
    refused = [
        reader.get(f"{game}/result"),
        reader.post(f"{game}/rivals", name="reduction"),
        reader.page(f"{game}/retry", "POST", data={"seq": 0}),
        reader.page(f"{game}/challenge", "POST"),
    ]
    assert [reply.status_code for reply in refused] == [409, 409, 409, 422]
    export = reader.get("/players/me/export")
    assert export.json()["briefings"] == []
    shown = html.unescape(" ".join(page.text for page in (*pages, *refused, export)))
    assert not [text for text in reader.read[:-1] if text in shown or json.dumps(text) in shown]
    trace = reader.get(f"{game}/trace").json()
    assert {trace["score"], trace["feed"], *(move["points"] for move in trace["moves"])} == {None}
    assert reader.get(game).json()["article"] is None
    assert "Answer the questions" in reader.page("/history").text
    quiz = reader.get(f"{game}/questions").json()
    assert {quiz["gathered"], *(each["answer"] for each in quiz["questions"])} == {None}

    marked = reader.answer(right_answers(db, reader.id)).json()
    assert all(each["paragraph"] in reader.read[:-1] for each in marked["questions"])
    assert reader.get(f"{game}/trace").json()["feed"]
    assert reader.get("/players/me/export").json()["briefings"][0]["kept"] == marked["kept"]


@pytest.mark.databases("sqlite", "postgres")
def test_only_the_first_answers_count(reader, db):
    right = right_answers(db, reader.id)
    assert reader.answer(right[1:]).status_code == 422
    assert reader.answer([4, *right[1:]]).json()["detail"] == (
        "answers.0: must be from 0 to 3, or null"
    )
    first = reader.answer([None, *right[1:]]).json()
    assert first["kept"] == round(first["gathered"] * (len(right) - 1) / len(right), 1)
    assert reader.answer(right).json() == first
    result = reader.result(reader.last)
    assert (result["score"], result["kept"]) == (first["gathered"], first["kept"])


def test_the_form_keeps_what_was_chosen_and_the_result_shows_the_paragraphs(reader, db):
    form = {f"answer{n}": str(at) for n, at in enumerate(right_answers(db, reader.id), start=1)}
    partly = reader.page(f"{reader.game}/questions", "POST", data=form | {"answer2": "9"})
    assert (partly.status_code, partly.text.count(" checked")) == (422, len(form) - 1)
    result = html.unescape(reader.page(f"{reader.game}/questions", "POST", data=form).text)
    quiz = reader.get(f"{reader.game}/questions").json()
    assert f"You kept {quiz['gathered']} of the {quiz['gathered']} points" in result
    beside = result.partition('id="questions"')[2].partition("</section>")[0]
    assert all(each["paragraph"] in beside for each in quiz["questions"])


def test_with_nothing_read_there_is_nothing_to_answer(client):
    reader = Reader(client)
    view = reader.play(reader.start(preset="briefing"), *["skip"] * 24)
    assert reader.result(view)["kept"] == 0
    assert "there were no questions" in reader.page(f"/games/{view['id']}").text


def test_the_questions_are_announced_before_the_clock_starts(client):
    page = client.post("/games", data={"preset": "briefing"}).text
    notice = re.search("timed-notice(.*?)</article>", page, re.DOTALL)[1]
    assert "Questions follow" in notice and "when you press Start" in notice
    timed = client.post("/games", data={"edition": "preset:standard", "time_limit_s": 60}).text
    assert "A timed round" in timed and "Questions follow" not in timed


def test_when_time_runs_out_the_questions_are_on_what_was_read_by_then(db):
    clock = HandClock("2027-03-02T12:00")
    with TestClient(create_app(Settings(db=str(migrated(db))), clock)) as client:
        reader = Reader(client)
        view = reader.start(preset="briefing", seed=1)
        game, read = f"/games/{view['id']}", []
        for _ in range(16):
            view = reader.play(view, "read" if "read" in view["legal"] else "skip")
            read += view["article"]["chunks"]
        clock.now_ms += 120_000
        assert reader.get(f"{game}/trace").json()["feed"] is None
        assert reader.page(f"{game}/result").url.path == f"{game}/questions"
        marked = reader.post(f"{game}/questions", answers=right_answers(db, view["id"])).json()
    assert marked["questions"] and {each["paragraph"] for each in marked["questions"]} <= {*read}
    assert marked["kept"] == marked["gathered"] > 0


def test_a_participant_is_asked_after_the_round_and_then_told_what_was_kept(client, services):
    flow = open_study(services, client.app.state.studies, BRIEFING_STUDY)
    token = flow.enrol(SLUG, Arrival())
    step = carry_on(services, flow, token, until="briefing")
    client.cookies.set("readon_study", token)
    page = client.get(f"/s/{SLUG}/step").text
    assert page.count("I don’t know") == len(step.fields) > 0
    form = {"step": step.position} | {field.name: "4" for field in step.fields}
    feedback = client.post(f"/s/{SLUG}/step", data=form).text
    assert re.search(r"Points you kept.*<dd>0</dd>", feedback)
    assert "By your answers" in feedback


def test_questions_belong_to_a_finished_briefing_of_ones_own(client, reader):
    other = Reader(client)
    assert other.get(f"{reader.game}/questions").status_code == 404
    assert other.get(f"/games/{other.start()['id']}/questions").status_code == 404
    assert other.get(f"/games/{other.start(preset='briefing')['id']}/questions").status_code == 409


@pytest.mark.databases("sqlite", "postgres")
def test_a_challenge_is_decided_by_points_kept(client, reader, db):
    right = right_answers(db, reader.id)
    sent = reader.answer([right[0]] + [None] * (len(right) - 1)).json()
    link = reader.page(f"{reader.game}/challenge", "POST").url.path
    friend = Reader(client, "Ben")
    assert f"scored {sent['kept']:g} points" in friend.page(link).text
    game = friend.page(f"{link}/accept", "POST").url.path
    friend.take(friend.get(game).json())
    assert "Still reading" in reader.page(link).text
    assert "compare" not in friend.page(link).text.partition("<main")[2]
    assert friend.answer(right).json()["kept"] == sent["gathered"]
    comparison = re.search(rf"{link}/compare/[\w-]+", friend.page(link).text)[0]
    lead = sent["gathered"] - sent["kept"]
    assert f"You beat <bdi>Ada</bdi> by {lead:g} points" in friend.page(comparison).text
    assert (
        friend.http.delete("/api/players/me?confirm=yes", headers=friend.headers).status_code == 204
    )

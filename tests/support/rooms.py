"""A room with its host and members, who use the API and can also look at its pages."""

import csv
import io

from lxml import html

from readon.store.games.records import game_by_id
from readon.web.identity import COOKIE
from tests.support.api import ApiPlayer


class Attendee(ApiPlayer):
    def __init__(self, http, name, code=None):
        super().__init__(http, name)
        self.name, self.code = name, code

    def join(self, name=None):
        return self.post(f"/rooms/{self.code}/players", name=name or self.name)

    def room(self):
        reply = self.get(f"/rooms/{self.code}")
        assert reply.status_code == 200, reply.text
        return reply.json()

    def view(self):
        return self.get(f"/games/{self.room()['game']}").json()

    def read(self, *chunks):
        """So many of each story in turn, and then of each as many as of the last."""
        view = self.view()
        while not view["over"]:
            article = view["article"]
            wanted = chunks[min(article["index"], len(chunks) - 1)] if article else 0
            keen = "read" in view["legal"] and len(article["chunks"]) < wanted
            view = self.play(view, "read" if keen else "skip" if article else "finish")
        return view

    def browse(self, method, path, headers=None, **options):
        self.http.cookies.clear()
        headers = {"Cookie": f"{COOKIE}={self.token}"} | (headers or {})
        return self.http.request(method, path, headers=headers, follow_redirects=False, **options)

    def page(self, path="", **options):
        return self.browse("GET", f"/rooms/{self.code}{path}", **options)

    def press(self, path, **form):
        return self.browse("POST", f"/rooms/{self.code}{path}", data=form)


class Classroom:
    def __init__(self, http, *names, **choice):
        self.http, self.host = http, Attendee(http, "Host")
        reply = self.host.post("/rooms", **choice)
        assert reply.status_code == 201, reply.text
        self.code = self.host.code = reply.json()["code"]
        self.members = [self.admit(name) for name in names]

    def outsider(self, name="Outsider"):
        return Attendee(self.http, name, self.code)

    def admit(self, name):
        member = self.outsider(name)
        assert (reply := member.join()).status_code == 201, reply.text
        return member

    def start(self, **choice):
        reply = self.host.post(f"/rooms/{self.code}/rounds", **choice)
        assert reply.status_code == 201, reply.text
        return reply.json()

    def scores(self, algorithm=False):
        rows = self.host.room()["standings"]
        return {row["name"]: row["score"] for row in rows if row["algorithm"] == algorithm}

    def state(self):
        return self.http.app.state.services.rooms.hosting.hosted(self.host.token, self.code, "")

    def member_path(self, member):
        [found] = (each for each in self.state().members if each.name == member.name)
        return f"/host/players/{found.id}"

    def feed(self):
        return game_by_id(self.http.app.state.services.database, self.state().games[0].id).feed

    def debrief(self, number=1):
        """The text of each step."""
        first = html.fromstring(self.host.page(f"/host/rounds/{number}/1").text)
        steps = first.xpath("//nav[@class='steps']/a/@href")
        return [text_of(self.host.browse("GET", address)) for address in steps]

    def sheet(self, name):
        reply = self.host.page(f"/host/{name}.csv")
        assert reply.status_code == 200, reply.text
        return list(csv.DictReader(io.StringIO(reply.content.decode("utf-8-sig"), newline="")))


def text_of(reply):
    assert reply.headers["content-type"].startswith("text/html"), reply.status_code
    return " ".join(" ".join(html.fromstring(reply.text).find(".//main").itertext()).split())

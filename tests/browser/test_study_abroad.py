"""A German study in two waves, on a phone, through a lab's nginx that serves it under a path."""

import re
from contextlib import closing
from html import escape
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread
from types import SimpleNamespace
from urllib.parse import parse_qsl, urlsplit

import pytest
from playwright.sync_api import expect

from readon.play.services import Services
from readon.settings import Settings
from readon.studies.registry import Studies
from tests.browser.test_accessibility import problems
from tests.support.databases import sql
from tests.support.nginx import Nginx, need_nginx
from tests.support.pictures import picture_file
from tests.support.server import Server

ROOT = "/lab/readon"
WAVE = """
title = "Lesen unter Zeitdruck"
language = "de"
contact = "labor@example.org"
target = 4
markdown = true
logo = "logo.png"
footer = [{ text = "Impressum", url = "https://example.org/impressum" }]
consent = "## Ihre Daten\\n\\nWir speichern Ihre **Züge** und Antworten."
instructions = "Lesen Sie weiter, oder überspringen Sie den Artikel."
rounds = { practice = 0, per_cell = 1 }
base = { articles = 2, budget = 1, feedback = "score" }
platforms.lab.finished_code = "FERTIG"

[[factors]]
name = "koeder"
assign = "between"
levels = [
  { name = "selten", generator.first_dud = 0.05 },
  { name = "oft", generator.first_dud = 0.45 },
]
"""
FIRST_WAVE_ONLY = """
[[factors]]
name = "zeit"
assign = "within"
levels = [{ name = "knapp", budget = 1 }, { name = "reichlich", budget = 2 }]

[[screener]]
id = "erwachsen"
prompt = "Sind Sie mindestens 18 Jahre alt?"
options = ["Ja", "Nein"]
eligible = ["Ja"]

[[questionnaires.block]]
id = "tlx"
type = "grid"
prompt = "Denken Sie an die letzte Runde."
points = 21
first = 0
low = "Sehr gering"
high = "Sehr hoch"
rows = [
  { id = "geistig", prompt = "Geistige Anforderung" },
  { id = "koerperlich", prompt = "Körperliche Anforderung" },
  { id = "zeitlich", prompt = "Zeitliche Anforderung" },
  { id = "leistung", prompt = "Leistung" },
  { id = "anstrengung", prompt = "Anstrengung" },
  { id = "frustration", prompt = "Frustration" },
]

[[surveys]]
id = "umfrage"
url = "SURVEY/?person={participant}&back={return}"
"""
SCALES = ("geistig", "koerperlich", "zeitlich", "leistung", "anstrengung", "frustration")
RATINGS = dict(zip(SCALES, range(0, 21, 4), strict=True))


class MockSurvey(BaseHTTPRequestHandler):
    def do_GET(self):
        back = dict(parse_qsl(urlsplit(self.path).query)).get("back", "")
        self.send_response(200)
        self.send_header("Content-Type", "text/html")
        self.end_headers()
        self.wfile.write(f'<a href="{escape(back)}">Absenden</a>'.encode())

    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def survey():
    with ThreadingHTTPServer(("127.0.0.1", 0), MockSurvey) as mock:
        Thread(target=mock.serve_forever, daemon=True).start()
        yield f"http://localhost:{mock.server_port}"  # To a browser, another site than 127.0.0.1.
        mock.shutdown()


@pytest.fixture(scope="module")
def lab(tmp_path_factory, survey):
    need_nginx()
    folder = tmp_path_factory.mktemp("lab")
    server = Server(folder / "readon.db")
    nginx = Nginx(folder, [server], under_path=True)
    server.env["READON_PUBLIC_URL"] = nginx.url + ROOT
    first = 'slug = "eins"' + WAVE + FIRST_WAVE_ONLY.replace("SURVEY", survey)
    with closing(Services(Settings(db=str(server.db)))) as services:
        studies = Studies(services)
        for source in (first, 'slug = "zwei"\nfollows = "eins"' + WAVE):
            studies.set_status(studies.create(source, picture_file()).study.slug, "open")
    with server, nginx:
        yield SimpleNamespace(url=nginx.url + ROOT, db=server.db)


class Participant:
    def __init__(self, player, scripts):
        self.page, self.scripts, self.checked = player.page, scripts, set()

    def see(self, name):
        """Axe is a script itself, and looks at each kind of page once."""
        expect(self.page.locator("html")).to_have_attribute("lang", "de")
        if name != "game":  # Its generated stories are English.
            assert not re.findall(r"(?i)\b(?:the|your?|agree)\b", self.page.inner_text("body"))
        if self.scripts and name not in self.checked:
            self.checked.add(name)
            assert problems(self.page) == []

    def at(self, step):
        expect(self.page.locator(f"[data-step={step}]")).to_be_visible()
        self.page.wait_for_load_state()
        self.see(step)

    def leave_by(self, selector):
        with self.page.expect_navigation():
            self.page.locator(selector).press("Enter")  # A new page ignores taps for a moment.

    def consent(self, link):
        self.page.goto(link)
        self.at("consent")
        self.leave_by("[name=agree][value=yes]")

    def pass_step(self, step):
        self.at(step)
        self.leave_by("#onward")

    def play_round(self):
        self.pass_step("round")
        for seq in range(2):
            expect(self.page.locator("[name=seq]")).to_have_value(str(seq))
            self.page.wait_for_load_state()
            self.see("game")
            self.page.locator("#skip").press("Enter")
        self.pass_step("feedback")

    def tick(self, name, value):
        self.page.locator(f"[name=q-{name}][value='{value}']").check()

    def finish(self):
        self.pass_step("debrief")
        expect(self.page.locator("#code")).to_have_text("FERTIG")
        self.see("finished")


@pytest.mark.parametrize("scripts", [True, False], ids=["with_scripts", "without_scripts"])
def test_two_waves_of_a_german_study_under_a_path(new_player, lab, survey, scripts):
    player = new_player(lab, java_script_enabled=scripts, ignore_https_errors=True)
    person, page, failed = Participant(player, scripts), player.page, []
    page.on("response", lambda reply: reply.status >= 400 and failed.append(reply.url))
    person.consent(f"{lab.url}/s/eins?id=P{scripts:d}")
    person.tick("erwachsen", 0)
    if scripts:
        stored = page.evaluate("Object.keys(sessionStorage)")
        assert stored == [f"readon-draft{ROOT}"]
    person.pass_step("screener")
    person.pass_step("instructions")
    for _ in range(2):
        person.play_round()
        for name, rating in RATINGS.items():
            person.tick(name, rating)
        person.pass_step("block")
    person.pass_step("survey")
    code = dict(parse_qsl(urlsplit(page.url).query))["person"]
    person.leave_by("a")
    person.finish()

    person.consent(f"{lab.url}/s/zwei?id=P{scripts:d}")
    person.pass_step("instructions")
    person.play_round()
    person.finish()

    waves = "SELECT group_key, status FROM participant WHERE ? IN (code, first_code)"
    first, second = sql(lab.db, waves, code)
    assert first == second
    assert (first[0] in ("koeder=selten", "koeder=oft"), first[1]) == (True, "finished")
    answers = "SELECT question, value FROM answer WHERE participant_id = "
    answers += "(SELECT id FROM participant WHERE code = ?)"
    given = [(name, int(value)) for name, value in sql(lab.db, answers, code) if name in RATINGS]
    assert sorted(given) == sorted([*RATINGS.items()] * 2)
    assert failed == []
    # Any other request that left the path is a fault, and fails the test.
    player.faults[:] = [each for each in player.faults if not str(each).startswith(survey + "/")]

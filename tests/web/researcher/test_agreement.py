"""Every view tells the same story, whatever simulated participants did in whatever order."""

import html
import re
from collections import Counter
from dataclasses import dataclass
from random import Random

import pytest

from readon.play.players.identity import STUDY_TOKEN_PREFIX
from readon.studies.analysis.attrition import attrition_of
from readon.studies.analysis.reading import read_export
from readon.studies.export import bonus_lines, export_study
from tests.support.exports import rows_in, table_file
from tests.support.research import STUDY, research_site
from tests.support.studies import SLUG
from tests.support.study_files import factor, study_file
from tests.support.study_visitor import HOME, Visitor

PATIENCE_MS, TARGET = 600_000, 4
SOURCE = study_file(
    '[rounds]\npractice = 0\nper_cell = 1\n[base]\narticles = 2\nfeedback = "none"\n'
    + factor("time", "between", "budget", [1, 2])
    + '[questionnaires]\nbefore = [{ id = "me", type = "text", prompt = "Who are you?" }]\n'
    + '[payment]\nbonus = "1"\nbonus_cap = 1\n[platforms.lab]\n[platforms.prolific]\n'
    + 'finished_code = "DONE"\nrefused_code = "NO"\nscreened_out_code = "OUT"',
    slug=SLUG,
    target=TARGET,
    dropout_minutes=PATIENCE_MS // 60_000,
)


@dataclass
class Somebody:
    """What the test knows of a person, from their own pages alone."""

    number: int
    link: str
    tabs: list
    resume_link: str
    seen_ms: int
    ending: str | None = None
    saw_debrief: bool = False
    answered: bool = False

    @property
    def id(self):
        return f"{self.number:024x}"

    def status(self, now_ms):
        return self.ending or ("abandoned" if now_ms - self.seen_ms >= PATIENCE_MS else "active")


class World:
    def __init__(self, site, seed):
        self.site, self.rng, self.people, self.arrivals = site, Random(seed), [], 0
        self.browsers = [Visitor(site.client) for _ in range(2)]

    def arrive(self):
        self.arrivals += 1
        query = self.rng.choice(["?platform=lab&id=", *["?STUDY_ID=s&PROLIFIC_PID="] * 2])
        link = f"{HOME}{query}{self.arrivals:024x}"
        tab = self.rng.choice(self.browsers).new_tab().get(link)
        if tab.kind == "full":
            assert "lab" in query or sum(p.ending == "finished" for p in self.people) >= TARGET
            return
        resume_link = tab.submit(agree="yes").find('id="resume-link">(.*?)<')
        self.people.append(Somebody(self.arrivals, link, [tab], resume_link, self.site.now_ms))

    def second_tab(self, person):
        person.tabs.append(person.tabs[-1].new_tab().get(person.link))

    def come_back(self, person):
        person.tabs = [self.rng.choice(self.browsers).new_tab().get(person.resume_link).submit()]

    def withdraw(self, person):
        self.come_back(person)
        if person.ending != "withdrawn":
            tab = person.tabs[0]
            assert tab.get(tab.find('href="([^"]*)">Withdraw')).submit().kind == "withdrawn"
            person.ending = "withdrawn"

    def press(self, person):
        tab = self.rng.choice(person.tabs)
        before, kind = self.progress(person), tab.kind
        if kind == "game":
            can_read = "aria-disabled" not in tab.find('<button id="read"(.*?)>')
            move = "read" if can_read else tab.find('id="skip".*?value="(.*?)"')
            tab.submit(move=move, decision_ms=str(1_000 + person.number))
        elif kind in ("instructions", "before", "round", "debrief", "abandoned"):
            tab.submit(**{"q-me": person.id})
        else:
            return self.come_back(person)
        assert tab.page.status_code in (200, 409)
        if self.progress(person) != before:
            person.seen_ms = self.site.now_ms
            person.answered |= kind == "before"
        person.saw_debrief |= tab.kind == "debrief"
        if tab.kind == "finished":
            person.ending = "finished"
        return None

    def progress(self, person):
        place = self.site.flow.find(self.token_of(person))
        game_id = place.step.game_id
        seq = game_id and self.site.services.games.turn(self.token_of(person), game_id).seq
        return place.person.step, place.person.status, seq

    def token_of(self, person):
        return STUDY_TOKEN_PREFIX + person.resume_link[-32:]

    def go(self):
        roll = self.rng.random()
        if roll < 0.25 or not self.people:
            return self.arrive()
        person = self.rng.choice(self.people[-4:])
        if roll < 0.33:
            self.site.now_ms += self.rng.choice([PATIENCE_MS // 2, PATIENCE_MS])
        elif roll < 0.55:
            self.rng.choice([self.second_tab, self.come_back, self.withdraw])(person)
        else:
            for _ in range(self.rng.randint(1, 7)):
                self.press(person)
        return None


def assert_agreement(site, people, out):
    http, database = site.client, site.services.database
    key = {row["platform_id"]: row for row in rows_in(http.get(f"{STUDY}/key").content)}
    by_code = {key[person.id]["participant"]: person for person in people}
    truth = {code: person.status(site.now_ms) for code, person in by_code.items()}
    assert {row["participant"]: row["status"] for row in key.values()} == truth

    page = html.unescape(http.get(f"{STUDY}/participants").text)
    listed = re.findall(r">(p\w{12})</a>.*?label badge (\w+)(.*?)</td>", page, re.S)
    assert {code: status for code, status, _ in listed} == truth
    funnel = site.funnels()[0].total
    assert {status: getattr(funnel, status) for status in truth.values()} == Counter(truth.values())

    export_study(database, SLUG, out, now_ms=site.now_ms)
    rows, moves, answers = (
        rows_in(table_file(out, table).read_bytes())
        for table in ("participants", "moves", "answers")
    )
    assert {row["participant"]: row["status"] for row in rows} == truth
    extra = {code for code, _, marks in listed if "over target" in marks}
    assert {row["participant"] for row in rows if row["over_target"] == "TRUE"} == extra
    assert {row["participant"]: row["value"] for row in answers} == {
        code: p.id for code, p in by_code.items() if p.answered and p.ending != "withdrawn"
    }
    assert moves
    assert all(int(m["decision_ms"]) == 1_000 + by_code[m["participant"]].number for m in moves)

    earners = {code for code, person in by_code.items() if person.saw_debrief}
    assert {row["participant"] for row in rows if row["bonus"]} == earners
    owed = [f"{by_code[code].id},1.00" for code in earners if "PROLIFIC" in by_code[code].link]
    assert sorted(bonus_lines(database, SLUG)) == sorted(owed)
    report = attrition_of(read_export(out))
    assert sum((group.statuses for group in report.groups), Counter()) == Counter(truth.values())


@pytest.mark.parametrize("seed", range(3))
def test_every_answer_is_its_maker_s_and_every_view_agrees(db, tmp_path, seed):
    with research_site(db) as site:
        site.studies.create(SOURCE)
        site.set_up()
        world = World(site, seed)
        for _ in range(45):
            world.go()
        assert_agreement(site, world.people, tmp_path / "open")
        site.now_ms += PATIENCE_MS
        site.studies.set_status(SLUG, "closed")
        assert_agreement(site, world.people, tmp_path / "closed")


def test_a_round_has_one_name_and_refused_links_are_shown(db):
    with research_site(db) as site:
        site.set_up()
        own = f"{STUDY}/participants/{site.code(site.take_part())}"
        assert "Replay round 1 of 2" in site.client.get(own).text
        assert "Round 1 of 2, move by move" in site.client.get(f"{own}/rounds/1").text
        site.client.get(f"{HOME}?STUDY_ID=66aa01")
        assert "The link had no id" in site.client.get(STUDY).text

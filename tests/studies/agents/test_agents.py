import json
import re
import subprocess
import sys
from collections import Counter
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from threading import Thread

import pytest

from readon.errors import InputError
from readon.store.studies.events import events_of
from readon.studies.agents.keys import issue_key
from readon.studies.agents.own_class import OwnClass
from readon.studies.analysis.agents import compare_agents
from readon.studies.analysis.findings import findings_of
from readon.studies.analysis.reading import read_export
from readon.studies.analysis.report import report_html
from readon.studies.design.outcomes import OPENED
from readon.studies.researchers.log import what_happened
from readon.web.views.pictures import PICTURE_TYPE
from tests.support.cli import readon
from tests.support.pictures import add_illustrated, illustrated_study
from tests.support.questionnaires import questionnaire_study
from tests.support.research import research_site
from tests.support.studies import SLUG, stored, study_toml
from tests.support.study_data import exported

EXAMPLE = Path(__file__).parents[3] / "examples" / "llm_agent.py"
RIGHT = {"Can you go back?": 1, "How old are you?": 30}


@pytest.fixture
def site(db):
    with research_site(db) as site:
        yield site


class Program:
    def __init__(self, site, source=None, name="Model", key=None, label="1"):
        info = site.studies.create(source) if source else site.studies.get(SLUG)
        self.key = key or issue_key(site.services, info.study.id, name)
        self.site, self.address, self.seen = site, f"/api/agent/runs/{label}", []
        self.view = self.send("").json()

    def send(self, path, **body):
        headers = {"Authorization": f"Bearer {self.key}"}
        reply = self.site.client.post(self.address + path, json=body, headers=headers)
        self.seen.append(reply.text)
        return reply

    def twice(self, path, **body):
        first, second = (self.send(path, step=self.view["step"], **body) for _ in range(2))
        assert (first.status_code, first.json()) == (200, second.json())
        self.view = first.json()

    def go(self, until=lambda view: False):
        while not (self.view["over"] or until(self.view)):
            if (game := self.view["game"]) and not game["over"]:
                move = "read" if "read" in game["legal"] else "skip"
                self.twice("/moves", seq=game["seq"], move=move)
                continue
            questions = self.view["questions"]
            answers = {q["id"]: RIGHT.get(q["prompt"], 0) for q in questions if q["required"]}
            self.twice("/steps", answers=answers)
        return self.view


def in_a_game(view):
    return view["game"]


def own_class(tmp_path, body, name=None):
    (tmp_path / "mine.py").write_text(f"class Mine:\n    def choose(self, seen):\n        {body}\n")
    return OwnClass(f"{tmp_path / 'mine.py'}:Mine", name)


def test_a_program_finishes_apart_from_people_and_sees_no_secret(site, tmp_path):
    program = Program(site, study_toml(base="rules.tells = true"))
    assert program.go()["kind"] == "finished"
    secret = r'"tell"|tiebreak|"attention"|"answer"|\b(rare|common|tight|ample)"|DONE|study\.\w{9}'
    assert not re.search(secret, "".join(program.seen))
    assert [(f.kind, f.agent, f.total.finished) for f in site.funnels()] == [
        ("real", None, 0),
        ("agent", "Model", 1),
    ]
    assert site.studies.get(SLUG).version.frozen_ms is None
    assert not stored(site.db, "SELECT * FROM platform_identity")
    assert stored(site.db, "SELECT bonus FROM participant") == [(None,)]
    [row] = exported(site.services.database, SLUG, tmp_path / "out")["participants"]
    assert (row["kind"], row["agent"]) == ("agent", "Model")
    assert {str(row[flag]).lower() for flag in ("main_sample", "excluded")} == {"false"}


def test_each_name_is_balanced_by_itself_past_the_target(site):
    site.studies.create(study_toml(target=2))
    keys = {name: Program(site, name=name).key for name in "AB"}
    for label in "234":
        for key in keys.values():
            Program(site, key=key, label=label)
    assert [*Counter(stored(site.db, "SELECT agent, group_key FROM participant")).values()] == [
        2
    ] * 4
    assert site.flow.step(site.take_part()).kind == "finished"


def test_a_key_is_shown_once_stored_hashed_logged_and_revoked(site):
    site.set_up()
    here = f"/research/studies/{SLUG}"
    page = site.client.post(f"{here}/agents", data={"agent": "<b>"}).text
    program = Program(site, key=re.search(r"agent_[0-9a-f]{32}", page)[0])
    assert program.view["text"] == "Read or skip. You cannot go back."
    assert program.key.encode() not in site.stored_bytes()
    assert "Runs of &lt;b&gt;" in site.client.get(here).text
    again = site.client.post(f"{here}/agents", data={"agent": "<b>"})
    assert (again.status_code, "has a key already" in again.text) == (422, True)
    site.client.post(f"{here}/agents", data={"agent": "<b>", "revoke": "1"})
    assert program.send("").status_code == 401
    events = events_of(site.services.database, site.studies.get(SLUG).study.id, limit=2)
    assert [*map(what_happened, events)] == [
        "Revoked the key of the agent <b>",
        "Issued a key to the agent <b>",
    ]


def test_every_type_of_question_is_answered_and_bad_answers_are_named(site):
    program = Program(site, questionnaire_study())
    view = program.go(lambda view: view["questions"])
    ids = {question["type"]: question["id"] for question in view["questions"]}
    boxes = next(each for each in view["questions"] if each["type"] == "checkboxes")
    assert boxes["only_if"]["question"] == ids["choice"]
    good = {ids["choice"]: 1, boxes["id"]: [0, 3], f"{boxes['id']}.other": "Radio"}
    good |= {ids["slider"]: 5, ids["text"]: "Why not"}
    for name, bad in ((ids["choice"], 2), (ids["slider"], 101), (boxes["id"], 0), ("q9", 1)):
        reply = program.send("/steps", step=view["step"], answers=good | {name: bad})
        assert (reply.status_code, name in reply.json()["detail"]) == (422, True)
    assert program.send("/steps", step=view["step"] + 1).status_code == 409
    program.twice("/steps", answers=good)
    assert program.go()["kind"] == "finished"
    answers = dict(stored(site.db, "SELECT question, value FROM answer"))
    wanted = {"reads": "Yes", "where.1": "1", "where.2": "0", "where.other": "Radio"}
    wanted |= {"trust": "5", "doubt": "Why not", "mental": "0", "paper": "1"}
    assert wanted.items() <= answers.items()


def test_delays_hold_for_an_agent(site):
    program = Program(site, study_toml(base="skip_delay_ms = 1000"))
    program.go(in_a_game)
    program.twice("/moves", seq=0, move="skip")
    assert (program.view["game"]["article"], program.view["game"]["wait_ms"]) == (None, 1000)
    assert program.send("/moves", step=program.view["step"], seq=1, move="read").status_code == 409
    site.now_ms += 1000
    assert program.send("").json()["game"]["article"]["index"] == 1


def test_a_paced_round_moves_on_without_the_agent(site):
    program = Program(site, study_toml(base="rules.paced = true"))
    site.now_ms += 2 * program.go(in_a_game)["round"]["pace_ms"]
    assert program.send("").json()["game"]["seq"] == 2


def test_a_briefing_hides_its_numbers_and_asks_its_questions(site):
    program = Program(site, study_toml(base='preset = "briefing"'))
    game = program.go(lambda view: view["game"] and view["game"]["over"])["game"]
    assert (game["score"], game["article"]["hint"], game["article"]["rates"]) == (None,) * 3
    assert program.go()["kind"] == "finished"
    assert not stored(site.db, "SELECT id FROM game WHERE kept IS NULL")


@pytest.mark.parametrize("base", ["rules.tells = true", 'preset = "briefing"'])
def test_a_class_plays_without_tells_and_no_answer_is_made_up(site, tmp_path, base):
    site.studies.create(study_toml(base=base))
    body = "assert seen.article.tell is None; return 'read' if 'read' in seen.legal else 'skip'"
    done = own_class(tmp_path, body).take_part(site.services, SLUG, 2)
    assert (done.agent, [*done.finished_by_group.values()]) == ("Mine", [1, 1])
    given = stored(site.db, "SELECT DISTINCT value FROM answer WHERE stage != 'briefing'")
    assert given == [("",)]


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("return 1 / 0", r"Mine raised ZeroDivisionError: .* \(mine.py, line 3\)"),
        ("return 'skim'", "illegal move: 'skim' at article 1, where it may read or skip"),
    ],
)
def test_a_failing_class_is_named_and_leaves_no_run(site, tmp_path, body, message):
    with pytest.raises(InputError, match=message):
        own_class(tmp_path, body).take_part(site.services, SLUG, 2)
    assert not stored(site.db, "SELECT id FROM participant")


def test_the_report_sets_each_agent_beside_people_and_pools_nothing(site, tmp_path):
    own_class(tmp_path, "return 'skip'", "<Idle>").take_part(site.services, SLUG, 4)
    Program(site).go()

    def export(name):
        exported(site.services.database, SLUG, tmp_path / name)
        return read_export(tmp_path / name)

    page = report_html(findings_of(export("alone")))
    assert "<bdi>&lt;Idle&gt;</bdi> finished 4 of 4 runs" in page
    alone, caveat = read_export(tmp_path / "alone"), "a time limit can bind it far less"
    timed = replace(alone, version=alone.version._replace(timed=[("rare", "tight")]))
    assert caveat in report_html(findings_of(timed)) and caveat not in page
    for _ in range(2):
        site.take_part()
    both = export("both")
    assert (len(both.participants), both.notes) == (2, [])
    for people, idle, _model in compare_agents(both).means[OPENED].values():
        assert (people.participants, people.mean.value) == (1, 1)
        assert (idle.participants, idle.mean.value) == (2, 0)
    assert len(read_export(tmp_path / "both", agent="<Idle>").participants) == 4
    with pytest.raises(InputError, match="agents are not pooled"):
        read_export(tmp_path / "both", kind="agent")


def test_a_class_with_a_method_for_it_answers_questions(site, tmp_path):
    body = "return 'skip'\n    def answer(self, question):\n        return 0"
    assert own_class(tmp_path, body).take_part(site.services, SLUG, 1).screened_out == 1
    assert stored(site.db, "SELECT value FROM answer") == [("Yes",)] * 2


def test_a_picture_is_given_only_once_shown(site):
    add_illustrated(site.services, "photos")
    program = Program(site, illustrated_study("photos"))
    address = program.go(in_a_game)["game"]["article"]["image"]
    headers = {"Authorization": f"Bearer {program.key}"}
    assert site.client.get(address, headers=headers).headers["Content-Type"] == PICTURE_TYPE
    assert site.client.get(address[:-1] + "1", headers=headers).status_code == 404
    assert site.client.get(address).status_code == 401


class MockModel(BaseHTTPRequestHandler):
    def do_POST(self):
        asked = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        prompt = asked["messages"][-1]["content"]
        move = "Read or skip." if "Reads left: 1." in prompt else "Read on."
        words = move if "one word" in prompt else "2"
        self.send_response(200 if self.path == "/v1/chat/completions" else 404)
        self.end_headers()
        self.wfile.write(json.dumps({"choices": [{"message": {"content": words}}]}).encode())

    def log_message(self, *_):
        pass


def test_the_example_takes_part_by_asking_a_model(server, tmp_path):
    (tmp_path / "study.toml").write_text(questionnaire_study())
    assert readon("study", "create", str(tmp_path / "study.toml"), db=server.db).returncode == 0
    key = readon("study", "agent-key", SLUG, "Mock", db=server.db).stdout.strip()
    with HTTPServer(("127.0.0.1", 0), MockModel) as model:
        Thread(target=model.serve_forever, daemon=True).start()
        url = f"http://127.0.0.1:{model.server_port}/v1"
        command = [sys.executable, EXAMPLE, server.url, "--llm-url", url, "--model", "mock"]
        done = subprocess.run(
            command, env={"READON_AGENT_KEY": key}, capture_output=True, text=True, check=False
        )
        model.shutdown()
    assert done.stdout.startswith("Run 1: finished. Unusable replies: "), done.stderr
    # At the last read the mock only echoes the choice, so that read is never made.
    assert "Unusable replies: 0 " not in done.stdout
    assert stored(server.db, "SELECT kind FROM move WHERE seq = 0") == [("read",)] * 5

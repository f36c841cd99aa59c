"""Every participant's page in a pseudo-language, and studies in several languages side by side."""

import re
from pathlib import Path
from unittest.mock import Mock

import pytest
from fastapi.testclient import TestClient

from readon.errors import Unavailable
from readon.game.rules import RULES, parse_rules
from readon.language import speaking
from readon.play.players.identity import token_hash
from readon.store.games.records import find_game
from readon.store.players.erasure import erase_player
from readon.studies.design import load_design
from readon.studies.design.materials import thaw
from readon.studies.registry import Studies
from readon.web.views.tips import lessons_panel
from tests.support.languages import english_in, pseudo, pseudo_wording, toml
from tests.support.pictures import add_illustrated
from tests.support.rules import RULES as RULE_VALUES
from tests.support.studies import good_answers, open_study
from tests.support.study_visitor import HOME, PROLIFIC, Visitor

FRAGMENT = {"HX-Request-Type": "partial"}
EVERY_RULE = [
    *({name: value} for name, value in RULE_VALUES.items()),
    {"sections": "recommended"},
    {"time_limit_s": 60},
]
PLATFORMS = """
[platforms.prolific]
finished_code = "DONE"
refused_code = "NO"
screened_out_code = "OUT"
ineligible_code = "UNFIT"
[platforms.sona]
finished_url = "https://school.example.org/webstudy_credit.aspx?survey_code={id}"
[platforms.lab]
"""
QUESTIONS = """
[[screener]]
id = "fit"
prompt = "س"
options = ["نعم", "لا"]
eligible = ["نعم"]
[comprehension]
questions = [{ id = "back", prompt = "س", options = ["نعم", "لا"], answer = "لا" }]
[questionnaires]
between = [{ id = "rushed", type = "likert", prompt = "س" }]
block = [{ id = "busy", type = "likert", prompt = "س" }]
before = [
  { id = "age", type = "number", prompt = "س", min = 18, max = 120 },
  { id = "own", prompt = "س", options = ["ب", "ت"], other = "ث" },
  { id = "why", type = "text", prompt = "س", show_if = { question = "own", answer = "ب" } },
  { id = "many", type = "checkboxes", prompt = "س", options = ["ب", "ت"], required = false },
  { id = "grid", type = "grid", prompt = "س", required = false, rows = [{id = "a", prompt = "ب"}] },
]
after = [{ id = "line", type = "slider", prompt = "س", min = 1 }]
[payment]
bonus = "0.01 * score"
bonus_cap = 2
currency = "EUR"
"""


def study(base="text = false", rest="", top="", practice=0, language="ar", wording=None):
    return f"""
slug = "small"
language = "{language}"
title = "دراسة"
contact = "بريد"
consent = "موافقة"
instructions = "اقرأ"
{top if "target" in top else top + chr(10) + "target = 8"}
[rounds]
practice = {practice}
per_cell = 1
feeds = "same"
[base]
articles = 4
budget = 4
{base}
{rest}
{pseudo_wording() if wording is None else wording}
"""


class Inspector(Visitor):
    """Fails at the first answer with English in it, other than a story's own."""

    def __init__(self, client):
        super().__init__(client)
        self.http = TestClient(client.app, raise_server_exceptions=False)
        self.http.event_hooks["response"].append(self._inspect)
        self.known, self.kinds = {"PROLIFIC_PID", "Hm."}, set()

    def _inspect(self, response):
        if not response.read() or "html" not in response.headers.get("content-type", ""):
            return
        page = response.text
        if "<html" in page:
            assert '<html lang="ar" dir="rtl"' in page
        self._learn_stories()
        assert english_in(page, self.known) == set(), response.url
        self.kinds.update(re.findall('data-step="(.*?)"', page))

    def _learn_stories(self):
        token = self.http.cookies.get("readon_study")
        if not (place := token and self.flow.find(token)):
            return
        self.known.add(place.person.code)
        for field in place.step.fields:
            if field.about:
                self.known |= {field.question.prompt, *field.question.options} - {"(not known)"}
        if place.step.game_id:
            for each in find_game(
                self.services.database, place.step.game_id, token_hash(token)
            ).feed.articles:
                self.known |= {each.headline, each.teaser, each.image_alt, *each.chunks}

    def press(self, move):
        return self.submit(move=move)


@pytest.fixture
def begin(client, monkeypatch):
    # Whether there is anything to recall depends on the feed.
    monkeypatch.setattr("secrets.randbits", lambda bits: 2)

    def begin(**how):
        open_study(client.app.state.services, client.app.state.studies, study(**how))
        return Inspector(client)

    return begin


def test_the_inspection_notices_english(begin):
    wording = pseudo_wording().replace(f'"Consent" = {toml(pseudo("Consent"))}\n', "")
    with pytest.raises(AssertionError, match="Consent"):
        begin(wording=wording).get(HOME)


def test_every_step_and_its_complaints(begin):
    survey = '[[surveys]]\nid = "far"\nurl = "https://survey.example.org/?p={participant}"'
    base = 'feedback = "coach"\nrivals = ["threshold", "adaptive"]'
    rest = f"{QUESTIONS}{PLATFORMS}{survey}\n[recall]\nquestions = 1"
    ann = begin(base=base, rest=rest, practice=1).join(PROLIFIC).carry_on("check")
    ann.submit().submit(**dict.fromkeys(good_answers(ann.flow.step(ann.token)), "0"))
    ann.carry_on("before")
    names = good_answers(ann.flow.step(ann.token))
    for typed in ("", "؟", "1.000", "5", "500"):
        assert ann.submit(**dict.fromkeys(names, typed)).page.status_code == 422
    ann.submit(**dict(zip(names, ["٣٠", "1"], strict=False)))
    ann.carry_on("after").submit(**{"q-line": "1,5"}).submit(**{"q-line": "7"})
    ann.carry_on("survey").http.get(f"{HOME}/survey/far", follow_redirects=False)
    ann.get(f"{HOME}/step").get(f"{HOME}/return/far").carry_on()
    assert re.search(r"\d\.\d\d\xa0€", ann.text)
    ann.get(f"{HOME}/consent-copy").get(f"{HOME}/withdraw").submit().get(f"{HOME}/consent-copy")
    assert ann.kinds >= {
        *("consent", "screener", "instructions", "check", "before", "round", "recall", "feedback"),
        *("between", "block", "after", "survey", "debrief", "finished", "withdraw", "withdrawn"),
    }


def test_the_walk_knows_every_rule():
    walked = {name for rules in EVERY_RULE for name in rules}
    assert walked == {name for name, rule in RULES.items() if rule.switch is None}


@pytest.mark.parametrize("rules", EVERY_RULE, ids=str)
def test_a_round_and_its_lesson_under_each_rule(begin, clock, rules):
    [(name, value)] = rules.items()
    base = f"rules.{name} = {toml(value)}\ntext = {toml(RULES[name].needs_words)}"
    ann = begin(base=base).join().carry_on("game")
    if name == "bookmarks":
        ann.press("read").press("bookmark").press("resume 0").press("bookmark")
        ann.press("skip").press("skip").press("skip").press("resume 0").press("skip")
    elif name == "skimming":
        ann.press("skim").press("read").press("skip")
    elif name == "time_limit_s":
        ann.press("read")
        clock.now_ms += 61_000
        assert ann.press("read").page.status_code == 409
    assert ann.carry_on().kind == "finished"
    with speaking(load_design(study()).words):
        assert english_in(lessons_panel(parse_rules(rules), unfolded=True)) == set()


def test_a_briefing(begin):
    ann = begin(base='preset = "briefing"').join().carry_on()
    assert {"briefing", "finished"} <= ann.kinds


def test_pictures_delays_and_refused_moves(begin, client, clock):
    add_illustrated(client.app.state.services)
    base = 'collection = "photos"\nmin_display_ms = 100\nskip_delay_ms = 500'
    ann = begin(base=base).join()
    ann.known |= {each.source for each in articles_of(client)}
    game = ann.carry_on("game").page.url.path
    assert 'class="picture"' in ann.text
    assert ann.press("read").page.status_code == 409
    clock.now_ms += 100
    assert "data-held-ms" in ann.press("skip").text
    for form, status in (({"seq": 9, "move": "read"}, 409), ({"seq": 1, "move": "fly"}, 422)):
        assert ann.http.post(f"{game}/moves", data=form, headers=FRAGMENT).status_code == status
    assert ann.get(f"{game}/pictures/3").page.status_code == 404
    assert ann.get(f"{game}/pictures/x").page.status_code == 422


def articles_of(client):
    return thaw(client.app.state.studies.get("small").materials)["photos"]


def test_every_other_ending_and_notice(begin, client, clock):
    ann = begin(rest=QUESTIONS + PLATFORMS, top="target = 1\nhard_cap = true")
    kinds, studies = ann.kinds, client.app.state.studies

    def someone():
        person = Inspector(client)
        person.kinds = kinds
        return person

    def wrongly(person, answer):
        return person.submit(**dict.fromkeys(good_answers(person.flow.step(person.token)), answer))

    someone().get(HOME + PROLIFIC).submit(agree="no")
    wrongly(someone().join("?PROLIFIC_PID=unfit"), "1")
    wrongly(wrongly(someone().join("?PROLIFIC_PID=wrong").carry_on("check"), "0"), "0")
    for query in ("?PROLIFIC_PID=", "?pilot=x", "?preview=x", "?platform=x", "?platform=sona&id="):
        person = someone()
        person.known.add("id")
        assert person.get(HOME + query).kind == "link"
    for key in ("pilot", "preview"):
        secret = getattr(studies.get("small").study, f"{key}_key")
        someone().join(f"?{key}={secret}").carry_on("after").submit(**{"q-line": "7"}).carry_on()
    someone().get(f"{HOME}/step")
    someone().get(f"{HOME}/resume/nothing")
    resume = ann.join().carry_on("instructions").find('id="resume-link">(.*?)<')
    someone().get(resume).submit()
    ann.new_tab().get(HOME).get(f"{HOME}/step?participant=other")
    someone().get(HOME + PROLIFIC)
    someone().get(HOME + "?PROLIFIC_PID=wrong")
    clock.now_ms += 3_600_000
    bob = someone().join("?PROLIFIC_PID=bob").carry_on("instructions")
    ann.get(f"{HOME}/step").submit()
    erase_player(bob.services.database, bob.flow.find(bob.token).person.player_id, ())
    bob.get(f"{HOME}/step")
    for status in ("paused", "closed"):
        studies.set_status("small", status)
        someone().get(HOME + "?platform=sona&id=7")
    assert kinds >= {
        *("refused", "ineligible", "screened_out", "link", "no_cookie", "resume", "who", "full"),
        *("elsewhere", "taken", "abandoned", "erased", "paused", "closed", "finished"),
    }


def test_errors_of_the_server(begin, client, monkeypatch):
    ann = begin()
    # As in a process that has not read the study yet.
    client.app.state.studies = Studies(client.app.state.services)
    statuses = [
        ann.http.post(f"{HOME}/consent", headers={"Sec-Fetch-Site": "cross-site"}).status_code,
        ann.get(f"{HOME}/nowhere").page.status_code,
        ann.get(f"{HOME}/consent").page.status_code,
        ann.post(f"{HOME}/consent", agree="x" * 2**21).page.status_code,
        ann.post(f"{HOME}/consent", agree="perhaps").page.status_code,
    ]
    assert pseudo("This is not the consent form.") in ann.text
    for error in (Unavailable("the database is locked"), RuntimeError("a fault")):
        monkeypatch.setattr(ann.flow, "check_welcome", Mock(side_effect=error))
        statuses.append(ann.get(HOME).page.status_code)
    client.app.state.lanes.pages.close()
    statuses.append(ann.post(f"{HOME}/consent", agree="yes").page.status_code)
    assert statuses == [403, 404, 405, 413, 422, 503, 500, 503]


def test_a_participant_s_scripts_have_no_sentences_of_their_own():
    root = Path(__file__).resolve().parents[3]
    pages = [*root.glob("templates/study/*"), *root.glob("templates/game/*")]
    names = {n for page in pages for n in re.findall(r"js/([\w-]+\.js)", page.read_text())}
    for name in names | {"busy.js", "forms.js"}:
        code = re.sub(r"(?m)(^|\s)//.*", "", (root / "static/js" / name).read_text())
        assert re.findall(r"""["`] ?[A-Z][a-z]+(?:[.…]| [a-z])""", code) == [], name


def test_studies_on_the_same_feed_keep_their_own_words_and_the_site_its_english(client):
    def first_turn(slug, **how):
        source = study(**how).replace('"small"', f'"{slug}"')
        open_study(client.app.state.services, client.app.state.studies, source)
        return Visitor(client).get(f"/s/{slug}").submit(agree="yes").carry_on("game").text

    marked_up = '[wording]\n"Reads left" = "<i>Züge</i>"\nRead = "<b>Los</b>"'
    own = first_turn("own", language="de", wording=marked_up)
    assert "&lt;i&gt;Züge&lt;/i&gt;" in own and "&lt;b&gt;Los" in own and "Überspringen" in own
    assert "Lesezüge übrig" in first_turn("plain", language="de", wording="")
    assert "Reads left" in first_turn("english", language="en", wording="")
    assert '<html lang="en">' in client.get("/").text


def test_a_participant_keeps_the_language_of_their_version(client):
    studies = client.app.state.studies
    open_study(client.app.state.services, studies, study(language="de", wording=""))
    ann = Visitor(client).join().carry_on("game")
    studies.create(study(language="fr", wording=""))
    assert "J’accepte de participer" in Visitor(client).get(HOME).text
    assert "Weiterlesen" in ann.move().text
    assert "Vielen Dank für Ihre Teilnahme." in ann.carry_on("debrief").text

import asyncio
import csv
import io
import re
import sqlite3
import zipfile
from contextlib import closing
from html import unescape
from random import Random

import pytest
from starlette.requests import ClientDisconnect, Request

from readon.game.moves import Move
from readon.studies.design import load_design
from readon.studies.flow import Arrival, Refused
from readon.web.researcher.downloads import download_data
from tests.support.research import STUDY, prolific
from tests.support.studies import SLUG, SMALL_STUDY, good_answers, study_toml
from tests.web.test_study_institution import BRANDED, logo_file

OTHER = SMALL_STUDY.replace(f'slug = "{SLUG}"', 'slug = "other"')
FORMULA = "=1+1 <b>café</b>"


def typing_a_formula(step):
    typed = {each.name: FORMULA for each in step.fields if each.question.is_free_text}
    return good_answers(step) | typed


def check(client, source):
    return client.post("/research/upload", files={"file": ("study.toml", source)})


def save(client, checked, edit=lambda source: source):
    """Press the page's button, as a browser does."""
    [source] = re.findall(r"<textarea[^>]*>\n(.*)</textarea>", checked.text, re.DOTALL)
    [promise] = re.findall(r'name="save" value="(.*?)"', checked.text)
    form = {"source": edit(unescape(source)).replace("\n", "\r\n"), "save": promise}
    return client.post("/research/upload", data=form)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_is_checked_and_then_saved(site, researcher, encoding):
    source = OTHER.replace("A small study", "Étude </textarea>") + "# Long.\n" * 5_000
    checked = check(researcher, source.replace("\n", "\r\n").encode(encoding))
    assert "clickbait=rare" in checked.text
    assert load_design(source).hash in checked.text
    assert site.studies.slugs() == [SLUG]
    assert save(researcher, checked).headers["location"] == "/research/studies/other"
    saved = site.studies.get("other")
    assert (saved.source, saved.study.status) == (source, "draft")
    assert researcher.get(f"/research/studies/other/versions/{saved.version.id}").text == source
    assert researcher.get(f"{STUDY}/versions/{saved.version.id}").status_code == 404


def test_a_mistake_is_shown_with_its_key_and_the_text_is_kept(site, researcher):
    reply = check(researcher, OTHER.replace('"within"', '"inside"'))
    assert reply.status_code == 422
    assert re.search(r'role="alert">factors\[2\]\.assign: .*between.*within', reply.text)
    assert "We varied the clickbait." in reply.text
    assert "over the limit of 256 KiB" in check(researcher, b"#" * 300_000).text
    assert "is empty" in researcher.post("/research/upload").text
    assert check(researcher, bytes(range(256))).status_code == 422
    assert site.studies.slugs() == [SLUG]


def test_only_what_was_checked_is_saved(site, researcher):
    checked = check(researcher, study_toml(target=10))
    assert "Replace the draft" in checked.text
    edited = save(researcher, checked, lambda text: text.replace("target = 10", "target = 12"))
    assert "Not saved yet" in edited.text
    site.flow.enrol(SLUG, Arrival())
    warned = save(researcher, checked)
    assert "Save as a new version" in warned.text
    assert site.studies.get(SLUG).design.target == 8
    save(researcher, warned)
    page = researcher.get(STUDY).text
    assert load_design(SMALL_STUDY).hash in page
    assert load_design(study_toml(target=10)).hash in page


def test_pausing_and_closing_stop_newcomers(site, researcher):
    for status in ("paused", "closed"):
        researcher.post(f"{STUDY}/status", data={"status": status})
        with pytest.raises(Refused, match=status):
            site.flow.enrol(SLUG, Arrival())
    assert researcher.post(f"{STUDY}/status", data={"status": "draft"}).status_code == 422
    researcher.post(f"{STUDY}/status", data={"status": "open"})
    assert site.flow.step(site.flow.enrol(SLUG, Arrival())).kind == "instructions"


def test_each_link_leads_to_its_own_sample(site, researcher):
    links = dict(re.findall(r'id="link-(\w+)" value="(.*?)"', unescape(researcher.get(STUDY).text)))
    assert links["prolific"] == (
        "http://testserver/s/small?PROLIFIC_PID={{%PROLIFIC_PID%}}"
        "&STUDY_ID={{%STUDY_ID%}}&SESSION_ID={{%SESSION_ID%}}"
    )
    arrived = {}
    for name, link in links.items():
        researcher.cookies.clear()
        link = re.sub(r"\{\{%\w+%}}", f"{len(arrived):024}", link).replace("%SURVEY_CODE%", "12345")
        page = researcher.get(link).text
        form = dict(re.findall(r'type="hidden" name="(\w+)" value="(.*?)"', page))
        path, _, query = link.partition("?")
        researcher.post(f"{path}/consent?{query}", data=form | {"agree": "yes"})
        person = site.flow.find(researcher.cookies["readon_study"]).person
        arrived[name] = (person.kind, person.platform)
    assert arrived == {
        "lab_with_id": ("real", "lab"),
        "preview": ("preview", "lab"),
        "pilot": ("pilot", "lab"),
        "prolific_pilot": ("pilot", "prolific"),
        "prolific": ("real", "prolific"),
        "sona": ("real", "sona"),
        "lab": ("real", "lab"),
    }


def test_a_participant_is_found_and_replayed(site, researcher):
    code = site.code(site.take_part(prolific("Abc123"), answers=typing_a_formula))
    moves = len(site.rows()["move"])
    other = site.code(site.take_part(until="round"))
    found = researcher.post(f"{STUDY}/participants", data={"name": " abc123 "}).text
    assert (code in found, other in found) == (True, False)
    page = researcher.get(f"{STUDY}/participants/{code}").text
    assert "=1+1 &lt;b&gt;café&lt;/b&gt;" in page
    rounds = [researcher.get(path).text for path in re.findall(r'href="(\S+/rounds/\d)"', page)]
    assert len(rounds) == 3
    assert sum(each.count("data-move") for each in rounds) == moves
    for missing in (f"{other}/rounds/0", f"{code}/rounds/{10**30}", "nobody", "%00"):
        assert researcher.get(f"{STUDY}/participants/{missing}").status_code == 404


@pytest.mark.parametrize(
    "base",
    [
        "text = false",
        "hint_noise = 0.5",
        "rules = { bookmarks = 2, hidden_lengths = true, judge_by_text = true }",
    ],
)
def test_any_condition_can_be_replayed(site, researcher, base):
    site.studies.create(study_toml(base=base))
    chance = Random(1)

    def at_random(seen):
        return chance.choice([move for move in seen.legal if move is not Move.RESUME])

    code = site.code(site.take_part(choose=at_random))
    rounds = [researcher.get(f"{STUDY}/participants/{code}/rounds/{at}").text for at in range(3)]
    assert sum(each.count("data-move") for each in rounds) == len(site.rows()["move"]) > 0


def test_a_round_that_is_still_going_can_be_replayed(site, researcher):
    token = site.take_part(until="round")
    site.flow.start_round(token, site.flow.step(token).position)
    page = researcher.get(f"{STUDY}/participants/{site.code(token)}/rounds/0")
    assert "Not finished: 0 moves so far" in page.text


def test_the_downloads(site, researcher):
    token = site.take_part(prolific("Abc123"), answers=typing_a_formula)
    site.take_part(Arrival("simulated"))

    def table(variant, name):
        reply = researcher.get(f"{STUDY}/data/{variant}")
        assert "content-encoding" not in reply.headers
        with zipfile.ZipFile(io.BytesIO(reply.content)) as archive:
            [path] = [each for each in archive.namelist() if each.endswith(f"{name}_data.csv")]
            return archive.read(path).decode()

    def cells(text):
        return {cell for row in csv.reader(io.StringIO(text)) for cell in row}

    offered = re.findall(rf'class="button[^"]*" href="{STUDY}/(\S+)"', researcher.get(STUDY).text)
    assert offered[2:7] == ["data/excel", "data/plain", "data/public", "key?excel=1", "bonuses"]
    assert table("excel", "answers").startswith("\ufeff")
    assert f"'{FORMULA}" in cells(table("excel", "answers"))
    assert FORMULA in cells(table("plain", "answers"))
    assert "café" not in table("public", "answers")
    assert "simulated" not in cells(table("plain", "participants"))
    assert "simulated" in cells(table("plain?simulated=1", "participants"))
    assert {site.code(token), "Abc123"} <= cells(researcher.get(f"{STUDY}/key").text)
    bonus = site.flow.find(token).person.bonus
    assert researcher.get(f"{STUDY}/bonuses").text == f"Abc123,{bonus}\n"
    assert researcher.get("/research/studies/none/data/plain").status_code == 404


@pytest.mark.databases("sqlite")
def test_a_cancelled_download_lets_go_of_the_database(site, researcher):
    site.take_part()
    with closing(sqlite3.connect(site.db)) as connection, connection:
        # More than the pipe from the worker holds, so that the worker is still at work.
        connection.execute("UPDATE answer SET value = hex(randomblob(200000))")
    request = Request({"type": "http", "app": researcher.app, "asgi": {"spec_version": "2.4"}})
    response = download_data(request, SLUG, "plain")
    site.flow.enrol(SLUG, Arrival())

    def log_is_held():
        with closing(sqlite3.connect(site.db, timeout=0)) as connection:
            return connection.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()[0]

    async def hang_up(message):
        raise ConnectionResetError

    assert log_is_held()
    with pytest.raises(ClientDisconnect):
        asyncio.run(response(request.scope, None, hang_up))
    assert not log_is_held()


def test_the_page_warns_of_a_lab_link_that_recruits_could_guess(site, researcher):
    assert "The lab link needs no key" in researcher.get(STUDY).text
    site.studies.create(site.studies.get(SLUG).source + "require_key = true")
    assert "needs no key" not in researcher.get(STUDY).text


def test_a_logo_is_uploaded_with_the_study_file(researcher):
    files = {"file": ("study.toml", BRANDED), "logo": ("logo.png", logo_file())}
    page = researcher.post("/research/upload", files=files).text
    form = dict(re.findall(r'name="(save|carried_logo)" value="(.*?)"', page))
    researcher.post("/research/upload", data=form | {"source": BRANDED})
    assert researcher.app.state.studies.get("small").version.logo_hash

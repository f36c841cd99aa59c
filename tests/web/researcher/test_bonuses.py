"""The bonus lists, on the page and from the command."""

import html
import json
import re

import pytest

from readon.studies.export import export_study
from readon.studies.flow import Arrival
from tests.support.cli import readon
from tests.support.databases import sql
from tests.support.exports import rows_in, table_file
from tests.support.research import STUDY
from tests.support.studies import SLUG, open_study, study_toml

FIRST, SECOND = "a" * 24, "b" * 24


def pid(number):
    return f"{number:024x}"


def owe(site, people, kind="real", parameter="STUDY_ID"):
    """They are owed 1.25 each, without the time that playing would take."""
    for platform_id, study in people:
        parameters = {parameter: study} if study else {}
        site.flow.enrol(SLUG, Arrival(kind, "prolific", platform_id, parameters))
    sql(site.db, "UPDATE participant SET status = 'finished', bonus = '1.25'")


def listed(*ids):
    return "".join(f"{each},1.25\n" for each in ids)


def offered(researcher):
    links = re.findall(rf'href="({STUDY}/bonuses.*?)"', researcher.get(STUDY).text)
    return [researcher.get(html.unescape(link)).text for link in links]


@pytest.fixture
def mixed(site):
    owe(site, [(pid(1), FIRST), ("test3", FIRST), (pid(2), SECOND), (pid(3), FIRST), (pid(4), "")])
    return [listed(pid(1), pid(3)), listed(pid(2)), listed(pid(4)), listed("test3")]


def test_the_page_has_a_list_for_each_prolific_study_and_names_doubtful_ids(
    site, researcher, mixed
):
    owe(site, [(pid(5), FIRST), (pid(6), SECOND)], "pilot")
    assert offered(researcher) == [*mixed, listed(pid(5)), listed(pid(6))]
    page = researcher.get(STUDY).text
    assert "<code>test3</code>" in page and "2 bonuses, 2.50 GBP in all" in page
    assert researcher.get(f"{STUDY}/bonuses?list=none").status_code == 404


def test_the_plain_address_leads_to_every_list(researcher, mixed):
    replies = [researcher.get(f"{STUDY}/bonuses")]
    while following := replies[-1].links.get("next"):
        replies.append(researcher.get(following["url"]))
    assert [reply.text for reply in replies] == mixed
    in_browser = researcher.get(f"{STUDY}/bonuses", headers={"Accept": "text/html"})
    assert in_browser.headers["location"] == f"{STUDY}#bonuses"


def test_the_command_writes_the_same_lists(site, mixed, tmp_path):
    command = ("study", "export", SLUG, "--bonuses", tmp_path / "pay.txt")
    said = readon(*command, db=site.db).stdout
    names = ["pay.txt", f"pay-{SECOND}-1.txt", "pay-_none-1.txt", "pay-doubtful.txt"]
    assert [(tmp_path / name).read_text() for name in names] == mixed
    assert f"STUDY_ID {FIRST}, 2 to pay, 2.50 GBP in all" in said and ": test3." in said
    report = json.loads(readon(*command, "--json", db=site.db).stdout)
    assert report["private_files"] == [str(tmp_path / name) for name in names]
    assert report["bonus_lists"][-1]["doubtful_ids"] == ["test3"]
    clash = readon(*command, "--key", tmp_path / names[-1], db=site.db)
    assert clash.returncode == 2 and "also the file for --key" in clash.stderr


def test_a_list_has_at_most_200_people_under_the_studys_own_parameter(site, researcher):
    renamed = '[platforms.prolific]\nstudy_parameter = "wave"'
    source = study_toml(target=300).replace("[platforms.prolific]", renamed)
    open_study(site.services, site.studies, source)
    ids = [pid(number) for number in range(202)]
    owe(site, [*((each, FIRST) for each in ids[:201]), (ids[201], SECOND)], parameter="wave")
    assert offered(researcher) == [listed(*ids[:200]), listed(ids[200]), listed(ids[201])]


def test_whoever_stops_at_the_debrief_is_owed_their_bonus_in_every_view(site, researcher, tmp_path):
    token = site.take_part(Arrival("real", "prolific", pid(1)), until="debrief")
    site.take_part(Arrival("real", "prolific", pid(2)), until="after")
    site.now_ms += 3_600_000
    export_study(site.services.database, SLUG, tmp_path / "out", now_ms=site.now_ms)
    rows = rows_in(table_file(tmp_path / "out", "participants").read_bytes())
    by_code = {row["participant"]: row for row in rows}
    own = by_code.pop(site.code(token))
    bonus = f"{float(own['total_score']) / 100:.2f}"
    assert (own["status"], own["bonus"]) == ("abandoned", bonus) and float(bonus) > 0
    assert [row["bonus"] for row in by_code.values()] == [""]
    assert offered(researcher) == [f"{pid(1)},{bonus}\n"]
    assert [row["bonus"] for row in rows_in(researcher.get(f"{STUDY}/key").content)] == [bonus, ""]
    for address in ("participants", f"participants/{site.code(token)}"):
        page = researcher.get(f"{STUDY}/{address}").text
        assert page.count(">reached the debrief<") == page.count(f"{bonus} GBP") == 1
        assert ">dropped out<" in page and ">abandoned<" not in page
    page = researcher.get(STUDY).text
    assert "1 had reached the debrief" in page and "after the last question" not in page
    assert "Whoever has reached the debrief has done the work" in page
    assert "“dropped out” for abandoned" in (tmp_path / "out/codebook.csv").read_text("utf-8")
    assert str(site.flow.withdraw(token).bonus) == bonus

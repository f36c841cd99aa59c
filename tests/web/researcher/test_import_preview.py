import json
import os
from dataclasses import fields
from io import BytesIO

from lxml.html import fromstring
from openpyxl import Workbook

from readon.content.pictures import reencode
from readon.errors import Unavailable
from readon.play.collections.import_report import ImportReport
from readon.web.researcher import carried, importing
from tests.support.cli import readon
from tests.support.collections import feed, prose
from tests.support.stimuli import png, stimuli_zip

HOME = "/research/collections"
TABLE = ("t.csv", b"Titel;Absatz;Punkte\nBruecke;Eins.;5\nBruecke;Zwei.;2")


def post(client, path, *files, **form):
    return client.post(HOME + path, data={"name": "n"} | form, files=[("files", f) for f in files])


def submitted(client, page, path, *columns, **changed):
    """The preview's form, as a browser without JavaScript sends it."""
    form = {}
    for name, value in fromstring(page.text).forms[-1].form_values():
        form.setdefault(name, []).append(value)
    form["hints"] = ""  # lxml takes an empty value of a radio button for "on".
    return post(client, path, **form | ({"column": list(columns)} if columns else {}) | changed)


def test_columns_are_changed_before_anything_is_stored_and_confirmed_twice(site, researcher):
    stored = site.services.collections
    page = post(researcher, "/preview", TABLE)
    assert 'value="rate=Punkte"' in page.text and ">Import<" not in page.text
    page = submitted(researcher, page, "/preview", "chunk=Absatz", "headline=Titel", "rate=Punkte")
    assert "1 story found" in page.text and "Zwei." in page.text and stored.list() == []
    assert "1 added" in submitted(researcher, page, "").text
    assert "1 added" in submitted(researcher, page, "").text  # The first answer again.
    anew = submitted(researcher, page, "", _sending="0" * 32)
    assert "0 added, 0 updated, 1 unchanged" in anew.text
    ((article, rating),) = stored.rated("n")
    assert (article.headline, rating.rates, stored.is_private("n")) == ("Bruecke", (5, 2), True)


def test_a_refusal_keeps_the_files_and_a_public_collection_stays_public(
    site, researcher, monkeypatch
):
    def busy(*_):
        raise Unavailable("another long job is running")

    monkeypatch.setattr(importing, "in_worker", busy)
    page = post(researcher, "", TABLE)
    assert page.status_code == 503
    monkeypatch.setattr(importing, "in_worker", lambda work, *given: work(*given))
    page = submitted(researcher, page, "", "chunk=Absatz", "id=Absatz")
    assert "named for two roles" in page.text
    page = submitted(researcher, page, "", "chunk=Absatz", "rate=Points")
    assert "There is no column" in page.text and site.services.collections.list() == []
    assert "1 added" in submitted(researcher, page, "", "chunk=Absatz").text
    site.services.collections.set_private("n", False)
    assert "is public" in post(researcher, "", ("f.xml", feed([1]))).text
    assert "did not arrive whole" in submitted(researcher, page, "", carried="AAAA").text


def test_large_files_travel_in_pieces_or_are_asked_for_again(researcher, monkeypatch):
    files = [("a.bin", b"%PDF-" + os.urandom(1_500_000)), ("f.xml", feed([1]))]
    monkeypatch.setattr(importing, "in_worker", lambda work, *given: work(*given))
    assert "1 added" in submitted(researcher, post(researcher, "/preview", *files), "").text
    monkeypatch.setattr(carried, "MAX_ARTICLES_BODY_BYTES", 2**21)
    assert "Choose them again" in post(researcher, "/preview", *files).text


def test_the_page_says_all_that_the_command_says_and_no_more(researcher, tmp_path, monkeypatch):
    book = Workbook()
    for row in (["title", "text", "Punkte"], ["Long", prose(1, 90), 4], ["Empty", None, 2]):
        book.active.append(row)
    book.create_sheet("More").append(["Titel", "Inhalt"])
    book.save(saved := BytesIO())
    files = {"b.xlsx": saved.getvalue(), "e.xml": b"", "f.xml": feed([2, 2])}
    monkeypatch.chdir(tmp_path)
    for name, data in files.items():
        (tmp_path / name).write_bytes(data)
    for _ in range(2):
        done = readon("import", *files, "--collection", "n", "--json", db=tmp_path / "own.db")
        said, page = json.loads(done.stdout), fromstring(post(researcher, "", *files.items()).text)
        shown = [
            each.text_content().lower() for each in page.find_class("left-out") for each in each
        ]
        told = [[line] for line in said["warnings"]]
        told += [each.values() for each in said["failed"] + said["skipped"]]
        assert len(shown) == len(told) == done.stderr.count("\n")
        for line, parts in zip(shown, told, strict=True):
            assert all(part.split("use --column")[0].lower() in line for part in parts)
            assert "--column" not in line
        counts = ", ".join(f"{said[each]} {each}" for each in ("added", "updated", "unchanged"))
        assert counts in page.text_content()
    warnings = "\n".join(said["warnings"])
    assert "sheet 'More' was not read" in warnings and "study’s data: 'Punkte'" in warnings
    assert "the rates of 1 and the hints of 1 of its 1 articles are estimates" in warnings
    # A new part of the report must be shown by both. Only the command can have summaries.
    parts = {"counts", "articles", "failed", "skipped", "unchanged", "summaries", "warnings"}
    assert {each.name for each in fields(ImportReport)} == parts


def test_removing_stories_asks_first(site, researcher):
    post(researcher, "", ("f.xml", feed([1, 2])))
    view = fromstring(researcher.get(f"{HOME}/view?name=n").text)
    asked = researcher.post(view.forms[-1].action, data={"ids": ["guid-1"]})
    assert "Remove 1 story from" in asked.text and len(site.services.collections.rated("n")) == 2
    form = fromstring(asked.text).forms[-1]
    for _ in range(2):
        assert researcher.post(form.action, data=dict(form.form_values())).status_code == 303
    assert [each.id for each, _ in site.services.collections.rated("n")] == ["guid-2"]


def test_a_missing_text_column_is_the_next_step_and_each_surface_gives_its_way(
    researcher, tmp_path
):
    page = post(researcher, "/preview", TABLE)
    assert page.status_code == 200 and "Next, choose the column that holds the text" in page.text
    assert "Absatz" in fromstring(page.text).find_class("next-step")[0].text_content()
    assert "choose it as Text under Columns" in page.text
    assert not any(each in page.text for each in ("--column", "0 stories", "Files not read"))
    page = post(researcher, "", TABLE, ("f.xml", feed([1]))).text
    assert "Files not read" in page and "--column" not in page
    assert "upload the file again, and choose it as Text in the preview" in page
    (table := tmp_path / TABLE[0]).write_bytes(TABLE[1])
    said = readon("import", table, "--out", tmp_path / "out.jsonl").stderr
    assert "use --column text=NAME" in said and "preview" not in said


def test_a_zip_of_stimuli_is_previewed_stored_shown_and_downloaded(researcher, tmp_path):
    page = post(researcher, "/preview", ("s.zip", stimuli_zip()))
    assert all(each in page.text for each in ("headline:neg", "Bridge chaos", "A bridge", "-0.50"))
    done = fromstring(submitted(researcher, page, "").text)
    (source := tmp_path / "s.zip").write_bytes(stimuli_zip())
    command = readon("import", str(source), "--collection", "n", "--json", db=tmp_path / "own.db")
    warnings = [
        each.removeprefix(f"{tmp_path}/") for each in json.loads(command.stdout)["warnings"]
    ]
    listed = [each.text for each in done.xpath("//ul[@class='left-out']/li")]
    assert len(listed) == 3 and listed[:2] == warnings[:2]  # The third has its own advice.
    view = fromstring(researcher.get(f"{HOME}/view?name=n").text)
    assert "They are back." in view.text_content()
    address = view.xpath("//img[@class='member-picture']/@src")[0]
    assert researcher.get(address).content == reencode(png("red")).data
    download = researcher.get(f"{HOME}/table/zip?name=n").content
    assert "2 unchanged" in post(researcher, "", ("n.zip", download), update="1").text

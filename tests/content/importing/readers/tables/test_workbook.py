import re
from datetime import datetime
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile

import pytest
from openpyxl import Workbook
from openpyxl.xml.constants import SHARED_STRINGS, SHEET_MAIN_NS

from readon.content.importing.sources import gather_files

SHEET = "xl/worksheets/sheet1.xml"


def book_of(*rows):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    return book


def read(book, change=lambda xml: xml):
    saved, changed = BytesIO(), BytesIO()
    book.save(saved)
    with ZipFile(saved) as old, ZipFile(changed, "w", ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == SHEET else old.read(name))
    return gather_files([("book.xlsx", changed.getvalue())])


def test_numbers_dates_and_merged_cells_read_as_shown():
    book = book_of(
        ["My stimuli"],
        ["ID", "Headline", "Section", "Chunk", "Points"],
        [7, datetime(2026, 3, 1), "Town", "One.", 5.0],
        [None, None, None, "Two.", "2"],
        [8, 1984, None, "Three.", 1],
    )
    book.active["A3"].number_format = "000"
    book.active.merge_cells("B3:B4")
    book.active.merge_cells("C3:C5")
    assert [(a.id, a.headline, a.category, a.given_rates) for a in read(book).articles] == [
        ("007", "2026-03-01", "Town", (5, 2)),
        ("8", "1984", "Town", (1,)),
    ]


def test_a_formula_gives_its_result_or_a_message():
    book = book_of(["title", "chunk", "rate"], ["A", "One.", "=2+3"], ["B", "Two.", "#REF!"])
    assert [each.reason for each in read(book).skipped] == [
        "rate is a formula without a result; save it in a spreadsheet",
        "rate holds the error #REF!",
    ]

    def calculated(xml):
        return xml.replace(b"<v></v>", b"<v>5</v>").replace(b"<v/>", b"<v>5</v>")

    assert read(book, calculated).articles[0].given_rates == (5,)


@pytest.mark.parametrize("folder", [b"/xl/worksheets/", b"worksheets/", b"../xl/worksheets/"])
def test_merged_cells_belong_to_their_own_sheet(folder):
    book = book_of(["title", "chunk", "section"], ["A", "One.", "Town"], ["B", "Two."])
    book.copy_worksheet(book.active).merge_cells("C2:C3")
    saved, changed = BytesIO(), BytesIO()
    book.save(saved)
    with ZipFile(saved) as old, ZipFile(changed, "w") as new:
        for name in old.namelist():
            xml = old.read(name)
            if name == "xl/_rels/workbook.xml.rels":  # The sheets swap their files.
                xml = xml.replace(b"/xl/worksheets/sheet1", b"FIRST")
                xml = xml.replace(b"/xl/worksheets/sheet2", folder + b"sheet1")
                xml = xml.replace(b"FIRST", folder + b"sheet2")
            new.writestr(name, xml)
    articles = gather_files([("book.xlsx", changed.getvalue())]).articles
    assert [each.category for each in articles] == ["Town", "Town", "Town", ""]


def test_every_sheet_is_read_or_named():
    book = book_of(["Column", "Description"], ["title", "What a reader sees at the top"])
    for name in ("One", "Two", "Old"):
        sheet = book.create_sheet(name)
        sheet.append(["title", "chunk"])
        sheet.append([name, "Text."])
    book["Old"].sheet_state = "hidden"
    harvest = read(book)
    assert [each.place for each in harvest.found] == ["sheet 'One', row 2", "sheet 'Two', row 2"]
    assert "sheet 'Sheet' was not read" in harvest.notes[0]
    assert "sheet 'Old' was not read: it is hidden" in harvest.notes[1]


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda xml: xml + b" " * 50_000_000, "unpacks to more"),
        (lambda xml: b'<!DOCTYPE a [<!ENTITY b "c">]>' + xml, "entities"),
        (
            lambda xml: ('<!DOCTYPE a [<!ENTITY b "c">]>' + xml.decode()).encode("utf-16"),
            "entities",
        ),
        (lambda xml: b"<a>" * 100_000, "nested"),
        (lambda xml: xml.replace(b'<row r="2"', b'<row r="999999999"'), "rows"),
        (lambda xml: xml.replace(b"</row>", b"<c/>" * 20_000 + b"</row>"), "columns"),
        (lambda xml: xml[:-40], "damaged"),
    ],
)
def test_a_workbook_past_a_limit_is_refused(change, reason):
    (failure,) = read(book_of(["title", "chunk"], ["A", "One."]), change).failed
    assert reason in failure.reason


def test_a_lowered_digit_in_a_shared_text_stays_lowered():
    """Excel keeps texts in one list, where openpyxl writes them into their cells."""
    runs = '<r><t>CO</t></r><r><rPr><vertAlign val="subscript"/></rPr><t>2</t></r>'
    texts = f'<sst xmlns="{SHEET_MAIN_NS}"><si><t>CO2</t></si><si>{runs}</si></sst>'
    listed = f'<Override PartName="/xl/texts.xml" ContentType="{SHARED_STRINGS}"/></Types>'
    rows = "".join(f'<row r="{at}"><c r="A{at}" t="s"><v>{at - 2}</v></c></row>' for at in (2, 3))
    saved, changed = BytesIO(), BytesIO()
    book_of(["chunk"]).save(saved)
    with ZipFile(saved) as old, ZipFile(changed, "w") as new:
        for name in old.namelist():
            xml = old.read(name).decode().replace("</sheetData>", f"{rows}</sheetData>")
            xml = re.sub("<Override[^>]*sharedStrings[^>]*>", "", xml)
            new.writestr(name, xml.replace("</Types>", listed))
        new.writestr("xl/texts.xml", texts)
    (article,) = gather_files([("book.xlsx", changed.getvalue())]).articles
    assert article.chunks == ("CO2", "CO₂")

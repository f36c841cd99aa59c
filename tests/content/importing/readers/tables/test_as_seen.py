"""What a person sees in the sheet is what is imported, or a warning names the place."""

import json
from datetime import date, datetime, time, timedelta
from io import BytesIO

import pytest
from openpyxl import Workbook
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from readon.content.collection import rate
from readon.content.importing.output import table_bytes
from readon.content.importing.readers.tables.number_formats import displayed
from readon.content.importing.roles import chosen_columns
from readon.content.importing.sources import gather_files
from readon.errors import InputError

PROSE = "The old bridge reopened on Monday after two years of repairs."


def read(data, *columns, name="t.csv"):
    if isinstance(data, Workbook):
        data.save(saved := BytesIO())
        data = saved.getvalue()
    data = data.encode() if isinstance(data, str) else data
    return gather_files([(name, data)], columns=chosen_columns(columns))


def book_of(*rows):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    return book


def answers(harvest):
    return [asked.options[asked.answer] for each in harvest.articles for asked in each.recall]


@pytest.fixture
def sample(shared):
    return lambda name, *columns: read(
        (shared / "faults/inputs" / name).read_bytes(), *columns, name=name
    )


def test_a_story_number_groups_sentences(sample):
    harvest = sample("story-number.tsv")
    assert [(a.id, len(a.chunks)) for a in harvest.articles] == [("1", 2), ("2", 2), ("3", 2)]
    assert harvest.problems() == []


def test_rows_that_nothing_tells_apart_are_named_until_a_column_is_chosen():
    table = "Geschichte,sentence\n1,One.\n1,Two.\n2,Three."
    assert "all 3 rows were read as one article" in read(table).notes[1]
    assert [len(a.chunks) for a in read(table, "id=geschichte").articles] == [2, 1]
    assert "row 4 with row 2" in read("title,chunk\nA,One.\nB,Two.\nA,Three.").notes[0]


def test_an_unknown_header_is_refused_with_its_columns(sample):
    harvest = sample("unknown-header.csv")
    assert not harvest.found and "columns are 'id', 'all', 'words'" in harvest.failed[0].reason
    named = sample("unknown-header.csv", "text=all").articles
    assert [a.id for a in named] == ["1", "2", "3", "4"] and named[0].chunks[0].endswith("repairs.")


@pytest.mark.parametrize(
    "table",
    [
        f"nr,kind,wording\n1,story,{PROSE}\n2,filler,{PROSE}",
        f"nr;wording\n1;Mind, body, soul\n2;{PROSE}",
        f"wording\nLook after your mind, body, and the rest of you as well.\n{PROSE}",
        "nr,kind,part,wording\n1,summary,title,Short\n2,filler,end,Shorter",
    ],
)
def test_a_row_of_data_is_never_taken_for_the_header(table):
    harvest = read(table)
    assert not harvest.found and "'wording'" in harvest.failed[0].reason


def test_json_fields_are_listed_and_can_be_named(sample):
    reason = sample("other-field-names.jsonl").failed[0].reason
    assert "'targetTitle', 'targetParagraphs'" in reason and "--column text=NAME" in reason
    (story,) = sample(
        "other-field-names.jsonl", "text=targetParagraphs", "headline=postText"
    ).articles
    assert story.headline == "You will not guess what the council did"
    assert story.chunks[0].startswith("The town council") and story.chunks[-1].endswith("in all.")


@pytest.mark.parametrize(
    ("data", "columns"),
    [
        ("Titel;Absatz;Punkte;Hinweis;rate\nA;One.;5;7;1\nA;Two.;2;7;1", ["chunk=Absatz"]),
        ("Titel,text,Punkte,Hinweis\nA,One.|Two.,5 2,7", []),
        (
            '{"Titel": "A", "chunks": ["One.", "Two."], "Punkte": [5, 2], "Hinweis": 7, "hint": 1}',
            [],
        ),
        (
            '{"Titel": "A", "x": {"y": ["One.", "Two."]}, "Punkte": [5, 2], "Hinweis": 7}',
            ["chunks=x.y"],
        ),
    ],
)
def test_chosen_columns_outrank_the_usual_names(data, columns):
    (story,) = read(data, "headline=Titel", "rate=Punkte", "hint=hinweis", *columns).articles
    assert (story.headline, story.chunks) == ("A", ("One.", "Two."))
    assert (story.given_rates, story.given_hint) == ((5, 2), 7)


def test_a_role_can_be_left_empty_and_bad_choices_are_refused():
    assert read("title,chunk,rate\nA,One.,5", "rate=").articles[0].given_rates is None
    for typed in (
        ["rate"],
        ["size=a"],
        ["id=a", "id=b"],
        ["id=a", "hint=a"],
        ["text=a", "chunk=b"],
    ):
        with pytest.raises(InputError):
            chosen_columns(typed)


def test_formatted_options_read_as_shown(sample):
    harvest = sample("formatted-options.xlsx")
    assert answers(harvest) == ["45%", "£2.50", "8:15", "3 May", "TRUE"]
    assert harvest.articles[1].recall[0].options == ("£2.50", "£3.00")


@pytest.mark.parametrize(
    ("value", "code", "shown"),
    [
        (0.125, "0.0%", "12.5%"),
        (0.285, "0%", "29%"),
        (1234567.5, "#,##0", "1,234,568"),
        (2.5, "#,##0.00\\ [$€-407]", "2.50 €"),
        (-3, '"$"#,##0.00_);[Red]\\("$"#,##0.00\\)', "($3.00)"),
        (-3, '"£"0', "-£3"),
        (0, '_-* #,##0_-;\\-* #,##0_-;_-* "-"??_-;_-@_-', "-"),
        (7, "000", "007"),
        (5551234, "000\\-0000", "555-1234"),
        (2500000, '0.0,," m"', "2.5 m"),
        (12, 'General" km"', "12 km"),
        (0.5, "#.0#", ".5"),
        (99999, "0.00E+00", "1.00E+05"),
        (1.75, "# ?/?", "1 3/4"),
        (0.5, "# ?/8", "4/8"),
        (1 / 3, "General", "0.333333333"),
        (time(20, 5), "h:mm AM/PM", "8:05 PM"),
        (time(0, 5, 9), "mm:ss", "05:09"),
        (timedelta(hours=26, minutes=3), "[h]:mm", "26:03"),
        (date(2026, 5, 3), "[$-809]dddd\\ d\\ mmmm\\ yyyy;@", "Sunday 3 May 2026"),
        (datetime(2026, 5, 3, 8, 4), "dd/mm/yy hh:mm", "03/05/26 08:04"),
        (date(2026, 5, 3), "[$-407]d. mmmm", None),
        (date(2026, 5, 3), "[$-F800]dddd", None),
        (5, "[>3]0.0;0", None),
    ],
)
def test_number_formats(value, code, shown):
    assert displayed(value, code) == shown


def test_what_a_sheet_hides_or_leaves_to_the_computer_is_named():
    book = book_of(["title", "chunk", "rate"], [date(2026, 5, 3), "One.", 1000], ["B", "Two.", 2])
    book.active["A2"].number_format, book.active["C2"].number_format = "mm-dd-yy", "#,##0"
    book.active.row_dimensions[3].hidden = book.active.column_dimensions["C"].hidden = True
    harvest = read(book)
    assert harvest.articles[0].given_rates == (1000,)
    assert harvest.notes[0].endswith("row 2 (title, as '2026-05-03')")
    assert harvest.notes[1].endswith("column C, row 3")


def test_a_raised_digit_never_makes_another_number():
    text = CellRichText("It holds 10", TextBlock(InlineFont(vertAlign="superscript"), "6"), " l.")
    (story,) = read(book_of(["title", "chunk"], ["A", text])).articles
    assert story.chunks == ("It holds 10⁶ l.",)


def test_answers_are_read_like_the_rest_of_their_column(sample):
    harvest = sample("answer-by-number.csv")
    assert answers(harvest) == ["Tuesday", "Otters", "1"]
    assert "row 4 ('2' as '1')" in harvest.notes[0]


@pytest.mark.parametrize(
    ("rows", "expected", "warning"),
    [
        (["x|y,y", "0|1|2,2"], ["y", "2"], None),
        (["0|1|2,2"], ["2"], "row 2 ('2' as '2')"),
        (["x|y,b", "C|A|B,A"], ["y", "C"], "row 3 ('A' as 'C')"),
        (["£2|£3,2"], ["£3"], "row 2 ('2' as '£3')"),
        (["x|y,0", "x|y,1"], ["x"], "the answer in row 2 is 0"),
    ],
)
def test_an_answer_with_two_readings(rows, expected, warning):
    lines = (f"{at},One.,Which?,{row}" for at, row in enumerate(rows))
    harvest = read("\n".join(["id,chunk,question,options,answer", *lines]))
    assert answers(harvest) == expected
    assert warning in harvest.notes[0] if warning else not harvest.notes


def test_answers_in_json_go_by_their_file_too():
    asked = [{"question": "Which?", "options": o, "answer": 2} for o in (["x", "y"], [0, 1, 2])]
    assert answers(read(json.dumps({"chunks": ["One."], "recall": asked}))) == ["y", "1"]


def test_a_typed_line_break_is_one(sample):
    harvest = sample("backslash-n.csv")
    real = 'text\n"The bridge reopened on Monday.\nRepairs took two years.\n\nThe mayor came."'
    assert harvest.articles[0].chunks == read(real).articles[0].chunks
    assert "row 2 (text)" in harvest.notes[0]


@pytest.mark.parametrize("text", [r"Open C:\news now.", r"The rate \nu is low.", "Salt &amp; ice."])
def test_other_codes_stay_and_are_named(text):
    harvest = read(f"title,chunk\nA,{text}")
    assert harvest.articles[0].chunks == (text,) and "row 2 (chunk: " in harvest.notes[0]


def test_an_export_keeps_its_backslashes():
    articles = read(json.dumps({"chunks": [r"Type \n for a new line."]})).articles
    table = table_bytes(list(zip(articles, rate(articles), strict=True)), "csv")
    assert read(table).articles[0].chunks == articles[0].chunks


def test_a_link_that_is_dropped_is_named():
    assert (
        "row 2: its url 'www.a.example'" in read("title,chunk,url\nA,One.,www.a.example").notes[0]
    )


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("t.csv", "```csv\ntitle,chunk\nA,One.\n```\n"),
        ("t.jsonl", '```json\n{"chunks": ["One."]}\n```'),
        ("t.jsonl", '// Mine\n{"chunks": ["One."], "hint": NaN},\n'),
    ],
)
def test_what_a_chat_or_an_editor_adds_is_no_article(name, text):
    harvest = read(text, name=name)
    assert [each.chunks for each in harvest.articles] == [("One.",)] and not harvest.problems()


def test_broken_json_over_several_lines_gets_one_message():
    (problem,) = read('[\n {\n  "chunks": ["One."],\n }\n]', name="t.json").problems()
    assert "line " in problem

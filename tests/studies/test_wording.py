import json
import tomllib

import pytest

from readon.errors import InputError
from readon.language.catalogues import source_messages
from readon.studies.design import load_design
from readon.studies.design.language_warnings import language_warnings
from tests.support.cli import readon
from tests.support.study_files import design_with, study_file


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (
            '"Raed on" = "x"',
            'wording."Raed on": there is no such message (did you mean "Read on"?)',
        ),
        ('"%(num)s seconds" = "x"', '(did you mean "%(num)s second"?)'),
        ('"Hint %(hint)s" = "Tipp"', 'wording."Hint %(hint)s": lacks the placeholder %(hint)s'),
        ('"Hint %(hint)s" = "%(tip)s"', "unknown placeholder %(tip)s; this message has %(hint)s"),
        ('Skip = "%(x)d"', "has a broken placeholder"),
        ("Skip = 3", 'wording."Skip": must be text in quotes, not 3'),
        ('Skip = { other = "x" }', "counts nothing"),
        ('"%(num)s second" = { one = "x" }', "needs the plural form other"),
        ('"%(num)s second" = { other = "x" }', '"%(num)s second".other: lacks the placeholder'),
        ('"%(num)s second" = { two = "x" }', "de has no plural form 'two'; it has one, other"),
    ],
)
def test_wrong_wording_is_refused_with_its_place(line, message):
    with pytest.raises(InputError) as refusal:
        design_with(f"[wording]\n{line}", language="de")
    assert message in str(refusal.value)


def test_a_language_is_a_code():
    assert design_with(language="PT_br").language == "pt-BR"
    with pytest.raises(InputError, match='language: must be a language code such as "de"'):
        design_with(language="German")


def test_a_stored_study_opens_though_a_release_has_dropped_one_of_its_messages():
    source = study_file('[wording]\n"A message of old" = "x"\nSkip = "Pass"')
    assert load_design(source, stored=True).words.text("Skip") == "Pass"


def test_only_what_differs_from_plain_english_changes_the_hash():
    plain = design_with().hash
    assert design_with('[wording]\nSkip = ""', language="en").hash == plain
    assert plain not in {design_with(language="de").hash, design_with('[wording]\nSkip = "x"').hash}


@pytest.mark.parametrize("tag", ["en", "de", "fr", "ar", "ja"])
def test_the_printed_table_has_every_message_and_loads_as_it_is(tag):
    table = readon("study", "wording", tag).stdout
    assert tomllib.loads(table)["wording"].keys() == source_messages().keys()
    filled = design_with(table, language=tag).wording
    assert len(filled) == (0 if tag in ("ar", "ja") else len(source_messages()))


def test_the_table_of_a_file_keeps_its_wording_and_the_check_names_the_rest(tmp_path):
    file = tmp_path / "study.toml"
    own = '"%(num)s second" = { one = "ثانية", other = "%(num)s ثانية" }\nSkip = "تخط"'
    file.write_text(study_file(f"[base]\narticles = 3\n[wording]\n{own}", language="ar"), "utf-8")
    table = tomllib.loads(readon("study", "wording", str(file)).stdout)["wording"]
    assert (table["Skip"], table["Read"]) == ("تخط", "")
    assert [*table["%(num)s second"]] == ["zero", "one", "two", "few", "many", "other"]
    checked = json.loads(readon("study", "check", str(file), "--json").stdout)
    assert {*checked["missing_wording"]} == source_messages().keys() - {"Skip", "%(num)s second"}
    warnings = " ".join(checked["warnings"])
    assert "lacks the plural form zero and two and few and many" in warnings
    assert "generated stories are in English" in warnings


@pytest.mark.parametrize(
    ("text", "warned"),
    [
        ("The mayor said that the bridge and the road will open in May.", True),
        ("Die Stadt teilte mit, dass die Brücke im Mai wieder öffnet, was alle freut.", False),
    ],
)
def test_english_articles_are_noticed(tmp_path, text, warned):
    db, lines, file = tmp_path / "db", tmp_path / "news.jsonl", tmp_path / "study.toml"
    articles = ({"headline": f"Nr. {n}", "chunks": [f"{text} {n}"]} for n in range(4))
    lines.write_text("\n".join(map(json.dumps, articles)))
    readon("import", str(lines), "--collection", "news", db=db)
    rest = '[rounds]\npractice = 0\nper_cell = 1\n[base]\ncollection = "news"\narticles = 3'
    file.write_text(study_file(rest, language="de"), "utf-8")
    printed = readon("study", "check", str(file), db=db).stdout
    assert "Rounds for each person" in printed
    assert ("in English" in printed) == warned


def test_a_shipped_language_without_stories_needs_no_warning():
    assert [*language_warnings(design_with("[base]\ntext = false", language="de-AT"), b"")] == []

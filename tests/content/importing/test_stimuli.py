"""Teasers, variants and further columns, from a table to a collection and back."""

import json
from contextlib import closing

import pytest

from readon.content.collection import at_level, rate
from readon.content.importing.output import archive_bytes, table_bytes
from readon.content.importing.readers.tables.further import (
    MAX_FURTHER_CHARACTERS,
    MAX_FURTHER_COLUMNS,
)
from readon.content.importing.sources import gather_files
from readon.content.pictures import reencode
from readon.play.collections.catalogue import Collections
from readon.store.engine.database import Database
from tests.support.stimuli import STIMULI, png, stimuli_zip

PROSE = "The old bridge reopened on Monday after two years of repairs."
OTHER = "Cars can cross the river again, and the ferry has stopped."
AWKWARD = f"""\
article id,id,title,summary,text,text:long,rate,hint:x,teaser:none,=sum,hints?,position
a,1,One,Short,{PROSE},First.,4,9,,1,,1
a,2,One,Short,,Second.,,,,,,2
b,3,Two,,Only this.,,2,,,,,1
"""


def read(text, name="t.csv", **options):
    return gather_files([(name, text if isinstance(text, bytes) else text.encode())], **options)


def shown(harvest, level):
    rated = zip(harvest.articles, rate(harvest.articles), strict=True)
    return [at_level(*each, level) for each in rated]


@pytest.fixture
def collections(tmp_path):
    with closing(Database(str(tmp_path / "readon.db"))) as database:
        yield Collections(database)


def store(collections, data, name, into="c", **options):
    harvest = read(data, name, stored_pictures=collections.picture_keys())
    assert not harvest.skipped and not harvest.failed
    return collections.add(into, harvest.articles, pictures=harvest.pictures, **options)


def test_each_level_shows_its_cells_and_otherwise_the_plain_ones():
    harvest = read(stimuli_zip(), "s.zip")
    red, blue = (reencode(png(colour)).key for colour in ("red", "blue"))
    assert [(a.id, a.headline, a.teaser, a.image, r.rates) for a, r in shown(harvest, "neg")] == [
        ("007", "Bridge chaos", "At last.", blue, (5, 2)),
        ("7", "Otters return", "", blue, (3, 1)),
    ]
    assert [(a.chunks, a.image, r.rates, a.chunk_columns) for a, r in shown(harvest, "easy")] == [
        (("It is open.", "Repairs took years."), red, (5, 2), {"words": ("3", "4")}),
        (("They are back.",), blue, (3,), {}),
    ]
    bridge, otters = harvest.articles
    assert (bridge.columns, bridge.category) == ({"valence": "-0.50", "topic": "Roads"}, "Roads")
    assert otters.chunk_columns == {"words": ("2", "2")}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("t.csv", f'Headline:A,headline: b,text:a,TEXT:B\nUp,Down,{PROSE},"{OTHER}"'),
        (
            "t.jsonl",
            json.dumps(
                {"headline:A": "Up", "headline:b": "Down", "text:A": PROSE, "text:b": OTHER}
            ),
        ),
    ],
)
def test_a_table_may_have_variants_only(name, text):
    harvest = read(text, name)
    seen = [shown(harvest, level)[0][0] for level in ("A", "b", "")]
    assert [(each.headline, *each.chunks) for each in seen] == [
        ("Up", PROSE),
        ("Down", OTHER),
        ("Up", PROSE),
    ]
    assert harvest.problems() == []


def test_variant_only_chunks_have_their_own_lengths_and_rates():
    harvest = read(
        "id,headline:a,headline:b,text:a,rate:a,text:b,rate:b\n"
        "x,Up,,One.,4,Uno.,1\nx,,,,,Dos.,7\nx,,,NA,NA,Tres.,2\n"
    )
    assert [(a.chunks, r.rates, r.hint) for v in "ab" for a, r in shown(harvest, v)] == [
        (("One.",), (4,), 4),
        (("Uno.", "Dos.", "Tres."), (1, 7, 2), 7),
    ]
    assert harvest.problems() == [
        "t.csv: row 2 has no headline and no headline:b, so that level shows headline:a"
    ]


def test_a_bad_rate_of_a_variant_is_named_with_its_row_and_level():
    (skipped,) = read("id,text,rate,text:b,rate:b\nx,One.,4,Uno.,1\nx,Two.,4,Dos.,many").skipped
    assert skipped.place == "row 3" and skipped.reason.startswith("at the level 'b', rate")


def test_what_imported_before_gives_the_same_text():
    assert read("text:1,text:2\nOne.,Two.").articles[0].chunks == ("One.", "Two.")
    assert read(f"Title: Bridge, Text: short\n\n{PROSE}", "a.txt").articles[0].chunks == (PROSE,)
    (tagged,) = read(f"text,text:lang,image,image,alt\n{PROSE},en,a,b,c").articles
    assert (tagged.chunks, tagged.columns) == ((PROSE,), {"image": "b"})
    for chosen in ({}, {"text": "teaser"}):
        (lone,) = read(f"title,teaser\nA,{PROSE}", columns=chosen).articles
        assert (lone.chunks, lone.teaser) == ((PROSE,), "")


def test_chosen_columns_have_variants_too():
    table = f"Titel,Titel:neg,Anriss,text\nGut,Schlecht,Kurz,{PROSE}"
    ((article, _),) = shown(read(table, columns={"headline": "Titel", "teaser": "Anriss"}), "neg")
    assert (article.headline, article.teaser, article.columns) == ("Schlecht", "Kurz", {})


def test_further_columns_past_a_limit_are_named_and_cost_no_article():
    most = "a" * MAX_FURTHER_CHARACTERS
    names = [f"x{number}y" for number in range(MAX_FURTHER_COLUMNS + 1)]
    harvest = read(f"text,long,{','.join(names)}\n{PROSE},{most}a,{most}{',1' * (len(names) - 1)}")
    assert list(harvest.articles[0].columns) == names[:-1]
    assert f"were not used: 'long', '{names[-1]}'" in harvest.problems()[1]


@pytest.mark.parametrize("format", ["csv", "tsv", "xlsx", "jsonl", "zip"])
def test_a_download_comes_back_as_it_was(collections, format):
    store(collections, stimuli_zip(), "s.zip")
    store(collections, AWKWARD, "awkward.csv")
    store(collections, f'id,text,text:easy\nz,{PROSE},"{OTHER}"', "estimated.csv")
    before = collections.rated("c")
    pictures = collections.pictures(before)
    data = archive_bytes(before, pictures) if format == "zip" else table_bytes(before, format)
    assert store(collections, data, f"c.{format}", update=True).counts["unchanged"] == 5
    store(collections, data, f"c.{format}", into="copy")

    def seen(name, level):
        return [
            (a.id, a.headline, a.chunks, a.teaser, a.image, a.image_alt, a.columns, rating)
            for a, rating in collections.rated(name, level)
        ]

    assert collections.levels("copy") == ["neg", "easy", "long", "x", "none"]
    for level in ("", *collections.levels("c")):
        assert seen("copy", level) == seen("c", level)


def test_an_exported_picture_keeps_its_key_in_another_database(collections):
    store(collections, stimuli_zip(), "s.zip")
    rated = collections.rated("c")
    again = read(archive_bytes(rated, collections.pictures(rated)), "c.zip")
    assert set(again.pictures) == collections.picture_keys()


def test_an_update_by_id_changes_variants_and_keeps_pictures_that_did_not_come(collections):
    store(collections, stimuli_zip(), "s.zip")
    images = [article.images for article, _ in collections.rated("c")]
    edited = STIMULI.replace("Bridge chaos", "Bridge fiasco").replace("-0.50", "-2")
    assert store(collections, edited, "t.csv").outcomes == ["held_back", "unchanged"]
    assert store(collections, edited, "t.csv", update=True).outcomes == ["updated", "unchanged"]
    article, _ = collections.rated("c", "neg")[0]
    assert (article.headline, article.columns["valence"]) == ("Bridge fiasco", "-2")
    assert [article.images for article, _ in collections.rated("c")] == images

import csv
import io
import json
from dataclasses import replace
from random import Random

import pytest
from openpyxl import Workbook, load_workbook

from readon.content.collection import GivenQuestion, Rating, RealArticle
from readon.content.importing.output import stable_ids, table_bytes, write_rated
from readon.content.importing.sources import gather_files
from readon.content.spreadsheet_cells import guarded, unguarded

AWKWARD = [
    *("=1+1", "-5 degrees", "+44", "@you", "'=quoted", "'90s", "007", "1e5", "3/4", "March 5"),
    *("TRUE", "#N/A", "NA", "a;=b", "a;'=b", "Café “x”", '"Hi," she said', "橋", "a | b", "[1]"),
]


def article(id=None, headline="Bridge", chunks=("One.", "Two."), **more):
    return RealArticle(headline, chunks, (), "Post", id=id, **more)


def random_rated(random):
    rated = []
    for id in random.sample(AWKWARD, random.randint(1, 5)):
        texts = [*AWKWARD, " padded ", "two\n- lines", "12"]
        chunks = tuple(random.choices(texts, k=random.randint(1, 4)))
        recall = tuple(
            GivenQuestion(
                at, random.choice(AWKWARD), tuple(random.sample(AWKWARD, 3)), random.randrange(3)
            )
            for at in sorted(random.sample([*range(len(chunks))] * 2, random.randrange(3)))
        )
        made = article(id, random.choice(AWKWARD), chunks, category=id, recall=recall)
        rates = tuple(random.randint(1, 12) for _ in chunks)
        rated.append((made, Rating(random.randint(1, 12), rates)))
    return rated


def imported(data, format):
    harvest = gather_files([(f"table.{format}", data)])
    assert not harvest.problems()
    bare = {"signals": (), "curated": False, "given_rates": None, "given_hint": None}
    return [(replace(a, **bare), Rating(a.given_hint, a.given_rates)) for a in harvest.articles]


@pytest.mark.parametrize("seed", range(25))
@pytest.mark.parametrize("format", ["csv", "tsv", "xlsx", "jsonl"])
def test_an_export_is_read_back_as_it_was(format, seed):
    rated = random_rated(Random(seed))
    assert imported(table_bytes(rated, format), format) == rated


@pytest.mark.parametrize("seed", range(10))
def test_a_csv_edited_and_saved_as_xlsx_changes_only_the_edit(seed):
    rated = random_rated(Random(seed))
    book, out = Workbook(), io.BytesIO()
    for row in csv.reader(io.StringIO(table_bytes(rated, "csv").decode("utf-8-sig"))):
        book.active.append([float(cell) if cell.isdecimal() else cell for cell in row])
    book.active["F2"] = 99
    book.save(out)
    (first, rating), *rest = rated
    edited = first, replace(rating, rates=(99, *rating.rates[1:]))
    assert imported(out.getvalue(), "xlsx") == [edited, *rest]


def test_text_is_never_a_formula_and_accents_are_marked_for_excel():
    rated = [(article("007", "=1+1", ("-2+3",)), Rating(4, (4,)))]
    assert table_bytes(rated, "csv").startswith(b"\xef\xbb\xbfid,")
    assert b"\n'007,'=1+1,,4,1,4,'-2+3," in table_bytes(rated, "csv")
    cell = load_workbook(io.BytesIO(table_bytes(rated, "xlsx"))).active["B2"]
    assert (cell.value, cell.data_type, cell.quotePrefix) == ("=1+1", "s", True)


def test_every_guard_is_undone():
    random = Random(0)
    for _ in range(5000):
        text = "".join(random.choices("''' =-;\n\"1a", k=random.randrange(7))) or "a"
        assert unguarded(guarded(text)) == unguarded(guarded(text, typed=True)) == text


def test_ids_differ_and_do_not_depend_on_the_other_articles():
    articles = [article("a"), article(), article(), article(1, "Snow"), article("1", "Rain")]
    ids = stable_ids(articles)
    assert (ids[0], len(set(ids))) == ("a", 5)
    assert stable_ids([article()]) == ids[1:2]


def test_the_suffix_picks_the_format(tmp_path):
    rated = [(article(), Rating(2, (2, 1)))]
    for name in ("a.TSV", "a.out"):
        write_rated(tmp_path / name, rated)
    assert (tmp_path / "a.TSV").read_bytes() == table_bytes(rated, "tsv")
    assert "id" not in json.loads((tmp_path / "a.out").read_bytes())

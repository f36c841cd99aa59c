import csv
import io
import json
from random import Random

import pytest

from readon.content.collection import GivenQuestion
from readon.content.importing.sources import gather_files

PROSE = "The old bridge reopened on Monday after two years of repairs."
CLEAN = """id,headline,category,hint,chunk number,rate,text
007,Café reopens,Town,6,1,5,"First, the café."
007,Café reopens,Town,6,2,2,Then the “rest”.
b,Snow,Weather,3,1,3,It snowed.
"""
EXPECTED = [
    ("007", "Café reopens", "Town", 6, (5, 2), ("First, the café.", "Then the “rest”.")),
    ("b", "Snow", "Weather", 3, (3,), ("It snowed.",)),
]
ROWS = list(csv.reader(io.StringIO(CLEAN)))


def read(data, name="table.csv"):
    return gather_files([(name, data.encode() if isinstance(data, str) else data)])


def given(harvest):
    return [
        (a.id, a.headline, a.category, a.given_hint, a.given_rates, a.chunks)
        for a in harvest.articles
    ]


def saved(rows, **dialect):
    out = io.StringIO()
    csv.writer(out, **dialect).writerows(rows)
    return out.getvalue()


SAVED = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16-be", "cp1252", "mac_roman")},
    "unicode text": saved(ROWS, delimiter="\t").encode("utf-16"),
    "decimal commas": saved(ROWS, delimiter=";").replace(";5;", ";5,0;").replace(";6;", ";6,00;"),
    "typed otherwise": CLEAN.replace("Town,6,2,2", "TOWN,n/a,2,2E+00"),
    "sep line": "sep=;\n" + saved(ROWS, delimiter=";", quoting=csv.QUOTE_ALL),
    "other names": saved([[" Article", "TITLE ", "Section", "Hint", "Chunk", "Points", "Body"]])
    + saved(ROWS[1:]),
    "title": "Stimuli, text\n\n" + CLEAN,
    "empty rows and columns": saved([["", *row[:2], "", *row[2:], ""] for row in ROWS]) + ",,\n\n",
    "sorted by rate": saved([ROWS[0], ROWS[2], ROWS[3], ROWS[1]]),
    "left blank": CLEAN.replace("007,Café reopens,Town,6,2", ",,,,2"),
    "header twice": saved([*ROWS[:3], ROWS[0], ROWS[3]]),
    "spaces": "\n".join(" , ".join(f'"{cell}"' for cell in row) for row in ROWS),
    "lists": "id,title,topic,hint,rates,chunks\n"
    "007,Café reopens,Town,6,\"[5, 2]\",\"['First, the café.', 'Then the “rest”.']\"\n"
    'b,Snow,Weather,3,"3,0",It snowed.',
    "bars": "id;title;topic;hint;rates;text\n"
    "007;Café reopens;Town;6;5,2;First, the café. | Then the “rest”.\n"
    "b;Snow;Weather;3;3;It snowed.",
    "wide": "id;title;topic;hint;chunk 1;rate 1;chunk 2;rate 2\n"
    "007;Café reopens;Town;6;First, the café.;5;Then the “rest”.;2\n"
    "b;Snow;Weather;3;It snowed.;3;NA;NA",
}


@pytest.mark.parametrize("way", SAVED)
@pytest.mark.parametrize("name", ["table.csv", "table.txt"])
def test_a_table_as_people_save_it_reads_like_the_clean_one(way, name):
    harvest = read(SAVED[way], name)
    assert given(harvest) == EXPECTED
    assert not harvest.skipped


def test_json_may_have_a_row_for_each_chunk():
    rows = [dict(zip(ROWS[0], row, strict=True)) for row in ROWS[1:]]
    for text in (json.dumps(rows, indent=1), "\n".join(map(json.dumps, rows))):
        assert given(read(text, "rows.json")) == EXPECTED


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        (",2,2,", ',2,"5,5",', "row 3 skipped: rate must be a positive whole number, not '5,5'"),
        (",2,2,", ",2,5.000,", "row 3 skipped: rate '5.000' is ambiguous"),
        (",2,2,", ",2,,", "row 3 skipped: it has no rate"),
        (",2,2,", ",1,2,", "row 3 skipped: chunk 1 is also in row 2"),
        (",6,2,", ",7,2,", "row 3 skipped: its hint is 7, but 6 in row 2"),
        ("Then the", "Then, the", "row 3 skipped: 'the “rest”.' has no column"),
        ("Then the", '"Then the', "row 3 skipped: text opens a quote that is not closed"),
        ("Then the “rest”.", "", "row 3 skipped: it has a rate or a question, but no text"),
    ],
)
def test_a_bad_row_costs_only_its_article(old, new, reason):
    harvest = read(CLEAN.replace(old, new))
    (problem,) = harvest.problems()
    assert problem.startswith(f"table.csv, {reason}")
    assert given(harvest) == EXPECTED[1:]


def test_unused_columns_and_fields_are_named():
    table = read(f"headline,text,author,hnit\nBridge,{PROSE},Ada,4")
    lines = read(json.dumps({"chunks": [PROSE], "author": "Ada"}), "a.jsonl")
    assert table.problems() + lines.problems() == [
        "table.csv: these columns are only kept for a study’s data: "
        "'author', 'hnit' (did you mean hint?)",
        "a.jsonl: these fields are only kept for a study’s data: 'author'",
    ]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("name,age\nAda,36", "names a column of text"),
        ("text,Text\na,b", "row 1: two columns are named"),
        ("headline,text\n" + "," * 2_000_000, "2,000,000 cells"),
        ("headline,text\n" + "a,b\n" * 200_000, "200,000 rows"),
    ],
    ids=range(4),
)
def test_an_unusable_table_says_why(text, reason):
    (failure,) = read(text).failed
    assert reason in failure.reason


def test_a_text_is_cut_and_may_hold_markup_quotes_and_commas():
    (long,) = read(f"title,body\nBridge,<p>{' '.join([PROSE] * 9)}</p>").articles
    assert len(long.chunks) > 1
    assert long.chunks[0].startswith("<p>The old")
    quote = f'"Yes," he said. {PROSE}'
    for text in (f"title\ttext\nBridge\t{quote}", f"text\n{quote}"):
        assert read(text).articles[0].chunks == (quote,)


def test_shared_headlines_make_chunks_only_where_most_rows_share():
    chunks = read("headline,text\nA,One.\nA,Two.\nB,Three.\n,Four.")
    assert [each.chunks for each in chunks.articles] == [("One.", "Two."), ("Three.", "Four.")]
    articles = read("headline,text\n" + "\n".join(f"{h},{PROSE}{n}" for n, h in enumerate("AABCD")))
    assert len(articles.articles) == 5
    assert "row 3 has no id or headline of its own" in articles.notes[0]


def test_ids_that_only_count_rows_do_not_split_articles():
    harvest = read("id,headline,part,text\n1,A,1,One.\n2,A,2,Two.\n3,B,1,Three.")
    assert [each.chunks for each in harvest.articles] == [("One.", "Two."), ("Three.",)]


@pytest.mark.parametrize(
    "text",
    [
        "title,chunk,question,options,answer\nA,One.,,,\nA,Two.,When?,May | June,June",
        "title,chunk,question,option a,option b,correct\nA,One.,,,,\nA,Two.,When?,May,June,b",
        "title,chunks,question,options,answer,recall chunk\nA,One.|Two.,When?,May;June,2,2",
        "title,chunks,question,options,answer\nA,One.|In June.,When?,May;June,june",
    ],
)
def test_recall_questions_are_kept(text):
    assert read(text).articles[0].recall == (GivenQuestion(1, "When?", ("May", "June"), 1),)


@pytest.mark.parametrize("seed", range(100))
def test_no_text_is_lost_or_repeated(seed):
    random = Random(seed)
    words = ["bridge", "a,b", "x;y", '"so"', "it’s", "橋", "پل", "two\nlines", "a\tb", "|", "5,0"]
    articles = {
        f"a{number}": tuple(
            " ".join([f"w{number}.{part}", *random.choices(words, k=random.randrange(6))])
            for part in range(random.randint(1, 5))
        )
        for number in range(random.randint(1, 6))
    }
    rows = [[id, f"On {id}", n, text] for id in articles for n, text in enumerate(articles[id])]
    rows += [[""] * 4] * random.randrange(3)
    random.shuffle(rows)
    order = random.sample(range(4), 4)
    rows = [[row[at] for at in order] for row in [["ID", "Title", "Chunk no.", "Text"], *rows]]
    text = saved(
        rows, delimiter=random.choice(",;\t"), lineterminator=random.choice(["\n", "\r\n"])
    )
    harvest = read(text.encode(random.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-le"])))
    assert not harvest.problems()
    assert {each.id: each.chunks for each in harvest.articles} == articles


@pytest.mark.parametrize("seed", range(30))
def test_a_text_that_is_cut_keeps_every_word_once(seed):
    random = Random(seed)
    ends = random.choices([" "] * 12 + [". ", ".\n", "\n", ".\n\n", ", "], k=random.randint(6, 150))
    text = "".join(f"Word{number}{end}" for number, end in enumerate(ends))
    (article,) = read(saved([["headline", "body"], ["Words", text]])).articles
    assert " ".join(article.chunks).split() == text.split()


def test_a_name_with_two_uses_goes_by_its_values():
    body = " ".join([PROSE] * 9)
    for text in (
        f"order,title,text\n1,A,{body}\n2,B,{body}",
        f"title,summary,article\nA,Short.,{body}\nB,Short.,{body}",
        f"title,chunks,text\nA,3,{body}\nB,3,{body}",
    ):
        assert [each.chunks for each in read(text).articles] == [
            read(f"text\n{body}").articles[0].chunks
        ] * 2
    for text in ("title,text,points\nA,One.|Two.,5 2", "title,chunk,rates\nA,One.,5\nA,Two.,2"):
        assert [each.given_rates for each in read(text).articles] == [(5, 2)]

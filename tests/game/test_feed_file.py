import json

import pytest

from readon.content.rounds import generate
from readon.errors import InputError, TooLarge
from readon.game.feed_file import MAX_FILE_BYTES, dump_feed, load_feed, parse_feed

GOOD = {"hint": 5, "rates": [5, 4], "headline": "Café"}


def with_second(**fields):
    return {"budget": 4, "articles": [GOOD, GOOD | fields]}


def test_a_feed_survives_its_file():
    feed = generate("standard", 1)
    assert load_feed(json.dumps(dump_feed(feed))) == feed


def test_a_tiebreak_of_zero_survives():
    feed = parse_feed(with_second(tiebreak=0))
    assert parse_feed(dump_feed(feed)).articles[1].tiebreak == 0


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_any_common_encoding_reads_alike(encoding):
    data = json.dumps(with_second(), ensure_ascii=False).encode(encoding)
    assert load_feed(data) == parse_feed(with_second())


def test_letter_case_whole_floats_nulls_and_extra_fields_read_alike():
    article = {"Hint": 5.0, "RATES": [5, 4.0], "Headline": "Café", "chunks": None, "id": 7}
    assert parse_feed({"Budget": 4, "Articles": [article] * 2}) == parse_feed(with_second())


@pytest.mark.parametrize(
    ("field", "value"),
    [
        *(("hint", bad) for bad in (None, 0, -1, 1.5, "5", True, 10**10, float("inf"))),
        *(("rates", bad) for bad in (None, [], 3, [1, 0], [1, None], [[1]], "12")),
        *(("chunks", bad) for bad in (["one"], ["a", 2], "ab", ["a", "b" * 10_001])),
        *(("tiebreak", bad) for bad in ("x", float("nan"), 10**400)),
        *(("headline", bad) for bad in (5, "\ud800", "line\n" * 1000)),
        ("url", "javascript:void(0)"),
        ("tiebrek", 0.5),
    ],
    ids=lambda value: ascii(value)[:20],
)
def test_an_error_is_one_line_that_names_the_article_and_field(field, value):
    with pytest.raises(InputError, match=f"^article 2: .*{field}") as caught:
        parse_feed(with_second(**{field: value}))
    assert "\n" not in str(caught.value)
    assert len(str(caught.value)) < 160


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("", "empty"),
        ('{"budget":\n4,}', "line 2"),
        ("[]", "must be an object"),
        ('{"articles": [1]}', "budget is missing"),
        ('{"budget": 4, "articles": []}', "articles must be a list"),
        ('{"budget": 4, "budget": 5}', "twice"),
        (json.dumps(with_second() | {"rules": {"magic": 1}}), "unknown rule 'magic'"),
        (json.dumps(with_second() | {"rules": {"version": 99}}), "version"),
    ],
)
def test_a_malformed_file_names_the_cause(data, message):
    with pytest.raises(InputError, match=message):
        load_feed(data)


OVERSIZED = {
    "bytes": lambda: " " * (MAX_FILE_BYTES + 1),
    "nesting": lambda: "[" * 100_000,
    "digits": lambda: "9" * 100_000,
    "articles": lambda: json.dumps({"budget": 1, "articles": [GOOD] * 5_001}),
    "chunks": lambda: json.dumps(with_second(rates=[1] * 250_000)),
    "work": lambda: json.dumps(with_second(rates=[1, 2] * 50_000) | {"budget": 50_000}),
}


@pytest.mark.parametrize("limit", OVERSIZED)
def test_an_oversized_feed_is_refused(limit):
    with pytest.raises(TooLarge):
        load_feed(OVERSIZED[limit]())


FEED = '{"budget": 4, "articles": [{"hint": 5, "rates": [5, 4]}]}'


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (f"```json\n{FEED}\n```", "remove the Markdown fence"),
        (f"Here is your feed:\n\n```\n{FEED}\n```", "remove the Markdown fence"),
        (f"{FEED}\n```", "remove the Markdown fence"),
        (f"// A feed\n{FEED}", "JSON has no comments"),
        (FEED.replace("4,", "4, /* reads */"), "JSON has no comments"),
        (FEED.replace("4,", "4, # reads\n"), "JSON has no comments"),
        (FEED.replace("4]", "4,\n]"), "trailing comma"),
        (FEED.replace("]}]", "],}]"), "trailing comma"),
        (f"{FEED},\n", "trailing comma"),
        (FEED.replace('"hint"', "“hint”"), "not curly ones"),
        (FEED.replace('"', "'"), "not single ones"),
        (FEED.replace('"hint"', "hint"), "name goes in double quotes"),
        (FEED.replace(" ", "\xa0"), "no-break space"),
        (FEED.replace("4]", "...]"), "something left out"),
        (FEED.replace("4,", "None,"), "in small letters"),
        (FEED.replace("4,", "4"), "a comma is missing"),
        (FEED.replace("hint", "hi\nnt"), "line break"),
        (FEED[:-2], "cut off"),
    ],
)
def test_a_slip_in_the_json_gets_its_place_and_a_plain_cause(source, cause):
    with pytest.raises(InputError, match=rf"not valid JSON at line \d+, column \d+: .*; .*{cause}"):
        load_feed(source)

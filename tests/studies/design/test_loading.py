import hashlib
import re
import sys
from pathlib import Path
from random import Random
from typing import get_args

import pytest
from pydantic import BaseModel

from readon.errors import InputError, TooLarge
from readon.studies.design import MAX_STUDY_BYTES, Design, example_toml, load_design
from tests.support.study_files import design_with, factor, study_file

QUESTION = '[[questionnaires.after]]\nid = "q"\nprompt = "Well?"\n'
TOML_1_0 = pytest.mark.skipif(sys.version_info >= (3, 15), reason="TOML 1.1 allows it")
TIME = factor("time", "within", "budget", [5, 10])


@pytest.mark.parametrize(
    ("rest", "key", "said"),
    [
        ("targit = 3", "top level", "did you mean target?); choose from slug, title,"),
        ("[base]\nbudjet = 3", "base", "did you mean budget?); choose from preset,"),
        ('[base]\npreset = "standart"', "base.preset", "choose from first, standard,"),
        ('[base]\nfeedback = "all"', "base.feedback", "'none', 'score', 'optimum' or 'coach'"),
        ('[base]\nrivals = ["oracle"]', "base", "threshold"),
        ("[base]\nhint_noise = 1.5", "base.hint_noise", "at most 1"),
        ("[base]\nhint_noise = nan", "base.hint_noise", "finite"),
        ("[base]\nbudget = 2.5", "base.budget", "whole number"),
        ("[base]\nbudget = true", "base.budget", "whole number"),
        ('[base]\ntext = "no"', "base.text", "true or false"),
        ('[base]\npreset = "first"\ncollection = "x"', "base.collection", "not both"),
        ("[base.generator]\nfirst_dud = 0.6\nfirst_at_hint = 0.6", "base", "add up to 1, not 1.2"),
        ("[base.generator]\nmin_length = 8", "base", "max_length, which is 7"),
        ("[base]\ntext = false\nrules.tells = true", "base", "needs words"),
        ("[base]\nrules.pace_ms = 500\nskip_delay_ms = 500", "base", "below rules.pace_ms"),
        ('[rounds]\nfeeds = "shared"', "rounds.feeds", "'fresh' or 'same'"),
        (TIME.replace("within", "inside"), "factors[1].assign", "'between', 'within' or 'items'"),
        (TIME.replace("10", "0"), "factors[1].levels[2].budget", "at least 1, not 0"),
        (TIME.replace('"b"', '"A"'), "factors[1].levels", "used twice"),
        (TIME.replace("time", "score"), "factors[1].name", "must not be one of"),
        (TIME + TIME.replace("time", "more"), "factors", "time and more both set budget"),
        (
            "[base]\nhint_noise = 0.5\n"
            + factor("f", "within", "rules.noisy_hints", [False, True]),
            "the cell f=b",
            "choose one",
        ),
        (QUESTION + 'type = "dial"', "questionnaires.after[1].type", "'grid' or 'checkboxes'"),
        (QUESTION + "points = 5", "questionnaires.after[1].points", 'type = "likert"'),
        (
            QUESTION + 'options = ["x", "y"]\nanswer = "z"',
            "questionnaires.after[1].answer",
            "choose from x, y",
        ),
        ((QUESTION + 'type = "text"\n') * 2, "questionnaires", "used twice"),
        (
            '[[comprehension.questions]]\nid = "q"\nprompt = "?"\noptions = ["x", "y"]',
            "comprehension.questions[1].answer",
            "missing",
        ),
        ("[base]\ntext = false\n[recall]\nquestions = 1", "recall.questions", "with text"),
        ('[payment]\nbonus = "score"', "payment.bonus_cap", "missing"),
        ('[payment]\nbonus = "points"\nbonus_cap = 1', "payment.bonus", "choose from score,"),
        ('[payment]\nbonus = "recall_correct"\nbonus_cap = 1', "payment.bonus", "is 0"),
        ('[platforms.prolific]\nfinished_code = "A"', "platforms.prolific.refused_code", "missing"),
        ('[platforms.lab]\nfinished_code = "A"\nrefused_code = "A"', "platforms.lab", "twice"),
        ('[platforms.lab]\nfinished_url = "javascript:x"', "platforms.lab.finished_url", "https"),
        (
            '[platforms.sona]\nfinished_url = "https://example.org/"',
            "platforms.sona.finished_url",
            "nobody gets credit",
        ),
        ('[exclusions]\nflags = ["slow"]', "exclusions.flags[1]", "'one_key' or 'long_absence'"),
        ("[exclusions]\nfailed_attention_checks = 1", "exclusions.failed_attention_checks", "0"),
        ("contact = “Me”", "not valid TOML", "line 6, column 11); use straight quotes"),
        ("```", "not valid TOML", "remove the Markdown fence"),
        ("Here it is:\n\n```toml", "not valid TOML", "remove the Markdown fence"),
        ("// Who to ask", "not valid TOML", "a comment starts with #"),
        ('contact = "Me" /* who */', "not valid TOML", "a comment starts with #"),
        ('contact = "Me",', "not valid TOML", "remove the trailing comma"),
        pytest.param(
            "base = { budget = 3, }", "not valid TOML", "remove the trailing comma", marks=TOML_1_0
        ),
        pytest.param(
            "base = { budget = 3,\n articles = 4 }",
            "not valid TOML",
            "on the line where it opens",
            marks=TOML_1_0,
        ),
        ("payment.base = 1,50", "not valid TOML", "with a decimal point"),
        ('contact: "Me"', "not valid TOML", "in place of the colon"),
        ('contact = "Me”', "not valid TOML", "close the text with a straight quote"),
        ('contact = "C:\\data"', "not valid TOML", "write a backslash as"),
        ('contact = """Me', "not valid TOML", "never closed"),
        ('\u200bcontact = "Me"', "not valid TOML", "zero width space"),
        ('contact =\xa0"Me"', "not valid TOML", "no-break space"),
        ("[base]\ntext = False", "not valid TOML", "small letters"),
    ],
)
def test_a_mistake_is_one_line_with_its_key_and_the_choices(rest, key, said):
    with pytest.raises(InputError) as caught:
        design_with(rest)
    message = str(caught.value)
    assert message.startswith(f"{key}: ") and said in message and "\n" not in message


def test_a_missing_key_and_an_empty_file_are_named():
    with pytest.raises(InputError, match=r"^consent: is missing"):
        design_with(consent=None)
    with pytest.raises(InputError, match="is empty"):
        load_design(b" \n")


@pytest.mark.parametrize(
    "rest",
    [
        "#" * MAX_STUDY_BYTES,
        "a" + ".a" * 100_000 + " = 1",
        "a = " + "[" * 100_000,
        "a = " + "1" * 100_000,
    ],
    ids=["bytes", "dots", "brackets", "digits"],
)
def test_a_file_past_the_limits_is_refused(rest):
    with pytest.raises(TooLarge):
        design_with(rest)


def test_cells_and_rounds_have_limits():
    def crossed(size):
        lengths = factor("length", "between", "articles", range(2, 2 + size))
        return design_with(factor("time", "between", "budget", range(1, 13)) + lengths)

    assert len(crossed(4).cells) == 48
    with pytest.raises(InputError, match="60 cells; the limit is 48"):
        crossed(5)
    assert design_with("[rounds]\nper_cell = 50\n" + TIME).main_rounds == 100
    with pytest.raises(InputError, match="102 rounds for each person; the limit is 100"):
        design_with("[rounds]\nper_cell = 51\n" + TIME)


def test_the_hash_is_of_the_settings_as_sorted_json():
    cited = (
        b'{"consent":"May we?","instructions":"Read.","slug":"least","target":4,'
        b'"title":"A caf\\u00e9 study"}'
    )
    assert design_with().hash == hashlib.sha256(cited).hexdigest()


def test_layout_leaves_the_hash_alone():
    plain = study_file("[base]\nbudget = 9\nhint_noise = 1.0\n[payment]\nbase = 1.5\n" + TIME)
    top = "\n".join(reversed(study_file().splitlines()))
    others = [
        f"# A comment\n{top}\npayment.base = 1.50\n{TIME}\n[base]\nhint_noise=1 # Why\nbudget=9",
        plain + '[rounds]\nfeeds = "fresh"\n',
        plain.replace("hint_noise", "Hint-Noise"),
        plain.replace("é", "e\u0301"),
        plain.replace("\n", "\r\n").encode("utf-8-sig"),
        plain.encode("utf-16"),
        plain.encode("cp1252"),
    ]
    assert {load_design(other).hash for other in others} == {load_design(plain).hash}


def test_every_number_and_text_of_the_example_changes_the_hash():
    source = re.sub(r"#.*", "", example_toml())
    edits = [
        *(
            (m.end() - 1, str(int(m[0][-1]) + 1))
            for m in re.finditer(r"= [\d.]*[0-8]\b(?!\.)", source)
        ),
        *((m.end() - 1, "Z") for m in re.finditer(r'(prompt|note|title|_code) = "."?', source)),
        *((source.index(word), "Z") for word in ("You are invited", "Made-up", "Thank you")),
    ]
    hashes = {load_design(source).hash}
    for at, letter in edits:
        changed = source[:at] + letter + source[at + 1 :]
        if "failed_attention_checks = 2" not in changed and "{id}" in changed:
            design = load_design(changed)
            assert design.hash not in hashes, changed[at - 30 : at + 5]
            hashes.add(design.hash)
    assert len(hashes) > 30


def test_the_consent_version_follows_the_consent_alone():
    version = design_with().consent_version
    assert design_with(target=9).consent_version == version
    assert design_with(consent="May we, please?").consent_version != version


def test_a_damaged_file_loads_or_gives_an_input_error():
    rng, lines = Random(0), example_toml().splitlines()
    values = ["[]", "{}", '""', "-1", "1e999", "true", "[[1]]", "{a = 1}", "2026-01-01", '"\\b"']
    settings = [at for at, line in enumerate(lines) if re.match(r"\w+ = ", line)]
    refused = 0
    for _ in range(300):
        changed, at = [*lines], rng.choice(settings)
        changed[at] = f"{lines[at].partition('=')[0]}= {rng.choice(values)}"
        try:
            load_design("\n".join(changed))
        except InputError:
            refused += 1
    assert refused > 250


def keys_of(annotation):
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        for name, field in annotation.model_fields.items():
            yield name
            yield from keys_of(field.annotation)
    for inner in get_args(annotation):
        yield from keys_of(inner)


def test_the_manual_names_every_key():
    manual = (Path(__file__).parents[3] / "docs/study-file.md").read_text(encoding="utf-8")
    named = set(re.findall(r"\w+", " ".join(re.findall(r"`([^`\n]+)`", manual))))
    keys = set(keys_of(Design))
    assert {"first_dud", "session_parameter"} <= keys
    assert keys - named == set()

import json

import pytest

from readon.content.collection import RealArticle, Variant
from readon.content.estimator import Signals
from readon.studies.analysis.findings import findings_of
from readon.studies.analysis.reading import read_export
from readon.studies.analysis.report import write_report
from readon.studies.design.outcomes import OPENED
from tests.support.exports import contents, rows_in, where
from tests.support.study_files import factor, study_file

STUDY = study_file(
    '[rounds]\npractice = 0\nper_cell = 2\n[base]\ncollection = "news"\narticles = 4\nbudget = 8\n'
    'rules = { sections = "recommended", skimming = true, skim_fraction = 0.5 }\n'
    + factor("headline", "items", "variant", ["sober", "teasing"]),
    slug="small",
)


def article(n):
    return RealArticle(
        f"Story {n}",
        (f"Bus{n} runs.", f"Bus{n} is red."),
        (Signals(1, 1), Signals(1, 1)),
        "Post",
        id=f"zq-{n}",
        curated=True,
        given_rates=(2, 4),
        category=f"Topic{n % 2}",
        teaser=f"Zqteaser {n}",
        columns={
            "valence": f"-{n}.5",
            "label": "x" * 40,
            "remark": "y" * 41,
            "Score": "=1+1",
            "=cmd|norm": "007",
            "origin": f"https://example.org/zqorigin/{n}",
        },
        chunk_columns={"surprisal": (f"{n}.2", f"{n}.4")},
        variants={each: Variant(headline=f"{each} {n}") for each in ("sober", "teasing")},
    )


@pytest.fixture
def played(lab):
    lab.services.collections.add("news", [*map(article, range(8))])
    lab.open(STUDY)
    for only in (None, "read", "skim", "skip"):
        lab.finish(lab.enrol(), only=only)
    return lab


def test_ids_columns_and_variants_stand_beside_each_move(played, tmp_path):
    tables = played.export(tmp_path / "out")
    for row in tables["articles"]:
        variant, n = row["headline"].split()
        assert (row["item"], row["variant"], row["valence"]) == (f"zq-{n}", variant, f"-{n}.5")
        assert row["factor_headline"] == {"sober": "a", "teasing": "b"}[variant]
        assert (row["item_Score"], row["cmd_norm"]) == ("=1+1", "007")
        assert row["surprisal"] == f"{n}.2\n{n}.4"
    shared = ("item", "variant", "factor_headline", "valence", "section", "item_Score")
    for move in tables["moves"]:
        [row] = where(tables["articles"], game=move["game"], article=move["article"])
        assert [move[name] for name in shared] == [row[name] for name in shared]
        rate = float(move["points"]) * (2 if row["skimmed"] == "TRUE" else 1)
        assert move["surprisal"] == (f"{row['item'][3:]}.{rate:g}" if rate else "")
    assert {move["move"] for move in tables["moves"]} == {"read", "skim", "skip"}
    assert sorted(person["item_list"] for person in tables["participants"]) == [*"0011"]
    described = json.loads((tmp_path / "out/dataset_description.json").read_text())
    names = [each["name"] for each in described["variableMeasured"]]
    assert {*tables["moves"][0], *tables["articles"][0]} <= {*names}
    assert not any("zq-" in repr(turn) for made in played.made.values() for turn in made)


def test_excel_gets_no_formula_and_the_public_no_address(played, tmp_path):
    move = played.export(tmp_path / "excel", excel=True)["moves"][0]
    assert (move["item_Score"], move["valence"][0]) == ("'=1+1", "-")
    move = played.export(tmp_path / "public", public=True)["moves"][0]
    assert move["valence"] == f"-{move['item'].removeprefix('zq-')}.5"
    assert move["origin"].startswith("value-") and move["remark"].startswith("value-")
    assert move["label"] == "x" * 40
    everything = b"".join(contents(tmp_path / "public").values())
    assert not any(word in everything for word in (b"zqorigin", b"Zqteaser", b"Topic0", b"Bus1"))


def test_the_rate_of_opening_is_that_of_the_articles_table(played, tmp_path):
    tables, export = played.export(tmp_path / "out"), read_export(tmp_path / "out")
    for rate in findings_of(export).samples[0].by_article[OPENED].means:
        met = where(tables["articles"], factor_headline=rate.level, reached="TRUE")
        assert rate.observations == len(met) == 16
        assert rate.mean.mean.value == pytest.approx(1 - len(where(met, steps=0)) / 16)


def test_the_report_counts_both_people_and_articles(played, tmp_path):
    tables = played.export(out := tmp_path / "out")
    write_report(findings_of(read_export(out)), out)
    opened = [row for row in tables["articles"] if row["steps"] != "0"]
    [row] = where(rows_in((out / "results/effects.csv").read_bytes()), outcome="depth")
    assert int(row["participants"]) == len({each["participant"] for each in opened}) == 3
    assert (int(row["articles"]), row["left_out"]) == (len({each["item"] for each in opened}), "1")
    lead = (out / "report.html").read_text("utf-8").split('class="verdict"')[1].split("</p>")[0]
    assert "Rate of opening" in lead and "; d = " in lead and "and 8 articles" in lead
    chart = (out / "results/chart-opened-by-headline.svg").read_text("utf-8")
    assert "a: n = 4" in chart and "b: n = 4" in chart and "Everyone" not in chart
    assert not (out / "results/chart-opened.svg").exists()
    assert "Effects allow for who met which article" in (out / "report.html").read_text("utf-8")


def test_the_r_script_has_slopes_for_people_and_for_articles(played, tmp_path):
    played.export(out := tmp_path / "out")
    script = (out / "analysis.R").read_text("ascii")
    assert "headline.2 + (1 + headline.2 || participant) + (1 + headline.2 || item)" in script


def test_the_difference_in_opening_is_among_the_effects(played, tmp_path):
    played.export(out := tmp_path / "out")
    findings = findings_of(read_export(out))
    write_report(findings, out)
    first, second = findings.samples[0].by_article[OPENED].means
    [row] = where(rows_in((out / "results/effects.csv").read_bytes()), outcome="opened")
    assert (row["effect"], row["contrast"], row["participants"]) == ("headline", "b − a", "4")
    assert float(row["estimate"]) == pytest.approx(second.mean.mean.value - first.mean.mean.value)


@pytest.mark.parametrize(
    ("assign", "key", "random"),
    [
        ("between", "variant", "(1 | participant) + (1 + f.2 || item)"),
        ("within", "collection", "(1 + f.2 || participant) + (1 | item)"),
    ],
)
def test_variants_and_collections_of_cells_make_articles_a_sample(
    lab, tmp_path, assign, key, random
):
    for at, name in enumerate(("news", "sober", "teasing")):
        lab.services.collections.add(name, [article(4 * at + n) for n in range(4)])
    base = '[rounds]\npractice = 0\nper_cell = 1\n[base]\ncollection = "news"\narticles = 4\n'
    varied = factor("f", assign, key, ["sober", "teasing"])
    lab.open(study_file(f"{base}budget = 8\n{varied}", slug="small"))
    for only in (None, "read", None, "skip"):
        lab.finish(lab.enrol(), only=only)
    lab.export(out := tmp_path / "out")
    [verdict] = findings_of(read_export(out)).samples[0].verdicts_on(OPENED)
    assert (verdict.participants, verdict.articles) == (4, 4 if key == "variant" else 8)
    assert f"article = value ~ f.2 + {random}" in (out / "analysis.R").read_text("ascii")

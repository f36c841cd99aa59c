import re
from collections import defaultdict
from dataclasses import replace
from statistics import fmean

import pytest
from scipy import stats

from readon.errors import InputError
from readon.studies.analysis.findings import findings_of
from readon.studies.analysis.reading import read_export
from readon.studies.analysis.report import report_html, write_report
from readon.studies.design.outcomes import ADJUSTED, GAP, SCORE, THRESHOLD
from tests.support.analysis import (
    READABLE_STUDY,
    THRESHOLDS,
    export_study_of,
    rewrite,
    rows_at,
)
from tests.support.exports import table_file

NO_FACTORS = re.sub(r"(?s)\[\[factors\]\].*(?=\[questionnaires\])", "", READABLE_STUDY)


def reported(folder):
    findings = findings_of(read_export(folder))
    write_report(findings, folder)
    page = (folder / "report.html").read_text(encoding="utf-8")
    results = "".join(path.read_text("utf-8") for path in folder.glob("results/*"))
    assert not re.search(r"\b(nan|inf)\b|>None<", page + results)
    return findings, page


@pytest.mark.parametrize(("sample", "kept"), [("planned", {"FALSE"}), ("all", {"FALSE", "TRUE"})])
def test_the_effect_on_scores_is_welchs_test_on_participants_means(folder, sample, kept):
    reported(folder)
    scores = defaultdict(lambda: defaultdict(list))
    for game in rows_at(table_file(folder, "games")):
        if game["practice"] == "FALSE" and game["excluded"] in kept:
            scores[game["factor_clickbait"]][game["participant"]].append(float(game["score"]))
    common, rare = ([*map(fmean, scores[level].values())] for level in ("common", "rare"))
    expected = stats.ttest_ind(common, rare, equal_var=False)
    (row,) = (
        row
        for row in rows_at(folder / "results/effects.csv")
        if (row["sample"], row["outcome"], row["effect"]) == (sample, "score", "clickbait")
    )
    assert int(row["participants"]) == 6 + len(kept)
    assert [float(row[name]) for name in ("low", "high", "p")] == pytest.approx(
        [*expected.confidence_interval(), expected.pvalue]
    )


def test_fits_find_the_thresholds_and_stand_beside_the_coachs(folder):
    findings, page = reported(folder)
    fits = rows_at(folder / "results/fits.csv")
    assert len(fits) == 8 * 6 and all(float(row["held_out"]) < 0 for row in fits)
    found = {r["participant"]: float(r["threshold"]) for r in fits if r["model"] == "one-threshold"}
    arrived = sorted(rows_at(table_file(folder, "participants"))[:8], key=lambda r: r["consent_ms"])
    assert [found[row["participant"]] for row in arrived] == pytest.approx(THRESHOLDS, abs=0.9)
    coach = {row.own.cell: row.coach.mean.value for row in findings.samples[1].thresholds}
    assert coach["rare", "tight"] > coach["rare", "ample"]
    assert f"{coach['rare', 'tight']:.2f}" in page


def test_attrition_is_counted_by_group_and_cell(folder):
    attrition = reported(folder)[0].attrition
    assert sorted((g.lost, g.ended) for g in attrition.groups) == [(0, 4), (1, 5)]
    assert sum(group.excluded for group in attrition.groups) == 1
    assert [(cell.begun, cell.finished) for cell in attrition.cells] == [(8, 8)] * 4


def test_a_dropout_counts_in_their_last_cell_and_in_no_outcome(folder):
    rewrite(
        table_file(folder, "participants"),
        lambda rows: [rows[0], rows[1] | {"status": "abandoned"}, *rows[2:]],
    )
    name = rows_at(table_file(folder, "participants"))[1]["participant"]
    last = [game for game in rows_at(table_file(folder, "games")) if game["participant"] == name][
        -1
    ]
    findings, _ = reported(folder)
    lost = {row.cell: row.left_after for row in findings.attrition.cells if row.left_after}
    assert lost == {(last["factor_clickbait"], last["factor_time"]): 1}
    assert findings.samples[-1].analyses[SCORE].participants == 7


@pytest.mark.parametrize(
    ("coach", "withheld"), [("estimate", {ADJUSTED}), ("none", {ADJUSTED, GAP})]
)
def test_one_cell_without_an_exact_coach_withholds_the_adjusted_score(folder, coach, withheld):
    cell = "clickbait=common/time=tight"
    rewrite(
        table_file(folder, "games"),
        lambda rows: [row | {"coach": coach} if row["cell"] == cell else row for row in rows],
    )
    findings, page = reported(folder)
    assert {SCORE, ADJUSTED, THRESHOLD, GAP} - {*findings.samples[0].analyses} == withheld
    assert "no exact coach for: common, tight." in page
    assert "adjusted" not in {row["outcome"] for row in rows_at(folder / "results/effects.csv")}


def test_the_coachs_threshold_has_its_own_n_where_it_rests_on_fewer(folder):
    first = rows_at(table_file(folder, "participants"))[1]["participant"]
    uncoached = {"value_read": "", "value_skip": ""}
    rewrite(
        table_file(folder, "moves"),
        lambda rows: [row if row["participant"] == first else row | uncoached for row in rows],
    )
    assert "<small>n&nbsp;=&nbsp;1</small></td>" in reported(folder)[1]


def test_real_unpaced_data_on_fresh_feeds_get_no_warning(folder):
    findings, page = reported(folder)
    assert findings.notes == [] and "Simulated" not in page


@pytest.mark.parametrize(
    ("source", "thresholds", "words"),
    [
        (READABLE_STUDY, [], "nothing to analyse yet"),
        (READABLE_STUDY, [5.5], "Too few after exclusions"),
        (READABLE_STUDY, [99, 99, 99], "Too little to test"),
        (NO_FACTORS, [4.5, 6.5], "no effects to test"),
        (NO_FACTORS.replace("per_cell = 2", "per_cell = 1"), [4.5], "none can be held out"),
        (NO_FACTORS.replace("per_cell", 'feeds = "same"\nper_cell'), [4, 6], "shared feeds"),
        (NO_FACTORS.replace("[base]", "[base]\nrules.paced = true"), [], "Rounds were paced"),
        (NO_FACTORS.replace("A small study", "<i>&"), [], "<h1>&lt;i&gt;&amp;</h1>"),
    ],
    ids=["empty", "one", "unbalanced", "no factors", "one round", "same feeds", "paced", "markup"],
)
def test_small_and_odd_samples_get_a_report_that_says_so(tmp_path, source, thresholds, words):
    assert words in reported(export_study_of(tmp_path, thresholds, source) / "plain")[1]


def test_a_report_that_cannot_be_written_is_named(folder):
    (folder / "results").touch()
    with pytest.raises(InputError, match=r"cannot write to .*results"):
        reported(folder)


def test_the_report_gives_the_materials_hash_and_calls_dropouts_as_the_pages_do(folder):
    assert "Materials hash" not in reported(folder)[1]
    design = folder / "materials/design.json"
    hashed = f'"materials_hash": "{"ab" * 32}"'
    design.write_text(design.read_text("utf-8").replace('"materials_hash": null', hashed), "utf-8")
    rewrite(
        table_file(folder, "participants"),
        lambda rows: [row | {"status": "abandoned"} if row is rows[1] else row for row in rows],
    )
    page = reported(folder)[1]
    assert f"<dt>Materials hash</dt><dd><code>{'ab' * 32}</code>" in page
    assert re.search(r"\d dropped out", page) and "abandoned" not in page


def test_pooled_thresholds_are_tested_through_their_pseudo_values(folder):
    page = " ".join(reported(folder)[1].split())
    assert "The paper’s Threshold describes these readers worse than" in page
    values = defaultdict(lambda: defaultdict(list))
    for row in rows_at(folder / "results/cells.csv"):
        values[row["factor_clickbait"]][row["participant"]].append(float(row["threshold_tested"]))
    common, rare = ([*map(fmean, values[level].values())] for level in ("common", "rare"))
    (row,) = (
        row
        for row in rows_at(folder / "results/effects.csv")
        if (row["sample"], row["outcome"], row["effect"]) == ("all", "threshold", "clickbait")
    )
    assert float(row["p"]) == pytest.approx(stats.ttest_ind(common, rare, equal_var=False).pvalue)
    assert len(rows_at(folder / "results/parameters.csv")) == 8 * 2 * 6


def test_a_study_of_one_cell_names_no_cell(tmp_path):
    folder = export_study_of(tmp_path, [4.5, 6.5], NO_FACTORS) / "plain"
    rewrite(table_file(folder, "games"), lambda rows: [row | {"coach": "estimate"} for row in rows])
    page = reported(folder)[1]
    assert "no exact coach in this study." in page and "estimated odds in this study." in page
    assert "Score, with the planned" in page and "Thresholds, with the planned" in page
    assert "Coach: Everyone" not in page


def test_no_coach_is_promised_where_there_is_none(folder):
    assert "So beside each stands the coach’s" in reported(folder)[1]
    uncoached = {"value_read": "", "value_skip": ""}
    rewrite(table_file(folder, "moves"), lambda rows: [row | uncoached for row in rows])
    page = reported(folder)[1]
    assert "There is no coach’s threshold" in page and "stands the coach’s" not in page


@pytest.mark.parametrize("count", [1, 5])
def test_the_commonest_model_is_named_if_it_does_not_score_highest(folder, count):
    findings = findings_of(read_export(folder))
    sample = findings.samples[0]
    last = [model for model in sample.models if model.name != "sample-threshold"][-1]
    models = [model._replace(best_for=count if model is last else 1) for model in sample.models]
    page = report_html(replace(findings, samples=[replace(sample, models=models)]))
    named = f"“{last.label}” is the best for more participants than either: {count} of 7."
    assert (named in page) == (count > 1)

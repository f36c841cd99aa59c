import re
import shutil
from collections import Counter
from dataclasses import replace
from urllib.parse import unquote
from xml.etree.ElementTree import fromstring

import pytest
from markupsafe import Markup

from readon.studies.analysis import report
from readon.studies.analysis.findings import findings_of
from readon.studies.analysis.methods import method_facts
from readon.studies.analysis.reading import read_export
from readon.studies.analysis.report_charts import Charts


@pytest.fixture(scope="module")
def findings(exports):
    return findings_of(read_export(exports / "plain"))


def draft(findings):
    page = report.report_html(findings)
    return Markup(re.search(r'(?s)<div class="draft">.*?</div>', page)[0]).striptags()


def test_the_draft_tells_the_design_and_the_counts(findings):
    text = draft(findings)
    for sentence in (
        "Of 9 who gave consent, 8 finished; 1 withdrew.",
        "Of those who finished, 1 was excluded, which left 7 for analysis.",
        "The factor “clickbait” (rare, common) varied between participants.",
        "The factor “time” (tight, ample) varied within participants.",
        "They had 2 attempts to pass a comprehension check of 1 question.",
        "Where time was tight, the budget was",
        "Where clickbait was common, the generator’s first_dud was 0.45.",
    ):
        assert sentence in text
    assert not re.search("screener|at the latest|wave|imulated|No hint|Latin-square lists", text)


def test_simulated_data_recruit_nobody_and_give_no_duration(findings):
    text = draft(replace(findings, export=replace(findings.export, kind="simulated")))
    assert "These data are simulated" in text
    assert not re.search("came through|minutes|gave consent", text)


def test_a_rule_is_told_for_the_cells_that_have_it(findings, monkeypatch):
    facts = method_facts(findings.export)
    for cell in facts.cells:
        cell["time_limit_s"] = 30 * (cell["levels"] == {"clickbait": "rare", "time": "tight"})
        cell["hidden_hints"] = cell["levels"]["clickbait"] == "common"
        cell["briefing"] = True
    facts.design.update(follows="first", screener=["age"])
    facts = replace(facts, statuses=Counter(finished=8, ineligible=1))
    monkeypatch.setattr(report, "method_facts", lambda _: facts)
    text = draft(findings)
    for sentence in (
        "Where clickbait was rare and time was tight, a round ended after 30 s at the latest.",
        "Where clickbait was common, no hint of an article’s points was shown.",
        "Where clickbait was rare, each article came with a numeric hint",
        ". A round ended with questions on the articles",
        "a later wave of the study “first”",
        "a screener of 1 question",
        "1 did not pass the screener",
    ):
        assert sentence in text
    assert "newcomer" not in text


def test_a_public_export_and_a_lost_design_file_leave_gaps(exports, folder):
    text = draft(findings_of(read_export(exports / "public")))
    assert "a public export does not name them" in text and "1 practice round" in text
    (folder / "materials/design-v1.toml").unlink()
    assert "design file is missing" in draft(findings_of(read_export(folder)))


def test_charts_are_files_with_each_participant_and_old_ones_go(findings, folder):
    (folder / "results").mkdir(exist_ok=True)
    shutil.copy(folder / "README.md", folder / "results/chart-gone.svg")
    report.write_report(findings, folder)
    assert not (folder / "results/chart-gone.svg").exists()
    chart = (folder / "results/chart-score.svg").read_text("utf-8")
    assert len(fromstring(chart).findall("{*}circle")) == 7 * 2
    assert "planned exclusions, n = 7." in chart
    page = (folder / "report.html").read_text("utf-8")
    link = re.search(r'download="chart-score.svg" href="data:image/svg\+xml,([^"]*)"', page)
    assert unquote(link[1]) == chart


def test_a_generators_chance_is_explained_and_rounded(findings, monkeypatch):
    facts = method_facts(findings.export)
    for cell in facts.cells:
        if cell["levels"]["clickbait"] == "rare":
            cell["generator.first_dud"] = 1 / 17
    facts.design["recall"]["questions"] = 1
    monkeypatch.setattr(report, "method_facts", lambda _: facts)
    text = draft(findings)
    assert "first_dud is the chance that an article’s first paragraph is a dud" in text
    assert "Where clickbait was rare, the generator’s first_dud was 0.0588." in text
    assert "followed by up to 1 recall question." in text


def test_the_models_chart_counts_whole_participants(findings):
    sample, charts = findings.samples[0], Charts(findings.export)
    charts.models(replace(sample, models=[sample.models[0]._replace(best_for=2)]))
    texts = [each.text for each in fromstring(charts.files["results/chart-models.svg"]).iter()]
    assert [text for text in texts if re.fullmatch(r"[\d.]+", text or "")] == ["0", "1", "2", "2"]

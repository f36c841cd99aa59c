"""Findings as one HTML page that needs no other file, and as CSV."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from importlib.metadata import version as software_version
from math import isfinite, isnan
from pathlib import Path
from tempfile import TemporaryDirectory

from jinja2 import Environment, PackageLoader, StrictUndefined

from readon.studies.analysis.agents import compare_agents
from readon.studies.analysis.effects import Contrast, Effect, Interval
from readon.studies.analysis.findings import Findings, Sample
from readon.studies.analysis.fits import (
    COACH_THRESHOLD,
    FIT_COLUMNS,
    PARAMETERS,
    TESTED,
    Fitted,
    alike_among,
    fit_rows,
    parameter_rows,
)
from readon.studies.analysis.methods import method_facts
from readon.studies.analysis.outcomes import cell_label
from readon.studies.analysis.report_charts import CHART_FILES, Charts
from readon.studies.analysis.verdicts import role_of
from readon.studies.design.outcomes import (
    ADJUSTED,
    GAP,
    KEPT,
    OUTCOMES,
    SCORE,
    SHARE,
    SHARE_AT_READS,
    THRESHOLD,
    Outcome,
)
from readon.studies.export.columns import Column, factor_column
from readon.studies.export.folder import failures_named
from readon.studies.export.sheets import Row, Sheet
from readon.studies.models import MODELS

REPORT = "report.html"
_WHO = ("participant", "kind", "design", "group", "excluded")
_EFFECT_COLUMNS = (
    *("kind", "design", "sample", "outcome", "participants", "effect", "f", "df1", "df2"),
    *("rough", "p_effect", "contrast", "estimate", "stderr", "df", "low", "high", "p"),
)
_VERDICT_COLUMNS = ("role", "left_out", "standardised", "standardised_as", "p_holm", "articles")
# The release's columns come first, in their order.
_FIRST_MEASURES = (SCORE.name, ADJUSTED.name, THRESHOLD.name, COACH_THRESHOLD, GAP.name, KEPT.name)
MEASURES = tuple(dict.fromkeys((*_FIRST_MEASURES, *OUTCOMES, *TESTED.values())))
_BOOLEANS = ("excluded", "best", "rough")
_NOTHING = "–"


def write_report(findings: Findings, folder: Path) -> list[str]:
    """Returns the files' names. All are written aside before an earlier one is replaced."""
    levels = [factor_column(factor.name) for factor in findings.export.factors]
    tables = {
        "results/fits.csv": ((*_WHO, *FIT_COLUMNS), _fit_rows(findings)),
        "results/parameters.csv": (
            (*_WHO, "cell", "model", "best", *PARAMETERS),
            _parameter_rows(findings),
        ),
        "results/cells.csv": (
            (*_WHO, "cell", *levels, *MEASURES, *_answer_columns(findings)),
            _cell_rows(findings, levels),
        ),
        "results/effects.csv": ((*_EFFECT_COLUMNS, *_VERDICT_COLUMNS), _effect_rows(findings)),
        "results/order.csv": (_EFFECT_COLUMNS, _course_rows(findings)),
    }
    files = {name: _csv(*table, findings.export.excel) for name, table in tables.items()}
    charts = Charts(findings.export)
    files[REPORT] = report_html(findings, charts).encode(errors="replace")
    files |= {name: chart.encode(errors="replace") for name, chart in charts.files.items()}
    with failures_named(folder), TemporaryDirectory(prefix=".report-", dir=folder) as work:
        for name, content in files.items():
            Path(work, Path(name).name).write_bytes(content)
        for name in files:
            with failures_named(folder / name):
                (folder / name).parent.mkdir(exist_ok=True)
                Path(work, Path(name).name).replace(folder / name)
        for earlier in set(folder.glob(CHART_FILES)) - {folder / name for name in files}:
            earlier.unlink()  # It would pass for a chart of these data.
    return sorted(files)


def report_html(findings: Findings, charts: Charts | None = None) -> str:
    templates = Environment(
        loader=PackageLoader("readon.studies.analysis"),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=StrictUndefined,
    )
    templates.filters.update(number=_number, span=_span, p=_p, share=_share, cell=cell_label)
    templates.tests["known"] = isfinite
    people, export = findings.everyone, findings.export
    left_out = Counter(
        (MODELS[name].label, why)
        for person in people
        for name, why in person.comparison.left_out.items()
    )
    reasons = Counter(
        reason.replace("_", " ")
        for person in people
        if person.participant.excluded
        for reason in person.participant.reasons or ("no reason given",)
    )
    return templates.get_template("report.html").render(
        findings=findings,
        agents=compare_agents(export),
        export=export,
        version=export.version,
        samples=findings.samples,
        built_in=OUTCOMES,
        in_points=(SCORE, ADJUSTED, KEPT),
        shares=(SHARE, SHARE_AT_READS),
        thresholds=(THRESHOLD, GAP),
        left_out=sorted(left_out.items()),
        catalogue=MODELS,
        alike=alike_among(people),
        reasons=sorted(reasons.items()),
        charts=charts or Charts(export),
        methods=method_facts(export),
        software=software_version("readon"),
    )


def _number(value: float, places: int = 2) -> str:
    return f"{value:z,.{places}f}".replace("-", "−") if isfinite(value) else _NOTHING


def _span(interval: Interval, places: int = 2) -> str:
    low, high = interval.bounds
    return f"{_number(low, places)} to {_number(high, places)}" if isfinite(low) else _NOTHING


def _p(p: float) -> str:
    return "< 0.001" if p < 0.001 else _number(p, 3)


def _share(share: float) -> str:
    return f"{share:.0%}" if isfinite(share) else _NOTHING


def _csv(columns: Sequence[str], rows: Iterable[Row], excel: bool) -> bytes:
    # Only strings are guarded for Excel, so a number may pass as text.
    sheet = Sheet([Column(c, "boolean" if c in _BOOLEANS else "text", "") for c in columns], excel)
    known = ({k: v for k, v in r.items() if not (isinstance(v, float) and isnan(v))} for r in rows)
    return sheet.header() + sheet.encode(known)


def _who(findings: Findings, person: Fitted) -> dict[str, object]:
    export, participant = findings.export, person.participant
    group = next(
        key for key, levels in export.version.groups.items() if levels == participant.group
    )
    values = (participant.name, export.kind, export.version.name, group, participant.excluded)
    return dict(zip(_WHO, values, strict=True))


def _fit_rows(findings: Findings) -> Iterator[Row]:
    for person in findings.everyone:
        yield from (_who(findings, person) | row for row in fit_rows(person))


def _parameter_rows(findings: Findings) -> Iterator[Row]:
    for person in findings.everyone:
        for key, cell in findings.export.version.cells.items():
            if cell in person.cells:
                place = _who(findings, person) | {"cell": key}
                yield from (place | row for row in parameter_rows(person, cell))


def _answer_columns(findings: Findings) -> dict[str, str]:
    """Outcome names by column. The prefix keeps a question called `group` from that column."""
    names = (outcome.name for outcome in findings.outcomes if outcome.name not in OUTCOMES)
    return {f"answer_{name.removeprefix('question.')}": name for name in names}


def _cell_rows(findings: Findings, levels: Sequence[str]) -> Iterator[Row]:
    columns = {name: name for name in MEASURES} | _answer_columns(findings)
    for person in findings.everyone:
        for key, cell in findings.export.version.cells.items():
            if cell in person.cells:
                place = dict(zip(("cell", *levels), (key, *cell), strict=True))
                values = {column: person.cells[cell].get(name) for column, name in columns.items()}
                yield {**_who(findings, person), **place, **values}


def _contrast_rows(
    findings: Findings, sample: Sample, outcome: Outcome, participants: int, effect: Effect
) -> Iterator[dict[str, object]]:
    place = (findings.export.kind, findings.export.version.name, sample.name, outcome.name)
    test = (*effect.test, effect.test.p) if effect.test else (None,) * 5
    for label, interval in effect.contrasts:
        values = (*place, participants, effect.name, *test, label, *interval, *interval.bounds)
        yield dict(zip(_EFFECT_COLUMNS, (*values, interval.p), strict=True))


def _course_rows(findings: Findings) -> Iterator[Row]:
    for sample in findings.samples:
        for outcome, course in sample.courses.items():
            for effect, participants in course:
                yield from _contrast_rows(findings, sample, outcome, participants, effect)


def _mean_rows(findings: Findings, sample: Sample) -> Iterator[Row]:
    """A declared outcome over which no factor varies still has a row."""
    for outcome in findings.planned if findings.export.version.primary else ():
        if outcome in sample.analyses and not sample.verdicts_on(outcome):
            overall = sample.overall(outcome)
            mean = Effect((), (Contrast("mean", overall.mean),), None)
            for row in _contrast_rows(findings, sample, outcome, overall.participants, mean):
                yield row | {"p": None, "role": role_of(outcome, findings.export.version)}


def _effect_rows(findings: Findings) -> Iterator[Row]:
    export = findings.export
    for sample in findings.samples:
        for each in sample.verdicts:
            rows = _contrast_rows(findings, sample, each.outcome, each.participants, each.effect)
            role = role_of(each.outcome, export.version)
            for row, size in zip(rows, each.sizes, strict=True):
                further = (role, each.left_out, size, each.size_name, each.p_holm, each.articles)
                yield row | dict(zip(_VERDICT_COLUMNS, further, strict=True))
        yield from _mean_rows(findings, sample)

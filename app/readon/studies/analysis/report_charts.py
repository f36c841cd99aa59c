"""The report's charts, each drawn for a desktop and for a phone, and kept as a file."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from math import isfinite
from urllib.parse import quote

from markupsafe import Markup

from readon.lab.charts.dots import DotRow, dot_chart
from readon.lab.charts.plots import Axis, Bar, bar_chart, percent
from readon.lab.charts.svg import PAPER
from readon.store.studies.kinds import ParticipantKind
from readon.studies.analysis.attrition import Attrition
from readon.studies.analysis.exported import Export
from readon.studies.analysis.findings import Sample
from readon.studies.analysis.fits import COACH_THRESHOLD
from readon.studies.analysis.outcomes import Cell, CellMean, cell_label, part_of
from readon.studies.design.outcomes import THRESHOLD, Outcome

CHART_FILES = "results/chart-*.svg"
_FRAME = Markup(
    '<figure><div class="wide">{wide}</div><div class="narrow">{narrow}</div>'
    '<figcaption class="screen-only"><a download="{name}" href="data:image/svg+xml,{data}">'
    "Download “{title}” as SVG</a></figcaption></figure>"
)
_KEY = "Dots are participants, diamonds are means, and whiskers are 95% intervals."


class Charts:
    def __init__(self, export: Export) -> None:
        self._factors = export.factors
        self._item_factors = {factor.name for factor in export.version.item_factors}
        # On every chart, since a chart is often copied out of its report.
        real = export.kind == ParticipantKind.REAL
        self._mark = "" if real else f"{export.kind.capitalize()} data. "
        self.files: dict[str, str] = {}  # Those drawn so far, by their path in the export.

    def means(self, outcome: Outcome, sample: Sample) -> Markup:
        values = [person.values(outcome.name) for person in sample.people]
        cells = [each.cell for each in sample.analyses[outcome].means]
        if outcome.once:
            values = [{self._group(cell): value for cell, value in own.items()} for own in values]
        else:
            cells = self._by_group(cells)
        rows = [
            _row(cell, {at: own[cell] for at, own in enumerate(values) if cell in own})
            for cell in cells
        ]
        by_level = self._item_levels(outcome, sample)
        if by_level and len(rows) == 1:
            return by_level
        title = outcome.label + (", by cell" if len(rows) > 1 else "")
        return by_level + self._dots(outcome.name, title, rows, outcome.axis, sample.label)

    def thresholds(self, sample: Sample) -> Markup:
        cells = self._by_group([row.own.cell for row in sample.thresholds])
        rows = []
        for cell in cells:
            fitted = {
                at: person
                for at, person in enumerate(sample.people)
                if cell in person.values(THRESHOLD.name)
            }
            own, coach = (
                {at: found[cell] for at, p in fitted.items() if cell in (found := p.values(name))}
                for name in (THRESHOLD.name, COACH_THRESHOLD)
            )
            rows.append((_row(cell, own), _row(cell, coach)))
        coaches = [
            coach._replace(label=f"Coach: {coach.label}" if self._factors else "Coach", hollow=True)
            for _, coach in rows
            if coach.values
        ]
        title = "Participants and the coach" if coaches else "Thresholds"
        about = sample.label + ". The coach is fitted in each one’s own situations" * bool(coaches)
        return self._dots(
            "thresholds-and-coach", title, [own for own, _ in rows], "Threshold", about, coaches
        )

    def models(self, sample: Sample) -> Markup:
        bars = [Bar(model.name, model.best_for) for model in sample.models]
        about = f"{sample.label}, n = {len(sample.people):,}."
        axis = Axis("Participants", whole=True)
        return self._bars("models", "Whom each model fits best", bars, axis, about)

    def attrition(self, attrition: Attrition) -> Markup:
        bars = [Bar(f"{g.label} (n = {g.ended:,})", g.share, g.bounds) for g in attrition.groups]
        ended = sum(group.ended for group in attrition.groups)
        about = f"Before exclusions, n = {ended:,}. Whiskers are 95% intervals."
        return self._bars("attrition", "Lost, by group", bars, Axis("Share", percent), about)

    def _item_levels(self, outcome: Outcome, sample: Sample) -> Markup:
        """A chart for each item factor."""
        if outcome not in sample.by_article:
            return Markup()
        numbers = {person.participant.name: at for at, person in enumerate(sample.people)}
        rows = defaultdict(list)
        for each in sample.by_article[outcome].means:
            if each.factor in self._item_factors:
                values = {numbers[name]: value for name, value in each.by_participant.items()}
                rows[each.factor].append(_row((each.level,), values))
        about = f"Means over articles; intervals allow for people only. {sample.label}"
        return Markup().join(
            self._dots(f"{outcome.name}-by-{f}", f"{outcome.label}, by {f}", r, outcome.axis, about)
            for f, r in rows.items()
        )

    def _group(self, cell: Cell) -> Cell:
        return part_of(cell, self._factors, within=False)

    def _by_group(self, cells: Sequence[Cell]) -> list[Cell]:
        """So that the cells of one participant are neighbours."""
        groups = [self._group(cell) for cell in cells]
        return sorted(cells, key=lambda cell: groups.index(self._group(cell)))

    def _dots(
        self,
        name: str,
        title: str,
        rows: Sequence[DotRow],
        unit: str,
        about: str,
        references: Sequence[DotRow] = (),
    ) -> Markup:
        people = {person for row in rows for person in row.values}
        if not people:
            return Markup()
        joined = len(people) < sum(len(row.values) for row in rows)
        subtitle = f"{self._mark}{about}, n\u00a0=\u00a0{len(people):,}. {_KEY}"
        subtitle += " A line joins one participant’s values." * joined
        # Under other numbers, so that no line leads from a participant to their reference.
        apart = [r._replace(values={~at: v for at, v in r.values.items()}) for r in references]
        axis = Axis(unit, from_zero=False)
        return self._figure(
            name, title, lambda n: dot_chart(title, [*rows, *apart], axis, subtitle, narrow=n)
        )

    def _bars(self, name: str, title: str, bars: Sequence[Bar], axis: Axis, about: str) -> Markup:
        if not any(isfinite(bar.value) and bar.value for bar in bars):
            return Markup()

        def draw(narrow: bool) -> str:
            chart = bar_chart(title, bars, axis, self._mark + about, narrow=narrow)
            return chart.replace(f'fill="{PAPER}"', 'fill="#ffffff"')

        return self._figure(name, title, draw)

    def _figure(self, name: str, title: str, draw: Callable[[bool], str]) -> Markup:
        wide, stem = draw(False), re.sub(r"[^\w.-]", "_", name).lower()
        while (path := CHART_FILES.replace("*", stem)) in self.files and self.files[path] != wide:
            stem += "_"  # A question may be named as another chart is.
        self.files[path] = wide
        return _FRAME.format(
            wide=Markup(wide),
            narrow=Markup(draw(True)),
            name=path.partition("/")[2],
            data=quote(wide, safe="=/:,"),
            title=title,
        )


def _row(cell: Cell, values: dict[int, float]) -> DotRow:
    mean = CellMean.of(cell, list(values.values())).mean
    return DotRow(cell_label(cell), values, mean.value, mean.bounds)

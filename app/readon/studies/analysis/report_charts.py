"""The report's charts, each drawn for a desktop and for a phone."""

from collections.abc import Sequence
from math import isfinite

from markupsafe import Markup

from readon.lab.charts.plots import Axis, Bar, bar_chart, percent
from readon.studies.analysis.attrition import Attrition
from readon.studies.analysis.effects import Interval
from readon.studies.analysis.findings import Sample
from readon.studies.analysis.outcomes import Outcome, cell_label


class Charts:
    def __init__(self, simulated: bool) -> None:
        # On every chart, since a chart is often copied out of its report.
        self._mark = "Simulated data. " if simulated else ""

    def means(self, outcome: Outcome, sample: Sample) -> Markup:
        bars = [_bar(cell_label(each.cell), each.mean) for each in sample.analyses[outcome].means]
        return self._figure(f"{outcome.label}, by cell", bars, Axis(outcome.axis), sample.label)

    def thresholds(self, sample: Sample) -> Markup:
        bars = [
            bar
            for own, coach, _ in sample.thresholds
            for bar in (
                _bar(cell_label(own.cell), own.mean),
                _bar(f"Coach: {cell_label(own.cell)}", coach.mean)._replace(highlighted=True),
            )
        ]
        return self._figure("Participants and the coach", bars, Axis("Threshold"), sample.label)

    def models(self, sample: Sample) -> Markup:
        bars = [Bar(model.name, model.best_for) for model in sample.models]
        return self._figure("Whom each model fits best", bars, Axis("Participants"), sample.label)

    def attrition(self, attrition: Attrition) -> Markup:
        bars = [Bar(group.label, group.share, group.bounds) for group in attrition.groups]
        return self._figure("Lost, by group", bars, Axis("Share", percent), "Before exclusions")

    def _figure(self, title: str, bars: Sequence[Bar], axis: Axis, sample: str) -> Markup:
        if not any(isfinite(bar.value) and bar.value for bar in bars):
            return Markup()
        whiskers = any(bar.interval and isfinite(bar.interval[0]) for bar in bars)
        subtitle = f"{self._mark}{sample}." + (" Whiskers are 95% intervals." if whiskers else "")
        wide, narrow = (bar_chart(title, bars, axis, subtitle, narrow=n) for n in (False, True))
        frame = '<figure><div class="wide">{}</div><div class="narrow">{}</div></figure>'
        return Markup(frame).format(Markup(wide), Markup(narrow))


def _bar(label: str, mean: Interval) -> Bar:
    return Bar(label, mean.value, mean.bounds)

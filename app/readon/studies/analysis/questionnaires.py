"""The numeric questions and the scales of an export, read back by participant and block."""

import json
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from readon.content.importing.decoding import decode
from readon.studies.analysis.exported import Export
from readon.studies.analysis.outcomes import Cell
from readon.studies.analysis.tables import Row, read_table
from readon.studies.design.questions import QUESTION_TYPES
from readon.studies.export.columns import DESIGN_SUMMARY

_PLACE = ("participant", "stage", "round")
_NOT_MEASURES = ("check", "recall", "briefing")


class Measured(NamedTuple):
    """One participant's value, one time that they were asked."""

    participant: str
    block: int | None  # From 0. Like `round` and `cell`, None before and after the rounds.
    round: int | None
    cell: Cell | None
    value: float | None  # None where it was not shown, or not answered.
    items: Mapping[str, float | None]  # A scale's, with reversed ones already mirrored.


class Measure(NamedTuple):
    name: str  # A question's id, or a scale's name.
    stage: str
    items: tuple[str, ...]  # Empty for a question.
    values: list[Measured]


def read_measures(folder: Path, export: Export) -> dict[str, Measure]:
    """By name, for all of the export's participants, the excluded too. Without attention checks."""
    people = {person.name for person in export.participants}
    columns = (*_PLACE, "question", "type", "value_number", "attention")
    answers = read_table(folder, "answers", columns, optional=("block", "cell"))
    measures: dict[str, Measure] = {}
    answered = {}

    def measured(row: Row, value: float | None, items: Mapping[str, float | None]) -> Measured:
        cell = export.version.cells.get(row.get("cell", ""))
        return Measured(row["participant"], row.get("block"), row["round"], cell, value, items)

    for row in answers:
        kind, name = QUESTION_TYPES.get(row["type"]), row["question"]
        if row["participant"] not in people or not kind or not kind.is_numeric:
            continue
        answered[row["participant"], row["round"], name] = row["value_number"]
        if row["stage"] not in _NOT_MEASURES and not row["attention"]:
            measure = measures.setdefault(name, Measure(name, row["stage"], (), []))
            measure.values.append(measured(row, row["value_number"], {}))
    if not (scales := _scale_items(folder, export.version.name)):
        return measures
    for name, items in scales.items():
        measures[name] = Measure(name, items[0]["stage"], tuple(i["question"] for i in items), [])
    for row in read_table(folder, "scales", (*_PLACE, "block", "cell", "scale", "scale_score")):
        if row["participant"] in people and row["scale"] in scales:
            keyed = {}
            for item in scales[row["scale"]]:
                value = answered.get((row["participant"], row["round"], item["question"]))
                if value is not None and item["reversed"]:
                    value = item["min"] + item["max"] - value
                keyed[item["question"]] = value
            measures[row["scale"]].values.append(measured(row, row["scale_score"], keyed))
    return measures


def _scale_items(folder: Path, design: str) -> dict[str, list[dict[str, Any]]]:
    """`read_export` has found the summary readable."""
    versions = json.loads(decode((folder / DESIGN_SUMMARY).read_bytes()))["versions"]
    version = next(each for each in versions if each["design"] == design)
    scales = defaultdict(list)
    for item in version.get("scale_items", ()):
        scales[item["scale"]].append(item)
    return scales

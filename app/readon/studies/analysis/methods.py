"""The facts for a draft of the methods section. `templates/methods.html` has its words."""

import json
from collections import Counter
from dataclasses import dataclass
from statistics import fmean, quantiles
from typing import Any, NamedTuple

from readon.content.importing.decoding import decode
from readon.errors import InputError
from readon.game.presets import BRIEFING
from readon.store.studies.kinds import ParticipantStatus
from readon.studies.analysis.exported import Export
from readon.studies.analysis.tables import Row, read_table
from readon.studies.design import load_design
from readon.studies.export.columns import DESIGN_SUMMARY

_COLUMNS = ("platform", "consent_ms", "ended_ms", "bonus")
_Settings = dict[str, Any]


class Quartiles(NamedTuple):
    n: int
    mean: float
    least: float
    lower_quartile: float
    median: float
    upper_quartile: float
    most: float


class Setting(NamedTuple):
    value: Any
    where: str  # The cells that have this value. Empty if all do.


@dataclass(frozen=True)
class MethodFacts:
    design: _Settings | None  # None if the export has lost its design file.
    is_public: bool  # Then the design has no surveys and no earlier wave, whatever the study had.
    cells: list[_Settings]  # Each with its `levels`, and its condition and rules as one mapping.
    statuses: Counter[str]
    platforms: Counter[str]
    reasons: Counter[str]
    excluded: int
    minutes: Quartiles | None  # Of those who finished, like the bonuses.
    bonuses: Quartiles | None

    def values(self, *keys: str) -> list[Setting]:
        """Each value that a setting takes, or that several take together, and where."""
        own = [c.get(keys[0]) if len(keys) == 1 else [c.get(k) for k in keys] for c in self.cells]
        distinct = [value for at, value in enumerate(own) if value not in own[:at]]
        return [Setting(value, self._where([each == value for each in own])) for value in distinct]

    def on(self, key: str) -> list[Setting]:
        return [setting for setting in self.values(key) if setting.value]

    @property
    def generator_differences(self) -> list[str]:
        """The settings that differ between the cells with generated articles."""
        models = [cell["model"] for cell in self.cells if not cell.get("collection")]
        return [k for model in models[:1] for k in model if any(m[k] != model[k] for m in models)]

    def _where(self, has: list[bool]) -> str:
        levels = [cell["levels"] for cell in self.cells]
        chosen = [each for each, wanted in zip(levels, has, strict=True) if wanted]
        if all(has):
            return ""
        for factor in levels[0]:
            names = dict.fromkeys(each[factor] for each in chosen)
            if chosen == [each for each in levels if each[factor] in names]:
                return f"{factor} was {' or '.join(names)}"
        return ", or ".join(" and ".join(f"{f} was {v}" for f, v in c.items()) for c in chosen)


def method_facts(export: Export) -> MethodFacts:
    summary = json.loads(decode((export.folder / DESIGN_SUMMARY).read_bytes()))
    version = next(v for v in summary["versions"] if v["design"] == export.version.name)
    people = {person.name: person for person in export.participants}
    table = read_table(export.folder, "participants", ("participant",), _COLUMNS)
    rows = [row for row in table if row["participant"] in people]
    done = [row for row in rows if people[row["participant"]].main_sample]
    excluded = [person for person in people.values() if person.main_sample and person.excluded]
    return MethodFacts(
        design=_design(export),
        is_public=bool(summary.get("public")),
        cells=[_flat(cell) for cell in version["cells"]],
        statuses=Counter(ParticipantStatus(person.status).value for person in people.values()),
        platforms=Counter(row["platform"].lower() for row in rows if row.get("platform")),
        reasons=Counter(reason for person in excluded for reason in person.reasons),
        excluded=len(excluded),
        minutes=_minutes(done),
        bonuses=_quartiles([row["bonus"] for row in done if row.get("bonus") is not None]),
    )


def _design(export: Export) -> _Settings | None:
    stem = f"materials/design-{export.version.name}"
    try:
        if (source := export.folder / f"{stem}.toml").exists():
            design = load_design(decode(source.read_bytes()), stored=True)
            screener = {"screener": list(design.screener.questions)}
            return design.model_dump(mode="json", exclude={"screener"}) | screener
        settings: _Settings = json.loads((export.folder / f"{stem}.json").read_bytes())
    except (OSError, ValueError, InputError):
        return None
    return settings


def _flat(cell: _Settings) -> _Settings:
    condition = cell["condition"]
    derived = {"levels": cell["levels"], "briefing": condition.get("preset") == BRIEFING}
    flat: _Settings = condition | condition["rules"] | derived
    if not condition.get("collection"):
        flat |= {f"generator.{key}": value for key, value in condition["model"].items()}
    return flat | {"pace_ms": flat.get("paced") and flat.get("pace_ms")}


def _minutes(rows: list[Row]) -> Quartiles | None:
    """None too where a spreadsheet has rounded the times away."""
    times = [(row.get("consent_ms"), row.get("ended_ms")) for row in rows]
    minutes = [(end - start) / 60_000 for start, end in times if start is not None and end]
    return _quartiles(minutes) if all(each > 0 for each in minutes) else None


def _quartiles(values: list[float]) -> Quartiles | None:
    if not values:
        return None
    low, middle, high = quantiles(values, method="inclusive") if values[1:] else values * 3
    return Quartiles(len(values), fmean(values), min(values), low, middle, high, max(values))

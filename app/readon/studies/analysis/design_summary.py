"""Reads what an export says of its study's versions."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from readon.content.importing.decoding import decode
from readon.errors import InputError
from readon.studies.analysis.effects import EffectFactor
from readon.studies.analysis.exported import ExportedVersion
from readon.studies.analysis.outcomes import Cell, cells_of
from readon.studies.export.columns import DESIGN_SUMMARY


def read_summary(folder: Path) -> tuple[str, bool, dict[str, ExportedVersion]]:
    if not folder.is_dir():
        raise InputError("it is not a folder; give an export's, unzipped")
    try:
        summary = json.loads(decode((folder / DESIGN_SUMMARY).read_bytes()))
        versions = {version.name: version for version in map(_version, summary["versions"])}
        if not versions:
            raise ValueError
        return str(summary["slug"]), bool(summary["excel"]), versions
    except FileNotFoundError:
        inner = next(folder.glob(f"*/{DESIGN_SUMMARY}"), None)
        advice = f"try {inner.parents[1]}" if inner else "`readon study export` makes one"
        raise InputError(f"it has no {DESIGN_SUMMARY}, so it is not an export; {advice}") from None
    except OSError as error:
        raise InputError(f"{DESIGN_SUMMARY}: {error.strerror}") from None
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise InputError(f"{DESIGN_SUMMARY} is damaged; export the study again") from None


def _version(entry: dict[str, Any]) -> ExportedVersion:
    factors = [
        EffectFactor(str(each["name"]), tuple(map(str, each["levels"])), each["assign"] == "within")
        for each in entry["factors"]
    ]

    def levels(part: dict[str, Any]) -> Cell:
        return tuple(part["levels"][f.name] for f in factors if f.name in part["levels"])

    cells = {str(cell["key"]): levels(cell) for cell in entry["cells"]}
    if not cells or sorted(cells.values()) != sorted(cells_of(factors)):
        raise ValueError

    def under(rule: str) -> list[Cell]:
        return [levels(c) for c in entry["cells"] if c["condition"]["rules"].get(rule)]

    return ExportedVersion(
        name=str(entry["design"]),
        title=str(entry["title"]),
        hash=str(entry["hash"]),
        materials_hash=entry.get("materials_hash"),
        software=str(entry["software"]),
        frozen=bool(entry["frozen"]),
        target=int(entry["target"]),
        factors=factors,
        groups={str(group["key"]): levels(group) for group in entry["groups"]},
        cells=cells,
        paced=under("paced"),
        timed=under("time_limit_s"),
        without_hints=under("hidden_hints"),
        prompts={str(q["question"]): str(q["prompt"]) for q in entry.get("questions", ())},
        cells_differ_in_points=len({_points_on_offer(c["condition"]) for c in entry["cells"]}) > 1,
        time_limits_differ=len(
            {c["condition"]["rules"].get("time_limit_s") for c in entry["cells"]}
        )
        > 1,
        primary=[*map(str, entry.get("analysis", {}).get("primary", ()))],
        secondary=[*map(str, entry.get("analysis", {}).get("secondary", ()))],
        varies_articles=bool(
            entry.get("varies_articles")
            or entry.get("item_factors")  # Older exports show it only in these two.
            or len({cell["condition"].get("collection") for cell in entry["cells"]}) > 1
        ),
        item_factors=[
            EffectFactor(str(each["name"]), tuple(map(str, each["levels"])), within=True)
            for each in entry.get("item_factors", ())
        ],
    )


def _points_on_offer(condition: Mapping[str, Any]) -> str:
    settings = [condition.get(key) for key in ("budget", "articles", "collection", "model")]
    return repr([*settings, condition["rules"].get("time_limit_s")])

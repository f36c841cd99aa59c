"""The versions of a study's design, as an export carries them."""

import json
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any, NamedTuple

from readon.language import ENGLISH
from readon.store.tables import StudyVersion
from readon.studies.design import Design, load_design
from readon.studies.design.materials import Pool, pools_of
from readon.studies.design.questions import QUESTION_TYPES, StudyQuestion
from readon.studies.export.answer_rows import question_entries, scale_entries
from readon.studies.export.folder import File
from readon.studies.export.public import Disguise

# Named one by one, so that a new key stays private until it is listed. The platforms hold codes
# and tokens that earn pay; the consent, the debrief and the contact say how to reach people.
_PUBLIC_KEYS = {
    *("slug", "title", "description", "target", "dropout_minutes", "instructions"),
    *("comprehension", "rounds", "base", "factors", "questionnaires", "recall"),
    *("hard_cap", "payment", "quality", "exclusions", "analysis"),
}
_PROSE_KEYS = {"title", "description", "instructions", "note", "prompt"}
ADDRESS = re.compile(r"://|www\.|\w@\w|\.[a-z]{2,}/", re.IGNORECASE)


class Versioned(NamedTuple):
    name: str  # As "v2", or "v1-draft1" for a draft that was played and then replaced.
    version: StudyVersion
    design: Design


def designs_of(versions: Sequence[StudyVersion]) -> dict[int, Versioned]:
    """By the version's id. `versions` are oldest first."""
    last = {version.number: version.id for version in versions}
    drafts, designs = Counter[int](), {}
    for version in versions:
        name = f"v{version.number}"
        if version.id != last[version.number]:
            drafts[version.number] += 1
            name += f"-draft{drafts[version.number]}"
        designs[version.id] = Versioned(name, version, load_design(version.source, stored=True))
    return designs


def summary_of(versioned: Versioned, disguise: Disguise | None) -> dict[str, Any]:
    name, version, design = versioned
    summary: dict[str, Any] = {
        "design": name,
        "number": version.number,
        "hash": version.hash,
        "materials_hash": version.materials_hash,
        "software": version.software,
        "frozen": version.frozen_ms is not None,
        "title": design.title,
        "target": design.target,
        "exclusions": design.exclusions.model_dump(mode="json"),
        "factors": [
            {"name": each.name, "assign": each.assign, "levels": [x.name for x in each.levels]}
            for each in design.cell_factors
        ],
        "groups": [asdict(group) for group in design.groups],
        "cells": [
            {
                "key": cell.key,
                "group": cell.group_key,
                "levels": dict(cell.levels),
                "condition": asdict(cell.condition),
            }
            for cell in design.cells
        ],
    }
    if design.analysis.primary:
        summary["analysis"] = design.analysis.model_dump(mode="json")
    if varies_articles(design):
        summary["varies_articles"] = True
    if design.item_factors:
        summary["item_factors"] = [
            {"name": each.name, "levels": [x.name for x in each.levels]}
            for each in design.item_factors
        ]
    lists = {"questions": question_entries(design), "scale_items": scale_entries(design)}
    summary |= {name: listed for name, entries in lists.items() if (listed := [*entries])}
    return dict(_shareable(summary, disguise, _codes_of(design))) if disguise else summary


def varies_articles(design: Design) -> bool:
    """Whether some factor changes which of the researcher's articles are met, or their variant."""
    factors = (*design.cell_factors, *design.item_factors)
    collections = {cell.condition.collection for cell in design.cells}
    return len(collections) > 1 or any(len({x.variant for x in f.levels}) > 1 for f in factors)


def design_files(versioned: Versioned, disguise: Disguise | None) -> Iterator[File]:
    name, version, design = versioned
    if disguise:  # Not the file itself, whose comments could hold anything.
        settings = design.model_dump(mode="json", include=_PUBLIC_KEYS, exclude_none=True)
        pages = (settings["questionnaires"][stage] for stage in design.questionnaires.pages)
        for asked in (settings["comprehension"]["questions"], *pages):
            asked[:] = map(_with_every_key, asked)
        if design.screener.questions:
            screener = design.screener.model_dump(mode="json", exclude_none=True)
            pairs = zip(screener["questions"], screener["eligible"], strict=True)
            settings["screener"] = [_with_every_key(asked) | rule for asked, rule in pairs]
        if design.language != ENGLISH.tag:
            settings["language"] = design.language
        shareable = _shareable(settings, disguise, _codes_of(design))
        yield json_file(f"materials/design-{name}.json", shareable)
        return
    yield f"materials/design-{name}.toml", [version.source.encode()]
    if pools := pools_of(version.materials):
        articles = {
            title: [_article_at(pool, place) for place in range(len(pool))]
            for title, pool in pools.items()
        }
        yield json_file(f"materials/collections-{name}.json", articles)


def _article_at(pool: Pool, place: int) -> dict[str, Any]:
    def shown(*variants: str) -> dict[str, Any]:
        questions = pool.real(place, variants)[0].recall
        return asdict(pool.shown(place, variants)) | {"recall": [*map(asdict, questions)]}

    own = pool.rated[place][0]
    further = {
        "item": own.id,
        "columns": {**own.columns, **own.chunk_columns},
        "variants": {level: shown(level) for level in own.variants},
    }
    return shown() | {name: value for name, value in further.items() if value not in (None, {})}


def json_file(name: str, value: object) -> File:
    return name, [json.dumps(value, ensure_ascii=False, indent=2).encode(errors="replace"), b"\n"]


def _with_every_key(question: dict[str, Any]) -> dict[str, Any]:
    """Scripts may read a key of any type from any question, so the others' defaults are given.

    Only those of the first release's types: a slider's range must not seem to be a number's.
    """
    defaults = {
        key: field.default
        for name in ("choice", "likert", "number", "text")
        for key, field in QUESTION_TYPES[name].model_fields.items()
        if not field.is_required() and field.default is not None
    }
    filled = defaults | question
    return {key: filled[key] for key in StudyQuestion.known_keys() if key in filled}


def _codes_of(design: Design) -> set[str]:
    """Instructions may quote them."""
    platforms = design.platforms.model_dump(exclude_none=True).values()
    return {code for each in platforms for key, code in each.items() if key.endswith("_code")}


def _shareable(value: Any, disguise: Disguise, codes: set[str], key: str = "") -> Any:
    if isinstance(value, dict) and key != "levels":  # There, the keys are the factors' names.
        return {name: _shareable(part, disguise, codes, name) for name, part in value.items()}
    if isinstance(value, list | tuple):
        return [_shareable(part, disguise, codes) for part in value]
    if key == "collection":
        return disguise.alias(key, value)
    if key not in _PROSE_KEYS:
        return value
    text = re.sub(r"\S+", lambda word: "[address]" if ADDRESS.search(word[0]) else word[0], value)
    return re.sub(r"[\w-]+", lambda word: "[code]" if word[0] in codes else word[0], text)

"""One participant's rows in every table."""

import json
from math import fsum

from readon.game.numbers import plain
from readon.play.clock import as_datetime
from readon.store.studies.export import RecordedRound, Snapshot
from readon.store.studies.kinds import NO_GROUP, ParticipantKind, ParticipantStatus
from readon.store.tables import Participant
from readon.studies.design import Design
from readon.studies.design.rounds import ShownItem
from readon.studies.export.answer_rows import answer_rows, scale_rows
from readon.studies.export.columns import EVERY_TABLE, factor_column
from readon.studies.export.designs import Versioned
from readon.studies.export.game_rows import Cells, article_rows, game_row, move_rows
from readon.studies.export.items import ItemColumns
from readon.studies.flow.pay import bonus_owed
from readon.studies.quality import exclusion_reasons, move_flags, summary_flags


def rows_of(
    snapshot: Snapshot,
    person: Participant,
    name: str,
    versioned: Versioned,
    main_kind: ParticipantKind,
    coachings: dict[str, str],
    items: ItemColumns,
) -> dict[str, list[Cells]]:
    """By table. `coachings` gains the odds of the coaches that these games had."""
    design = versioned.design
    who = {"participant": name, "kind": person.kind, "version": versioned.version.number}
    sample = {
        "group": person.group_key or None,
        "main_sample": person.kind == main_kind and person.status == ParticipantStatus.FINISHED,
        "excluded": False,
    }
    levels = next((each.levels for each in design.groups if each.key == person.group_key), {})
    row: Cells = who | sample | {"design": versioned.name, "status": person.status}
    row["agent"] = person.agent
    row["over_target"] = person.over_target
    row["bonus"] = bonus_owed(snapshot.connection, design, person)
    row |= {factor_column(factor): level for factor, level in levels.items()}
    tables: dict[str, list[Cells]] = {table: [] for table in EVERY_TABLE} | {"participants": [row]}
    if person.status == ParticipantStatus.WITHDRAWN:
        return tables
    for played in snapshot.rounds_of(person):
        _add_round(tables, who, played, versioned, coachings, items)
    answers = answer_rows(design, person, snapshot.answers_of(person))
    tables["answers"] = [who | answer for answer in answers]
    tables["scales"] = [who | score for score in scale_rows(design, answers)]
    row |= _enrolment(person, design) | _conduct(tables, design)
    if person.kind == ParticipantKind.AGENT:  # The planned exclusions are rules for people.
        row |= {"excluded": False, "exclusion_reasons": ""}
    for game in tables["games"]:
        game |= {column: row[column] for column in sample}
    return tables


def _add_round(
    tables: dict[str, list[Cells]],
    who: Cells,
    played: RecordedRound,
    versioned: Versioned,
    coachings: dict[str, str],
    items: ItemColumns,
) -> None:
    (stored, record), design = played, versioned.design
    place = who | {
        "game": f"{who['participant']}-r{stored.index}",
        "round": stored.index,
        "practice": stored.practice,
        "cell": stored.cell_key,
    }
    moves = move_rows(record)
    for move in moves:
        move |= place | move_flags(move, design.quality)
    cell = design.cell_named(stored.cell_key)
    game = place | game_row(record) | summary_flags(moves, design.quality)
    game |= {"preset": cell.condition.preset, "collection": cell.condition.collection}
    game |= {factor_column(factor): level for factor, level in cell.levels.items()}
    if record.coaching and game["coach"] != "none":
        game["coaching"] = key = str(record.game.coaching_key or record.game.preset)
        coachings[key] = record.coaching.text
    tables["games"].append(game)
    tables["moves"] += moves
    articles = [place | article for article in article_rows(record, moves)]
    if stored.shown and (collection := cell.condition.collection):
        shown = [ShownItem(**each) for each in stored.shown]
        items.add(versioned.version.id, collection, shown, record.feed, articles, moves)
    tables["articles"] += articles


def _enrolment(person: Participant, design: Design) -> Cells:
    placed = person.group_key != NO_GROUP
    item_list = design.list_of(person.group_key, person.order_index) if placed else None
    truth = person.simulated_as or {}
    parameters = truth.get("params", truth.get("parameters"))
    return {
        "platform": person.platform,
        "order": design.block_order(person.order_index) if placed else None,
        "item_list": item_list if design.item_factors else None,
        "consent_version": person.consent_version,
        "consent_time": as_datetime(person.consent_ms).isoformat(timespec="milliseconds"),
        "consent_ms": person.consent_ms,
        "ended_ms": person.ended_ms,
        "simulated_model": truth.get("model"),
        "simulated_params": None if parameters is None else json.dumps(parameters),
    }


def _conduct(tables: dict[str, list[Cells]], design: Design) -> Cells:
    """Practice rounds count for nothing here: they are where mistakes belong."""
    scores = [g["score"] for g in tables["games"] if g["finished"] and not g["practice"]]
    flags = summary_flags([m for m in tables["moves"] if not m["practice"]], design.quality)
    wrong = [answer for answer in tables["answers"] if answer["correct"] is False]
    attention_failed = sum(answer["attention"] for answer in wrong)
    reasons = exclusion_reasons(flags, attention_failed, design.exclusions)
    return flags | {
        "games_finished": len(scores),
        "total_score": plain(fsum(scores)),
        "attention_failed": attention_failed,
        "checks_failed": sum(answer["stage"] == "check" for answer in wrong),
        "excluded": bool(reasons),
        "exclusion_reasons": " ".join(reasons),
    }

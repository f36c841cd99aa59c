"""Reads an export's tables back, and refuses one whose rows do not fit together."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from math import nan
from pathlib import Path
from typing import Any

from readon.errors import InputError, quoted
from readon.game.kinds import Actor
from readon.game.moves import Move
from readon.store.studies.kinds import KINDS_WITH_DATA, ParticipantKind, ParticipantStatus
from readon.studies.analysis.conduct import TIMING_COLUMNS, conduct_of
from readon.studies.analysis.design_summary import read_summary
from readon.studies.analysis.exported import (
    Export,
    ExportedGame,
    ExportedParticipant,
    ExportedVersion,
    Meeting,
)
from readon.studies.analysis.outcomes import cell_label
from readon.studies.analysis.tables import ResultTable, Row, read_table
from readon.studies.export.columns import factor_column, table_pattern
from readon.studies.models import choices_from_rows

_MOVES = tuple(move.value for move in Move)
_ACTORS = tuple(Actor)
_STORY = re.compile(r"_story(\d+)_")  # In the id of a recall question, counted from 1.
_PARTICIPANT_COLUMNS = (
    *("participant", "kind", "design", "status", "group", "main_sample", "excluded"),
    *("exclusion_reasons", "games_finished"),
)
_GAME_COLUMNS = (
    *("participant", "game", "round", "practice", "cell", "finished", "feed", "moves", "score"),
    *("coach", "adjusted"),
)
_MOVE_COLUMNS = (
    *("game", "seq", "move", "actor", "legal", "article", "hint", "seen_length", "chunks_read"),
    *("last_rate", "time_left", "articles_left", "score_before", "value_read", "value_skip"),
)


def read_export(
    folder: Path, design: str | None = None, kind: str | None = None, agent: str | None = None
) -> Export:
    """By default the main sample's kind, and the last design that one of them finished."""
    if kind not in (None, *KINDS_WITH_DATA):
        raise InputError(f"the kind is {quoted(kind)}; choose from {', '.join(KINDS_WITH_DATA)}")
    if agent is not None and kind not in (None, ParticipantKind.AGENT):
        raise InputError(f"an agent is not of the kind {kind}; give one of the two")
    try:
        export = _read(folder, design, kind if agent is None else ParticipantKind.AGENT, agent)
        if export.kind == ParticipantKind.AGENT and agent is None and len(export.agents) > 1:
            raise InputError(
                f"agents are not pooled; give --agent one of {', '.join(export.agents)}"
            )
    except InputError as error:
        raise InputError(f"{folder}: {error}") from None
    return export


def read_agents(export: Export) -> Export | None:
    """The runs of all agents in the same design. None without any, or if `export` is an agent's."""
    if not export.agents or export.kind == ParticipantKind.AGENT:
        return None
    return _read(export.folder, export.version.name, ParticipantKind.AGENT)


def _read(folder: Path, design: str | None, kind: str | None, agent: str | None = None) -> Export:
    slug, excel, versions = read_summary(folder)
    if design not in (None, *versions):
        raise InputError(f"there is no design {quoted(design)}; choose from {', '.join(versions)}")
    table = read_table(folder, "participants", _PARTICIPANT_COLUMNS, optional=["agent"])
    rows = _by_id(table, "participant")
    for row in rows.values():
        for column, choices in (
            ("kind", KINDS_WITH_DATA),
            ("status", [*ParticipantStatus]),
            ("design", [*versions]),
        ):
            row[column] = table.one_of(row, column, choices)
        row["status"] = ParticipantStatus(row["status"])
    kinds = {row["kind"] for row in rows.values()}
    main_kind = ParticipantKind.REAL
    if ParticipantKind.SIMULATED in kinds and main_kind not in kinds:
        main_kind = ParticipantKind.SIMULATED
    kind = kind or main_kind
    runs = [row for row in rows.values() if row["kind"] == ParticipantKind.AGENT]
    alike = [row for row in rows.values() if row["kind"] == kind]
    if agent is not None and not (alike := [row for row in runs if row.get("agent") == agent]):
        known = ", ".join(sorted({row.get("agent", "") for row in runs})) or "none"
        raise InputError(f"there is no agent {quoted(agent)}; the export has {known}")
    finished = [row for row in alike or runs if row["status"] == ParticipantStatus.FINISHED]
    used = {row["design"] for row in finished or alike or runs} or versions
    design = design or [name for name in versions if name in used][-1]
    version = versions[design]
    chosen = {row["participant"]: row for row in alike if row["design"] == design}
    for row in chosen.values():
        wanted = kind != main_kind or table.required(row, "main_sample")
        row["main_sample"] = wanted and row["status"] == ParticipantStatus.FINISHED
    games = _games(folder, version, rows, chosen)
    people = [_participant(table, chosen[name], version, games[name]) for name in sorted(chosen)]
    notes = [*_left_out([*rows.values()], kind, design)]
    agents = sorted({row.get("agent", "") for row in runs if row["design"] == design})
    return Export(slug, excel, version, kind, people, notes, folder, agents)


def _by_id(table: ResultTable, column: str) -> dict[str, Row]:
    rows: dict[str, Row] = {}
    for row in table:
        if (first := rows.setdefault(table.required(row, column), row)) is not row:
            raise table.fault(row, column, f" again; line {first['line']} has it")
    return rows


def _participant(
    table: ResultTable, row: Row, version: ExportedVersion, games: list[ExportedGame]
) -> ExportedParticipant:
    group = None
    if row["group"] or games or row["main_sample"]:
        group = version.groups[table.one_of(row, "group", [*version.groups])]
    finished = sum(game.finished for game in games)
    if row["main_sample"] and row["games_finished"] != finished:
        raise table.fault(row, "games_finished", f", since the games table has {finished}")
    for game in games:
        between = (at for at, f in zip(game.cell, version.factors, strict=True) if not f.within)
        if tuple(between) != group:
            raise table.fault(row, "group", f", since a game is in {cell_label(game.cell)}")
    excluded, reasons = table.required(row, "excluded"), (*row["exclusion_reasons"].split(),)
    return ExportedParticipant(
        name=row["participant"],
        status=row["status"],
        group=group,
        main_sample=row["main_sample"],
        excluded=excluded,
        reasons=reasons,
        games=games,
        agent=row.get("agent", ""),
    )


def _games(
    folder: Path, version: ExportedVersion, everyone: Mapping[str, Row], chosen: Mapping[str, Row]
) -> defaultdict[str, list[ExportedGame]]:
    optional = ["kept", "share", "share_at_reads", "collection"]
    table = read_table(folder, "games", _GAME_COLUMNS, optional)
    levels = {factor_column(each.name): each.levels for each in version.item_factors}
    optional = ["seen_hint", "item", *TIMING_COLUMNS]
    moves = read_table(folder, "moves", (*_MOVE_COLUMNS, *levels), optional)
    recalled = _recalled(folder)
    moves_of = defaultdict(list)
    for move in moves.rows:
        moves_of[move[0]].append(move)
    games = defaultdict(list)
    for row in sorted(_by_id(table, "game").values(), key=lambda row: table.required(row, "round")):
        if (name := row["participant"]) not in everyone:
            advice = ", who is not among the participants; to leave someone out, set excluded"
            raise table.fault(row, "participant", advice)
        if name not in chosen or table.required(row, "practice"):
            continue
        cell = version.cells[table.one_of(row, "cell", [*version.cells])]
        coach = table.one_of(row, "coach", ("exact", "estimate", "none"))
        if not (table.required(row, "finished") and chosen[name]["main_sample"]):
            games[name].append(ExportedGame(cell, row["finished"], coach))
            continue
        if len(own := moves_of[row["game"]]) != table.required(row, "moves"):
            raise InputError(
                f"{moves.name} has {len(own)} rows of the game {quoted(row['game'])}, which had "
                f"{row['moves']} moves; export the study again"
            )
        score = table.required(row, "score")
        adjusted = table.required(row, "adjusted") if coach == "exact" else nan
        made = [_move(moves, each) for each in own]
        answers = recalled.get((name, row["round"]), ())
        met = _meetings(moves, row, made, levels, answers) if version.varies_articles else ()
        games[name].append(
            ExportedGame(
                cell=cell,
                finished=True,
                coach=coach,
                score=score,
                adjusted=adjusted,
                choices=choices_from_rows(made),
                feed=row["feed"],
                kept=row.get("kept"),
                share=row.get("share"),
                share_at_reads=row.get("share_at_reads"),
                round=row["round"],
                conduct=conduct_of(made),
                recalled=[correct for _, correct in answers],
                meetings=[*met],
            )
        )
    return games


def _recalled(folder: Path) -> dict[tuple[str, int], list[tuple[int | None, bool]]]:
    """By participant and round, with the article's position. A folder may lack its answers."""
    recalled = defaultdict(list)
    if any(folder.glob(table_pattern("answers"))):
        columns = ("participant", "stage", "round", "question", "correct")
        for row in read_table(folder, "answers", columns):
            if row["stage"] == "recall" and row["correct"] is not None:
                position = int(story[1]) - 1 if (story := _STORY.search(row["question"])) else None
                recalled[row["participant"], row["round"]].append((position, row["correct"]))
    return recalled


def _meetings(
    table: ResultTable,
    game: Row,
    moves: Sequence[Row],
    levels: Mapping[str, Sequence[str]],
    answers: Sequence[tuple[int | None, bool]],
) -> Iterator[Meeting]:
    by_position = defaultdict(list)
    for move in moves:
        if move["article"] is not None:
            by_position[move["article"]].append(move)
    for position, own in by_position.items():
        article: tuple[str, str] | None = (game["feed"], str(position))
        if collection := game.get("collection"):
            article = (collection, item) if (item := own[0].get("item")) else None
        yield Meeting(
            article,
            tuple(table.one_of(own[0], column, each) for column, each in levels.items()),
            conduct_of(own),
            [correct for about, correct in answers if about == position],
        )


def _move(table: ResultTable, cells: tuple[Any, ...]) -> Row:
    row = table.named(cells)
    row["move"] = table.one_of(row, "move", _MOVES)
    row["actor"] = table.one_of(row, "actor", _ACTORS)
    legal = table.required(row, "legal").lower().split()
    if not {*legal} <= {*_MOVES}:
        raise table.fault(row, "legal", f"; it lists some of {', '.join(_MOVES)}")
    row["legal"] = legal
    return row


def _left_out(rows: Sequence[Row], kind: str, design: str) -> Iterator[str]:
    elsewhere = {r["design"] for r in rows if r["kind"] == ParticipantKind.AGENT} - {design}
    for other in sorted(elsewhere) if kind != ParticipantKind.AGENT else ():
        yield f"Left out: agents in design {other}. To see them, use --design {other}."
    kinds = Counter(r["kind"] for r in rows if r["kind"] not in (kind, ParticipantKind.AGENT))
    for other, count in sorted(kinds.items()):
        yield f"Left out: {other} participants ({count:,}). To analyse them, use --kind {other}."
    others = Counter(r["design"] for r in rows if r["kind"] == kind and r["design"] != design)
    for other, count in sorted(others.items()):
        yield (
            f"Left out: participants in design {other} ({count:,}), since versions are not "
            f"pooled. To analyse them, use --design {other}."
        )

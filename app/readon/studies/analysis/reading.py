"""An export, read back: the participants of one design and one kind, with their main rounds."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from math import nan
from pathlib import Path
from types import MappingProxyType
from typing import Any, NamedTuple

from readon.content.importing.decoding import decode
from readon.errors import InputError, quoted
from readon.game.kinds import Actor
from readon.game.moves import Move
from readon.store.studies.kinds import KINDS_WITH_DATA, ParticipantKind, ParticipantStatus
from readon.studies.analysis.conduct import TIMING_COLUMNS, Conduct, conduct_of
from readon.studies.analysis.effects import EffectFactor
from readon.studies.analysis.outcomes import Cell, cell_label, cells_of
from readon.studies.analysis.tables import ResultTable, Row, read_table
from readon.studies.export.columns import DESIGN_SUMMARY, factor_column, table_pattern
from readon.studies.models import Choices, choices_from_rows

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


class Meeting(NamedTuple):
    """What one participant did with one article."""

    article: tuple[str, str] | None  # The same in any variant. None if imported without an id.
    levels: Cell  # Of the item factors.
    conduct: Conduct
    recalled: Sequence[bool]


@dataclass(frozen=True)
class ExportedGame:
    """A main round. Only a finished one has scores, and choices only in the main sample."""

    cell: Cell
    finished: bool
    coach: str
    score: float = nan
    adjusted: float = nan
    choices: Choices = field(default_factory=lambda: Choices.of_game([]))
    feed: str = ""
    kept: float | None = None  # Of a Briefing.
    meetings: Sequence[Meeting] = ()  # Only where a factor varies over the articles.
    share: float | None = None  # Of the optimum.
    share_at_reads: float | None = None
    round: int = 0
    conduct: Conduct = field(default_factory=Conduct)
    recalled: Sequence[bool] = ()  # For each recall question after it.


@dataclass(frozen=True)
class ExportedParticipant:
    name: str
    status: ParticipantStatus
    group: Cell | None
    main_sample: bool
    excluded: bool
    reasons: tuple[str, ...]
    games: list[ExportedGame]  # In the order played.
    agent: str = ""


class ExportedVersion(NamedTuple):
    name: str
    title: str
    hash: str
    software: str
    frozen: bool
    target: int
    factors: list[EffectFactor]
    groups: dict[str, Cell]  # By key.
    cells: dict[str, Cell]
    paced: list[Cell]
    materials_hash: str | None = None  # None for generated stories, and in older exports.
    timed: Sequence[Cell] = ()
    without_hints: Sequence[Cell] = ()
    item_factors: Sequence[EffectFactor] = ()
    primary: Sequence[str] = ()  # The outcomes that `[analysis]` names.
    secondary: Sequence[str] = ()
    varies_articles: bool = False  # Some factor changes the articles, or their variants.
    prompts: Mapping[str, str] = MappingProxyType({})  # By question. Not in older exports.
    cells_differ_in_points: bool = False  # In what even the same reader would score.
    time_limits_differ: bool = False


@dataclass(frozen=True)
class Export:
    slug: str
    excel: bool
    version: ExportedVersion
    kind: str
    participants: list[ExportedParticipant]
    notes: list[str]
    folder: Path = field(compare=False)
    agents: Sequence[str] = ()  # The names of those that took part in this design.

    @property
    def factors(self) -> list[EffectFactor]:
        return self.version.factors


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
    slug, excel, versions = _summary(folder)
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


def _summary(folder: Path) -> tuple[str, bool, dict[str, ExportedVersion]]:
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

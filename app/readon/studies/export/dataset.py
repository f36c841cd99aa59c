"""The files of an export in the Psych-DS layout, made in one pass over the participants."""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from functools import partial
from importlib.metadata import version as software_version
from tempfile import TemporaryFile
from typing import IO, Any, NamedTuple

from readon.store.studies.export import Snapshot
from readon.store.studies.kinds import ParticipantKind
from readon.studies.export.columns import (
    DESIGN_SUMMARY,
    QUESTION_CODEBOOKS,
    SCALES,
    Column,
    columns_of,
    data_file,
)
from readon.studies.export.designs import design_files, designs_of, json_file, summary_of
from readon.studies.export.folder import DESCRIPTION, File, with_checksums
from readon.studies.export.items import ItemColumns
from readon.studies.export.participant_rows import rows_of
from readon.studies.export.public import Disguise
from readon.studies.export.r_script import r_script
from readon.studies.export.sheets import Sheet, text_columns
from readon.studies.export.ties import TieColumns

_PIECE_BYTES = 1 << 18
_README = """\
# {slug}

{description}

- `data/` has the tables participants, games, moves, articles and answers, and scales if the
  study names any.
- `codebook.csv` describes every column.
- `materials/` has the design of each version, its questions, and the odds that the coach used.
- `analysis.R` fits mixed models for this design: `Rscript analysis.R`, with lme4 installed.
- `checksums.txt` has the SHA-256 of every other file.

The planned sample is the participants with `main_sample` TRUE and `excluded` FALSE.
An empty cell is a missing value. Positions count from 0.

Exported by Read On {software}.
"""


class Options(NamedTuple):
    simulated: bool
    public: bool
    excel: bool


class Dataset:
    def __init__(self, snapshot: Snapshot, options: Options) -> None:
        self._snapshot, self._options, self._slug = snapshot, options, snapshot.study.slug
        self._designs = designs_of(snapshot.versions())
        designs = [each.design for each in self._designs.values()]
        factors = {factor.name: None for each in designs for factor in each.cell_factors}
        item_factors = {factor.name: None for each in designs for factor in each.item_factors}
        self._columns = columns_of(factors, snapshot.rival_names(), item_factors)
        if any(each.questionnaires.scales for each in designs):
            self._columns["scales"] = SCALES
        self._disguise = Disguise() if options.public else None
        self._items = ItemColumns(self._designs.values(), self._disguise)
        for table in ("moves", "articles"):
            self._columns[table] += tuple(self._items.columns(table))
        self._ties = TieColumns(snapshot, designs, public=options.public)
        self._columns["participants"] += tuple(self._ties.columns())
        self._coachings: dict[str, str] = {}
        self.rows = dict.fromkeys(self._columns, 0)
        self.identity = {
            "identifier": self._slug,
            "conditionsOfAccess": "public" if options.public else "private",
        }

    def files(self) -> Iterator[File]:
        """Read each file to its end before taking the next."""
        return with_checksums(self._parts())

    def _parts(self) -> Iterator[File]:
        yield json_file(DESCRIPTION, self._described())
        # The moves go out as they are made, while the other tables wait on disk.
        with ExitStack() as stack:
            others = (table for table in self._columns if table != "moves")
            waiting = {table: stack.enter_context(TemporaryFile()) for table in others}
            yield data_file(self._slug, "moves"), self._moves(waiting)
            for table, file in waiting.items():
                file.seek(0)
                yield data_file(self._slug, table), iter(partial(file.read, _PIECE_BYTES), b"")
        for key, text in sorted(self._coachings.items()):
            yield f"materials/coaching-{key}.json", [text.encode()]
        versions = [summary_of(each, self._disguise) for each in self._designs.values()]
        summary = {"slug": self._slug, **self._options._asdict(), "versions": versions}
        yield json_file(DESIGN_SUMMARY, summary)
        for each in self._designs.values():
            yield from design_files(each, self._disguise)
        for name, columns in QUESTION_CODEBOOKS.items():
            listed = [{"design": v["design"]} | row for v in versions for row in v.get(name, ())]
            if listed:
                sheet = Sheet(columns, self._options.excel)
                yield f"materials/{name}.csv", [sheet.header(), sheet.encode(listed)]
        codebook = Sheet(text_columns("table", *Column._fields), self._options.excel)
        entries = ({"table": t, **c._asdict()} for t, cs in self._columns.items() for c in cs)
        yield "codebook.csv", [codebook.header(), codebook.encode(entries)]
        yield r_script(self._slug, self._designs.values())
        about = {"description": self._description(), "software": software_version("readon")}
        yield "README.md", [_README.format(slug=self._slug, **about).encode()]

    def _moves(self, waiting: Mapping[str, IO[bytes]]) -> Iterator[bytes]:
        sheets = {table: Sheet(each, self._options.excel) for table, each in self._columns.items()}
        for table, file in waiting.items():
            file.write(sheets[table].header())
        yield sheets["moves"].header()
        people, disguise = self._snapshot.participants(), self._disguise
        any_real = any(person.kind == ParticipantKind.REAL for person in people)
        main_kind = ParticipantKind.REAL if any_real else ParticipantKind.SIMULATED
        named = disguise.renamed(people) if disguise else [(one.code, one) for one in people]
        for name, person in named:
            design = self._designs[person.version_id]
            tables = rows_of(
                self._snapshot, person, name, design, main_kind, self._coachings, self._items
            )
            tables["participants"][0] |= self._ties.cells(person)
            if disguise:
                disguise.apply(person, tables)
            for table in self.rows:
                self.rows[table] += len(tables[table])
            for table, file in waiting.items():
                file.write(sheets[table].encode(tables[table]))
            yield sheets["moves"].encode(tables["moves"])

    def _description(self) -> str:
        simulated, public, excel = self._options
        sentences = {
            "Participants read or skipped chunks of articles under a time budget.": True,
            "Participants of the kind “simulated” are programs, not people.": simulated,
            "Ids are fresh, times count from each participant’s consent, and free text and "
            "imported articles’ text are left out.": public,
            "This is the variant for Excel: text that could run as a formula begins with an "
            "added apostrophe.": excel,
        }
        return " ".join(sentence for sentence, applies in sentences.items() if applies)

    def _described(self) -> dict[str, Any]:
        variables = {c.name: c for columns in self._columns.values() for c in columns}
        return {
            "@context": "https://schema.org/",
            "@type": "Dataset",
            "name": self._slug,
            "description": self._description(),
            **self.identity,
            # Schema.org lets only a person or an organisation be a creator.
            "creator": {"@type": "Organization", "name": "Read On"},
            "isBasedOn": {
                "@type": "SoftwareApplication",
                "name": "Read On",
                "softwareVersion": software_version("readon"),
            },
            "variableMeasured": [
                {"@type": "PropertyValue", "name": name, "description": column.description}
                for name, column in variables.items()
            ],
        }

"""Makes a study's report in another process, once however many ask, and keeps it."""

import csv
import io
import logging
import secrets
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZIP_DEFLATED, ZipFile

from readon.errors import InputError, NotFound, Unavailable
from readon.play.services import Services
from readon.play.worker import in_interpreter
from readon.store.engine.database import Database
from readon.store.studies.events import StudyAction, add_event
from readon.store.studies.export import snapshot_of
from readon.store.studies.kinds import ParticipantKind, ParticipantStatus
from readon.store.studies.monitor import Tally, tallies
from readon.store.studies.reports import ReportKey, ReportRow, begin_run, report_row, update_run
from readon.studies.export.delivery import export_study
from readon.studies.export.designs import designs_of

REPORTED_KINDS = (ParticipantKind.REAL, ParticipantKind.PILOT, ParticipantKind.SIMULATED)
_HEARTBEAT_S = 10
_SILENCE_MS = 60_000  # A run that is silent for longer has died with its server.
_fitting = threading.Lock()  # A server process fits one sample at a time.
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class ReportState:
    key: ReportKey
    finished: int  # Participants, as of now.
    row: ReportRow
    running: bool
    outdated: bool

    @property
    def interrupted(self) -> bool:
        return self.row.run is not None and not self.running


def report_states(services: Services, study_id: int) -> list[ReportState]:
    """One for each sample that has participants: real ones first, and the newest version first."""
    now_ms = services.clock()
    counts = tallies(services.database, study_id, now_ms)
    finished = Counter[ReportKey]()
    for each in counts:
        if each.kind in REPORTED_KINDS:
            done = each.count if each.status is ParticipantStatus.FINISHED else 0
            finished[ReportKey(study_id, each.version_id, each.kind)] += done
        elif each.kind is ParticipantKind.AGENT:  # Every report has them, beside its people.
            finished[ReportKey(study_id, each.version_id, ParticipantKind.REAL)] += 0
    keys = sorted(finished, key=lambda key: (REPORTED_KINDS.index(key.kind), -key.version_id))
    with services.database.read_connection() as connection:
        rows = {key: report_row(connection, key) for key in keys}
    current = (None, _stamp(counts))
    return [
        ReportState(key, finished[key], row, _is_alive(row, now_ms), row.data_stamp not in current)
        for key, row in rows.items()
    ]


def start_report(
    services: Services, slug: str, key: ReportKey, researcher_id: int, detail: str
) -> None:
    """Returns at once. It does nothing while any server is making this report."""
    run, now_ms = secrets.token_hex(8), services.clock()
    with services.database.write_connection() as connection:
        if _is_alive(report_row(connection, key), now_ms):
            return
        begin_run(connection, key, run, now_ms)
        add_event(connection, key.study_id, now_ms, researcher_id, StudyAction.BEGAN_REPORT, detail)
    threading.Thread(target=_supervise, args=(services, slug, key, run), name="report").start()


def text_in(archive: bytes, name: str) -> str:
    with ZipFile(io.BytesIO(archive)) as files:
        return files.read(name).decode()


def table_in(archive: bytes, name: str) -> list[dict[str, str]]:
    return list(csv.DictReader(io.StringIO(text_in(archive, name), newline="")))


def _is_alive(row: ReportRow, now_ms: int) -> bool:
    return row.run is not None and now_ms - row.alive_ms <= _SILENCE_MS


def _stamp(counts: list[Tally]) -> str:
    """It changes when anybody arrives, ends a step or round, or leaves."""
    return sha256(repr(sorted(map(repr, counts))).encode()).hexdigest()


def _supervise(services: Services, slug: str, key: ReportKey, run: str) -> None:
    with ThreadPoolExecutor(1) as pool:
        result = pool.submit(_run, services, slug, key, run)
        while not wait([result], _HEARTBEAT_S).done:
            _store(services, key, run, {"alive_ms": services.clock()})
    try:
        values = result.result()
    except Unavailable as error:
        values = {"failure": str(error)}
    except Exception as error:  # Its message could quote a participant.
        values = {"failure": f"the server met a {type(error).__name__}"}
    _store(services, key, run, values | {"run": None})


def _store(services: Services, key: ReportKey, run: str, values: dict[str, object]) -> None:
    try:
        update_run(services.database, key, run, **values)
    except Unavailable as error:
        _log.warning("A report's progress could not be stored: %s", error)


def _run(services: Services, slug: str, key: ReportKey, run: str) -> dict[str, object]:
    # The folder is this process's, so that a killed worker leaves no data behind.
    with _fitting, TemporaryDirectory(prefix="readon-report-") as work:
        now_ms = services.clock()
        if not update_run(services.database, key, run, alive_ms=now_ms):
            return {}
        stamp = _stamp(tallies(services.database, key.study_id, now_ms))
        made = in_interpreter(_archive, services.settings.db, slug, key, now_ms, Path(work, slug))
    if isinstance(made, str):
        return {"failure": made}
    return {"archive": made, "data_ms": now_ms, "data_stamp": stamp}


def _archive(location: str, slug: str, key: ReportKey, now_ms: int, folder: Path) -> bytes | str:
    """The report and its results as a ZIP file, or why there is none."""
    # Here, so that only the worker loads the numerical libraries.
    from readon.studies.analysis.findings import findings_of
    from readon.studies.analysis.reading import read_export
    from readon.studies.analysis.report import write_report

    simulated = key.kind is ParticipantKind.SIMULATED
    try:
        with closing(Database(location, migrate=False)) as database:
            with snapshot_of(database, slug, simulated, now_ms) as snapshot:
                design = designs_of(snapshot.versions())[key.version_id].name
            export_study(database, slug, folder, simulated=simulated, now_ms=now_ms)
        names = write_report(findings_of(read_export(folder, design, key.kind.value)), folder)
    except (InputError, NotFound, Unavailable) as error:
        return str(error).removeprefix(f"{folder}: ")
    packed = io.BytesIO()
    with ZipFile(packed, "w", ZIP_DEFLATED) as archive:
        for name in names:
            archive.write(folder / name, name)
    return packed.getvalue()

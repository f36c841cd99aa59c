"""`readon serve`."""

import errno
import gc
import logging.config
import os
import signal
import socket
from contextlib import closing
from importlib.metadata import version
from typing import Annotated

import typer

from readon.cli.common import Db
from readon.errors import InputError, Unavailable

_SPARE_PORTS = 10
_OBJECTS_AT_START = 1_000_000
_SHUTDOWN_WAIT_S = 8  # Longer than a move waits for a lock, and shorter than Docker waits for us.
_log = logging.getLogger(__name__)


def serve(
    host: Annotated[str | None, typer.Option(help="Default 127.0.0.1: this machine only.")] = None,
    port: Annotated[int | None, typer.Option(help="Default 8000, or the next free one.")] = None,
    workers: Annotated[int | None, typer.Option(help="Server processes. Default 1.")] = None,
    db: Db = None,
    log_level: Annotated[
        str | None, typer.Option(help="debug, info (the default), warning or error.")
    ] = None,
    log_format: Annotated[
        str | None, typer.Option(help="json or text. Default text on a terminal, else json.")
    ] = None,
) -> None:
    """Serve the game."""
    # Uvicorn raises the signal again once it has shut down, which would make the exit a failure.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    gc.set_threshold(_OBJECTS_AT_START)  # Importing makes many objects and little garbage.
    import uvicorn

    from readon.settings import load_settings
    from readon.store.engine.database import Database
    from readon.store.maintenance.sqlite_files import concurrent_writers_warning, fold_log
    from readon.studies.researchers import Researchers
    from readon.web.server.logs import log_config

    settings = load_settings(
        host=host, port=port, workers=workers, db=db, log_level=log_level, log_format=log_format
    )
    # Opened here first, so that a bad database is one line and not a traceback in each worker,
    # and so that all workers share one set-up link.
    with closing(Database(settings.db)) as database:
        tries = 1 if "port" in settings.model_fields_set else _SPARE_PORTS
        port = _free_port(settings.host, settings.port, tries)
        site = settings.public_url or local_url(settings.host, port)
        researchers = Researchers(database)
        # For a person, and apart from the log on standard error: the set-up link is a secret.
        typer.echo(f"Games are stored in {database.name}")
        if researchers.exists():
            typer.echo(f"Run studies at {site}/research")
        else:
            try:
                setup = site + researchers.new_setup_path()
                typer.echo(f"To run studies, choose a password at {setup}")
            except Unavailable as error:  # A lock or a full disk may pass, and players are waiting.
                typer.echo(f"No set-up link was stored ({error}): run readon study setup-link")
    os.environ |= {"READON_DB": settings.db, "READON_LOG_LEVEL": settings.log_level}
    typer.echo(f"Play Read On at {site}")
    logs = log_config(settings)
    logging.config.dictConfig(logs)
    about = {"version": version("readon"), "port": port, "workers": settings.workers}
    _log.info("Starting", extra={"fields": about})
    if database.file and settings.workers > 1 and (warning := concurrent_writers_warning()):
        _log.warning(warning)
    uvicorn.run(
        "readon.web.app:create_served_app",
        factory=True,
        ws="none",
        host=settings.host,
        port=port,
        workers=settings.workers,
        access_log=False,  # It would record addresses.
        log_config=logs,
        forwarded_allow_ips=settings.trusted_proxies,
        server_header=False,
        timeout_keep_alive=75,  # Longer than a player thinks, and than a proxy keeps a connection.
        timeout_worker_healthcheck=60,  # On a busy machine, 5 s kills each worker as it starts.
        timeout_graceful_shutdown=_SHUTDOWN_WAIT_S,
    )
    if database.file:
        fold_log(database.file)
    _log.info("Stopped")


def local_url(host: str, port: int) -> str:
    shown = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://{f'[{shown}]' if ':' in shown else shown}:{port}"


def _free_port(host: str, port: int, tries: int) -> int:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        with socket.create_server((host, port), family=family) as probe:
            return int(probe.getsockname()[1])
    except OSError as error:
        if error.errno == errno.EADDRINUSE and tries > 1:
            return _free_port(host, port + 1, tries - 1)
        raise InputError(f"cannot listen on {host} port {port}: {error.strerror}") from None

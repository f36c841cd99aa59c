"""Getting a file past the drive's own cache."""

import os
from contextlib import suppress


def flush_to_disk(descriptor: int) -> None:
    """On macOS, fsync only hands the data to the drive, and a power cut can still lose it."""
    # Windows has no fcntl, Linux no F_FULLFSYNC, and some of a Mac's file systems refuse it.
    with suppress(ImportError, OSError):
        import fcntl

        if (full_sync := getattr(fcntl, "F_FULLFSYNC", None)) is not None:
            fcntl.fcntl(descriptor, full_sync)
            return
    os.fsync(descriptor)

"""Settings of the interpreter, for a process that does nothing but serve."""

import gc
import sys
from contextlib import suppress

# A move needs the interpreter's lock several times, and each time a page's thread may hold it this
# long. Python's own 5 ms would add up to a tenth of a second; far less costs CPU in handovers.
SWITCH_INTERVAL_S = 0.001
# With 1,000 players a collection stops everyone for a tenth of a second. Playing leaves no cycles
# behind, so at this threshold it is rare.
_YOUNG_OBJECTS = 50_000
_OPEN_FILES = 16_384  # Each player holds a connection, and many systems allow only 1,024 at first.


def tune_process() -> None:
    sys.setswitchinterval(SWITCH_INTERVAL_S)
    gc.freeze()  # Otherwise each full collection stops everyone to look at all that was imported.
    gc.set_threshold(_YOUNG_OBJECTS)
    with suppress(ImportError, ValueError):  # Windows has no such limit.
        import resource

        allowed, most = resource.getrlimit(resource.RLIMIT_NOFILE)
        wanted = _OPEN_FILES if most == resource.RLIM_INFINITY else min(_OPEN_FILES, most)
        if 0 <= allowed < wanted:
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, most))

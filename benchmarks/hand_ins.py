"""How long `readon lab compare` takes over a folder of 40 simulated hand-ins, on 1,000 feeds."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

FILES = 40
STRATEGY = """from readon import Move, Strategy
class Picky(Strategy):
    def choose(self, seen):
        keen = seen.rates[-1] >= {stay} if seen.rates else seen.hint >= {start}
        return Move.READ if keen and Move.READ in seen.legal else Move.SKIP
"""


def main() -> None:
    with TemporaryDirectory() as folder:
        for number in range(FILES):
            code = STRATEGY.format(start=2 + number % 8, stay=3 + number // 8)
            Path(folder, f"student {number}.py").write_text(code)
        began = time.monotonic()
        command = [sys.executable, "-m", "readon", "lab", "compare", folder, "--json"]
        found = json.loads(subprocess.check_output([*command, *sys.argv[1:]]))
    seconds, used = time.monotonic() - began, os.times()
    cpu = used.children_user + used.children_system
    print(f"{len(found['results'])} rows in {seconds:.0f} s, with {cpu:.0f} s of CPU")
    sys.exit(bool(found["left_out"]))


if __name__ == "__main__":
    main()

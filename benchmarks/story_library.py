"""What dealing costs as the library grows, and what the form of its text gives away.

    python -m benchmarks.story_library

The larger library is a copy of the package with each topic ten times.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import readon
from tests.support.story_measures import (
    guessed_from_last_words,
    length_correlations,
    stories_of,
    told_texts,
)

COPIES, RUNS, ROUNDS = 10, 3, 200
_TIMED = """
from time import process_time as now
began = now()
from readon.play.games.dealing import NewGame, deal_after
imported = now()
deal_after((), NewGame("tells"))
first = now()
seeded = NewGame("tells", seed=1)
deal_after((), seeded)
warm = now()
for _ in range(100):
    deal_after((), seeded)
print(imported - began, first - imported, (now() - warm) / 100)
"""


def costs(folder: Path, copies: int) -> list[float]:
    """The least CPU seconds for the import, the first round, and one whose topics are read."""
    package = shutil.copytree(Path(readon.__file__).parent, folder / "readon")
    for path in list((package / "content/stories/topics").glob("*.toml")):
        for number in range(1, copies):
            shutil.copy(path, path.with_stem(f"{path.stem}{number}"))
    env = os.environ | {"PYTHONPATH": str(folder), "PYTHONDONTWRITEBYTECODE": ""}
    runs = (subprocess.check_output([sys.executable, "-c", _TIMED], env=env) for _ in range(RUNS))
    return [min(map(float, each)) for each in zip(*(run.split() for run in runs), strict=True)]


def main() -> None:
    with TemporaryDirectory() as folder:
        small, large = (costs(Path(folder, str(copies)), copies) for copies in (1, COPIES))
    for name, one, many in zip(
        ("Import", "First round", "Round whose topics are read"), small, large, strict=True
    ):
        print(
            f"{name}: {1000 * one:.1f} ms, and {many / one:.2f} of that with {COPIES}x the topics"
        )
    for preset in ("standard", "tells"):
        stories = list(stories_of(preset, ROUNDS))
        words, characters = length_correlations(stories)
        print(f"{preset}: rate against words r = {words:.2f}, characters r = {characters:.2f}")
    for kind, texts in told_texts(stories).items():
        print(f"{kind}: told from the last five words, {guessed_from_last_words(texts):.0%}")


if __name__ == "__main__":
    main()

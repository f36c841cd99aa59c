"""The spread of chunks' reading times by language: `python benchmarks/chunk_times.py FOLDER...`.

Each folder holds feeds or pages, and an `expected.json` that gives each file's `language`. A chunk
is timed at its own language's published rate, from its letters and digits, not by the chunker's
measure. Articles of one chunk are left out, since their length is the publisher's choice.
"""

import json
import sys
from collections import defaultdict
from pathlib import Path
from statistics import quantiles

from readon.content.importing import readers
from readon.content.importing.chunker import chunk
from readon.content.importing.raw_article import RawArticle

# Characters a minute (Trauzettel-Klosinski and Dietz 2012). Urdu borrows Arabic's.
RATES = {"en": 987, "de": 920, "fr": 998, "zh": 255, "ja": 357, "ar": 612, "ur": 612}


def main() -> None:
    times: dict[str, list[float]] = defaultdict(list)
    for folder in map(Path, sys.argv[1:]):
        for name, about in json.loads((folder / "expected.json").read_bytes()).items():
            language = about["language"][:2]
            if language not in RATES:
                continue
            for entry in readers.read_bytes((folder / name).read_bytes(), name):
                chunks = chunk(entry.paragraphs) if isinstance(entry, RawArticle) else []
                if len(chunks) > 1:
                    letters = (sum(map(str.isalnum, text)) for text in chunks)
                    times[language] += (60 * count / RATES[language] for count in letters)
    for language, seconds in sorted(times.items()):
        if len(seconds) > 1:
            low, *_, high = deciles = quantiles(seconds, n=10, method="inclusive")
            spread = f"median {deciles[4]:.1f} s, 10th to 90th percentile {low:.1f} to {high:.1f} s"
            print(f"{language}: {len(seconds)} chunks, {spread}")


if __name__ == "__main__":
    main()

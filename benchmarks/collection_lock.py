"""How long changes to a collection of 5,000 articles take, and hold the write lock."""

import json
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from time import perf_counter

from sqlalchemy import Connection

from readon.content.importing.sources import gather_files
from readon.play.collections.catalogue import Collections
from readon.store.engine.database import Database

ARTICLES = 5_000


class TimedDatabase(Database):
    locked_s = 0.0

    @contextmanager
    def write_connection(self) -> Iterator[Connection]:
        start = perf_counter()
        with super().write_connection() as connection:
            yield connection
        self.locked_s += perf_counter() - start


def main() -> None:
    rng = Random(0)
    words = ["".join(rng.choices("abcdefghijklmnop", k=6)) for _ in range(400)]
    rows = (
        {"id": id, "chunks": [" ".join(rng.choices(words, k=35)) for _ in range(6)]}
        for id in range(ARTICLES + 50)
    )
    articles = gather_files([("a.jsonl", "\n".join(map(json.dumps, rows)).encode())]).articles
    edit = [replace(articles[7], given_hint=20)]
    with TemporaryDirectory() as folder, closing(TimedDatabase(Path(folder, "db"))) as database:
        collections = Collections(database)
        changes: dict[str, Callable[[], object]] = {
            "store 5,000": lambda: collections.add("news", articles[:ARTICLES]),
            "the same again": lambda: collections.add("news", articles[:ARTICLES]),
            "add 50": lambda: collections.add("news", articles[ARTICLES:]),
            "update 1": lambda: collections.add("news", edit, update=True),
            "the page's figures": lambda: collections.overview("news"),
        }
        for name, change in changes.items():
            database.locked_s, start = 0.0, perf_counter()
            change()
            took_s, locked_s = perf_counter() - start, database.locked_s
            print(f"{name:20}{took_s:6.2f} s, locked {locked_s:.3f} s ({locked_s / took_s:.0%})")


if __name__ == "__main__":
    main()

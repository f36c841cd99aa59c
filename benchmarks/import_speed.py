"""CPU time of `readon import` into a collection, beside that of the parsing libraries alone.

The target: 5,000 articles take at most 12 times as long as 500. Every figure is a whole process,
start-up included.

The libraries are timed twice: as they come, and "bare", with only the work that the import asks
of them. Bare feedparser neither cleans an entry's HTML nor resolves its links, and lxml parses it.
"""

import argparse
import csv
import json
import resource
import subprocess
import sys
from collections.abc import Callable, Sequence
from functools import partial
from html import escape
from itertools import accumulate
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from typing import NamedTuple

ENTRIES_IN_A_FEED = 100


class Article(NamedTuple):
    headline: str
    paragraphs: list[str]


def invented_articles(count: int) -> list[Article]:
    """About 400 words each, drawn by Zipf's law, with the punctuation and links of real prose."""
    rng = Random(0)
    words = [
        "".join(rng.choices("etaoinshrdlucmp", k=rng.randint(2, 4 if rank < 80 else 10)))
        for rank in range(20_000)
    ]
    weights = list(accumulate(1 / rank for rank in range(1, len(words) + 1)))

    def phrase() -> str:
        return " ".join(rng.choices(words, cum_weights=weights, k=rng.randint(5, 14)))

    def sentence() -> str:
        text = f"{phrase().capitalize()}, {phrase()}."
        return f"“{text}”" if rng.random() < 0.1 else text

    def paragraph() -> str:
        return " ".join(sentence() for _ in range(rng.randint(1, 4)))

    return [
        Article(phrase().capitalize(), [paragraph() for _ in range(rng.randint(4, 13))])
        for _ in range(count)
    ]


def as_html(paragraphs: Sequence[str]) -> str:
    def linked(text: str) -> str:
        first, second, rest = text.split(" ", 2)
        return f'{first} <a href="https://example.org/{second}">{second}</a> {rest}'

    return "\n".join(
        f"<p>{text if number % 2 else linked(text)}</p>" for number, text in enumerate(paragraphs)
    )


def write_feeds(folder: Path, articles: Sequence[Article]) -> None:
    items = [
        f"<item><title>{headline}</title><link>https://example.org/{number}</link>"
        f"<guid>{number}</guid><pubDate>Mon, 06 Jan 2025 09:00:00 GMT</pubDate>"
        f"<description>{escape(as_html(paragraphs), quote=False)}</description></item>"
        for number, (headline, paragraphs) in enumerate(articles)
    ]
    for start in range(0, len(items), ENTRIES_IN_A_FEED):
        body = "\n".join(items[start : start + ENTRIES_IN_A_FEED])
        feed = f'<rss version="2.0"><channel><title>Post</title>{body}</channel></rss>'
        (folder / f"{start}.xml").write_text(feed, encoding="utf-8")


def write_teasers(folder: Path, articles: Sequence[Article]) -> None:
    write_feeds(folder, [Article(headline, paragraphs[:1]) for headline, paragraphs in articles])


def write_pages(folder: Path, articles: Sequence[Article]) -> None:
    menu = "".join(f'<li><a href="/{number}">Section {number}</a></li>' for number in range(20))
    for number, (headline, paragraphs) in enumerate(articles):
        (folder / f"{number}.html").write_text(
            f'<!doctype html><html><head><meta charset="utf-8"><title>{headline}</title></head>'
            f"<body><nav><ul>{menu}</ul></nav><article><h1>{headline}</h1>{as_html(paragraphs)}"
            "</article><footer><p>All rights reserved.</p></footer></body></html>",
            encoding="utf-8",
        )


def write_json_lines(folder: Path, articles: Sequence[Article]) -> None:
    rows = (json.dumps({"headline": headline, "chunks": texts}) for headline, texts in articles)
    (folder / "articles.jsonl").write_text("\n".join(rows), encoding="utf-8")


def write_csv(folder: Path, articles: Sequence[Article]) -> None:
    with (folder / "articles.csv").open("w", encoding="utf-8", newline="") as file:
        rows = ((headline, "\n\n".join(paragraphs)) for headline, paragraphs in articles)
        csv.writer(file).writerows([("headline", "text"), *rows])


class Kind(NamedTuple):
    write: Callable[[Path, Sequence[Article]], None]
    libraries: str  # A program that parses the file at `path`.
    bare: str | None = None


_FEEDPARSER = "import feedparser; feedparser.parse(path)"
_BARE_FEEDPARSER = (
    "import feedparser, lxml.html; [lxml.html.fromstring(entry.summary) for entry in "
    "feedparser.parse(path, sanitize_html=False, resolve_relative_uris=False).entries]"
)
_TRAFILATURA = (
    "import trafilatura; trafilatura.bare_extraction(open(path, 'rb').read(), with_metadata=True{})"
)
KINDS = {
    "feeds": Kind(write_feeds, _FEEDPARSER, _BARE_FEEDPARSER),
    "teasers": Kind(write_teasers, _FEEDPARSER, _BARE_FEEDPARSER),
    "pages": Kind(
        write_pages,
        _TRAFILATURA.format(""),
        _TRAFILATURA.format(", date_extraction_params={'extensive_search': False}"),
    ),
    "jsonl": Kind(write_json_lines, "import json; list(map(json.loads, open(path, 'rb')))"),
    "csv": Kind(write_csv, "import csv; list(csv.reader(open(path, encoding='utf-8')))"),
}


def run_python(*arguments: str | Path) -> tuple[float, str]:
    """The CPU seconds that the process took, and what it printed."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    done = subprocess.run([sys.executable, *arguments], check=True, capture_output=True, text=True)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before, done.stdout


def seconds_to_import(files: Sequence[Path], count: int) -> float:
    with TemporaryDirectory() as folder:
        into = ("--collection", "speed", "--db", Path(folder, "readon.db"))
        seconds, printed = run_python("-m", "readon", "import", "--json", *into, *files)
    added = json.loads(printed)["added"]
    if added != count:
        raise SystemExit(f"only {added} of {count} articles were imported")
    return seconds


def seconds_to_parse(files: Sequence[Path], program: str) -> float:
    return run_python("-c", f"import sys\nfor path in sys.argv[1:]: {program}", *files)[0]


def measure(kind: Kind, articles: Sequence[Article], runs: int) -> str:
    with TemporaryDirectory() as few, TemporaryDirectory() as many:
        tenth = len(articles) // 10
        kind.write(Path(few), articles[:tenth])
        kind.write(Path(many), articles)
        few_files, files = sorted(Path(few).iterdir()), sorted(Path(many).iterdir())
        programs = {"libraries": kind.libraries, "bare libraries": kind.bare}
        jobs = {
            "all": partial(seconds_to_import, files, len(articles)),
            "time of a tenth": partial(seconds_to_import, few_files, tenth),
        } | {name: partial(seconds_to_parse, files, p) for name, p in programs.items() if p}
        # In turns, so that a busy spell of the machine falls on all alike.
        rounds = [{name: job() for name, job in jobs.items()} for _ in range(runs)]
    least = {name: min(each[name] for each in rounds) for name in jobs}
    whole = least.pop("all")
    return f"{whole:.1f} s" + "".join(f", {whole / s:.2f} x the {n}" for n, s in least.items())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kind", action="append", choices=KINDS)
    parser.add_argument("--articles", type=int, default=5000)
    parser.add_argument("--runs", type=int, default=3, help="the least time counts")
    options = parser.parse_args()
    articles = invented_articles(options.articles)
    for name in options.kind or KINDS:
        print(f"{name}: {measure(KINDS[name], articles, options.runs)}", flush=True)


if __name__ == "__main__":
    main()

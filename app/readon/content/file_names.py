"""Tells a source that an import filled in from a file's name from one that somebody gave."""

import re
from urllib.parse import urlsplit

_ENDINGS = (
    "csv|tsv|tab|psv|xls[xmb]?|xlt[xm]|ods|jsonl?|ndjson|txt|text|md|markdown|mdown|mdx|rst|tex|"
    "[sx]?html?|php|aspx?|xml|rss|atom|rdf|opml|dat|log|bak|tmp|gz"
)
_WITH_ENDING = re.compile(rf"\.(?:{_ENDINGS})(?: \(\d+\)|~)?$", re.IGNORECASE)
# Without a known ending: "stdin", "neutral_2", "river-easy", or a name so long that it was cut.
_BARE = re.compile(r"stdin|[^\s@]*_\S*|[a-z\d]+(?:-[a-z\d]+)+|\S+…")


def is_file_name(source: str, url: str = "") -> bool:
    """A site's name is none, even where it ends like a file's, as “point.md” does."""
    if not (_WITH_ENDING.search(source) or _BARE.fullmatch(source)):
        return False
    return not f".{urlsplit(url).hostname}".endswith(f".{source.lower()}")

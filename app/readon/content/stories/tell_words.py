"""Finds the words of a generated story that are its tells, whichever library wrote it."""

import re

_SENTENCE_END = re.compile(r"(?<=[.!?…])\s+|(?<=[.!?…][”’\"])\s+")


def split_headline(headline: str) -> tuple[str, str]:
    """What comes before the tell, and the tell. Only the first library's follows a colon."""
    before, colon, tell = headline.rpartition(": ")
    return before + colon, tell


def split_chunk(chunk: str) -> tuple[str, str]:
    """What comes before the tell, and the tell. A story's last chunk has none."""
    tell = _SENTENCE_END.split(chunk)[-1]
    return chunk.removesuffix(tell), tell

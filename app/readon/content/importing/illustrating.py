"""Turn the file names in a table into pictures."""

import io
import re
from collections.abc import Container, Sequence
from dataclasses import replace
from typing import NamedTuple

from readon.content.collection import RealArticle
from readon.content.importing.loading import is_url
from readon.content.importing.picture_files import PictureFiles
from readon.content.importing.raw_article import RawArticle
from readon.content.pictures import (
    MAX_STORED_BYTES,
    MAX_STORED_SIDE,
    Picture,
    picture_key,
    reencode,
)
from readon.errors import InputError, quoted

_EXPORTED = re.compile(r"(?:^|[/\\])([0-9a-f]{32})\.jpg$")


class PicturePlace(NamedTuple):
    files: PictureFiles
    within: str = ""  # The folder of the table among them.


class Illustrator:
    """Each file is re-encoded once, however many cells name it."""

    def __init__(self, stored: Container[str]) -> None:
        self.pictures: dict[str, Picture] = {}
        self._stored = stored
        self._outcomes: dict[tuple[PictureFiles, str], str | InputError] = {}

    def has_read(self, files: PictureFiles, path: str) -> bool:
        return (files, path) in self._outcomes

    def illustrated(
        self, article: RealArticle, raw: RawArticle, places: Sequence[PicturePlace]
    ) -> tuple[RealArticle, list[str]]:
        """The article with the pictures that `raw` names, and what is wrong with them."""
        keys, unread, problems = {}, [], []
        for level, each in (("", raw), *raw.variants.items()):
            if each.image:
                suffix = f":{level}" if level else ""
                named = f"its image{suffix} {quoted(each.image)}"
                try:
                    keys[level] = self._key(each.image, places)
                except InputError as error:
                    unread.append(level)
                    problems.append(f"{named} was not read: {error}")
                    continue
                if not (each.image_alt or raw.image_alt):
                    problems.append(
                        f"{named} has no alternative text; give it in image_alt{suffix}"
                    )
        if not (keys or unread):
            return article, []
        variants = {
            level: replace(each, image=keys.get(level, ""))
            for level, each in article.variants.items()
        }
        image = keys.get("", "")
        return replace(
            article, image=image, variants=variants, unread_images=tuple(unread)
        ), problems

    def _key(self, cell: str, places: Sequence[PicturePlace]) -> str:
        exported = found[1] if (found := _EXPORTED.search(cell)) else None
        if exported and exported in self._stored:
            return exported
        if is_url(cell):
            raise InputError("pictures are not fetched from the web; give a file’s name")
        for files, within in places:
            if (path := files.find(cell, within)) is not None:
                if (files, path) not in self._outcomes:
                    self._outcomes[files, path] = self._read(files, path, exported)
                if isinstance(outcome := self._outcomes[files, path], InputError):
                    raise InputError(str(outcome))
                return outcome
        if ".." in re.split(r"[/\\]", cell):
            raise InputError("it lies outside the folder; put the table and its pictures in one")
        raise InputError("there is no such file with the table; put both in one zip")

    def _read(self, files: PictureFiles, path: str, exported: str | None) -> str | InputError:
        try:
            picture = reencode(data := files.read(path))
        except InputError as error:
            return error
        if exported == picture_key(data) and _is_as_stored(data):  # Each encoding blurs a little.
            picture = Picture(picture_key(data), data, picture.width, picture.height)
        self.pictures[picture.key] = picture
        return picture.key


def _is_as_stored(data: bytes) -> bool:
    """Whether it is what re-encoding makes: a small JPEG with nothing in or after it."""
    from PIL import Image

    with Image.open(io.BytesIO(data)) as image:
        segments = [(name, len(body)) for name, body in getattr(image, "applist", ())]
        plain = (image.format, image.mode, segments) == ("JPEG", "RGB", [("APP0", 14)])
        small = max(image.size) <= MAX_STORED_SIDE and len(data) <= MAX_STORED_BYTES
    return plain and small and data.find(b"\xff\xd9") == len(data) - 2

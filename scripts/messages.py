"""Brings the catalogues up to date with the source: `.venv/bin/python -m scripts.messages`."""

from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.extract import extract_from_file
from babel.messages.pofile import write_po

from readon.language.catalogues import (
    CATALOGUES_DIR,
    TEMPLATE_FILE,
    read_catalogue,
    shipped_languages,
)

ROOT = Path(__file__).resolve().parents[1]
_KEYWORDS = {"_": None, "gettext": None, "marked": None, "ngettext": (1, 2), "plural_texts": (1, 2)}
_SOURCES = (
    ("jinja2.ext:babel_extract", "templates/study/*.html"),
    ("jinja2.ext:babel_extract", "templates/**/*.html"),
    ("python", "app/readon/**/*.py"),
)
_JINJA = {"trimmed": "true", "newstyle_gettext": "true", "silent": "false"}


def extracted() -> Catalog:
    """Without places or dates, so that the files change only when a message does."""
    catalogue = Catalog(project="Read On", header_comment="# Written by scripts/messages.py.")
    for method, pattern in _SOURCES:
        for file in sorted(ROOT.glob(pattern)):
            if method == "python" and "readon.language" not in file.read_text(encoding="utf-8"):
                continue
            for _, message, notes, _ in extract_from_file(
                method, file, _KEYWORDS, ["Translators:"], _JINJA, strip_comment_tags=True
            ):
                forms = [message] if isinstance(message, str) else [*filter(None, message)]
                catalogue.add(forms[0] if len(forms) == 1 else tuple(forms), auto_comments=notes)
    return catalogue


def update() -> None:
    template = extracted()
    _write(template, TEMPLATE_FILE, omit_header=True)
    for name in shipped_languages():
        file = CATALOGUES_DIR / f"{name}.po"
        catalogue = read_catalogue(file)
        catalogue.update(template, no_fuzzy_matching=True, update_creation_date=False)
        _write(catalogue, file)
        for message in catalogue:
            texts = message.string if message.pluralizable else [message.string]
            if message.id and (message.fuzzy or not all(texts or [""])):
                print(f"{file.name} lacks {message.id!r}")


def _write(catalogue: Catalog, file: Path, omit_header: bool = False) -> None:
    with file.open("wb") as opened:
        write_po(opened, catalogue, width=None, omit_header=omit_header, ignore_obsolete=True)


if __name__ == "__main__":
    update()

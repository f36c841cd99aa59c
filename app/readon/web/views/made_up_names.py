"""Sections and sources that the rules made up, in the page's language. An import's own stay."""

from readon.content.shaping import LETTERED_SECTIONS, SOURCES
from readon.language import _, marked

# The story library names them in its data files, where no message can be marked.
TOPICS = (
    marked("City"),
    marked("Science"),
    marked("Business"),
    marked("Culture"),
    marked("Sport"),
    marked("Country"),
)


def section_name(name: str, fiction: bool) -> str:
    if name in LETTERED_SECTIONS:
        return _("Section %(letter)s", letter=name[-1])
    return _(name) if fiction and name in TOPICS else name


def source_name(name: str) -> str:
    return _(name) if name in SOURCES else name

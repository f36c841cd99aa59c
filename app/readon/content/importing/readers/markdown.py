"""A Markdown document that holds one article."""

import re
from collections.abc import Iterator
from html import escape
from typing import Any

from readon.content.importing import formulas, markup, notation
from readon.content.importing.raw_article import RawArticle, check_length
from readon.errors import TooLarge

MAX_DEPTH = 32
MAX_LINES = 10_000
MAX_MARKS = 15_000  # Of emphasis, links and tags. The parser is slow on each.
_FRONT_MATTER = re.compile(r"\s*+(?:---|\+\+\+) *\n(.*?)\n(?:---|\+\+\+|\.\.\.) *(?:\n|\Z)", re.S)
_FIELD = re.compile(r"^([\w-]++) *+[:=](?!//)(.*(?:\n[ \t]+\S.*)*)", re.M)
_SIGNS = re.compile(r"^(?:#{1,3} \S|```|~~~)|\]\((?:https?://|[./#])", re.M)
_DEEP_LINE = re.compile(rf"^(?: *+(?:>|[-*+] )){{{MAX_DEPTH},}}+ *+\w", re.M)
_NOTE = re.compile(r"^\[\^[^\]\s]{1,40}\]:.*(?:\n[ \t]+\S.*)*|\[\^[^\]\s]{1,40}\]", re.M)
# Dollars are read as Pandoc reads them, so that "$5 or $10" is no formula.
_TEX = re.compile(
    r"\$\$[^$]{1,2000}\$\$|\$(?!\s|[\d.,]+[-–/ ]?[A-Z]*\$|[\d.,]+\w? [a-z]{2})"
    r"[^$\n]{1,400}(?<=[^\s\\(])\$(?!\w)"
    r"|\\[(\[](?=[^\n)\]]{0,80}(?:[=^]|\\[a-z])).{1,400}?\\[)\]]"
)
_SHIFTED = re.compile(r"(?<=\S)([~^])([-+−]?\d{1,9}[-+]?)\1(?![~\d])")  # 10^6^ and H~2~O.


def recognises(text: str) -> bool:
    return bool(_SIGNS.search(text, 0, 20_000) or _front_matter(text[:20_000])[0])


def read(text: str, url: str | None) -> Iterator[RawArticle]:
    check_length([text])
    fields, body = _front_matter(text)
    tree = markup.parse(_as_html(_NOTE.sub("", body)))
    paragraphs, losses = notation.prose(tree)
    title = fields.get("title") or _heading(tree)
    yield RawArticle(
        "document",
        title,
        tuple(markup.with_full_stop(each.text) for each in paragraphs),
        publisher=fields.get("source", ""),
        url=fields.get("url") or url,
        id=fields.get("id") or None,
        category=fields.get("category", ""),
        notes=notation.notes(losses),
    )


def _front_matter(text: str) -> tuple[dict[str, str], str]:
    """The top-level fields of a YAML or TOML header, and the text after it."""
    header = _FRONT_MATTER.match(text)
    fields = _FIELD.findall(header[1]) if header else []
    if not header or not fields:
        return {}, text
    return {name.lower(): _scalar(value) for name, value in fields}, text[header.end() :]


def _scalar(value: str) -> str:
    value = markup.plain(value)
    if double := re.match(r'"((?:[^"\\]|\\.)*+)"(?: #|$)', value):
        return re.sub(r'\\(["\\])', r"\1", double[1])
    if single := re.match(r"'((?:[^']|'')*+)'(?: #|$)", value):
        return single[1].replace("''", "'")
    return re.sub(r"^[>|][+-]? ", "", value)


def _as_html(body: str) -> str:
    from markdown_it import MarkdownIt

    if body.count("\n") > MAX_LINES:
        raise TooLarge(f"it has more than the limit of {MAX_LINES:,} lines")
    if _DEEP_LINE.search(body):  # The parser would scan the line again at every level.
        raise _too_deep()
    # Past maxNesting the parser drops text in silence, so the refusal comes one level earlier.
    parser = MarkdownIt("commonmark", {"maxNesting": MAX_DEPTH + 2})
    parser.enable(["table", "strikethrough"])
    parser.inline.ruler.before("escape", "formula", _formula)
    with parser.reset_rules():
        parser.disable("inline")
        parser.block.ruler.before("table", "depth", _refuse_depth)
        blocks = parser.parse(body)
    prose = [block.content for block in blocks if block.type == "inline"]
    if sum(text.count(mark) for text in prose for mark in "[*_<`~$^") > MAX_MARKS:
        raise TooLarge(f"it has more than the limit of {MAX_MARKS:,} Markdown marks")
    for text in prose:
        depth = 0
        for bracket in re.findall(r"(?<!\\)[\[\]]", text):
            depth = depth + 1 if bracket == "[" else max(0, depth - 1)
            if depth > MAX_DEPTH:
                raise _too_deep()
    return str(parser.render(body))


def _formula(state: Any, silent: bool) -> bool:
    """An inline rule, without which a formula's stars and backslashes would be read as marks."""
    if state.src[state.pos] not in "$\\^~":
        return False
    if found := _TEX.match(state.src, state.pos, state.posMax):
        html = f"<math><mtext>{escape(formulas.from_tex(found[0]))}</mtext></math>"
    elif found := _SHIFTED.match(state.src, state.pos, state.posMax):
        html = (formulas.raised if found[1] == "^" else formulas.lowered)(found[2])
    else:
        return False
    if not silent:
        state.push("html_inline", "", 0).content = html
    state.pos = found.end()
    return True


def _refuse_depth(state: Any, *_: object) -> bool:
    """A block rule that matches nothing."""
    if state.level >= MAX_DEPTH:
        raise _too_deep()
    return False


def _too_deep() -> TooLarge:
    return TooLarge(f"its Markdown is nested more than {MAX_DEPTH} deep")


def _heading(tree: Any) -> str:
    """The heading that opens the text, or failing that the first of the top level."""
    for element in tree.iter("p", *markup.HEADINGS):
        if words := markup.plain(element.text_content()):
            if element.tag != "p":
                return words
            break
    return next((markup.plain(each.text_content()) for each in tree.iter("h1")), "")

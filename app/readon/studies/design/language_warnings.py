"""Where a study in another language would still show English."""

import re
from collections.abc import Iterator, Sequence

from readon.errors import quoted
from readon.game.feed import Article
from readon.language.catalogues import known_locale
from readon.studies.design.materials import thaw
from readon.studies.design.study import Design
from readon.studies.design.translation import missing_forms, missing_messages

_NAMED = 3
# About a fifth of any English prose, and hardly words of other languages.
_ENGLISH_WORDS = {"the", "and", "of", "that", "with", "this", "from", "have", "were", "which", "it"}
_LEAST_ENGLISH_SHARE = 0.06
_SAMPLE_ARTICLES, _SAMPLE_CHARACTERS = 100, 2_000


def language_warnings(design: Design, materials: bytes) -> Iterator[str]:
    tag = design.language
    if known_locale(tag) is None:
        yield f"The language {tag} is not known, so numbers and plurals follow English rules."
    if missing := missing_messages(tag, design.wording):
        named = ", ".join(map(quoted, missing[:_NAMED])) + ", …" * (len(missing) > _NAMED)
        yield (
            f"[wording] lacks {len(missing)} of the messages, which will be in English: {named}. "
            "`readon study wording` prints the table for this file, with those left empty."
        )
    for english, forms in missing_forms(tag, design.wording).items():
        yield f"The wording of {quoted(english)} lacks the plural form {' and '.join(forms)}."
    if design.words.is_english:
        return
    generated = [cell for cell in design.cells if not cell.condition.collection]
    if worded := [cell.key for cell in generated if cell.condition.text]:
        yield (
            f"The study is in {tag}, but generated stories are in English (cell {worded[0]}), as "
            "are questions on them. Import a collection in that language, or set text = false."
        )
    for name, articles in thaw(materials).items():
        shown = any(c.condition.collection == name and c.condition.text for c in design.cells)
        if shown and _seem_english(articles):
            yield f"The study is in {tag}, but the stories of {name} seem to be in English."


def _seem_english(articles: Sequence[Article]) -> bool:
    texts = (" ".join(each.chunks or ()) for each in articles[:_SAMPLE_ARTICLES])
    words = re.findall(r"\w+", " ".join(text[:_SAMPLE_CHARACTERS] for text in texts).lower())
    return sum(word in _ENGLISH_WORDS for word in words) > _LEAST_ENGLISH_SHARE * len(words)

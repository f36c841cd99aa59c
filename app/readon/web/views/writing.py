"""The direction and language of a text, as far as its script tells them.

`dir="auto"` goes by the first letter, so Urdu that opens with "BBC" would run backwards.
"""

import re

from markupsafe import Markup

_RIGHT_TO_LEFT = "\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc"
_KANA = "\u3041-\u30fa\uff66-\uff9f"
_HANGUL = "\uac00-\ud7a3"
_THAI = "\u0e00-\u0e7f"
_EAST_ASIAN = f"\u3400-\u9fff\uf900-\ufaff{_KANA}{_HANGUL}{_THAI}"
_TELLING = re.compile(f"[{_RIGHT_TO_LEFT}{_EAST_ASIAN}]")
_RIGHT_TO_LEFT_WORD = re.compile(f"[{_RIGHT_TO_LEFT}]+")
_EAST_ASIAN_RUN = re.compile(f"[{_EAST_ASIAN}]+")
_OTHER_WORD = re.compile(rf"[^\W\d_{_RIGHT_TO_LEFT}{_EAST_ASIAN}][!-~\u00c0-\u052f]*")
_LEAST_SHARE = 0.4  # Of the words. Latin names are commoner in these scripts than the reverse.
_SAMPLE_CHARACTERS = 400

_RIGHT_TO_LEFT_LANGUAGES = (
    ("he", re.compile("[\u05d0-\u05ea]")),
    ("und-Arab", re.compile("[ښږځڅټډړېێڵڕۆۇٻڄڪ]")),  # Pashto, Kurdish, Uyghur or Sindhi.
    ("ur", re.compile("[ٹڈڑںھہےۓ]| (?:کی|کا|اور) ")),
    ("und-Arab", re.compile("[پچژگکی]")),  # Persian, or Urdu too short to tell.
    ("ar", re.compile("[\u0621-\u064a]")),
)
_EAST_ASIAN_LANGUAGES = (
    ("ja", re.compile(f"[{_KANA}]")),
    ("ko", re.compile(f"[{_HANGUL}]")),
    ("th", re.compile(f"[{_THAI}]")),
)
# Ideographs alone are told apart by the national character set that holds most of them.
_CHARACTER_SETS = (("zh-Hans", "gb2312"), ("zh-Hant", "big5"), ("ja", "shift_jis"))
_AUTOMATIC = Markup('dir="auto"')


def writing(text: str | None) -> Markup:
    """The `dir` and `lang` attributes for the element that holds `text`."""
    if not text or text.isascii() or not _TELLING.search(text):
        return _AUTOMATIC
    text = text[:_SAMPLE_CHARACTERS]
    right_to_left = len(_RIGHT_TO_LEFT_WORD.findall(text))
    ideographs = "".join(_EAST_ASIAN_RUN.findall(text))
    east_asian = len(ideographs) / 2
    # A word with a capital is often a name, which says little about the sentence round it.
    others = sum(1 if word.islower() else 0.5 for word in _OTHER_WORD.findall(text))
    least = _LEAST_SHARE * (right_to_left + east_asian + others)
    if right_to_left and right_to_left >= least:
        language = next((tag for tag, sign in _RIGHT_TO_LEFT_LANGUAGES if sign.search(text)), "und")
        return Markup(f'dir="rtl" lang="{language}"')
    if ideographs and east_asian >= least:
        return Markup(f'dir="ltr" lang="{_east_asian_language(ideographs)}"')
    return Markup('dir="ltr"')


def _east_asian_language(letters: str) -> str:
    for tag, sign in _EAST_ASIAN_LANGUAGES:
        if sign.search(letters):
            return tag
    return max(_CHARACTER_SETS, key=lambda each: len(letters.encode(each[1], "ignore")))[0]

"""From bytes to text, whatever the encoding and whether or not it is truthfully declared."""

import codecs
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice

from charset_normalizer import from_bytes

from readon.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"<(?:\?xml|meta)[^>]{0,200}?(?:encoding|charset)=[\"']?([\w-]+)", re.I)
# As in browsers, these names stand for the wider encodings that their authors really use.
_WIDER = {
    "iso8859-1": "cp1252",
    "iso8859-9": "cp1254",
    "gb2312": "gb18030",
    "gbk": "gb18030",
    "shift_jis": "cp932",
    "euc_kr": "cp949",
    "big5": "cp950",
    "ascii": "cp1252",
    "tis-620": "cp874",
    "iso8859-11": "cp874",
}
# Labels of the WHATWG Encoding Standard that Python lacks, once "x-" is taken off.
_WEB_LABELS = {
    "windows-874": "cp874",
    "dos-874": "cp874",
    "windows-31j": "cp932",
    "windows-949": "cp949",
    "ks_c_5601-1989": "cp949",
    "ksc_5601": "cp949",
    "cseuckr": "cp949",
    "csgb2312": "gbk",
    "gb_2312": "gbk",
    "gb_2312-80": "gbk",
    "cn-big5": "big5",
    "x-big5": "big5",
    "iso-8859-8-i": "iso8859-8",
    "iso-8859-8-e": "iso8859-8",
    "iso-8859-6-i": "iso8859-6",
    "iso-8859-6-e": "iso8859-6",
    "koi": "koi8-r",
    "koi8": "koi8-r",
    "koi8-ru": "koi8-u",
    "mac": "mac-roman",
    "mac-ukrainian": "mac-cyrillic",
}
_CONTROLS = re.compile("\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\ufeff\ufffe\uffff]")

# The accented letters of one language each. Statistical detectors often confuse these code pages.
_WESTERN = ("éèêàâçîïôûùëœ", "äöüßé", "áéíóúñü¿¡", "ãõáéíóúâêôçà", "àèéìòù", "æøåé", "åäöé")
_LATIN = {
    "cp1252": (*_WESTERN, "áéíóúýþðæö", "àèéíïòóúüç"),
    "mac_roman": _WESTERN,
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýžľô", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "cp1254": ("çğıİöşüâ",),
}
_SIGNS = "‘’“”„«»–—…•£€°§©®™½×\xa0"
# A capital or a sign inside a word, a run of accents, or Mac quotes read as letters.
_ODD = re.compile(
    r"[a-z][À-ÖØ-ÞŠŽŒŸŚŹŻŁĄŃŇŐŤŞİ]|[^\W\d][“”„«»•£€°§©®™½×¿¡‘][^\W\d]|[À-ž]{4}|[À-ÞŇ][A-Z][a-z]"
)
# The commonest letters of other scripts, which make up about two thirds of their texts.
_COMMONEST = {
    "cp1251": "оеаинтсрвлкі",
    "koi8_r": "оеаинтсрвлк",
    "cp1256": "اليمونرتبةعدہ",
    "cp1253": "αοιετσνηυρπκάέί",
    "cp1255": "יוהלארתבמשנ",
}
_OTHERS = [*_COMMONEST, "cp874", "gb18030", "cp950", "cp932", "euc_jp", "cp949"]
_KANA = re.compile("[ぁ-ヶ]")
_BEYOND_ASCII = re.compile(rb"[\x80-\xff][^\x00-\x2f]*")
_WORD_END = re.compile(rb"[A-Za-z]*\Z")
_SAMPLE_WORDS = 2000
_SAMPLE_BYTES = 50_000


def decode(data: bytes, charset: str | None = None) -> str:
    """Decode a document. `charset` is what its server said, if anything."""
    text = _decode(data, charset).rstrip("\0")
    if len(_CONTROLS.findall(text, 0, 4096)) > 8 + min(len(text), 4096) // 50:
        raise InputError("it is not a text file")
    return _CONTROLS.sub("", text).replace("\r\n", "\n").replace("\r", "\n")


def _decode(data: bytes, charset: str | None) -> str:
    if data.startswith(codecs.BOM_UTF8):
        data, charset = data.removeprefix(codecs.BOM_UTF8), "utf-8"
    for encoding in _stated_encodings(data, charset):
        with suppress(UnicodeError, LookupError):
            return data.decode(encoding)
    if _is_mostly_utf8(data):
        return data.decode("utf-8", "replace")
    return data.decode(_likeliest(data), "replace")


def _is_mostly_utf8(data: bytes) -> bool:
    """Whether it is UTF-8 but for a few stray bytes."""
    damaged = data.decode("utf-8", "replace")
    return len(damaged) - len(damaged.encode("ascii", "ignore")) > 4 * damaged.count("\ufffd")


def _stated_encodings(data: bytes, charset: str | None) -> Iterator[str]:
    yield from (encoding for mark, encoding in _MARKS if data.startswith(mark))
    yield from _unmarked_utf16(data[:8192])
    if b"\x1b$B" in data:
        yield "iso2022_jp"
    # Other encodings are almost never valid UTF-8, so this outranks a stale declaration.
    yield "utf-8"
    found = _DECLARED.search(data, 0, 8192)
    served, declared = _codec(charset or ""), _codec(found[1].decode() if found else "")
    if served == "utf-8" and _is_mostly_utf8(data):
        return
    if served == "cp1252" and not _bears_out_western(data, declared):
        served = None  # Many servers say ISO-8859-1 of everything.
    yield from (name for name in (served, declared) if name and not name.startswith("utf"))


def _codec(label: str) -> str | None:
    label = label.strip("\"' ").lower().removeprefix("x-")
    with suppress(LookupError, ValueError):
        name = codecs.lookup(_WEB_LABELS.get(label, label)).name
        if not name.startswith(("unicode", "raw", "punycode", "idna")):
            return _WIDER.get(name, name)
    return None


def _bears_out_western(data: bytes, declared: str | None) -> bool:
    """Whether it reads as a Western language, and better than in the encoding that it declares."""
    sample = _sample(data)
    fit = _fit_as_latin(sample, "cp1252")
    if declared and not declared.startswith("utf"):
        return fit >= 0.8 and fit > _fit_as_latin(sample, declared)
    return fit >= 0.8 or (_mostly_ascii(sample) and _likeliest(data) == "mac_roman")


def _unmarked_utf16(head: bytes) -> Iterator[str]:
    """It has zeros, but no ASCII words. The right byte order gives most spaces and commas."""
    zeros = head.rstrip(b"\0").count(0)
    if zeros > max(len(head) // 400, 4 * len(re.findall(rb"[a-z]{2} [a-z]{2}", head))):
        yield max(
            ("utf-16-le", "utf-16-be"),
            key=lambda name: len(re.findall("[\t\n -@a-z]", head.decode(name, "ignore"))),
        )


def _sample(data: bytes) -> bytes:
    """Only words with bytes beyond ASCII are weighed, so a few among much English still decide."""
    sample = b" ".join(
        _word_before(data, found.start()) + found[0]
        for found in islice(_BEYOND_ASCII.finditer(data), _SAMPLE_WORDS)
    )
    if len(sample) > _SAMPLE_BYTES:  # Cut between words, where no character is split.
        sample = sample[:_SAMPLE_BYTES].rsplit(b" ", 1)[0]
    return sample


def _likeliest(data: bytes) -> str:
    """Guess the legacy encoding of text that does not state one."""
    sample = _sample(data)
    latin = {name: _fit_as_latin(sample, name) for name in _LATIN}
    best = max(latin, key=latin.__getitem__)
    if latin["cp1252"] >= latin[best] - 0.05:
        best = "cp1252"
    if latin[best] >= 0.8 or _mostly_ascii(sample):
        return best
    for name in ("cp932", "euc_jp"):
        if (text := _decoded(sample, name)) and len(_KANA.findall(text)) > len(text) / 5:
            return name
    shares = {name: _share(_decoded(sample, name), common) for name, common in _COMMONEST.items()}
    alphabet = max(shares, key=shares.__getitem__)
    if shares[alphabet] >= 0.6:
        return alphabet
    guess = from_bytes(sample, cp_isolation=_OTHERS, preemptive_behaviour=False).best()
    return guess.encoding if guess else alphabet if shares[alphabet] >= 0.4 else best


def _word_before(data: bytes, at: int) -> bytes:
    found = _WORD_END.search(data, max(0, at - 12), at)
    return found[0] if found else b""


def _decoded(sample: bytes, encoding: str) -> str:
    with suppress(UnicodeError, LookupError):
        return sample.decode(encoding)
    return ""


def _fit_as_latin(sample: bytes, encoding: str) -> float:
    """Near 1 if its accents are those of one language, and stand where accents do."""
    text = _decoded(sample, encoding)
    counts = Counter(character for character in text if not character.isascii())
    if not counts:
        return -1
    letters = _LATIN.get(encoding) or tuple(chain(*_LATIN.values()))
    fitting = max(sum(counts[c] for c in {*each, *each.upper(), *_SIGNS}) for each in letters)
    known = sum(counts[c] for c in {*"".join(letters), *"".join(letters).upper(), *_SIGNS})
    return ((fitting + known) / 2 - 2 * len(_ODD.findall(text))) / counts.total()


def _mostly_ascii(sample: bytes) -> bool:
    letters = len(re.findall(rb"[A-Za-z]", sample))
    return letters > 2 * len(re.findall(rb"[\x80-\xff]", sample))


def _share(text: str, letters: str) -> float:
    beyond = [character for character in text if not character.isascii()]
    return sum(character in letters for character in beyond) / max(1, len(beyond))

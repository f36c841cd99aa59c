"""From bytes to text, whatever the encoding and whether or not it is truthfully declared."""

import codecs
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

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
    data = data.removeprefix(codecs.BOM_UTF8)
    for encoding in _stated_encodings(data, charset):
        with suppress(UnicodeError, LookupError):
            return data.decode(encoding)
    damaged = data.decode("utf-8", "replace")
    faults = damaged.count("\ufffd")
    if len(damaged) - len(damaged.encode("ascii", "ignore")) > 4 * faults:
        return damaged  # UTF-8 with a few stray bytes.
    return data.decode(_likeliest(data), "replace")


def _stated_encodings(data: bytes, charset: str | None) -> Iterator[str]:
    yield from (encoding for mark, encoding in _MARKS if data.startswith(mark))
    yield from _unmarked_utf16(data[:8192])
    if b"\x1b$B" in data:
        yield "iso2022_jp"
    # Other encodings are almost never valid UTF-8, so this outranks a stale declaration.
    yield "utf-8"
    declared = _DECLARED.search(data, 0, 8192)
    for label in filter(None, (declared and declared[1].decode(), charset)):
        with suppress(LookupError, ValueError):
            name = codecs.lookup(label).name
            if not name.startswith(("utf", "unicode", "raw", "punycode", "idna")):
                yield _WIDER.get(name, name)


def _unmarked_utf16(head: bytes) -> Iterator[str]:
    """It has zeros, but no ASCII words. The right byte order gives most spaces and commas."""
    zeros = head.rstrip(b"\0").count(0)
    if zeros > max(len(head) // 400, 4 * len(re.findall(rb"[a-z]{2} [a-z]{2}", head))):
        yield max(
            ("utf-16-le", "utf-16-be"),
            key=lambda name: len(re.findall("[\t\n -@a-z]", head.decode(name, "ignore"))),
        )


def _likeliest(data: bytes) -> str:
    """Guess the legacy encoding of text that does not state one.

    Only words with bytes beyond ASCII are weighed, so a few among much English still decide.
    """
    sample = b" ".join(
        _word_before(data, found.start()) + found[0]
        for found in islice(_BEYOND_ASCII.finditer(data), _SAMPLE_WORDS)
    )
    if len(sample) > _SAMPLE_BYTES:  # Cut between words, where no character is split.
        sample = sample[:_SAMPLE_BYTES].rsplit(b" ", 1)[0]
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
    with suppress(UnicodeError):
        return sample.decode(encoding)
    return ""


def _fit_as_latin(sample: bytes, encoding: str) -> float:
    """Near 1 if its accents are those of one language, and stand where accents do."""
    text = _decoded(sample, encoding)
    counts = Counter(character for character in text if not character.isascii())
    if not counts:
        return -1
    letters = _LATIN[encoding]
    fitting = max(sum(counts[c] for c in {*each, *each.upper(), *_SIGNS}) for each in letters)
    known = sum(counts[c] for c in {*"".join(letters), *"".join(letters).upper(), *_SIGNS})
    return ((fitting + known) / 2 - 2 * len(_ODD.findall(text))) / counts.total()


def _mostly_ascii(sample: bytes) -> bool:
    letters = len(re.findall(rb"[A-Za-z]", sample))
    return letters > 2 * len(re.findall(rb"[\x80-\xff]", sample))


def _share(text: str, letters: str) -> float:
    beyond = [character for character in text if not character.isascii()]
    return sum(character in letters for character in beyond) / max(1, len(beyond))

"""How much each chunk of an article tells, judged from the article's own words.

A chunk's *terms* are the stems of its content words. A term's *spread* counts the article's chunks
that hold it, and its *turn* counts those up to and including the present one. A *name* is a term
that the article never writes in lower case. benchmarks/README.md has the measurements.
"""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import chain
from math import fsum, log, sqrt
from operator import mul
from statistics import quantiles
from typing import NamedTuple
from unicodedata import category, normalize

# Stored signals of another version are measured again from their text. The first had no number.
SIGNALS_VERSION = 2
TOP_RATE = 9

HAN = "\u3400-\u4dbf\u4e00-\u9fff\uf900-\ufaff"
_THAI_AND_KIN = "\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff"
# Without spaces, runs of characters stand in for words. Hiragana is mostly grammar, and is left
# out as the short words of English are.
_UNSPACED_TERM = re.compile(f"(?=([{HAN}\u30a1-\u30fa\u30fc]{{2}}|[{_THAI_AND_KIN}]{{5}}))")
_UNSPACED = re.compile(f"[{HAN}{_THAI_AND_KIN}\u3000-\u30ff\uff01-\uff0f\uff1a-\uff1f]+")
_ABJAD = re.compile("[\u05d0-\u06ff]")
_ABJAD_EXTRAS = re.compile("^(?:[وبفك]?ال|لل)|[\u0591-\u05c7\u0640\u064b-\u065f\u0670]")
_HANGUL = re.compile("[\uac00-\ud7a3]")
_APOSTROPHE = re.compile("['’]")
_JOINERS = "-/–—"
_STEM = 5
_REMEMBERED_WORDS, _LONGEST_REMEMBERED = 100_000, 40

# English words that recur in any article, whatever it is about.
_EMPTY_WORDS = """
    able about above across after again against almost along already also although always among
    another anyone anything aren around back based became because become becomes been before behind
    being below best better between both called came cannot come comes could didn different does
    doesn doing done down during each either else enough even ever every everyone everything find
    first found from further give given gives goes going good have having here herself himself
    however include includes including instead into itself just keep know known last later least
    less like little long look made make makes making many might more most much must myself need
    needs neither never next nothing often once only onto other others over part perhaps quite
    rather really said same says several shall should since some someone something sometimes still
    such sure take taken takes taking than that their them themselves then there therefore these
    they thing things think this those though thought three through thus time times together took
    toward towards under unless until upon used uses using very want wasn well went were what
    whatever when where whether which while whom whose will with within without would year years
    your yourself
"""
_EMPTY = frozenset(_EMPTY_WORDS.split())


class Signals(NamedTuple):
    """Raw measures of one chunk. They mean something only beside those of other chunks."""

    novelty: float = 0  # The root of Σ ln(spread) / turn: what recurs counts most when it is new.
    headline: float = 0  # The root of the number of terms that it shares with the headline.
    freshness: float = 0  # The share of its terms that no earlier chunk held.
    names: float = 0  # The root of Σ ln(1 + spread) / turn, over its names.


class Formula(NamedTuple):
    """What turns signals into rates. benchmarks/fit_estimator.py fits the weights."""

    weights: Signals = Signals(0.49, 0.28, 0.33, 0.12)
    # This much of an article's mean is added to each of its chunks. The order within the article
    # stays, but rich and poor articles move apart, so that choosing between them pays.
    lift: float = 0.5
    floor: int = 25  # The percentile of the collection's chunks that is worth 1.


FORMULA = Formula()


def signals(chunks: Sequence[str], headline: str = "", first: int | None = None) -> list[Signals]:
    """Measure the chunks of one whole article: all, or only the `first` few."""
    written = [stems(chunk) for chunk in chunks]
    held = [set(map(str.lower, each)) for each in written]
    spread = Counter(chain.from_iterable(held))
    names = set(spread).difference(*written)
    announced = set(map(str.lower, stems(headline)))
    recurring = {term: log(count) for term, count in spread.items() if count > 1}
    turn: Counter[str] = Counter()
    measured = []
    for terms in held[:first]:
        known = len(turn)
        turn.update(terms)
        # fsum does not depend on the order of a set, so every run gives the same numbers.
        measured.append(
            Signals(
                sqrt(fsum([recurring[term] / turn[term] for term in terms if term in recurring])),
                sqrt(len(terms & announced)),
                (len(turn) - known) / (len(terms) or 1),
                sqrt(fsum([log(1 + spread[term]) / turn[term] for term in terms & names])),
            )
        )
    return measured


def mix(article: Sequence[Signals], formula: Formula = FORMULA) -> list[float]:
    """One score for each chunk of one article."""
    scores = [fsum(map(mul, chunk, formula.weights)) for chunk in article]
    lift = formula.lift * fsum(scores) / (len(scores) or 1)
    return [score + lift for score in scores]


def estimate_rates(
    articles: Sequence[Sequence[Signals]], formula: Formula = FORMULA
) -> list[tuple[int, ...]]:
    """Rates from 1 to 9, on a scale that the articles set together."""
    mixed = [mix(article, formula) for article in articles]
    low, high = _ends_of_scale(list(chain.from_iterable(mixed)), formula.floor)
    step = (high - low) / (TOP_RATE - 1) or 1
    return [
        tuple([max(1, min(TOP_RATE, 1 + round((score - low) / step))) for score in scores])
        for scores in mixed
    ]


def _ends_of_scale(scores: Sequence[float], floor: int) -> tuple[float, float]:
    """The floor and the 99th percentile, or the extremes where nearly all scores are equal."""
    if len(scores) > 1:
        percentiles = quantiles(scores, n=100, method="inclusive")
        if percentiles[-1] - percentiles[floor - 1] > 1e-9:
            return percentiles[floor - 1], percentiles[-1]
    return min(scores, default=0), max(scores, default=0)


class _Stems(dict[str, str]):
    """Word to stem, worked out once. Looking words up is most of the estimator's work."""

    def __missing__(self, word: str) -> str:
        if len(self) > _REMEMBERED_WORDS:
            self.clear()
        found = stem(word)
        if len(word) <= _LONGEST_REMEMBERED:
            self[word] = found
        return found


_stem_of = _Stems().__getitem__


def stems(text: str) -> set[str]:
    """The text's distinct stems. That of a capitalised word keeps its capital."""
    found: set[str] = set()
    for joiner in _JOINERS:
        text = text.replace(joiner, " ")
    if not text.isascii() and _UNSPACED.search(text):
        text = normalize("NFC", text)
        found.update(_UNSPACED_TERM.findall(text))
        text = _UNSPACED.sub(" ", text)
    found.update(map(_stem_of, text.split()))
    found.discard("")
    return found


def stem(written: str) -> str:
    """Empty for a word that is too short or too common to tell anything."""
    word = written if written.isalpha() else _letters(written)
    if not word.isascii():
        word = normalize("NFC", word)
        if _HANGUL.match(word):  # Particles follow a stem of mostly two syllables.
            return word[:2] if len(word) > 1 else ""
        if _ABJAD.match(word):  # No vowels are written, and Arabic joins its article on.
            word = _ABJAD_EXTRAS.sub("", word)
            return word[: _STEM - 1] if len(word) > 2 else ""
    lower = word.lower()
    if lower in _EMPTY or len(word) < (2 if word.isupper() else 4):
        return ""
    if lower.endswith("s") and not lower.endswith("ss"):
        lower = lower[:-1]
    return lower[:_STEM].capitalize() if word[0].isupper() else lower[:_STEM]


def _letters(written: str) -> str:
    """Letters, digits and their marks, from the longer side of any apostrophe (l’eau, Ann’s)."""
    longest = max(_APOSTROPHE.split(written[:_LONGEST_REMEMBERED]), key=len)
    return "".join(each for each in longest if category(each)[0] in "LNM")

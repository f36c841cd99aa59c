"""Which option an answer means. "2" may be an option's text or its number: the file decides."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from readon.content.collection import GivenQuestion
from readon.content.importing.markup import plain
from readon.content.importing.readers.tables.values import (
    MAX_OPTIONS,
    MAX_QUESTION_CHARACTERS,
    folded,
    whole,
)
from readon.content.importing.roles import some
from readon.errors import InputError, TooLarge, quoted

_T = TypeVar("_T")
_AMOUNT = re.compile(r"\D*?(\d[\d.,]*)\D*")


@dataclass(slots=True)
class AnswerKey:
    by_position: bool = False  # How an answer that could be either is read.
    texts: int = 0  # Answers that can only be an option's text,
    positions: int = 0  # and those that can only be its number or letter.
    doubtful: list[str] = field(default_factory=list)
    zeros: list[str] = field(default_factory=list)

    def question(
        self,
        place: str,
        prompt: str,
        options: Sequence[str],
        answer: str,
        chunk: int | None,
        chunks: Sequence[str],
    ) -> GivenQuestion:
        """`chunk` counts from 0. Without it, the question is on the one chunk with its answer."""
        prompt, answer, options = plain(prompt), plain(answer), [plain(each) for each in options]
        if not (prompt and answer):
            raise InputError("a recall question needs a question, its options and an answer")
        if not 2 <= len(options) == len(set(options) - {""}) <= MAX_OPTIONS:
            raise InputError(f"a recall question needs 2 to {MAX_OPTIONS} different options: A | B")
        if max(map(len, (prompt, *options))) > MAX_QUESTION_CHARACTERS:
            raise TooLarge(
                f"a question or option is over {MAX_QUESTION_CHARACTERS:,} characters long"
            )
        right = self._option(place, answer, options)
        if chunk is None:
            wanted = options[right].casefold()
            holding = [at for at, text in enumerate(chunks) if wanted in text.casefold()]
            if len(chunks) > 1 and len(holding) != 1:
                raise InputError("say which chunk the question is on, in a column recall chunk")
            chunk = holding[0] if holding else 0
        if chunk >= len(chunks):
            raise InputError(f"the question is on chunk {chunk + 1}, but there are {len(chunks)}")
        return GivenQuestion(chunk, prompt, tuple(options), right)

    def _option(self, place: str, answer: str, options: Sequence[str]) -> int:
        text, position = _by_text(answer, options), _by_position(answer, options)
        if position is None:
            if text is None:
                self.zeros += [place] * (whole(answer) == 0)
                raise InputError(
                    f"the answer {quoted(answer)} is no option's text, number or letter"
                )
            self.texts += 1
            return text
        right = position if text is None or self.by_position else text
        self.positions += text is None
        if text not in (None, position) or _is_amount_of_another(answer, options, right):
            self.doubtful.append(f"{place} ({quoted(answer)} as {quoted(options[right])})")
        return right


def keyed(build: Callable[[AnswerKey], _T], notes: list[str]) -> _T:
    """Build a file's articles, and again if its plain answers all turn out to be positions."""
    built = build(key := AnswerKey())
    if key.doubtful and key.positions and not key.texts:
        built = build(key := AnswerKey(by_position=True))
    if key.doubtful and (key.positions or not key.texts):
        how = "its number or letter, like the other answers" if key.by_position else "follows"
        notes.append(
            f"where an answer could be an option’s text or its place, it was read as {how}: "
            f"{some(key.doubtful)}"
        )
    if key.zeros and key.positions:
        notes.append(
            f"options count from 1, but the answer in {key.zeros[0]} is 0; if the file counts "
            "from 0, its other answers were read wrongly too"
        )
    return built


def _by_text(answer: str, options: Sequence[str]) -> int | None:
    if answer in options:
        return options.index(answer)
    alike = [at for at, option in enumerate(options) if folded(option) == folded(answer)]
    return alike[0] if len(alike) == 1 else None


def _by_position(answer: str, options: Sequence[str]) -> int | None:
    number = whole(answer) or 0
    if len(answer) == 1 and answer.isalpha():
        number = ord(answer.lower()[0]) - ord("a") + 1
    return number - 1 if 1 <= number <= len(options) else None


def _is_amount_of_another(answer: str, options: Sequence[str], right: int) -> bool:
    """As "2" is of "£2.00"."""
    amounts = [(found := _AMOUNT.fullmatch(each)) and whole(found[1]) for each in options]
    return (
        whole(answer) is not None and whole(answer) in amounts and whole(answer) != amounts[right]
    )

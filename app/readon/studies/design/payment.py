"""Pay, and the bonus formula. A formula is parsed and walked; it is never run as code."""

import ast
import operator
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from math import ceil, floor
from typing import Annotated, NamedTuple, Self

from pydantic import AfterValidator, Field, model_validator

from readon.errors import quoted
from readon.game.feed import Amount
from readon.studies.design.section import FileMistake, Money, Section, shaped, unknown

VARIABLES = ("score", "optimum", "share", "best_score", "rounds", "recall_correct", "kept")
_OPERATORS: dict[type[ast.operator], Callable[[Fraction, Fraction], Fraction]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: lambda above, below: above / below if below else Fraction(0),
}
_OF_ONE: dict[str, Callable[[Fraction], int]] = {"floor": floor, "ceil": ceil}
_OF_MANY: dict[str, Callable[[list[Fraction]], Fraction]] = {"min": min, "max": max}
_ALLOWED = (
    f"use numbers, + - * / ( ), min(a, b), max(a, b), floor(a), ceil(a) and {', '.join(VARIABLES)}"
)


class RoundResult(NamedTuple):
    """One finished main round."""

    score: Amount | float
    optimum: Amount | float
    recall_correct: int  # Recall questions answered rightly after it.
    kept: float | None = None  # None unless it was a Briefing. Other rounds keep their score.


def _value(node: ast.expr, known: Mapping[str, Fraction]) -> Fraction:
    match node:
        case ast.Constant(value=int() | float() as number) if (
            not isinstance(number, bool) and number < 1e12
        ):
            return Fraction(str(number))
        case ast.Name(id=name):
            if name not in known:
                raise ValueError(unknown("name", name, VARIABLES))
            return known[name]
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            return -_value(operand, known)
        case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
            return _OPERATORS[type(op)](_value(left, known), _value(right, known))
        case ast.Call(func=ast.Name(id=name), args=[one], keywords=[]) if name in _OF_ONE:
            return Fraction(_OF_ONE[name](_value(one, known)))
        case ast.Call(func=ast.Name(id=name), args=[_, _, *_], keywords=[]) if name in _OF_MANY:
            return _OF_MANY[name]([_value(each, known) for each in node.args])
    raise ValueError(f"cannot use {quoted(ast.unparse(node))}; {_ALLOWED}")


def _tidied(formula: str) -> str:
    """Without spaces, which are layout."""
    words = formula.lower().split()
    try:
        if "#" in formula:
            raise SyntaxError
        tree = ast.parse(" ".join(words), mode="eval")
    except SyntaxError:
        raise ValueError(f"{quoted(formula)} is not a formula; {_ALLOWED}") from None
    _value(tree.body, dict.fromkeys(VARIABLES, Fraction(1)))
    return "".join(words)


class Payment(Section):
    currency: Annotated[str, shaped("[A-Z]{3}", "a code such as GBP or USD")] = "GBP"
    base: Money = Decimal("0.00")  # Paid by the platform; stated here for the record.
    bonus: (
        Annotated[
            str,
            Field(max_length=200),
            shaped(r"[ -&(-~\s]+", "a formula in plain letters, digits and signs"),
            AfterValidator(_tidied),
        ]
        | None
    ) = None
    bonus_cap: Money | None = None

    @model_validator(mode="after")
    def _capped(self) -> Self:
        if self.bonus is not None and self.bonus_cap is None:
            raise FileMistake(
                "bonus_cap", "is missing: give the most that one person's bonus can be"
            )
        return self

    def uncapped(self, results: Sequence[RoundResult]) -> Fraction:
        if self.bonus is None or not results:
            return Fraction(0)
        # Through text, so that a score stored as 8.55 counts as exactly that.
        scores = [Fraction(str(result.score)) for result in results]
        optima = [Fraction(str(result.optimum)) for result in results]
        shares = (score / best for score, best in zip(scores, optima, strict=True) if best)
        kept = (result.score if result.kept is None else result.kept for result in results)
        known = {
            "kept": sum((Fraction(str(points)) for points in kept), Fraction(0)),
            "score": Fraction(sum(scores)),
            "optimum": Fraction(sum(optima)),
            "share": Fraction(sum(shares), len(results)),
            "best_score": max(scores),
            "rounds": Fraction(len(results)),
            "recall_correct": Fraction(sum(result.recall_correct for result in results)),
        }
        return _value(ast.parse(self.bonus, mode="eval").body, known)

    def bonus_for(self, results: Sequence[RoundResult]) -> Decimal:
        """From 0 to the cap, in hundredths; a half rounds up."""
        amount = min(max(self.uncapped(results), Fraction(0)), Fraction(self.bonus_cap or 0))
        return Decimal(floor(amount * 100 + Fraction(1, 2))).scaleb(-2)

"""The limits as docs/limits.md states them, and as the source has them."""

import ast
import re
from dataclasses import asdict, is_dataclass
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from readon.settings import Settings

ROOT = Path(__file__).resolve().parents[2]
PACKAGE = ROOT / "app/readon"
_UNITS = {"KiB": 2**10, "MiB": 2**20, "MB": 10**6, "min": 60_000, "s": 1, "ms": 1, "": 1}
_LIMIT_NAME = re.compile(
    r"(^|_)(MAX|MOST|LONGEST|LIMITS?|ATTEMPTS?|AT_A_TIME|WRONG_CODES|KEPT_DAYS)(_|$)"
)
_BOUNDS = ("le", "lt", "max", "max_length")  # Of pydantic, FastAPI and Typer.
_ORDERS = (ast.Gt, ast.GtE, ast.Lt, ast.LtE)
_LANE_SIZES = ("at_once", "may_wait")


class Row(NamedTuple):
    name: str
    value: int  # In the source's unit.
    figure: str


def stated_rows():
    page = (ROOT / "docs/limits.md").read_text()
    lines = page.partition("| In the source |\n")[2].splitlines()[1:]
    rows = (re.search(r"\| (([\d,]+) ?(\w*)) \| `([\w.]+)` \|$", line).groups() for line in lines)
    return [
        Row(name, int(number.replace(",", "")) * _UNITS[unit], figure)
        for figure, number, unit, name in rows
    ]


def in_source():
    """By dotted name: constants named or used like limits, upper bounds, and the rates."""
    rates = {name: f for name, f in Settings.model_fields.items() if "_per_" in name}
    found = {f"settings.{name}": rate.default for name, rate in rates.items()}
    for path in PACKAGE.rglob("*.py"):
        module = ".".join(path.relative_to(PACKAGE).with_suffix("").parts)
        module, tree = module.removesuffix(".__init__"), ast.parse(path.read_text())
        for name, expression in (*_constants(tree), *_bounds(tree), *_bare_numbers(tree)):
            value = eval(expression, dict(vars(import_module(f"readon.{module}"))))
            found |= _numbers(f"{module}.{name}", value)
    return found


def _numbers(name, value):
    parts = asdict(value) if is_dataclass(value) else value
    parts = parts if isinstance(parts, dict) else {"": value}
    # An upper bound of 1 or less is a share's.
    sizes = {key: n for key, n in parts.items() if isinstance(n, int | float) and n > 1}
    return {f"{name}.{key}".rstrip("."): n for key, n in sizes.items()}


def _refusing_comparisons(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.If) and isinstance(node.body[-1], ast.Raise):
            for part in ast.walk(node.test):
                if isinstance(part, ast.Compare) and isinstance(part.ops[0], _ORDERS):
                    yield from (part.left, *part.comparators)


def _constants(tree):
    compared = {ast.unparse(side) for side in _refusing_comparisons(tree)}
    for statement in tree.body:
        if isinstance(statement, ast.Assign | ast.AnnAssign):
            target = statement.targets[0] if hasattr(statement, "targets") else statement.target
            for name in re.findall(r"\b[A-Z_][A-Z_0-9]+\b", ast.unparse(target)):
                if _LIMIT_NAME.search(name) or name in compared:
                    yield name, name


def _bare_numbers(tree):
    for side in _refusing_comparisons(tree):
        if isinstance(side, ast.Constant) and isinstance(side.value, int) and side.value >= 10:
            yield str(side.value), str(side.value)


def _bounds(node, place=()):
    """A bound that is a constant is found as that constant."""
    match node:
        case ast.ClassDef(name=name) | ast.FunctionDef(name=name) | ast.arg(arg=name):
            place = (*place, name)
        case ast.AsyncFunctionDef(name=name) | ast.AnnAssign(target=ast.Name(id=name)):
            place = (*place, name)
        case ast.Assign(targets=[ast.Name(id=name)]):
            place = (*place, name)
        case ast.keyword(arg=key, value=ast.Constant() | ast.BinOp() as value):
            if key in _BOUNDS:
                yield ".".join(place), ast.unparse(value) + " - 1" * (key == "lt")
            elif key in _LANE_SIZES:
                yield ".".join((*place, key)), ast.unparse(value)
    for child in ast.iter_child_nodes(node):
        yield from _bounds(child, place)

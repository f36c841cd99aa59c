"""A person's own strategy, named as `module:Class` or `file.py:Class`."""

import importlib
import importlib.util
import inspect
import sys
import traceback
from collections.abc import Callable
from contextlib import redirect_stdout
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from pathlib import Path
from random import Random
from types import ModuleType
from typing import Any

from readon.errors import InputError, quoted
from readon.strategies.base import Reader


class StrategyFailed(InputError):
    """A strategy did not load, crashed or broke the rules."""


def is_own(name: str) -> bool:
    return ":" in name or name.lower().endswith(".py")


@dataclass(frozen=True)
class OwnStrategy:
    reader_class: Callable[..., Reader]
    parameters: tuple[str, ...]

    def make(self, rng: Random, g: Fraction | None = None) -> Reader:
        """The class gets `rng` and `g` only if it asks for them by name."""
        offered = {"rng": rng} if g is None else {"rng": rng, "g": g}
        return self.reader_class(**{key: offered[key] for key in self.parameters if key in offered})


def load_strategy(name: str) -> OwnStrategy:
    return _load(name, Path.cwd())


@cache
def _load(name: str, folder: Path) -> OwnStrategy:
    place, _, class_name = name.rpartition(":")
    if not place or not class_name.isidentifier():
        raise StrategyFailed(f"name a strategy as module:Class or file.py:Class, not {name}")
    module = _module(name, place, folder)
    found: Any = getattr(module, class_name, None)
    if not callable(found):
        raise StrategyFailed(f"cannot load {name}: {place} has no class {quoted(class_name)}")
    if not callable(getattr(found, "choose", None)):
        raise StrategyFailed(f"cannot load {name}: it needs a method choose(self, seen)")
    return OwnStrategy(found, tuple(inspect.signature(found).parameters))


def load_only_strategy(path: Path) -> OwnStrategy:
    """The file's one class with a `choose`. A class that another there extends does not count."""
    module = _module(path.name, str(path), path.parent)
    classes: set[Any] = {
        found
        for found in vars(module).values()
        if inspect.isclass(found)
        and found.__module__ == module.__name__
        and callable(choose := getattr(found, "choose", None))
        and not getattr(choose, "__isabstractmethod__", False)
    }
    last = classes - {base for found in classes for base in found.__mro__[1:]}
    if not last:
        raise StrategyFailed("has no class with a method choose(self, seen)")
    if len(last) > 1:
        names = ", ".join(sorted(found.__name__ for found in last))[:200]
        raise StrategyFailed(f"has several strategy classes, {names}; keep one")
    return OwnStrategy(found := last.pop(), tuple(inspect.signature(found).parameters))


def _module(name: str, place: str, folder: Path) -> ModuleType:
    try:
        with redirect_stdout(sys.stderr):
            return _import(place, folder)
    except (Exception, SystemExit) as error:
        raise StrategyFailed(f"cannot load {name}: {describe(error)}") from error


def _import(place: str, folder: Path) -> ModuleType:
    path = folder / Path(place if place.endswith(".py") else f"{place}.py").expanduser()
    # Last on the path, so that a stray random.py beside the strategy cannot replace Python's.
    sys.path.append(str(path.parent))
    if not place.endswith(".py") and not path.is_file():
        return importlib.import_module(place)
    spec = importlib.util.spec_from_file_location(f"readon_own_{path.stem}", path)
    if spec is None or spec.loader is None or not path.is_file():
        raise FileNotFoundError(f"there is no file {place}")
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def describe(error: BaseException) -> str:
    place = error_place(error)
    return error_text(error) + (f" ({place[0]}, line {place[1]})" if place else "")


def error_text(error: BaseException) -> str:
    words = _one_line(error.msg if isinstance(error, SyntaxError) else error)
    return f"{type(error).__name__}: {words}".removesuffix(": ")


def error_place(error: BaseException) -> tuple[str, int] | None:
    frames = [(f.f_code.co_filename, line) for f, line in traceback.walk_tb(error.__traceback__)]
    if isinstance(error, SyntaxError) and error.filename and error.lineno:
        frames.append((error.filename, error.lineno))
    return innermost_own(frames)


def innermost_own(frames: list[tuple[str, int]]) -> tuple[str, int] | None:
    """The last file and line of a stack that lie outside Read On and the libraries."""
    others = (str(Path(__file__).parents[1]), str(Path(inspect.__file__).parent), "<")
    for file, line in reversed(frames):
        if not file.startswith(others) and "site-packages" not in file:
            return Path(file).name, line
    return None


def _one_line(words: object) -> str:
    return " ".join(str(words).split())[:200]

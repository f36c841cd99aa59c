"""Facts about what Python code imports."""

import dataclasses
import inspect
from collections.abc import Mapping
from enum import Enum
from fractions import Fraction
from functools import cached_property
from pkgutil import resolve_name
from typing import get_args, get_type_hints

# What the docs import or name, beside `readon.__all__`.
DOCUMENTED = {
    "readon.content.stories": ["Outline", "Question", "Story", "recall_questions", "write_stories"],
    "readon.game.feed": ["Article", "Feed"],
    "readon.game.moves": ["IllegalMove"],
    "readon.gym": ["ReadOnEnv"],
    "readon.lab.families": ["lower_bound"],
    "readon.lab.induction": ["BestReader"],
    "readon.lab.simulation": ["simulate"],
    "readon.strategies.base": ["play_through"],
    "readon.strategies.direct": ["Direct"],
    "readon.strategies.fractional": ["Fractional"],
    "readon.strategies.reduction": ["Reduction"],
    "readon.strategies.registry": ["make_strategy"],
    "readon.studies.models": [
        "Choices",
        "choices_from_rows",
        "choices_of",
        "coach_fit",
        "compare_on_held_out",
        "fit",
        "simulated_reader",
    ],
    "readon.web.app": ["create_app"],
}


def python_facts():
    import gymnasium

    import readon

    public = {}
    for module, names in {"readon": readon.__all__, **DOCUMENTED}.items():
        for name in names:
            value = resolve_name(f"{module}:{name}")
            if module != "readon" and value is getattr(readon, name, None):
                yield f"python {module}.{name} | is readon.{name}"
            else:
                public[f"python {module}.{name}"] = value
    public["python readon.PRESETS[...].draw"] = readon.PRESETS["standard"].draw
    for subject, value in public.items():
        yield from name_facts(subject, value, list(public.values()))
    environment = gymnasium.make("ReadOn-v0").unwrapped
    yield from (f"python ReadOn-v0 | observes {key}" for key in environment.observation_space)
    yield f"python ReadOn-v0 | action_names {environment.action_names}"


def name_facts(subject, value, public=()):
    yield subject
    if isinstance(value, Mapping):
        yield from (f"{subject} | key {key}" for key in value)
    elif inspect.isclass(value):
        yield from _class(subject, value, public)
    elif callable(value):
        yield from _signature(subject, value)
        yield from _results(f"{subject}()", _hints(value).get("return"), public)


def _class(subject, cls, public):
    for base in cls.__mro__[1:-1]:
        if base in public or base.__module__ == "builtins":
            yield f"{subject} | is a {base.__name__}"
    yield from (
        f"{subject} | requires {name}()" for name in getattr(cls, "__abstractmethods__", ())
    )
    if issubclass(cls, Enum):
        yield from (f"{subject} | member {each.name} = {each.value!r}" for each in cls)
    elif not issubclass(cls, Exception) or inspect.isfunction(cls.__init__):
        yield from _signature(subject, cls)
    for name, hint in _attributes(cls).items():
        yield f"{subject}.{name} | attribute"
        yield from _results(f"{subject}.{name}", hint, public)
    for name, member in _own_members(cls).items():
        if inspect.isfunction(member) or isinstance(member, classmethod | staticmethod):
            method = getattr(cls, name)
            yield f"{subject}.{name}"
            yield from _signature(f"{subject}.{name}", method, inspect.isfunction(member))


def _signature(subject, function, has_self=False):
    parameters = list(inspect.signature(function).parameters.values())[has_self:]
    for position, each in enumerate(parameters, start=1):
        if each.name.startswith("_"):
            continue
        if each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            yield f"{subject} | takes any {each.kind.description}"
            continue
        parameter = f"{subject} | parameter {each.name}"
        if each.kind is not each.KEYWORD_ONLY:
            yield f"{parameter} | at position {position}"
        if each.kind is not each.POSITIONAL_ONLY:
            yield f"{parameter} | by keyword"
        if each.default is each.empty:
            yield f"{subject} | requires {each.name}"
        elif _is_plain(each.default):
            yield f"{parameter} | default {each.default!r}"


def _is_plain(value):
    """Any other value's repr holds an address, or changes when its class gains a field."""
    if isinstance(value, tuple):
        return type(value) is tuple and all(map(_is_plain, value))
    return value is None or isinstance(value, int | float | str | Fraction | Enum)


def _results(subject, hint, public):
    """What can be read from a returned object whose class has no public name, and may change it."""
    for inner in get_args(hint):
        yield from _results(subject, inner, public)
    if inspect.isclass(hint) and hint not in public and hint.__module__.startswith("readon."):
        yield from (f"{subject} | has {name}" for name in _attributes(hint))


def _attributes(cls):
    """Public fields and properties, each with its type. To a reader the two are alike."""
    is_dataclass = dataclasses.is_dataclass(cls)
    fields = (
        [f.name for f in dataclasses.fields(cls)] if is_dataclass else getattr(cls, "_fields", ())
    )
    found = {name: _hints(cls).get(name) for name in fields if not name.startswith("_")}
    for name, member in _own_members(cls).items():
        if isinstance(member, property | cached_property):
            getter = member.fget if isinstance(member, property) else member.func
            found[name] = _hints(getter).get("return")
    return found


def _own_members(cls):
    """Not those that come from another library's base class."""
    package = cls.__module__.partition(".")[0]
    bases = [base for base in reversed(cls.__mro__) if base.__module__.partition(".")[0] == package]
    return {n: member for base in bases for n, member in vars(base).items() if n[0] != "_"}


def _hints(value):
    try:
        return get_type_hints(value)
    except NameError:  # A type that is imported only for the type checker.
        return getattr(value, "__annotations__", {})

"""The comparison fails on what breaks a user, and on nothing else."""

from dataclasses import make_dataclass
from enum import StrEnum
from typing import Annotated, Literal

import pytest
import typer
from fastapi import APIRouter, FastAPI, Form
from pydantic import create_model

from tests.release.commands import command_facts
from tests.release.facts import breaks
from tests.release.names import name_facts
from tests.release.routes import route_facts


def released(feed: str, seed: int = 0): ...
def removed(feed: str): ...
def renamed(feed: str, salt: int = 0): ...
def demanding(feed: str, seed: int = 0, *, trials: int): ...
def stricter(feed: str, seed: int): ...
def extended(feed: str, seed: int = 0, trials: int = 1): ...


def as_function(function):
    return set(name_facts("python play", function))


def as_command(function):
    app = typer.Typer(add_completion=False)
    app.command()(function)
    return set(command_facts(app))


def as_page(function, path="/play", method="POST"):
    router, app = APIRouter(prefix="/site", include_in_schema=False), FastAPI()
    router.add_api_route(path, function, methods=[method])
    app.include_router(router)
    return set(route_facts(app))


def as_api(request, reply, status=200):
    outer, app = create_model("Outer", inner=(create_model("Inner", **request), ...)), FastAPI()

    @app.post("/play", status_code=status)
    def play(body: outer) -> list[create_model("Reply", **reply)]: ...

    return set(route_facts(app))


@pytest.mark.parametrize("facts", [as_function, as_command, as_page])
class TestParameters:
    @pytest.mark.parametrize("changed", [removed, renamed, demanding, stricter])
    def test_a_removed_renamed_or_newly_required_one_breaks(self, facts, changed):
        assert breaks(facts(released), facts(changed))

    def test_a_new_optional_one_does_not(self, facts):
        assert breaks(facts(released), facts(extended)) == []


def test_a_break_is_named():
    assert breaks(as_page(released), as_page(demanding)) == [
        "new: http POST /site/play | requires query trials"
    ]
    assert breaks(as_page(released), as_page(removed)) == [
        "gone: http POST /site/play | query seed"
    ]


@pytest.mark.parametrize(
    "changed", [lambda b, a=1: 0, lambda a, *, b=1: 0, lambda a, b=2: 0, lambda a, /, b=1: 0]
)
def test_order_kind_and_default_are_held(changed):
    assert breaks(as_function(lambda a, b=1: 0), as_function(changed))


def test_a_parameter_may_become_optional():
    assert breaks(as_function(stricter), as_function(released)) == []


def test_the_order_of_a_commands_arguments_is_held():
    def before(source: str, target: str): ...
    def after(target: str, source: str): ...

    assert breaks(as_command(before), as_command(after))


def test_fields_and_members_may_come_but_not_go():
    classes = make_dataclass("A", ["x"]), make_dataclass("A", ["x", ("y", int, 0)])
    for fewer, more in (classes, (StrEnum("A", "x"), StrEnum("A", "x y"))):
        assert breaks(as_function(fewer), as_function(more)) == []
        assert breaks(as_function(more), as_function(fewer))


def test_a_route_may_come_but_not_go():
    one, other = as_page(released), as_page(demanding, "/other")
    assert breaks(one, one | other) == []
    assert breaks(one | other, one)
    assert breaks(one, as_page(released, method="GET"))


def test_a_path_parameter_may_be_declared_in_another_way():
    def declared(game_id: str): ...

    assert breaks(as_page(declared, "/{game_id}"), as_page(lambda: 0, "/{code:str}")) == []


def test_a_form_field_keeps_its_values():
    def form(values):
        def play(move: Annotated[values, Form()]): ...

        return as_page(play)

    assert breaks(form(Literal["read", "skip"]), form(Literal["read"]))
    assert breaks(form(Literal["read", "skip"]), form(str)) == []


def test_nested_json_and_statuses_are_held():
    one, optional, required = {"a": (int, ...)}, {"b": (int, 0)}, {"b": (int, ...)}
    before = as_api(one, one)
    assert breaks(before, as_api(one | optional, one | required)) == []
    assert breaks(before, as_api(one | required, one))
    assert breaks(before, as_api(optional, one))
    assert breaks(before, as_api(one, required))
    assert breaks(before, as_api(one, {"a": (str, ...)}))
    assert breaks(before, as_api(one, one, status=201))

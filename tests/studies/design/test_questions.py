from random import Random

import pytest

from readon.errors import InputError
from readon.studies.design.effort import page_minutes
from readon.studies.design.questions import QUESTION_TYPES
from readon.web.views.rendering import STATIC_DIR
from tests.support.study_files import design_with, factor


@pytest.mark.parametrize(("name", "kind"), QUESTION_TYPES.items())
def test_a_type_is_loaded_drawn_and_answered(name, kind):
    options = 'options = ["x", "y"]' if "options" in kind.model_fields else ""
    if "rows" in kind.model_fields:
        options = 'rows = [{ id = "r", prompt = "And?" }]'
    asked = f'[[questionnaires.after]]\nid = "q"\nprompt = "Well?"\ntype = "{name}"\n{options}'
    [question] = design_with(asked).questionnaires.after
    assert type(question) is kind
    assert question.items[0].read_form(question.guessed_form(Random(0)))
    macros = STATIC_DIR.parent / "templates/study/_questions.html"
    assert f"{{% macro {name}(" in macros.read_text(encoding="utf-8")


def page(*questions, stage="after"):
    """Their ids are a, b and so on."""
    entry = '[[questionnaires.{}]]\nid = "{}"\nprompt = "Well?"\n{}\n'
    return "".join(entry.format(stage, chr(97 + at), keys) for at, keys in enumerate(questions))


def depending(condition, on='options = ["x", "y"]'):
    return page(on, f'type = "text"\nshow_if = {{ {condition} }}')


def scale(keys, *questions):
    return page(*questions) + f'[[questionnaires.scales]]\nname = "s"\n{keys}'


BOXES = 'type = "checkboxes"\noptions = ["x", "y", "z", "none"]\nalone = "none"\n'
GRID = 'type = "grid"\nrows = [{ id = "r", prompt = "And?" }]'


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (depending('question = "c", answer = "x"'), r"after\[2\].show_if.question: unknown"),
        (depending('question = "b", answer = "x"'), "must come before"),
        (depending('question = "a", answer = "z"'), "show_if.answer: .* choose from x, y"),
        (depending('question = "a"'), "give either"),
        (depending('question = "a", min = 1'), "need a number"),
        (depending('question = "a", min = 8', 'type = "likert"'), "no answer to a"),
        (depending('question = "a", min = 1, max = 4', 'type = "slider"\nstep = 5'), "no answer"),
        (depending('question = "a", answer = 101', 'type = "slider"'), "at most 100"),
        (depending('question = "a", answer = "x"', 'type = "text"'), "free text"),
        (depending('question = "a", answer = 1', GRID), "one of its rows"),
        (page('type = "slider"\nstep = 3'), "exactly 100"),
        (page(BOXES + 'answer = ["x", "none"]'), "nobody could give it"),
        (page(BOXES + "min = 4"), "at most 3"),
        (page(GRID, GRID), "'r' is used twice"),
        (scale('items = ["a", "c"]', 'type = "likert"'), r"scales\[1\].items: .*unknown id"),
        (scale('items = ["a"]', 'type = "text"'), "gives no number"),
        (scale('items = ["a"]\nreversed = ["a"]', 'type = "number"'), "a lowest and a highest"),
        (scale('items = ["a"]\nreversed = ["b"]', GRID, 'type = "likert"'), "unknown item"),
    ],
)
def test_what_cannot_work_is_refused(source, message):
    with pytest.raises(InputError, match=message):
        design_with(source)


@pytest.mark.parametrize(
    ("keys", "form", "message"),
    [
        ('type = "slider"', {}, "Please answer"),
        ('type = "slider"\nmax = 1\nstep = 0.1', {"q-a": "0.35"}, "steps of 0.1"),
        (BOXES, {"q-a-0": "1", "q-a-3": "1"}, "cannot be chosen with"),
        (BOXES + "min = 2", {"q-a-0": "1"}, "at least 2"),
        (BOXES + "max = 1", {"q-a-0": "1", "q-a-1": "1"}, "at most 1"),
        ('options = ["x"]\nother = "Else"', {"q-a": "1"}, "write your own"),
        ('options = ["x"]\nother = "Else"', {"q-a": "0", "q-a-other": "y"}, "delete the text"),
    ],
)
def test_a_bad_answer_is_refused_and_no_guess_is(keys, form, message):
    [question] = design_with(page(keys)).questionnaires.after
    with pytest.raises(InputError, match=message):
        question.read_parts(form)
    for seed in range(30):
        assert question.read_parts(question.guessed_form(Random(seed)))["a"]


def test_checkboxes_are_right_only_as_a_whole():
    [question] = design_with(page(BOXES + 'answer = ["x", "z"]')).questionnaires.after
    forms = {"q-a-0": "1"}, question.right_form(), question.right_form() | {"q-a-1": "1"}
    assert [question.judge(question.read_parts(form)) for form in forms] == [False, True, False]


def test_a_sum_with_a_missing_item_is_prorated_or_left_out():
    keys = 'items = ["a", "b", "c"]\nscore = "sum"\nmin_items = 2'
    [scored] = design_with(scale(keys, *['type = "likert"'] * 3)).questionnaires.scales
    assert scored.score_of({"a": 2, "b": 5, "c": None}) == 10.5
    assert scored.score_of({"a": 2, "b": None, "c": None}) is None


def test_a_screener_admits_by_any_ticked_option():
    keys = f'[[screener]]\nid = "a"\nprompt = "Well?"\n{BOXES}min = 2\neligible = ["y"]'
    screener = design_with(keys).screener
    for passing in (True, False):
        form = screener.simulated_form(Random(0), passing=passing)
        assert screener.verdict("a", screener.questions[0].read_parts(form)) is passing
        assert ("q-a-1" in form) is passing


def test_each_row_after_each_block_takes_time():
    rest = "[rounds]\nper_cell = 5\n" + factor("time", "within", "budget", [2, 3])
    grid = 'type = "grid"\nrows = [{ id = "r", prompt = "?" }, { id = "s", prompt = "?" }]'
    plain, asking = design_with(rest), design_with(rest + page(grid, stage="block"))
    assert page_minutes(asking) - page_minutes(plain) == pytest.approx(2 * 2 * 6 / 60)

from random import Random

import pytest

from readon.studies.design.questions import QUESTION_TYPES
from readon.web.views.rendering import STATIC_DIR
from tests.support.study_files import design_with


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

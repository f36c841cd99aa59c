from functools import lru_cache
from random import Random

import pytest
from jinja2 import Environment, StrictUndefined, UndefinedError, pass_context
from markupsafe import Markup

from readon.game.moves import Move
from readon.web.quick_jinja import QuickEnvironment

TEMPLATE = """
{% macro bold(text, mark="!") %}<b>{{ text }}{{ mark }}</b>{% endmacro %}
{% macro framed() %}[{{ caller() }}]{% endmacro %}
{% set kept = bold | memoised %}
{{ value }} {{ value if false }} {{ bold(value) }} {{ kept(value) }} {{ bold(value) ~ value }}
{% for each in [value] %}{{ bold(each, mark=each) }}{{ looked_up("value") }}{% endfor %}
{% block part %}{{ "{0}".format(value) }}{% endblock %}
{% set captured %}<i>{{ value }}</i>{% endset %}{{ captured }}
{% call framed() %}{{ value }}{% endcall %}
{% autoescape false %}{{ value }}{% endautoescape %}
"""


class Shouting(str):
    def __str__(self):
        return "<LOUD>"


def template_of(kind, source):
    environment = kind(autoescape=True, undefined=StrictUndefined)
    environment.filters["memoised"] = lru_cache(8, typed=True)
    environment.globals["looked_up"] = pass_context(lambda context, name: context[name])
    return environment.from_string(source)


def test_it_prints_what_jinja_prints():
    quick, plain = (template_of(kind, TEMPLATE) for kind in (QuickEnvironment, Environment))
    rng = Random(0)
    texts = ["".join(rng.choices("<>&'\"aé’ \n", k=rng.randrange(4))) for _ in range(300)]
    others = [0, -7, 1.5, 1e30, True, None, ("<",), Move.READ, Markup("<br>"), Shouting("a")]
    for value in texts + others:
        assert quick.render(value=value) == plain.render(value=value), value
    assert "<b>&lt;!</b>" in quick.render(value="<")


@pytest.mark.parametrize("source", ["{{ missing }}", "{{ missing() }}", "{{ 'a'.missing }}"])
def test_a_missing_name_is_still_an_error(source):
    with pytest.raises(UndefinedError):
        template_of(QuickEnvironment, source).render()

import pytest

from readon.errors import InputError
from readon.studies.design import check_design
from tests.support.study_files import design_with, factor

QUESTIONS = """
[questionnaires]
after = [
    { id = "fun", type = "likert", prompt = "Fun?" },
    { id = "depth", type = "likert", prompt = "Deep?" },
    { id = "why", type = "text", prompt = "Why?" },
]
"""


def planned(names, rest=""):
    return design_with(f"[analysis]\nprimary = {names}\n{rest}")


def test_the_plan_is_part_of_the_hash_and_an_empty_one_is_not():
    assert planned([]).hash == design_with().hash
    assert len({planned(names).hash for names in ([], ["share"], ["depth"])}) == 3


@pytest.mark.parametrize(
    ("names", "rest", "message"),
    [
        (["shar"], "", r"analysis.primary.*unknown outcome 'shar' \(did you mean share"),
        (["share"], 'secondary = ["share"]', "analysis.secondary.*used twice"),
        ([], 'secondary = ["share"]', "analysis.primary.*is missing"),
        (["recall"], "", "recall.questions is 0"),
        (["kept"], "", "briefing"),
        (["share_at_reads"], "", "needs a time limit"),
        (["time_per_word"], "[base]\ntext = false", "needs text"),
        (["adjusted"], factor("f", "within", "hint_noise", [0, 0.5]), "exact coach.*cell f=b"),
        (["why"], QUESTIONS, "why gives no number"),
        (["depth"], QUESTIONS, "built-in outcome and also a question"),
    ],
)
def test_what_cannot_be_measured_is_refused(names, rest, message):
    with pytest.raises(InputError, match=message):
        planned(names, rest)


def test_the_check_warns_of_outcomes_that_cannot_answer_the_question():
    design = planned(["score", "fun"], QUESTIONS + factor("time", "within", "budget", [4, 8]))
    warnings = " ".join(check_design(design, b"").warnings)
    assert "score will differ even if nobody reads differently" in warnings
    assert "fun is asked once" in warnings

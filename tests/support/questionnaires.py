"""A study with two short blocks, and every kind of question."""

from tests.support.studies import SLUG
from tests.support.study_files import factor, study_file

_QUESTIONS = """
[questionnaires]
shuffle = ["before"]

[[questionnaires.before]]
id = "reads"
prompt = "Do you read news?"
options = ["No", "Yes"]

[[questionnaires.before]]
id = "where"
type = "checkboxes"
prompt = "Where?"
options = ["Print", "Phone", "Nowhere special"]
alone = "Nowhere special"
other = "Elsewhere"
show_if = { question = "reads", answer = "Yes" }

[[questionnaires.before]]
id = "trust"
type = "slider"
prompt = "How far do you trust it?"
low = "Not at all"
high = "Fully"

[[questionnaires.before]]
id = "doubt"
type = "text"
prompt = "Why so little?"
required = false
show_if = { question = "trust", max = 10 }

[[questionnaires.block]]
id = "tlx"
type = "grid"
prompt = "Think of the last rounds."
points = 21
first = 0
low = "Very low"
high = "Very high"
shuffle = true
rows = [
  { id = "mental", prompt = "Thinking" },
  { id = "success", prompt = "Success", low = "Very badly", high = "Very well" },
  { id = "awake", prompt = "Choose 3", answer = 3 },
]

[[questionnaires.after]]
id = "paper"
type = "likert"
prompt = "I like paper."
show_if = { question = "where", answer = "Print" }

[[questionnaires.scales]]
name = "workload"
items = ["tlx"]
reversed = ["success"]
"""


def questionnaire_study(slug=SLUG):
    rounds = '[rounds]\npractice = 1\nper_cell = 2\n[base]\narticles = 2\nfeedback = "none"\n'
    time = factor("time", "within", "budget", [2, 3])
    return study_file(rounds + time + _QUESTIONS, slug=slug, target=20)

"""A small study, and a participant who goes through it in this process."""

import asyncio

from readon.game.moves import Move
from readon.play.games.turns import Timing
from readon.studies.flow import Arrival, Flow
from tests.support.databases import sql

SLUG = "small"
ENDINGS = ("finished", "screened_out", "withdrawn", "abandoned")


def study_toml(target=8, base="", per_cell=1, extra=""):
    """2 groups x 2 budgets after a practice round, with every kind of step.

    `base` adds lines to [base], and `extra` adds whole sections.
    """
    return f"""
slug = "{SLUG}"
title = "A small study"
contact = "lab@example.org"
target = {target}
consent = "We record your moves and answers.\\n\\nYou can withdraw at any time."
instructions = "Read or skip. You cannot go back."
debrief = "We varied the clickbait."

[comprehension]
tries = 2
questions = [{{ id = "back", prompt = "Can you go back?", options = ["Yes", "No"], answer = "No" }}]

[rounds]
practice = 1
per_cell = {per_cell}

[base]
articles = 5
{base}

[[factors]]
name = "clickbait"
assign = "between"
levels = [
    {{ name = "rare", generator.first_dud = 0.05 }},
    {{ name = "common", generator.first_dud = 0.45 }},
]

[[factors]]
name = "time"
assign = "within"
levels = [{{ name = "tight", budget = 3 }}, {{ name = "ample", budget = 5 }}]

[questionnaires]
before = [{{ id = "age", type = "number", prompt = "How old are you?", min = 18, max = 120 }}]
between = [{{ id = "rushed", type = "likert", prompt = "I felt rushed.", points = 5 }}]
after = [
    {{ id = "attention", prompt = "Pick Sport.", options = ["Arts", "Sport"], answer = "Sport" }},
    {{ id = "strategy", type = "text", prompt = "How did you choose?", required = false }},
]

[payment]
bonus = "0.01 * score"
bonus_cap = 2

[platforms.prolific]
finished_code = "DONE1"
refused_code = "REFUSED1"
screened_out_code = "SCREENED1"

[platforms.sona]
finished_url = "https://school.example.org/webstudy_credit.aspx?experiment_id=1&survey_code={{id}}"

[platforms.lab]
finished_code = "LABDONE"
{extra}
"""


SMALL_STUDY = study_toml()


def open_study(services, studies, source=SMALL_STUDY):
    """Store the study, open it, and return a Flow."""
    studies.set_status(studies.create(source).study.slug, "open")
    return Flow(services, studies)


def good_answers(step):
    def answer(field):
        question = field.question
        if right := question.right_form():
            return right[field.name]
        if question.labels:
            return "0"
        return str(question.min or 1) if question.type == "number" else "Hm."

    return {field.name: answer(field) for field in step.fields}


def eager(seen):
    return Move.READ if Move.READ in seen.legal else Move.SKIP


def play_round(services, token, game_id, choose=eager, decision_ms=900):
    async def play():
        turn = services.games.turn(token, game_id)
        while not turn.seen.over:
            timing = Timing(decision_ms, "keyboard", 0)
            turn = await services.moves.make(token, game_id, turn.seq, choose(turn.seen), timing)

    asyncio.run(play())
    asyncio.run(services.moves.time_last_chunk(token, game_id, decision_ms))


def carry_on(services, flow, token, until=None, choose=eager, answers=good_answers):
    """Go on to the first step of the kind `until`, or to the end. Returns that step."""
    step = flow.step(token)
    while step.kind not in (until, *ENDINGS):
        if step.kind == "round":
            play_round(services, token, flow.start_round(token, step.position).game_id, choose)
        step = flow.advance(token, step.position, answers(step))
    return step


def take_part(services, flow, entry=None, slug=SLUG, **how):
    """Enrol someone and `carry_on`. Returns their token."""
    token = flow.enrol(slug, entry or Arrival())
    carry_on(services, flow, token, **how)
    return token


def stored(db, query):
    return sql(db, query)

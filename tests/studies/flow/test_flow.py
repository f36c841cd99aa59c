import re
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from pathlib import Path

import pytest

from readon.errors import InputError
from readon.game.moves import Move
from readon.studies.flow import Arrival, BadAnswers
from tests.support.databases import column_names, table_names
from tests.support.studies import (
    carry_on,
    good_answers,
    open_study,
    stored,
    study_toml,
    take_part,
)

ANN = Arrival(platform="prolific", external_id="5f3a9c0011")
RECALL = "[recall]\nquestions = 3"


def test_the_steps_come_in_order_and_the_bonus_counts_main_rounds_and_recall(services, studies, db):
    source = study_toml(extra=RECALL).replace("* score", "* score + 0.1 * recall_correct")
    flow, seen = open_study(services, studies, source.replace("cap = 2", "cap = 9")), []

    def answer(step):
        seen.append(step.kind)
        assert step.completion_code is step.completion_url is None
        return good_answers(step)

    end = flow.step(take_part(services, flow, ANN, answers=answer))
    assert " ".join(kind for kind in seen if kind != "recall") == (
        "instructions check before round feedback "
        "round feedback between round feedback between after debrief"
    )
    [(score,)] = stored(
        db, "SELECT sum(score) FROM game JOIN study_round ON game_id = id WHERE NOT practice"
    )
    [(recalled,)] = stored(db, "SELECT count(*) FROM answer WHERE stage = 'recall' AND correct")
    assert end.bonus == Decimal(int(score) + 10 * recalled) / 100
    assert end.completion_url == "https://app.prolific.com/submissions/complete?cc=DONE1"
    assert stored(db, "SELECT question, value, correct FROM answer WHERE attention") == [
        ("attention", "Sport", 1)
    ]


@pytest.mark.parametrize(("second", "outcome"), [("1", "before"), ("0", "screened_out")])
def test_each_try_at_the_check_counts_once(services, studies, db, second, outcome):
    flow = open_study(services, studies)
    token = take_part(services, flow, ANN, until="check")
    first = flow.step(token)
    for _ in range(3):
        again = flow.advance(token, first.position, {"q-back": "0"})
    assert (first.tries_left, again.tries_left) == (2, 1)
    step = flow.advance(token, again.position, {"q-back": second})
    assert (step.kind, step.completion_code) == (outcome, "SCREENED1" if second == "0" else None)
    assert stored(db, "SELECT attempt, correct FROM answer") == [(1, 0), (2, int(second))]


@pytest.mark.parametrize(
    ("kind", "form"),
    [
        ("check", {}),
        ("check", {"q-back": "-1"}),
        ("check", {"q-back": "No"}),
        ("before", {"q-age": "17"}),
        ("before", {"q-age": "nan"}),
    ],
)
def test_a_bad_answer_stores_nothing_and_costs_no_try(services, studies, db, kind, form):
    flow = open_study(services, studies)
    token = take_part(services, flow, until=kind)
    step, before = flow.step(token), stored(db, "SELECT * FROM answer")
    with pytest.raises(BadAnswers):
        flow.advance(token, step.position, form)
    assert (flow.step(token), stored(db, "SELECT * FROM answer")) == (step, before)


def test_a_round_is_dealt_once_and_cannot_be_passed_unplayed(services, studies, db):
    flow = open_study(services, studies)
    token = take_part(services, flow, until="round")
    position = flow.step(token).position
    with ThreadPoolExecutor(4) as pool:
        games = set(pool.map(lambda _: flow.start_round(token, position).game_id, range(4)))
    assert [(game,) for game in games] == stored(db, "SELECT code FROM game")
    with pytest.raises(InputError, match="not over"):
        flow.advance(token, position)
    flow.leave_round(token, *games)
    assert flow.step(token).position == position


@pytest.mark.parametrize("opening", [Move.READ, Move.SKIM])
def test_recall_asks_only_about_paragraphs_that_were_shown(services, studies, db, opening):
    source = study_toml(base="rules.skimming = true", per_cell=6, extra=RECALL)
    flow, shown, asked = open_study(services, studies, source), {}, []

    def choose(seen):
        if not seen.article.chunks:
            return opening
        shown[seen.article.headline] = seen.article.chunks
        return Move.SKIP

    def answer(step):
        if step.kind == "round":
            [(code,)] = stored(db, "SELECT code FROM game ORDER BY id DESC LIMIT 1")
            last = services.games.turn(token, code).seen.article
            shown.update({last.headline: last.chunks} if last else {})
        if step.kind == "recall":
            for field in step.fields:
                asked.append(field)
                story, paragraph = map(int, re.findall(r"\d+", field.key)[1:])
                game = flow.find(token).game.game_code
                article = services.games.load(token, game)[0].feed.articles[story - 1]
                assert article.chunks[paragraph - 1] in shown[field.about]
        return good_answers(step)

    token = take_part(services, flow, until="round")
    carry_on(services, flow, token, choose=choose, answers=answer)
    assert asked


def test_whoever_read_nothing_is_asked_to_recall_nothing(services, studies, db):
    flow = open_study(services, studies, study_toml(extra=RECALL))
    token = take_part(services, flow, until="recall", choose=lambda seen: Move.SKIP)
    assert flow.step(token).kind == "finished"


def test_the_docs_list_every_column_that_is_stored_about_a_participant(services, studies, db):
    flow = open_study(services, studies)
    names = table_names(db)
    before = {name: stored(db, f'SELECT count(*) FROM "{name}"') for name in names}
    take_part(services, flow, ANN)
    grown = {name for name in names if stored(db, f'SELECT count(*) FROM "{name}"') != before[name]}
    page = (Path(__file__).parents[3] / "docs" / "participants.md").read_text(encoding="utf-8")
    documented = {
        section.partition("`")[0]: {
            name
            for cell in re.findall(r"^\| (`.*?) \|", section, re.MULTILINE)
            for name in re.findall(r"\w+", cell)
        }
        for section in page.split("### `")[1:]
    }
    # Feeds and odds are the study's materials. Only some people have the last three.
    assert documented == {
        table: set(column_names(db, table))
        for table in grown - {"feed", "coaching"} | {"stream", "briefing", "survey_visit"}
    }

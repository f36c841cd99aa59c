import pytest

from tests.support.briefings import BRIEFING_STUDY
from tests.support.studies import SLUG, open_study, stored, study_toml
from tests.support.study_visitor import HOME, PROLIFIC, Visitor


def test_a_failed_write_is_an_error_on_screen_and_gives_no_code(launch, db):
    ann = launch().join(PROLIFIC).carry_on("debrief")
    stored(db, "CREATE TRIGGER broken BEFORE UPDATE ON participant BEGIN DELETE FROM gone; END")
    assert ann.submit().page.status_code == 503
    assert "DONE1" not in ann.text + ann.get(f"{HOME}/step").text
    stored(db, "DROP TRIGGER broken")
    assert ann.submit().find('id="code">(.*?)<') == "DONE1"
    assert stored(db, "SELECT status FROM participant") == [("finished",)]


def test_a_bad_answer_keeps_the_others_as_text_and_long_ones_fit(launch, db):
    ann = launch().join().carry_on("after")
    ann.submit(**{"q-strategy": "</textarea><b>"})
    assert (ann.page.status_code, "Please answer this question." in ann.text) == (422, True)
    assert "&lt;/textarea&gt;&lt;b&gt;</textarea>" in ann.text
    assert ann.submit(**{"q-attention": "0", "q-strategy": "読" * 2_000}).kind == "debrief"
    assert stored(db, "SELECT value, correct FROM answer WHERE stage = 'after' ORDER BY 1") == [
        ("Arts", 0),
        ("読" * 2_000, None),
    ]


@pytest.mark.parametrize(
    ("base", "shown"),
    [
        ('feedback = "score"', ["Your score"]),
        ('rivals = ["read-everything"]', ["Your score", "An algorithm, on"]),
        ('feedback = "optimum"', ["Your score", "Best possible"]),
        ('feedback = "coach"', ["Your score", "The coach", "Best possible"]),
    ],
)
def test_feedback_shows_what_the_condition_says_and_no_more(launch, db, base, shown):
    ann = launch(base=base).join().carry_on("feedback")
    assert ann.text.count("<dd>") == len(shown)
    assert all(words in ann.text for words in shown)
    [(score, optimum)] = stored(db, "SELECT score, optimum FROM game")
    assert float(ann.find("Your score</dt><dd>(.*?)<")) == score
    if "Best possible" in shown:
        assert float(ann.find("Best possible.*?<dd>(.*?)<")) == optimum


@pytest.mark.parametrize(
    ("feedback", "reads", "shown"),
    [("optimum", 1, True), ("optimum", 0, False), ("score", 1, False)],
)
def test_a_round_that_ran_out_of_time_is_compared_at_the_reads_made(
    launch, clock, feedback, reads, shown
):
    ann = launch(base=f'feedback = "{feedback}"\nrules.time_limit_s = 60').join().carry_on("game")
    feed = ann.services.deadlines.load(ann.token, ann.flow.step(ann.token).game_id).feed
    for _ in range(reads):
        ann.move()
    clock.now_ms += 60_000
    ann.get(str(ann.page.url)).carry_on("feedback")
    assert ("Best possible with" in ann.text) == shown
    if shown:
        best = max(article.rates[0] for article in feed.articles)
        assert float(ann.find("Best possible with 1 read <.*?<dd>(.*?)<")) == best


def test_a_briefing_that_asked_nothing_does_not_speak_of_answers(client, clock):
    open_study(client.app.state.services, client.app.state.studies, BRIEFING_STUDY)
    ann = Visitor(client).join().carry_on("game")
    clock.now_ms += 120_000
    ann.get(str(ann.page.url)).carry_on("feedback")
    assert "Points you kept" in ann.text and "By your answers" not in ann.text


def test_without_feedback_there_is_no_such_step(launch):
    assert launch(base='feedback = "none"').join().carry_on("feedback").kind == "finished"


def test_withdrawal_asks_first_then_stops_the_game_and_gives_no_code(launch, db):
    ann = launch().join(PROLIFIC).carry_on("game").move()
    game = ann.page
    assert ann.get(f"{HOME}/withdraw").kind == "withdraw"
    assert stored(db, "SELECT status FROM participant") == [("active",)]
    assert "We varied the clickbait." in ann.submit().text
    ann.page = game
    assert ann.submit(move="skip").kind == "withdrawn"
    assert "DONE1" not in ann.text
    assert stored(db, "SELECT count(*) FROM move") == [(1,)]


def test_a_form_left_open_too_long_still_counts_if_the_place_is_free(launch, db, clock):
    ann = launch().join().carry_on("before")
    clock.now_ms += 3_600_000
    assert ann.flow.release_places(SLUG) == 1
    assert ann.submit(**{"q-age": "30"}).kind == "round"


def test_without_a_cookie_the_page_says_how_to_get_back(launch):
    ann = launch().get(f"{HOME}/step")
    assert (ann.page.status_code, "resume link" in ann.text) == (404, True)
    assert "/boards" not in ann.text


@pytest.mark.parametrize(
    ("bounds", "shown"),
    [
        ("min = 0, max = 1.125", "From 0 to 1.1250"),
        ("min = 0", "At least 0"),
        ("max = 9", "At most 9"),
    ],
)
def test_a_number_question_shows_its_range_beforehand(client, bounds, shown):
    source = study_toml().replace("min = 18, max = 120", bounds)
    open_study(client.app.state.services, client.app.state.studies, source)
    assert Visitor(client).join().carry_on("before").find('range">(.*?)</span></label>') == shown

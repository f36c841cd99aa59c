"""Outside surveys and kept link parameters. No request here follows a redirect off the site."""

from urllib.parse import parse_qs, urlsplit

import pytest

from readon.errors import InputError
from readon.studies.flow import Arrival
from tests.support.studies import carry_on, open_study, stored
from tests.support.study_exports import participants_of
from tests.support.study_files import design_with, factor, study_file
from tests.support.study_visitor import HOME, Visitor

MINUTE_MS = 60_000
SURVEYS = """
[rounds]
practice = 0
per_cell = 1
[base]
articles = 2
[[surveys]]
id = "mood"
at = "before"
minutes = 20
url = "https://survey.example.org/1?pid={participant}&g={group}&back={return}"
[[surveys]]
id = "traits"
at = "before"
url = "https://survey.example.org/2?pid={participant}"
[platforms.lab]
finished_url = "https://lab.example.org/done?g={group}"
""" + factor("time", "between", "budget", [2, 3])


@pytest.fixture
def visitor(client):
    source = study_file(SURVEYS, slug="small", target=2, keep_parameters=["source_id"])
    open_study(client.app.state.services, client.app.state.studies, source)
    return Visitor(client)


def at_survey(visitor, query=""):
    return visitor.join(query).carry_on(until="survey")


def leave(visitor):
    """Returns the query that the survey is given."""
    answer = visitor.http.get(visitor.find('id="onward".*?href="(.*?)"'), follow_redirects=False)
    address = urlsplit(answer.headers["location"])
    assert address.hostname == "survey.example.org"
    return {name: value for name, [value] in parse_qs(address.query).items()}


def survey_shown(visitor):
    return visitor.find(r"/survey/(\w+)")


def test_a_survey_gets_the_pseudonym_and_its_times_are_exported(visitor, client, clock):
    at_survey(visitor, "?id=P01&source_id==poster%00" + "x" * 300 + "&other=1")
    clock.now_ms += MINUTE_MS
    left_ms, given = clock(), leave(visitor)
    clock.now_ms += MINUTE_MS
    assert leave(visitor) == given  # After Back.
    assert survey_shown(visitor.get(given["back"])) == "traits"
    leave(visitor)
    visitor.get(f"{HOME}/return/traits").carry_on()
    assert visitor.find('id="complete".*?href="(.*?)"').endswith("?g=time%3D" + given["g"][-1])
    [row] = participants_of(client, "small")
    assert (row["participant"], row["group"]) == (given["pid"], given["g"])
    assert int(row["survey_mood_left_ms"]) == left_ms
    assert int(row["survey_mood_returned_ms"]) == left_ms + MINUTE_MS
    assert row["parameter_source_id"] == "=poster" + "x" * 193
    [public] = participants_of(client, "small", public=True)
    assert (public["survey_mood_left_ms"], public["survey_mood_returned_ms"]) == ("60000", "120000")
    assert not any("parameter" in name or "first" in name for name in public)


def test_only_a_return_from_that_survey_moves_on(visitor, client):
    at_survey(visitor)
    assert survey_shown(visitor.get(f"{HOME}/return/mood")) == "mood"
    assert survey_shown(visitor.post(f"{HOME}/step", step="1")) == "mood"
    assert survey_shown(visitor.get(f"{HOME}/survey/traits")) == "mood"
    given = leave(visitor)
    assert Visitor(client).get(given["back"]).page.status_code == 409  # The code opens nothing.
    assert "has not sent you back" in visitor.get(f"{HOME}/step").text
    leave(visitor.get(f"{HOME}/return/mood"))
    assert survey_shown(visitor.get(f"{HOME}/return/mood")) == "traits"


def test_a_shared_browser_is_asked_who_is_back(visitor):
    first = leave(at_survey(visitor, "?id=P01"))["pid"]
    second = leave(at_survey(visitor.new_tab(), "?id=P02"))["pid"]
    assert visitor.get(f"{HOME}/return/mood").kind == "whose_return"
    visitor.get(visitor.find(f'href="([^"]*{first})"'))
    assert (survey_shown(visitor), visitor.find("number is <code>(.*?)<")) == ("traits", first)
    assert visitor.get(f"{HOME}/return/mood").find("number is <code>(.*?)<") == second


@pytest.mark.parametrize(("minutes", "released"), [(49, 0), (50, 1)])
def test_a_place_is_held_longer_and_a_late_return_counts(visitor, clock, minutes, released):
    leave(at_survey(visitor))
    clock.now_ms += minutes * MINUTE_MS
    assert visitor.flow.release_places("small") == released
    assert survey_shown(visitor.get(f"{HOME}/return/mood")) == "traits"
    clock.now_ms += 30 * MINUTE_MS
    assert visitor.flow.release_places("small") == 1


def test_a_late_return_takes_nobody_s_place(visitor, client, clock):
    leave(at_survey(visitor))
    clock.now_ms += 60 * MINUTE_MS
    Visitor(client).join(), Visitor(client).join()
    assert visitor.get(f"{HOME}/return/mood").kind == "abandoned"
    assert participants_of(client, "small")[0]["survey_mood_returned_ms"] == str(clock())


def test_previews_and_simulated_participants_pass_over_it(visitor, client, db):
    key = client.app.state.studies.get("small").study.preview_key
    at_survey(visitor, f"?preview={key}")
    assert visitor.get(f"{HOME}/survey/mood").kind == "survey"
    assert visitor.carry_on().kind == "finished"
    token = visitor.flow.enrol("small", Arrival("simulated"))
    assert carry_on(visitor.services, visitor.flow, token).kind == "finished"
    assert stored(db, "SELECT * FROM survey_visit") == []


def test_a_file_cannot_send_or_keep_a_platform_id():
    with pytest.raises(InputError, match="not given the platform id"):
        design_with('[[surveys]]\nid = "a"\nurl = "https://example.org/?p={id}"')
    with pytest.raises(InputError, match="holds an id or a key"):
        design_with(keep_parameters=["Prolific_PID"])

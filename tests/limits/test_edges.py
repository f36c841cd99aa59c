"""Each figure of docs/limits.md is accepted, and one more is refused with the figure named."""

import json
import re
from fnmatch import fnmatchcase
from io import BytesIO
from itertools import product
from types import SimpleNamespace
from zipfile import ZIP_DEFLATED, ZipFile

import pytest
from openpyxl import Workbook
from typer.testing import CliRunner

from readon.cli.main import app
from readon.content.importing import markup
from readon.content.importing.readers.feeds import xml_guard
from readon.content.importing.sources import gather_files
from readon.content.pictures import reencode
from readon.content.stories.writer import Outline, write_stories
from readon.errors import InputError
from readon.game.feed_file import FILE_LIMITS, SERVER_LIMITS, load_feed, parse_feed
from readon.game.rules import parse_rules
from readon.lab import families
from readon.lab.comparison import plan_sweep
from readon.lab.contest.faults import Allowance
from readon.lab.simulation import run_experiments
from readon.lab.sources import Recipe
from readon.lab.validity.documents import read_documents
from readon.play.collections.names import collection_name
from readon.play.games.dealing import NewGame
from readon.play.players.names import clean_name
from readon.settings import Settings, load_settings
from readon.studies.design import load_design
from readon.studies.design.questions import ChoiceQuestion
from readon.studies.simulation import SimulatedPopulation, simulate_study
from tests.support.api import ApiPlayer
from tests.support.limits import ROOT, stated_rows
from tests.support.pictures import add_illustrated, picture_file
from tests.support.research import STUDY, research_site
from tests.support.study_visitor import HOME

TEXT = "The ferry to the harbour runs again from Monday."
SURVEY = '[[surveys]]\nid = "s{}"\nurl = "https://survey.example/"\n'


def feed(limits=FILE_LIMITS, budget=1, copies=1, **article):
    articles = [{"hint": 1, "rates": [1]} | article] * copies
    return parse_feed({"budget": budget, "articles": articles}, limits)


def work(limits, amount):
    """The budget is the least that makes `amount`."""
    feed(limits, -(-amount // 50_000), rates=[1, 2] * 25_000)


def imported(name, data):
    harvest = gather_files([(name, data.encode() if isinstance(data, str) else data)])
    if not harvest.found:
        raise InputError(harvest.problems()[0])
    return harvest.articles[0]


def table(**cells):
    cells = {"headline": "Ferry", "chunks": TEXT} | cells
    return imported("a.csv", f"{','.join(cells)}\n{','.join(cells.values())}\n")


def recall(prompt="What runs?", options=2):
    choices = "|".join(["ferry", *map(str, range(options - 1))])
    table(question=prompt, options=choices, answer="ferry")


def workbook(parts=0, extra=b""):
    book, saved = Workbook(), BytesIO()
    book.active.append(["title", "chunk"])
    book.active.append(["Ferry", TEXT])
    book.save(saved)
    with ZipFile(saved, "a", ZIP_DEFLATED, compresslevel=1) as archive:
        for number in range(parts - len(archive.namelist())):
            archive.writestr(f"{number}.xml", "<a/>")
        if extra:
            archive.writestr("xl/extra.xml", extra)
    imported("a.xlsx", saved.getvalue())


def attributes(count):
    return "".join(f' a{number}="1"' for number in range(count))


def study(more="", **keys):
    keys = {"slug": "a", "title": "A", "target": 9, "consent": "A", "instructions": "A"} | keys
    load_design("".join(f"{key} = {json.dumps(value)}\n" for key, value in keys.items()) + more)


def factors(*sizes, name="f", level="l"):
    keys = ("budget", "articles", "min_display_ms", "skip_delay_ms", "rules.bookmarks", "text")
    for number, (key, size) in enumerate(zip(keys, sizes, strict=False)):
        values = ["true", "false"] if key == "text" else range(2, 2 + size)
        levels = ", ".join(f'{{name = "{level}{i:x}", {key} = {v}}}' for i, v in enumerate(values))
        yield f'[[factors]]\nname = "{name}{number}"\nassign = "between"\nlevels = [{levels}]\n'


def crossed(*sizes, **names):
    study("".join(factors(*sizes, **names)), target=100)


def asked(keys='type = "text"', count=1):
    one = '[[questionnaires.after]]\nid = "q{}"\nprompt = "Why?"\n{}\n'
    study("".join(one.format(number, keys) for number in range(count)))


def written_as_other(length):
    question = ChoiceQuestion(id="q", prompt="Why?", options=("So",), other="Other")
    question.read_parts({"q-q": "1", "q-q-other": "x" * length})


def option(words, value):
    run = CliRunner().invoke(app, [*words.split(), str(value)])
    assert run.exit_code == 2
    raise InputError(run.output)


def answered(reply):
    if reply.status_code >= 400:
        assert reply.status_code in (409, 413, 422)
        raise InputError(reply.text)


def documents(here, content):
    (path := here.folder / "documents.jsonl").write_text(content)
    read_documents(path)


def replay(here, articles, chunks):
    bot = ApiPlayer(here.http)
    stories = [{"hint": 1, "rates": [1] * chunks}] * articles
    game = bot.finish(bot.start(feed={"budget": 1, "articles": stories}))["id"]
    cookie = {"Cookie": f"readon_player={bot.token}"}
    answered(here.http.get(f"/algorithms?feed={game}&strategy=threshold", headers=cookie))


def sent(here, path, size):
    answered(here.http.post(path, content=b"{}".ljust(size), headers=here.as_bot))


# By the end of the name in the table. Each is given the figure, and may ask for a running site.
EDGES = {
    "Settings.workers": lambda n: load_settings(workers=n),
    "MAX_FEED_BODY_BYTES": lambda n, here: sent(here, "/api/games", n),
    "MAX_BODY_BYTES": lambda n, here: sent(here, "/api/players", n),
    "players.names.MAX_NAME_CHARACTERS": lambda n: clean_name("é" * n),
    "MAX_STACKED_MARKS": lambda n: clean_name("x" + "\u0316" * n),
    "SHORTEST_PASSWORD": lambda n, here: answered(here.site.set_up("a" * n)),
    "LONGEST_ACCOUNT_NAME": lambda n, here: answered(here.site.invite("a" * n)),
    "LONGEST_PASSWORD": lambda n, here: answered(here.site.set_up("a" * n)),
    "MAX_SEED_CHARACTERS": lambda n: NewGame(seed="a" * n),
    "MAX_BOOKMARKS": lambda n: parse_rules({"bookmarks": n}),
    "MAX_TIME_LIMIT_S": lambda n: parse_rules({"time_limit_s": n}),
    "MAX_PACE_MS": lambda n: parse_rules({"pace_ms": n}),
    "casting.MAX_ARTICLES": lambda n: write_stories([Outline((1,))] * n, 1),
    "casting.MAX_CHUNKS": lambda n: write_stories([Outline((1,) * n)], 1),
    "MAX_STORIES": lambda n, here: replay(here, n, 1),
    "MAX_PARAGRAPHS": lambda n, here: replay(here, 1, n),
    "StartForm.rules": lambda n, here: answered(
        here.http.post("/games", data={"rules": "{}".ljust(n)})
    ),
    "algorithms.MAX_NUMBER": lambda n, here: answered(here.http.get(f"/algorithms?seed={n}")),
    "Choice.g": lambda n, here: answered(here.http.get(f"/algorithms?g={'0.1'.ljust(n, '0')}")),
    "researcher.pages.Page": lambda n, here: answered(
        here.http.get(f"{STUDY}/participants?page={n}")
    ),
    "MAX_FILE_BYTES": lambda n: load_feed(
        '{"budget": 1, "articles": [{"hint": 1, "rates": [1]}]}'.ljust(n)
    ),
    "FILE_LIMITS.articles": lambda n: feed(copies=n),
    "SERVER_LIMITS.articles": lambda n: feed(SERVER_LIMITS, copies=n),
    "FILE_LIMITS.chunks": lambda n: feed(rates=[1] * n),
    "SERVER_LIMITS.chunks": lambda n: feed(SERVER_LIMITS, rates=[1] * n),
    "FILE_LIMITS.work": lambda n: work(FILE_LIMITS, n),
    "SERVER_LIMITS.work": lambda n: work(SERVER_LIMITS, n),
    "MAX_BUDGET": lambda n: feed(budget=n),
    "feed_file.MAX_NUMBER": lambda n: feed(hint=n),
    "MAX_CHUNK_CHARACTERS": lambda n: feed(chunks=["a" * n]),
    "MAX_LABEL_CHARACTERS.headline": lambda n: feed(headline="a" * n),
    "MAX_LABEL_CHARACTERS.section": lambda n: feed(section="a" * n),
    "MAX_LABEL_CHARACTERS.source": lambda n: feed(source="a" * n),
    "MAX_LABEL_CHARACTERS.url": lambda n: feed(url="https://".ljust(n, "a")),
    "MAX_LABEL_CHARACTERS.teaser": lambda n: feed(teaser="a" * n),
    "MAX_LABEL_CHARACTERS.image": lambda n: feed(image="a" * n),
    "MAX_LABEL_CHARACTERS.image_alt": lambda n: feed(image_alt="a" * n),
    "MAX_PICTURE_BYTES": lambda n: reencode(picture_file().ljust(n, b"\0")),
    "MAX_PICTURE_PIXELS": lambda n: reencode(
        picture_file(size=(8_000, -(-n // 8_000)), mode="L", kind="JPEG")
    ),
    "MAX_PRESET_CHARACTERS": lambda n: parse_feed(
        {"budget": 1, "articles": [{"hint": 1, "rates": [1]}], "preset": "a" * n}
    ),
    "MAX_ENTRIES": lambda n: xml_guard.guarded("<rss>" + "<item/>" * n),
    "MAX_TAGS": lambda n: xml_guard.guarded("<rss>" + "<a/>" * (n - 1)),
    "xml_guard.MAX_ATTRIBUTES": lambda n: xml_guard.guarded(f"<rss{attributes(n)}/>"),
    "MAX_ENTITIES": lambda n: xml_guard.guarded(
        "".join(f'<!ENTITY e{number} "a">' for number in range(n)) + "<rss/>"
    ),
    "markup.MAX_DEPTH": lambda n: xml_guard.guarded("<rss>" * n),
    "MAX_HTML_CHARACTERS": lambda n: markup.check_size("a" * n),
    # The parser adds <html> and <body>.
    "markup.MAX_ELEMENTS": lambda n: markup.check_size("<br>" * (n - 2)),
    "MAX_REFERENCES": lambda n: markup.check_size("&#65;" * n),
    "markup.MAX_ATTRIBUTES": lambda n: markup.check_size(f"<p{attributes(n)}>" + " " * 30_000),
    "MAX_LINES": lambda n: imported("a.md", f"{TEXT}\n" + "\n" * (n - 1) + TEXT),
    "markdown.MAX_MARKS": lambda n: imported("a.md", TEXT + " a_b" * n),
    "markdown.MAX_DEPTH": lambda n: imported("a.md", "[" * n + TEXT),
    "MAX_ARTICLE_CHARACTERS": lambda n: imported("a.txt", (f"{TEXT} " * 11_000)[: n - 1] + "."),
    "FEWEST_WORDS": lambda n: imported("a.txt", " ".join(["ferry"] * n) + "."),
    "collections.names.MAX_NAME_CHARACTERS": lambda n: collection_name("a" * n),
    "MAX_COLUMNS": lambda n: table(**{f"x{number}y": "a" for number in range(n - 2)}),
    "values.MAX_CHUNKS": lambda n: table(chunks="|".join([TEXT] * n)),
    "columns.MAX_LEVELS": lambda n: table(**{f"teaser:{level}": "a" for level in range(n)}),
    "MAX_OPTIONS": lambda n: recall(options=n),
    "MAX_QUESTION_CHARACTERS": lambda n: recall("a" * n),
    "MAX_PARTS": lambda n: workbook(parts=n),
    "workbook.MAX_DEPTH": lambda n: workbook(extra=b"<a>" * n + b"</a>" * n),
    "MAX_STUDY_BYTES": lambda n: load_design(
        'slug="a"\ntitle="A"\ntarget=9\nconsent="A"\ninstructions="A"\n'.ljust(n, "#")
    ),
    "MAX_WORDING_CHARACTERS": lambda n: load_design(
        f'slug="a"\ntitle="A"\ntarget=9\nconsent="A"\ninstructions="A"\nwording.Skip="{"a" * n}"'
    ),
    "Prose": lambda n: study(consent="a" * n),
    "Line": lambda n: study(title="a" * n),
    "Design.target": lambda n: study(target=n),
    "dropout_minutes": lambda n: study(dropout_minutes=n),
    "Design.factors": lambda n: crossed(*[2] * n),
    "Factor.levels": lambda n: crossed(n),
    "design.cells.MAX_CELLS": lambda n: crossed(
        *next(pair for pair in product(range(2, 13), repeat=2) if pair[0] * pair[1] == n)
    ),
    "cells.MAX_ROUNDS": lambda n: study(f"rounds.per_cell = {n}"),
    "Rounds.practice": lambda n: study(f"rounds.practice = {n}"),
    "ConditionSettings.articles": lambda n: study(f"base.articles = {n}"),
    "ConditionSettings.budget": lambda n: study(f"base.budget = {n}"),
    "_Hint": lambda n: study(f"base.generator.max_hint = {n}"),
    "_Delay": lambda n: study(f"base.min_display_ms = {n}"),
    "Questions": lambda n: asked(count=n),
    "_WithOptions.options": lambda n: asked(f"options = {list(range(n))}"),
    "MAX_OTHER_CHARACTERS": written_as_other,
    "_Rating.points": lambda n: asked(f'type = "likert"\npoints = {n}'),
    "_Rating.first": lambda n: asked(f'type = "likert"\nfirst = {n}'),
    "GridQuestion.rows": lambda n: asked(
        'type = "grid"\n'
        + "".join(f'[[questionnaires.after.rows]]\nid = "r{r}"\nprompt = "?"\n' for r in range(n))
    ),
    "Questionnaires.scales": lambda n: asked(
        'type = "likert"\n'
        + "".join(f'[[questionnaires.scales]]\nname = "s{s}"\nitems = "q0"\n' for s in range(n))
    ),
    "TextQuestion.max_length": lambda n: asked(f'type = "text"\nmax_length = {n}'),
    "tries": lambda n: study(f"comprehension.tries = {n}"),
    "RecallSection.questions": lambda n: study(f"recall.questions = {n}"),
    "Payment.bonus": lambda n: study(f'payment.bonus_cap = 1\npayment.bonus = "{"1".ljust(n)}"'),
    "Money": lambda n: study(f"payment.base = {n}"),
    "too_fast_ms": lambda n: study(f"quality.too_fast_ms = {n}"),
    "long_absence_seconds": lambda n: study(f"quality.long_absence_seconds = {n}"),
    "MAX_SLUG_CHARACTERS": lambda n: study(slug="a" * n),
    "section.MAX_NAME_CHARACTERS": lambda n: crossed(2, name="a" * (n - 1)),
    "MAX_LEVEL_CHARACTERS": lambda n: crossed(2, level="a" * (n - 1)),
    "MAX_CODE_CHARACTERS": lambda n: study(f'platforms.lab.finished_code = "{"a" * n}"'),
    "MAX_PATH_CHARACTERS": lambda n: study(
        f'platforms.lab.finished_url = "https://lab.example/{"a" * n}"'
    ),
    "MAX_ID_CHARACTERS": lambda n, here: answered(here.http.get(f"{HOME}?PROLIFIC_PID={'a' * n}")),
    "MAX_SURVEYS": lambda n: study("".join(SURVEY.format(number) for number in range(n))),
    "Survey.minutes": lambda n: study(f"{SURVEY.format(0)}minutes = {n}"),
    "MAX_KEPT_PARAMETERS": lambda n: study(keep_parameters=[f"p{number}" for number in range(n)]),
    "MAX_TRIALS": lambda n: run_experiments([], n, 0),
    "MAX_WORKERS": lambda n: run_experiments([], 1, 0, n),
    "MAX_TIMEOUT_SECONDS": lambda n: Allowance.of(n, named=False),
    "MAX_SWEEP_VALUES": lambda n: plan_sweep(
        Recipe(preset="first"), ["threshold"], "g", [f"1/{k + 2}" for k in range(n)]
    ),
    "families.MAX_ARTICLES": lambda n: families.lower_bound("L3", n),
    "MAX_L1_SIDE": lambda n: families.lower_bound("L1", n),
    "MAX_PRESET_ARTICLES": lambda n: Recipe(preset="standard", n=n).source(),
    "MAX_ACCURACY": lambda n: families.scalable_family("graded", accuracy=n),
    "families.MAX_CHUNKS": lambda n: families.scalable_family(
        "graded", n=20, length=-(-n // 20), fit=1
    ),
    "_LONGEST_SENTENCE": lambda n, here: documents(
        here, json.dumps({"sentences": ["a" * n, "b"], "salience": [1, 0]})
    ),
}
AT_LEAST = ("SHORTEST_PASSWORD", "FEWEST_WORDS")
# At the limit these are slow, or wrong for another reason.
REFUSALS = {
    "power.participants": lambda n: option("study power --participants", n),
    "worst.steps": lambda n: option("lab worst --steps", n),
    "worst.trials": lambda n: option("lab worst --trials", n),
    "moderate.Limit": lambda n: option("moderate held --limit", n),
    "MAX_ARTICLES_BODY_BYTES": lambda n, here: answered(
        here.http.post("/research/collections", headers={"Content-Length": str(n)})
    ),
    "Choice.strategy": lambda n, here: answered(here.http.get(f"/algorithms?strategy={'a' * n}")),
    "Choice.feed": lambda n, here: answered(here.http.get(f"/algorithms?feed={'a' * n}")),
    "rival": lambda n, here: answered(here.http.get(f"/games/a/replay?rival={'a' * n}")),
    "edit": lambda n, here: answered(here.http.get(f"/research/upload?edit={'a' * n}")),
    "pages.Page": lambda n, here: answered(
        here.http.get(f"/research/collections/view?name=a&page={n}")
    ),
    "loading.MAX_BYTES": lambda n: imported("a.txt", b"a" * n),
    "MAX_OUTLINES": lambda n: imported("a", "<opml>" + "<outline/>" * n),
    "json_feed.MAX_MARKS": lambda n: imported(
        "a", '{"version": "jsonfeed.org", "items": [' + "1," * (n - 3)
    ),
    "MAX_ROWS": lambda n: imported("a.csv", "title,chunk\n" + "a,b\n" * (n - 1)),
    "records.MAX_CELLS": lambda n: imported(
        "a.csv", "title,chunk" + ",x" * 998 + "\n" + ("a," * 999 + "b\n") * (n // 1000)
    ),
    "MAX_UNPACKED_BYTES": lambda n: workbook(extra=bytes(n)),
    "workbook.MAX_ELEMENTS": lambda n: workbook(extra=b"<a>" + b"<b/>" * (n - 1) + b"</a>"),
    "_MAX_KEY_PARTS": lambda n: study(".".join("a" * n) + " = 1"),
    "ConditionSettings.rivals": lambda n: study(f"base.rivals = {['threshold'] * n}"),
    "MAX_PARTICIPANTS": lambda n, here: simulate_study(
        Settings(db=str(here.site.db)), "none", n, SimulatedPopulation()
    ),
    "documents.MAX_BYTES": lambda n, here: documents(here, " " * n),
}
# These take a story to reach. Some of the tests lower the limit first.
RATES = "web/server/test_rate_limits.py"
REFRESHING = "play/collections/test_refreshing.py"
ELSEWHERE = {
    "play.collections.following.MAX_*": f"{REFRESHING}::test_the_edges_of_every_and_keep",
    "*.refreshing.LONGEST_*": f"{REFRESHING}::test_waits_have_an_end",
    "*._LONGEST_VALIDATOR": f"{REFRESHING}::test_validators_are_sent_back_unless_too_long",
    "*.pictures.MAX_STORED_*": "content/test_pictures.py::test_a_large_picture_is_made_to_fit",
    "*.LONGEST_KEPT_MS": "web/server/test_sendings.py::test_answers_expire",
    "*.MAX_KEPT": "web/server/test_sendings.py::test_only_the_latest_answers_are_kept",
    "*.MAX_ANSWER_BYTES": "web/server/test_sendings.py::test_an_answer_too_large_to_keep",
    "*.ANSWER_WAIT_S": "web/server/test_sendings.py::test_a_sending_whose_server_died",
    "settings.stored_bytes_per_day": f"{RATES}::test_supplied_feeds_and_retries_share_a_quota",
    "*.MAX_LARGE_ENDINGS": "web/server/test_large_games.py::test_so_many_large_endings_wait",
    "settings.rooms_per_hour": "limits/test_rooms.py::test_new_rooms_of_an_address",
    "*.WRONG_CODES_PER_PLAYER": "limits/test_rooms.py::test_wrong_codes_of_a_player",
    "*.WRONG_CODES_WINDOW_MS": "limits/test_rooms.py::test_wrong_codes_of_a_player",
    "*.WRONG_CODES_PER_ADDRESS_AN_HOUR": "limits/test_rooms.py::test_wrong_codes_of_an_address",
    "*.MAX_WAITING_PHONES": "limits/test_rooms.py::test_waiting_phones",
    "*.watching.LONGEST_WAIT_S": "limits/test_rooms.py::test_a_wait_for_news_ends",
    "*.MAX_ROOM_MEMBERS": "limits/test_rooms.py::test_members",
    "*.rooms.rounds.MAX_ROUNDS": "limits/test_rooms.py::test_rounds",
    "*.KEPT_DAYS": "limits/test_rooms.py::test_days_kept",
    "*.MAX_ROOMS_LISTED": "limits/test_rooms.py::test_rooms_listed",
    "settings.*_per_*": f"{RATES}::test_pages_and_api_share_each_limit_and_it_refills",
    "*.MAX_ADDRESSES": f"{RATES}::test_only_the_latest_addresses_are_remembered",
    "*.ATTEMPTS_PER_ADDRESS": "web/researcher/test_login.py::test_wrong_passwords_are_throttled",
    "*.ATTEMPT_WINDOW_MS": "web/researcher/test_login.py::test_wrong_passwords_are_throttled",
    "*.ATTEMPTS_IN_ALL": "limits/test_in_use.py::test_wrong_passwords_of_all_addresses",
    "*.Lanes.*": "limits/test_in_use.py::test_a_lane_serves_and_queues_so_many",
    "*.MAX_PAGES_ON_POSTGRES": "limits/test_in_use.py::test_pages_at_once_by_database",
    "*.MAX_WAIT_S": "web/server/test_admission.py::test_a_wait_ends_and_a_cancelled_request",
    "*.MAX_WAITING": "limits/test_in_use.py::test_moves_waiting_for_their_commit",
    "*.MAX_STREAMS_PER_PROCESS": "limits/test_in_use.py::test_streams_of_a_process",
    "*.worker.MAX_STREAMS": "limits/test_in_use.py::test_downloads_at_once",
    "play.friends.groups.*": "web/pages/test_groups.py::test_limits_are_stated",
    "*.MAX_MOVES_FOR_BOOKMARKS": "limits/test_in_use.py::test_bookmarks_stop_working",
    "*.MAX_STREAMS_PER_GAME": "web/api/test_stream.py::test_streams_are_limited",
    "*.MAX_TIME_MS": "limits/test_in_use.py::test_too_long_a_time_is_stored_as_missing",
    "*.MAX_COACH_STATES": "limits/test_in_use.py::test_too_large_a_round_has_no_coach",
    "*.MAX_SECONDS": "content/importing/test_loading.py::test_a_server_that_never_finishes",
    "*.MAX_REDIRECTS": "content/importing/test_following.py::test_so_many_redirects",
    "*.MAX_RETRIES": "content/importing/test_loading.py::test_bad_answers_are_named",
    "*.MAX_TABLE_CELLS": "content/importing/test_notation.py::test_a_table_is_kept_up_to",
    "*._LONGEST_TEX": "content/importing/test_notation.py::test_a_long_formula_stays",
    "*.AT_A_TIME": "content/importing/test_following.py::test_links_are_fetched_a_few_at_a_time",
    "*.MAX_TIMEOUTS": "content/importing/test_following.py::test_a_silent_server_stops_nothing",
    "*.MAX_LINKS": "content/importing/test_following.py::test_so_many_links_of_a_feed",
    "*.MAX_FILES": "content/importing/test_folders.py::test_a_folder_past_the_limit_is_refused",
    "*.MAX_FURTHER_*": "content/importing/test_stimuli.py::test_further_columns_past_a_limit",
    "*.MAX_ARCHIVE_BYTES": "content/importing/test_picture_files.py::test_a_zip_that_unpacks_to",
    "*.finishing._LONGEST_*": "limits/test_in_use.py::test_long_labels_are_cut_or_dropped",
    "*.MAX_COLLECTION_ARTICLES": "studies/design/test_materials.py::test_a_collection_must_be",
    "*.LONGEST_PUBLIC_LABEL": "studies/export/test_items.py::test_excel_gets_no_formula",
    "*.MAX_BONUSES_IN_A_LIST": "web/researcher/test_bonuses.py::test_a_list_has_at_most_200_people",
    "*.MAX_KEPT_CHARACTERS": "web/participants/test_surveys.py::test_a_survey_gets_the_pseudonym",
    "*.MAX_PEOPLE_PER_BROWSER": "web/participants/test_sharing.py::test_a_browser_holds_so_many",
    "*.MAX_COUNTED_REFUSALS": "web/participants/test_links.py::test_counting_refusals_has_an_end",
    "*.FEWEST_ARTICLES": "web/pages/test_news_daily.py::test_a_day_without_news_says_so",
    "*.MAX_IDLE_MOVES": "strategies/test_under_rules.py::test_going_between_bookmarks_for_ever_is_",
    "*.MAX_OVERDUE_MS": "limits/test_in_use.py::test_silence_from_a_paced_page",
    "*.faults.*_MOVE_SECONDS": "lab/contest/test_ranking.py::test_files_and_named_classes_have",
    "*.faults.*_PRINTED_BYTES": "lab/contest/test_ranking.py::test_files_and_named_classes_have",
    "*.faults.MAX_MEMORY_BYTES": "cli/lab/test_hand_ins.py::test_a_class_is_ranked_and_each",
    "*.MAX_COPIED_BYTES": "lab/contest/test_ranking.py::test_a_large_file_beside_a_strategy",
    "gym._MAX_STEPS": "limits/test_in_use.py::test_an_episode_is_truncated",
}
ROWS = stated_rows()


def row_of(ending):
    [row] = [row for row in ROWS if row.name.endswith(f".{ending}")]
    return row


@pytest.fixture(scope="module")
def here(tmp_path_factory):
    folder = tmp_path_factory.mktemp("limits")
    with research_site(folder / "readon.db") as site:
        as_bot = ApiPlayer(site.client).headers | {"Content-Type": "application/json"}
        site.set_up()
        add_illustrated(site.client.app.state.services, "a", count=2)
        yield SimpleNamespace(site=site, http=site.client, folder=folder, as_bot=as_bot)


@pytest.mark.parametrize("ending", [*EDGES, *REFUSALS])
def test_the_edge(ending, request):
    row, probe = row_of(ending), (EDGES | REFUSALS)[ending]
    site = [request.getfixturevalue("here")] if probe.__code__.co_argcount == 2 else []
    if ending in EDGES:
        probe(row.value, *site)
    with pytest.raises(InputError) as refusal:
        probe(row.value + (-1 if ending in AT_LEAST else 1), *site)
    figure = row.figure.replace(",", "")
    assert re.search(rf"(?<!\d){figure}(?!\d)", str(refusal.value).replace(",", ""))


def test_every_limit_is_tried():
    tried = {row_of(ending).name for ending in EDGES | REFUSALS}
    for pattern, test in ELSEWHERE.items():
        path, name = test.split("::")
        assert f"def {name}" in (ROOT / "tests" / path).read_text(), test
        tried |= {row.name for row in ROWS if fnmatchcase(row.name, pattern)}
    assert [row.name for row in ROWS if row.name not in tried] == []

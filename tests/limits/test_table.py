"""docs/limits.md against the source."""

from fnmatch import fnmatchcase

import pytest

from tests.support.limits import in_source, stated_rows

# These look like limits, but bound the size or rate of nothing that anyone gives us.
NO_LIMITS = {
    "the range of a value": """
        settings.Settings.port settings.Settings.fastest_move_ms settings.Settings.*_per_*
        cli.moderate.PlayerId web.researcher.downloads.VersionId cli.study.power.power.*effect
        cli.study.power.power.*spread cli.study.power.power.noise cli.study.power.power.threshold
        lab.families.1000 content.importing.loading.400 web.rooms.choice_form.10
    """,
    "a rule of thumb for reading or cutting text": """
        content.estimator.* content.importing.chunker.* content.importing.reading_time.*
        *.full_text._LONGEST_SUMMARY *.full_text._MOST_SUMMARY_PARAGRAPHS *.plain_text._LONGEST_*
        *.feeds.items._LONGEST_FOOTER *.opml._MOST_ATTRIBUTES *.tables.columns._LONGEST_*
        *.finishing._LONGEST_MADE_HEADLINE play.players.recovery._MAX_TYPED
        play.rooms.codes._LONGEST_TYPED web.rooms.languages._MOST_ASKED_FOR
    """,
    "how much is drawn or shown": """
        lab.charts.plots.* play.boards.standings._MOST_BINS web.views.charts.* web.views.diagrams.*
        content.briefing.quiz.* web.views.reading_list.MOST_MISSED
        web.rooms.charts.* play.collections.rounds._LONGEST_SECTION
    """,
    "how far a search or a simulation goes": """
        lab.worst.search._MAX_* lab.playability._MOST_LEVELS studies.models.*_likelihood._MOST_*
        studies.analysis.sample_size.MOST_PER_GROUP studies.design.checking._MOST_FEEDS
        studies.simulation.people.LONGEST_THOUGHT_MS play.games.moving._ATTEMPTS
        studies.models.pooled_bars._MOST_*
    """,
}
PATTERNS = " ".join(NO_LIMITS.values()).split()


@pytest.fixture(scope="module")
def found():
    return in_source()


def test_the_table_has_every_limit_of_the_source_with_its_figure(found):
    limits = {
        name: value
        for name, value in found.items()
        if not any(fnmatchcase(name, pattern) for pattern in PATTERNS)
    }
    assert {row.name: row.value for row in stated_rows()} == limits
    assert len(stated_rows()) == len(limits)


def test_no_exception_is_stale(found):
    assert [each for each in PATTERNS if not any(fnmatchcase(n, each) for n in found)] == []

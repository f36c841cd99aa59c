"""Every column of a study's export, with its codebook entry.

A name means the same in every table that has it. Cells hold TRUE or FALSE for a boolean, words
joined by spaces for a list, and nothing for a missing value. Positions and counters start at 0.
"""

import re
from collections.abc import Iterable
from typing import Literal, NamedTuple

from readon.game.rules import RULES
from readon.studies.design.questions import QUESTION_TYPES, either

Kind = Literal["text", "integer", "number", "boolean"]
FACTOR_PREFIX, RIVAL_PREFIX, RULE_PREFIX = "factor_", "rival_", "rule_"
_PREFIXES = (FACTOR_PREFIX, RIVAL_PREFIX, RULE_PREFIX)
# The versions, each with its number, hash, software, factors, groups and cells.
DESIGN_SUMMARY = "materials/design.json"


class Column(NamedTuple):
    name: str
    kind: Kind
    description: str


def _columns(entries: str) -> tuple[Column, ...]:
    """From lines of `name kind description`. An indented line continues the one before."""
    kinds: dict[str, Kind] = {kind: kind for kind in ("text", "integer", "number", "boolean")}
    parts = (line.split(maxsplit=2) for line in re.sub(r"\n +", " ", entries).strip().splitlines())
    return tuple(Column(name, kinds[kind], description) for name, kind, description in parts)


CLOCK = "in ms since 1970 UTC; in a public export, since the participant’s consent."
_WHO = _columns("""
participant text The participant’s pseudonym. A public export draws fresh ones.
kind text real, pilot, simulated or agent.
version integer The version of the design that the participant took part in.
""")
_GAME = _columns("game text The game’s id: the participant’s, then the round.")
_ROUND = _columns("""
round integer The game’s place among the participant’s rounds, from 0, practice too. The pages
  count main rounds from 1: with P practice rounds, their “Round N” is round N + P - 1 here.
""")
_GROUP = _columns("group text The between-participant cell that the participant was assigned to.")
_CELL = _columns("""
practice boolean A practice round.
cell text The game’s cell of the design: one level of every between and within factor.
""")
_SAMPLE = _columns("""
main_sample boolean The participant is real and finished. Simulated participants stand in only
  where the export has no real ones. Pilots never count.
excluded boolean A planned exclusion applies to the participant. The rows are kept.
""")
_FLAGS = _columns("""
flag_too_fast boolean A move: chosen in less than quality.too_fast_ms. A game or a participant: at
  least quality.too_fast_share of the choices were.
flag_long_absence boolean Before this move, or before some move of this game or participant, the
  tab was hidden, the clock paused or nothing done for longer than quality.long_absence_seconds.
""")
_ONE_KEY = _columns("""
flag_one_key boolean At least quality.one_key_share of the unforced moves were the same move.
""")
_EFFORT = _columns("""
choices integer How many moves were choices. For a participant, in the main rounds.
median_decision_ms number The median decision time of those choices.
""")
_ENDED = _columns(f"ended_ms integer When the game, or the participant’s part, ended, {CLOCK}")
_SIZE = _columns("""
budget integer The steps of reading that the game allows.
articles integer How many articles the feed has.
""")
_ARTICLE = _columns("""
article integer The article’s position in the feed. On a move, the article in view.
hint integer The article’s hint.
tiebreak number Orders equal hints, larger first.
""")
_ITEM = _columns("""
item text The imported article’s id in its collection: the researcher’s own, where it had one. In a
  public export, a pseudonym if any id is long or holds an address. Read it as text, or 007 becomes
  7.
variant text The variants that the article was shown in. Empty if it was shown as it is.
""")
_SECTION = _columns("""
section text The article’s section. A pseudonym for an imported article in a public export.
""")

PARTICIPANTS = (
    *_WHO,
    *_columns("""
design text Names the design’s file in materials/. It tells apart the drafts of one version.
status text active, finished, screened_out, abandoned, withdrawn, ineligible or turned_away. The
  screened_out failed the comprehension check, the ineligible failed the screener, and the
  turned_away passed it when no place was left; the last two have no group. Pages and the report say
  “dropped out” for abandoned, and “withdrew” for withdrawn. The withdrawn have only
  their pseudonym, kind, version, design, status, group, over_target and bonus, and no
  rows in other tables.
"""),
    *_GROUP,
    *_SAMPLE,
    *_columns(f"""
exclusion_reasons text The planned exclusions that apply.
platform text prolific, sona or lab.
order integer Which of the counterbalanced orders the participant played.
consent_version text Identifies the consent text that was agreed to.
consent_time text When consent was given, in ISO 8601. Empty in a public export.
consent_ms integer When consent was given, {CLOCK}
"""),
    *_ENDED,
    *_columns("""
games_finished integer How many main rounds the participant finished.
total_score number The sum of those rounds’ scores.
attention_failed integer How many attention checks were answered wrongly.
checks_failed integer How many answers to comprehension checks were wrong.
bonus number The bonus of whoever reached the debrief, even if they then withdrew or did not press
  Finish, in the design’s payment.currency. Empty in a public export.
"""),
    *_EFFORT,
    *_FLAGS,
    *_ONE_KEY,
    *_columns("""
simulated_model text The reader model that a simulated participant truly followed.
simulated_params text That model’s true parameters, as a JSON object.
over_target boolean Let in while every place was held, mostly in place of someone who had left.
  It does not affect main_sample.
item_list integer Which of the Latin-square lists the participant had. Empty without item factors.
agent text An agent’s name. Each row of that kind is one run of it, and is never in the main sample.
"""),
)

GAMES = (
    *_WHO,
    *_GAME,
    *_ROUND,
    *_GROUP,
    *_CELL,
    *_SAMPLE,
    *_columns("""
finished boolean The game was played to its end or its time limit, and not closed by the server.
feed text Equal for games on the same feed.
preset text The preset that the feed was drawn from.
collection text The collection that the feed was drawn from. A pseudonym in a public export.
"""),
    *_SIZE,
    *_columns(f"""
advice number The threshold offered under the advice rule.
started_ms integer When the game began, {CLOCK}
"""),
    *_ENDED,
    *_columns("""
moves integer How many moves the game has.
score number The sum of the moves’ points. Empty until the game has ended.
optimum number The best score possible for a reader who knew the whole feed.
share number The score divided by the optimum.
coach text exact (it knows the feed’s true odds), estimate (odds were fitted) or none.
coaching text The coach’s odds are in materials/coaching-THIS.json.
expected number V₀: the coach’s expected score before any article is seen.
adjusted number The luck-adjusted score: V₀ minus the sum of the moves’ regrets.
kept number In a Briefing, the points kept by the answers, corrected for guessing.
last_chunk_ms integer How long the last chunk was in view. No move follows it to time it.
last_chunk_hidden_ms integer How much of that time the tab was hidden.
last_chunk_device text What the participant left the last chunk with. Empty if the clock did.
ended_by text reads (the budget was spent), feed (no article was left), time_limit or server.
reads_made integer How many steps of the budget were spent.
optimum_at_reads number Under a time limit, the best score possible with reads_made as the budget.
share_at_reads number The score divided by optimum_at_reads: choice, apart from speed.
"""),
    *_EFFORT,
    *_FLAGS,
    *_ONE_KEY,
)

MOVES = (
    *_WHO,
    *_GAME,
    *_ROUND,
    *_CELL,
    *_columns("""
seq integer How many moves came before this one in the game.
move text read, skip, skim, bookmark, resume or finish.
resumed_article integer The article that a resume went back to.
actor text player, clock (of a paced game) or server (skipping what a time limit left unread).
legal text The moves that were legal.
forced boolean Only one move was legal.
choice boolean The player made the move, and it was not forced.
"""),
    *_ARTICLE,
    *_columns("""
seen_hint integer The article’s hint as shown. Empty where the rules hid it.
seen_length integer The article’s length as shown. Empty while the rules hid it.
chunks_read integer Chunks of the article read before the move. 0 is at the headline.
last_rate number The points of the last chunk read. Empty at a headline, or if the rules hid it.
tell text What the words said of the next chunk: substance or padding.
skimming boolean The article was being skimmed.
bookmarks text The positions of the bookmarked articles.
time_left integer Steps of the budget left before the move.
articles_left integer Articles still to come, not counting the one at which the feed stood.
score_before number The score before the move, whether or not it was shown.
points number What the move gained.
value_read number The points that the coach expects from here on if it reads. Empty if it cannot.
value_skip number The points that the coach expects from here on if it skips.
regret number The better of those two values minus the value of the move made.
"""),
    *_columns(f"""
at_ms integer When the server received the move or the answer, {CLOCK}
server_ms integer The server’s time since the previous move, or the start of the game.
decision_ms integer The decision time on the browser’s monotonic clock. Empty without JavaScript.
hidden_ms integer How long the tab was hidden before the move.
device text keyboard, mouse, touch or pen, as the browser reported.
paused_ms integer How long a paced game’s clock stood still since the previous move.
pause_causes text Why it stood still.
"""),
    *_FLAGS,
    *_ITEM,
    *_SECTION,
    *_columns("""
words_in_view integer How many words the last chunk read has. Empty at a headline, or without text.
"""),
)

ARTICLES = (
    *_WHO,
    *_GAME,
    *_ARTICLE,
    *_columns("""
length integer How many chunks the article has.
rates text The points of each chunk in the written order, read or not.
tells text What the words say of each chunk before it is read.
reached boolean The article came into view.
steps integer How many of its chunks were read.
skimmed boolean Its chunks were taken richest first, at rule_skim_fraction of their rates.
"""),
    *_SECTION,
    *_columns("""
source text The article’s source. A pseudonym for an imported article in a public export.
url text Where an imported article came from. Empty in a public export.
headline text Empty for an imported article in a public export.
text text The chunks, one to a line. Empty for an imported article in a public export.
teaser text What stood under the headline. Empty in a public export.
image text The key of the picture that stood with the headline. A pseudonym in a public export.
image_alt text The picture’s alternative text. Empty in a public export.
"""),
    *_ITEM,
)

_STAGE = _columns("stage text screener, check, before, between, block, after, recall or briefing.")
_BLOCK = (
    *_columns("block integer The participant’s block that the round belongs to, from 0."),
    *(column for column in _CELL if column.name == "cell"),
)
ANSWERS = (
    *_WHO,
    *_STAGE,
    *_ROUND,
    *_columns(f"""
question text The question’s or grid row’s id in the study file, or one that names a story and
  paragraph. ID.1 is the first checkbox of the question ID, and ID.other its “other” field.
type text {either(name for name in QUESTION_TYPES if name != "grid")}. A grid’s row is likert.
attempt integer Which try at a comprehension check this was.
value text The answer as given. A checkbox has 1 or 0, and its question the number ticked. Free
  text is left out of a public export.
value_number number The answer to a Likert, slider, checkboxes or number question, never reversed.
correct boolean Whether it was right, where the question has a right answer. In the screener,
  whether it was eligible.
attention boolean The question is an attention check.
"""),
    *(column for column in MOVES if column.name == "at_ms"),
    *_BLOCK,
    *_columns("""
part_of text For a grid’s row, a checkbox or an “other” field, the id of its question.
option text The label of a checkbox or an “other” field.
shown boolean FALSE where the question’s show_if was not met. An empty value with TRUE is a
  question that was left unanswered.
question_order integer The place among the questions and grid rows shown on its page, from 0.
"""),
)
# A table only in the export of a study that names scales.
SCALES = (
    *_WHO,
    *_STAGE,
    *_ROUND,
    *_BLOCK,
    *_columns("""
scale text The scale’s name in the study file. materials/scale_items.csv lists its items.
scale_score number The mean or sum of its items, with reversed ones mirrored. Empty if fewer than
  min_items were answered. A sum with missing items is prorated.
items_answered integer How many of its items have an answer.
"""),
)

TABLES = {
    "participants": PARTICIPANTS,
    "games": GAMES,
    "moves": MOVES,
    "articles": ARTICLES,
    "answers": ANSWERS,
}
EVERY_TABLE = TABLES | {"scales": SCALES}
# Files in materials/, each from the list of that name in the design's summary.
_LISTED = _columns("""
design text The version of the design.
stage text Where it is asked.
question text As in the answers table.
min number The lowest answer.
max number The highest answer.
""")
QUESTION_CODEBOOKS = {
    "questions": (
        *_LISTED,
        *_columns("""
low text The label of the lowest answer.
high text The label of the highest answer.
type text As in the answers table.
part_of text As in the answers table.
prompt text The wording.
option text As in the answers table.
show_if text The question on whose answer this one depends.
"""),
    ),
    "scale_items": (
        *_LISTED,
        *_columns("""
scale text The scale that the question is an item of.
reversed boolean It counts as min + max - the answer.
score text mean or sum.
min_items integer The fewest answers that give a score.
"""),
    ),
}


def factor_column(factor: str) -> str:
    return FACTOR_PREFIX + _identifier(factor)


def rival_column(rival: str) -> str:
    return RIVAL_PREFIX + _identifier(rival)


def further_names(theirs: Iterable[str]) -> dict[str, str]:
    """A name in the export for each of the researcher's columns: their own, where it is free."""
    taken = {column.name for columns in EVERY_TABLE.values() for column in columns}
    names = {}
    for name in theirs:
        ours = _identifier(name).strip("_") or "column"
        if not ours[0].isalpha() or ours.lower().startswith(_PREFIXES):
            ours = f"item_{ours}"
        while ours.lower() in taken:
            ours = f"item_{ours}"
        taken.add(ours.lower())
        names[name] = ours
    return names


def columns_of(
    factors: Iterable[str], rivals: Iterable[str], item_factors: Iterable[str] = ()
) -> dict[str, tuple[Column, ...]]:
    """The tables of one study. Participants have a level only of between-participant factors."""
    levels, item_levels = (
        [Column(factor_column(f), "text", f"The level of the factor {f}.") for f in each]
        for each in (factors, item_factors)
    )
    rules = [
        Column(RULE_PREFIX + name, rule.values.type, f"The game’s rule {name}.")
        for name, rule in RULES.items()
    ]
    scores = [
        Column(rival_column(name), "number", f"The score of the rival {name} on the same feed.")
        for name in rivals
    ]
    return TABLES | {
        "participants": (*PARTICIPANTS, *levels),
        "games": (*GAMES, *levels, *rules, *scores),
        "moves": (*MOVES, *item_levels),
        "articles": (*ARTICLES, *item_levels),
    }


def data_file(slug: str, table: str) -> str:
    """Psych-DS allows only letters and digits in a name's values. Find it by `table_pattern`."""
    return f"data/study-{re.sub('[^a-zA-Z0-9]', '', slug) or 'x'}_description-{table}_data.csv"


def table_pattern(table: str) -> str:
    return f"data/*_description-{table}_data.csv"


def _identifier(name: str) -> str:
    return re.sub(r"\W", "_", name)

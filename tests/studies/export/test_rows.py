"""The rows against what the participants saw and did."""

import asyncio
import json
from collections import Counter

import pytest
from pytest import approx

from readon.game.coaching import Coaching
from readon.game.feed import Article, Feed
from readon.scoring.report import score_feed
from readon.strategies.coach import coach_for
from readon.studies.export.columns import TABLES, rival_column
from tests.support.exports import where
from tests.support.studies import carry_on, study_toml


def number(cell):
    return float(cell) if cell else None


def feed_of(game, articles):
    return Feed(
        int(game["budget"]),
        tuple(
            Article(int(a["hint"]), (*map(int, a["rates"].split()),), tiebreak=float(a["tiebreak"]))
            for a in where(articles, game=game["game"])
        ),
    )


def assert_as_seen(rows, made):
    assert len(rows) == len(made) > 0
    for row, (round_index, turn, move, _) in zip(rows, made, strict=True):
        seen, article = turn.seen, turn.seen.article
        assert where([row], round=round_index, seq=turn.seq, move=move, time_left=seen.time_left)
        assert row["legal"].split() == list(seen.legal)
        assert row["bookmarks"].split() == [str(each.index) for each in seen.bookmarks]
        assert (row["forced"], row["choice"]) == (
            ("TRUE", "FALSE") if len(seen.legal) == 1 else ("FALSE", "TRUE")
        )
        if seen.score is not None:
            assert float(row["score_before"]) == float(seen.score)
        if article:
            assert where([row], article=article.index, hint=article.hint, tell=article.tell or "")
            assert where([row], chunks_read=len(article.chunks), seen_length=article.length or "")
            assert number(row["last_rate"]) == (float(article.rates[-1]) if article.rates else None)


def test_each_move_is_there_once_with_its_observation_and_timing(study):
    for name in ("careful", "hasty", "idle", "pilot", "playing"):
        code = study.who[name]
        assert_as_seen(where(study.moves, participant=code), study.lab.made[code])
    idle = where(study.moves, participant=study.who["idle"])
    assert where(idle, decision_ms=700, hidden_ms=61_000, server_ms=61_730, device="touch") == idle


@pytest.mark.parametrize(
    "rules",
    [
        "rules = { bookmarks = 2, skimming = true }",
        "rules = { hidden_lengths = true, judge_by_text = true }",
        "rules = { tells = true, paced = true }",
        "text = false\nhint_noise = 0.5",
    ],
)
def test_further_rules_show_only_what_was_seen_and_still_add_up(lab, tmp_path, rules):
    code = lab.finish(lab.open(study_toml(base=rules)).enrol())
    tables = lab.export(tmp_path / "out")
    assert_as_seen(tables["moves"], lab.made[code])
    for game in tables["games"]:
        moves = where(tables["moves"], game=game["game"])
        assert sum(float(move["points"]) for move in moves) == approx(float(game["score"]))
        assert {move["regret"] == "" for move in moves} == {game["coach"] == "none"}
        assert (game["adjusted"] == "") == (game["coach"] == "none")


def test_scores_recompute_from_the_moves_and_articles_alone(study):
    for game in where(study.games, finished="TRUE"):
        feed, moves = feed_of(game, study.articles), where(study.moves, game=game["game"])
        position, steps = 0, Counter()
        for move in moves:
            steps[position] += move["move"] == "read"
            position += move["move"] == "skip"
        score = sum(sum(feed.articles[at].rates[:count]) for at, count in steps.items())
        assert int(game["score"]) == score == sum(int(move["points"]) for move in moves)
        articles = where(study.articles, game=game["game"])
        assert [int(a["steps"]) for a in articles] == [steps[at] for at in range(5)]
        assert [a["reached"] == "TRUE" for a in articles] == [at in steps for at in range(5)]
    assert len(where(study.games, finished="TRUE")) == 12


def test_regrets_rivals_and_the_adjusted_score_recompute_from_the_export(study):
    code = study.who["careful"]
    for game in where(study.games, participant=code):
        feed, moves = feed_of(game, study.articles), where(study.moves, game=game["game"])
        odds = Coaching.from_text(
            (study.out / f"materials/coaching-{game['coaching']}.json").read_text()
        )
        coach, report = coach_for(odds, feed), score_feed(feed, coaching=odds)
        turns = [turn for index, turn, *_ in study.lab.made[code] if str(index) == game["round"]]
        for move, turn in zip(moves, turns, strict=True):
            read, skip = coach.values(turn.seen)
            assert (number(move["value_read"]), number(move["value_skip"])) == (read, skip)
            taken = read if move["move"] == "read" else skip
            assert float(move["regret"]) == approx(max(read or 0, skip) - taken, abs=1e-8)
        lost = sum(float(move["regret"]) for move in moves)
        assert (game["coach"], float(game["expected"])) == ("exact", approx(coach.expected))
        assert float(game["adjusted"]) == approx(coach.expected - lost)
        assert float(game["optimum"]) == report.optimum.score
        for name in ("threshold", "read_everything", "coach"):
            assert float(game[f"rival_{name}"]) == approx(
                {rival_column(n): s for n, s in report.rival_scores.items()}[f"rival_{name}"]
            )


def test_flags_mark_rows_and_drop_none(study):
    def marks(name):
        [row] = where(study.participants, participant=study.who[name])
        flags = [flag[5:] for flag in row if flag.startswith("flag_") and row[flag] == "TRUE"]
        return flags, row["exclusion_reasons"], row["excluded"], row["main_sample"]

    assert marks("hasty") == (["too_fast", "one_key"], "too_fast", "TRUE", "TRUE")
    assert marks("idle") == (["long_absence", "one_key"], "attention", "TRUE", "TRUE")
    assert marks("careful")[1:] == ("", "FALSE", "TRUE")
    assert len(where(study.games, participant=study.who["hasty"], excluded="TRUE")) == 3
    hasty = where(study.moves, participant=study.who["hasty"])
    assert [move["flag_too_fast"] for move in hasty] == [move["choice"] for move in hasty]


def test_who_is_in_it_and_who_is_in_the_main_sample(study, tmp_path):
    names = {code: name for name, code in study.who.items()}
    assert {
        names[p["participant"]]: (p["kind"], p["status"], p["main_sample"])
        for p in study.participants
    } == {
        "careful": ("real", "finished", "TRUE"),
        "hasty": ("real", "finished", "TRUE"),
        "idle": ("real", "finished", "TRUE"),
        "screened": ("real", "screened_out", "FALSE"),
        "pilot": ("pilot", "finished", "FALSE"),
        "withdrawn": ("real", "withdrawn", "FALSE"),
        "playing": ("real", "active", "FALSE"),
    }
    for table in [*TABLES][1:]:
        assert where(getattr(study, table), participant=study.who["withdrawn"]) == []
    [running] = where(study.games, participant=study.who["playing"])
    assert where([running], finished="FALSE", score="", adjusted="", moves=2)
    everyone = study.lab.export(tmp_path, simulated=True)["participants"]
    [program] = [row for row in everyone if row not in study.participants]
    assert where([program], kind="simulated", main_sample="FALSE", simulated_model="fixed")
    assert json.loads(program["simulated_params"]) == {"threshold": 5}


def test_answers_keep_every_try_and_their_round(study):
    screened = where(study.answers, participant=study.who["screened"])
    assert [(a["attempt"], a["value"], a["correct"]) for a in screened] == [
        ("1", "Yes", "FALSE"),
        ("2", "Yes", "FALSE"),
    ]
    rushed = where(study.answers, participant=study.who["careful"], question="rushed")
    assert [(a["round"], a["type"], a["value_number"]) for a in rushed] == [
        ("1", "likert", "1"),
        ("2", "likert", "1"),
    ]


def test_recall_answers_are_choices_with_their_round(lab, tmp_path):
    source = study_toml(extra="[recall]\nquestions = 1")
    # Time for every story: a few can all be without facts.
    lab.open(source.replace("budget = 5", "budget = 36").replace("budget = 3 ", "budget = 35 "))
    lab.finish(lab.enrol(), only="read")
    recalled = where(lab.export(tmp_path / "out")["answers"], stage="recall")
    assert recalled and where(recalled, type="choice", correct="TRUE") == recalled
    assert {answer["round"] for answer in recalled} <= {"1", "2"}


def test_a_dropout_keeps_their_moves(lab, tmp_path):
    token = lab.open().enrol()
    carry_on(lab.services, lab.flow, token, "round")
    lab.play(token, moves=2)
    lab.clock.now_ms += 3_600_000
    lab.flow.release_places("small")
    tables = lab.export(tmp_path / "out")
    assert where(tables["participants"], status="abandoned", main_sample="FALSE")
    assert len(where(tables["moves"], actor="player")) == 2


def test_the_clocks_and_the_servers_moves_are_not_choices(lab, tmp_path):
    token, games = lab.open(study_toml(base="rules.paced = true")).enrol(), lab.services.games
    step = carry_on(lab.services, lab.flow, token, "round")
    record, running = games.load(token, lab.flow.start_round(token, step.position).game_id)
    lab.clock.now_ms += 4_000
    asyncio.run(lab.services.moves.tick(running, 4_000))
    lab.services.endings.abandon(record.game.id, lab.clock.now_ms + 3_600_000)
    tables = lab.export(tmp_path / "out")
    moves = where(tables["moves"], choice="FALSE", flag_long_absence="FALSE")
    assert [move["actor"] for move in moves] == ["clock", *["server"] * 4]
    assert where(tables["games"], finished="FALSE", score=0, choices=0, rule_paced="TRUE")

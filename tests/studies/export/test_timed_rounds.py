"""Rounds that end at their time limit, as the export tells of them."""

from contextlib import closing

import pytest

from readon.errors import InputError
from readon.game.moves import Move
from tests.support.cli import readon
from tests.support.databases import sql
from tests.support.exports import Lab, rows_in, table_file, where
from tests.support.studies import SLUG, carry_on, study_toml


def test_the_deadline_finishes_a_round_and_makes_no_choices(db, tmp_path):
    with closing(Lab(db).open(study_toml(base="rules.time_limit_s = 600"))) as lab:
        token = lab.enrol()
        while (step := carry_on(lab.services, lab.flow, token, "round")).kind == "round":
            lab.play(token, moves=1, only=Move.READ)
            if step.practice:
                game_id = lab.flow.step(token).game_id
                lab.services.time_limits.note_visibility(token, game_id, hidden=True)
            lab.clock.now_ms += 600_000
            lab.flow.advance(token, step.position)
        data = lab.export(tmp_path / "out")
    assert [game["flag_long_absence"] for game in data["games"]] == ["TRUE", "FALSE", "FALSE"]
    for game in data["games"]:
        told = [game[name] for name in ("finished", "ended_by", "reads_made", "choices")]
        assert told == ["TRUE", "time_limit", "1", "1"]
        assert game["flag_one_key"] == "FALSE"
        articles = where(data["articles"], game=game["game"])
        best = max(int(article["rates"].split()[0]) for article in articles)
        assert int(game["optimum_at_reads"]) == best
        assert float(game["share_at_reads"]) == pytest.approx(int(game["score"]) / best)
        assert [article["reached"] for article in articles] == ["TRUE"] + ["FALSE"] * 4


def test_the_command_ends_overdue_rounds_without_a_server_and_leaves_running_ones(db, tmp_path):
    with closing(Lab(db).open(study_toml(base="rules.time_limit_s = 600"))) as lab:
        codes = []
        for began in ("2001-01-01T10:00", "2201-01-01T10:00"):
            lab.clock.set(began)
            codes.append(lab.code(token := lab.enrol()))
            carry_on(lab.services, lab.flow, token, "round")
            lab.play(token, moves=1, only=Move.READ)
        assert len(sql(db, "SELECT id FROM game WHERE ended_ms IS NULL")) == 2
    assert readon("study", "export", SLUG, "--out", str(tmp_path / "out"), db=db).returncode == 0
    games = rows_in(table_file(tmp_path / "out", "games").read_bytes())
    told = {game["participant"]: (game["finished"], game["ended_by"]) for game in games}
    assert [told[code] for code in codes] == [("TRUE", "time_limit"), ("FALSE", "")]


def test_a_display_time_that_leaves_no_move_is_refused(db):
    with closing(Lab(db)) as lab, pytest.raises(InputError, match="no move could be made"):
        lab.open(study_toml(base="rules.time_limit_s = 5\nmin_display_ms = 5000"))

import sys

import pytest
from scipy.stats import ttest_rel

from readon.lab.contest import faults
from readon.lab.contest.hand_ins import MAX_COPIED_BYTES, HandIn, copy_for_playing, printable
from readon.lab.contest.ranking import Contest
from readon.lab.experiment import coins_for
from readon.lab.simulation import simulate
from readon.lab.sources import Recipe
from readon.strategies.base import play_through
from readon.strategies.registry import make_strategy
from tests.support.feeds import WORKED_EXAMPLE


@pytest.mark.parametrize("trials", [3, 40])
def test_paired_intervals_are_scipys_on_games_played_one_by_one(trials):
    source, names = Recipe(preset="standard").source(), ["threshold", "coach", "adaptive"]
    feeds = source.deal(7, range(trials)).feeds
    scores = {
        name: [
            float(play_through(feed, make_strategy(name, coins_for(7, trial), feed)).score)
            for trial, feed in enumerate(feeds)
        ]
        for name in names
    }
    rows = Contest(source, names, [], {}).run(trials, 7).rows
    assert [len(row.leads) for row in rows if row.strategy == "adaptive"] == [3]
    for at, row in enumerate(rows):
        for opponent, lead in row.leads.items():
            other = rows[at + 1].strategy if opponent == "next" else opponent
            test = ttest_rel(scores[row.strategy], scores[other])
            assert (lead.low, lead.high) == pytest.approx(tuple(test.confidence_interval()))
            assert lead.clear == (test.pvalue < 0.05)


def test_one_feed_gives_no_interval():
    contest = Contest(Recipe(preset="standard").source(), ["coach", "threshold"], [], {})
    lead = contest.run(1, 0).rows[0].leads["next"]
    assert (lead.low, lead.high, lead.clear) == (None, None, False)


@pytest.mark.parametrize(
    "name", ["readon.strategies.threshold:Threshold", "readon.strategies.adaptive:Adaptive"]
)
def test_a_class_scores_in_its_own_process_what_it_scores_in_ours(name, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    [row] = Contest(Recipe(WORKED_EXAMPLE).source(), [name], [], {}).run(210, 3).rows
    assert row.estimate.mean == pytest.approx(simulate(WORKED_EXAMPLE, name, 210, 3).mean)
    assert row.estimate.mean > 0


@pytest.mark.parametrize(
    ("limit", "lowered", "code", "kind"),
    [
        ("MAX_NAMED_MOVE_SECONDS", 0.2, "while True: pass", "hung"),
        ("MAX_MOVE_SECONDS", 0.2, "while True: pass", "hung"),
        ("MAX_NAMED_PRINTED_BYTES", 10, "print('x' * 10)", "flooded"),
        ("MAX_PRINTED_BYTES", 10, "print('x' * 10)", "flooded"),
    ],
)
def test_files_and_named_classes_have_limits_of_their_own(
    limit, lowered, code, kind, tmp_path, monkeypatch
):
    monkeypatch.setattr(faults, limit, lowered)
    (path := tmp_path / "a.py").write_text(f"{code}\nclass A:\n    def choose(self, seen): ...")
    names, files = ([f"{path}:A"], []) if "NAMED" in limit else ([], [HandIn("a.py", path)])
    contest = Contest(Recipe(WORKED_EXAMPLE).source(), ["threshold", *names], files, {})
    [fault] = contest.run(1, 0).faults.values()
    assert fault.kind == kind
    assert kind != "hung" or "0.2 s" in fault.reason


@pytest.mark.parametrize("name", ["Jos\udce9.py", "Jose\u0301.py"])
def test_names_from_windows_and_macos_keep_their_accents(name):
    assert printable(name) == "José.py"


def test_a_large_file_beside_a_strategy_is_not_copied(tmp_path):
    (target := tmp_path / "copy").mkdir()
    for name, size in {"a.py": 0, "fits": MAX_COPIED_BYTES, "large": MAX_COPIED_BYTES + 1}.items():
        (tmp_path / name).write_bytes(bytes(size))
    copy_for_playing(tmp_path / "a.py", target)
    assert {path.name for path in target.iterdir()} == {"a.py", "fits"}

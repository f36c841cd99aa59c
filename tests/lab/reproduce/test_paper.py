import json
from dataclasses import replace

import pytest
from typer.testing import CliRunner

from readon.cli.lab import app
from readon.lab import simulation
from readon.lab.families import lower_bound
from readon.lab.reproduce import guarantees as reproduce_guarantees
from readon.lab.reproduce import lemmas as reproduce_lemmas
from readon.lab.reproduce import paper as reproduce
from readon.lab.reproduce.claim import about, at_least, at_most
from readon.strategies.registry import STRATEGIES
from tests.support.cli import readon


def test_every_claim_holds():
    done = readon("lab", "reproduce", "--quick", "--json")
    report = json.loads(done.stdout)
    assert [claim for claim in report["claims"] if not claim["holds"]] == []
    assert (done.returncode, report["holds"]) == (0, True)
    measured = {claim["subject"].split(",")[0] for claim in report["claims"]}
    assert {"threshold", "secretary", "reduction", "direct", "kleinberg"} <= measured


def test_a_false_guarantee_fails_the_command(monkeypatch):
    boast = {"secretary": replace(STRATEGIES["secretary"], guarantee=1.2)}
    boast["kleinberg"] = STRATEGIES["kleinberg"]
    monkeypatch.setattr(reproduce_guarantees, "STRATEGIES", boast)
    monkeypatch.setattr(simulation, "all_cores", lambda: 1)
    done = CliRunner().invoke(app, ["reproduce", "--quick"])
    [failed] = [line for line in done.output.splitlines() if line.startswith("FAIL")]
    assert done.exit_code == 1
    assert "secretary" in failed
    assert reproduce.SLIPS[-1] in done.output


def test_a_wrong_solver_fails_a_lemma(monkeypatch):
    monkeypatch.setattr(reproduce_lemmas, "best_value", lambda feed: 0)
    failed = [claim.subject for claim in reproduce_lemmas.lemmas(50, 0) if not claim.holds]
    assert failed == ["KPH / (KPH_int + max v)"]


def test_wrong_figures_fail():
    assert about("", "125.77", 125.7685).holds
    wrong = [about("", "125.78", 125.7685), at_most("", 245, 245.4), at_least("", 2, 1.9)]
    assert not any(claim.holds for claim in wrong)


@pytest.mark.parametrize(
    "size", [("L1", 2), ("L1", 3), ("L1", 4), ("L2", 5, 9), ("L2", 2, 1), ("L3", 7, 3)]
)
def test_the_solved_best_online_value_equals_the_formula(size):
    known = lower_bound(*size)
    assert reproduce_lemmas.best_online(known.feed) == known.best_online

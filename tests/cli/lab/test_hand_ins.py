"""`readon lab compare FOLDER`, on a class's folder with everything in it that goes wrong."""

import csv
import json
import shlex
import subprocess
import sys

import pytest
from lxml import html

from tests.support.cli import readon

PICKY = """from readon import Move, Strategy
class Picky(Strategy):  # Größe
    def choose(self, seen):
        promise = seen.rates[-1] if seen.rates else seen.hint
        return Move.READ if promise >= {} and Move.READ in seen.legal else Move.SKIP
"""
GOOD = PICKY.format(6)
HELPED = "import helper\n" + PICKY.format("helper.BAR")
CHANCE = """import random, numpy, readon
class Coin(readon.Strategy):
    def __init__(self):
        super().__init__()
    def choose(self, seen):
        tosses = [random.random(), self.rng.random(), numpy.random.default_rng().random()]
        return seen.legal[-1 if sum(tosses) + numpy.random.rand() > 2 else 0]
"""
MEDDLER = """import gc, pathlib, readon, readon.game.state
readon.game.state._read = readon.Strategy.choose = None
pathlib.Path("shared.py").write_text("BAR = 99")
class Meddler:
    def choose(self, seen):
        if seen.position == 0:
            assert not any(isinstance(each, readon.Feed) for each in gc.get_objects())
        object.__setattr__(seen.rules, "skimming", True)
        self.score = 1000
        return "skip"
"""


def moving(line):
    return f"import os, sys, time\nclass Mine:\n    def choose(self, seen):\n        {line}\n"


# By file: its text, and the kind, words and line of its fault.
FAULTS = {
    "syntax.py": ("\ndef (", "raised", "SyntaxError", 2),
    "missing.py": ("import absent_module", "raised", "No module named 'absent_module'", 1),
    "nothing.py": ("", "no_strategy", "no class with a method choose", None),
    "two.py": (GOOD + moving("pass"), "no_strategy", "Mine, Picky", None),
    "index.py": (moving("return seen.rates[-1]"), "raised", "IndexError", 4),
    "greedy.py": (moving("return 'read'"), "illegal", "Cannot read at article 1", 4),
    "none.py": (moving("pass"), "illegal", "It answered None", 4),
    "löop.py": ("while True: pass", "hung", "within 2 s", 1),
    "c_loop.py": (moving("sum(range(10**15))"), "hung", "within 2 s", 4),
    "slow.py": (moving("time.sleep(0.2); return 'skip'"), "slow", "2 ms a move", None),
    "asks.py": (moving("input()"), "input", "input()", 4),
    "exit.py": (moving("sys.exit(3)"), "exited", "sys.exit(3)", 4),
    "hard_exit.py": (moving("os._exit(0)"), "exited", "status 0", 4),
    "flood.py": (moving("while True: print('x' * 999)"), "flooded", "1 MB", 4),
    "memory.py": (moving("bytes(2_000_000_000)"), "memory", "2,000 MB", 4),
    "markup.py": (moving("raise ValueError('<script>\\x1b')"), "raised", "<script>\\x1b", 4),
}
SAME = {
    "Zoë <b>, B.PY": GOOD.encode("utf-8-sig"),
    "windows.py": GOOD.replace("\n", "\r\n").encode("cp1252"),
    "Ann/strategy.py": HELPED,
    "uses_shared.py": HELPED.replace("helper", "shared"),
}
OTHERS = {"Bo/strategy.py": HELPED, "chance.py": CHANCE, "meddler.py": MEDDLER}
IGNORED = {
    "Ann/helper.py": "BAR = 6",
    "Bo/helper.py": "BAR = 9",
    "Bo/plot.py": "raise SystemExit",
    "shared.py": "BAR = 6",
    "._windows.py": b"\0\5",
    "Cy/work.ipynb": "{}",
    "report.pdf": "%PDF",
    "notepad.py.txt": "BAR = 6",
}


def fill(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())


def compare(*arguments):
    done = readon("lab", "compare", *arguments, "--json")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def means(found):
    return {row["strategy"]: row["mean"] for row in found["results"]}


def test_a_class_is_ranked_and_each_failure_is_listed(tmp_path):
    folder, page, table = tmp_path / "class", tmp_path / "a.html", tmp_path / "a.csv"
    fill(folder, SAME | OTHERS | IGNORED | {"__MACOSX/Ann/._strategy.py": b"\0"})
    fill(folder, {name: fault[0] for name, fault in FAULTS.items()})
    (folder / "Di").mkdir()
    flags = ("--trials", 5, "--timeout", 2, "--workers", 2, "--html", page, "--csv", table)
    found = compare(folder, *flags)

    assert set(found["faults"]) == set(found["left_out"]) == set(FAULTS)
    for name, (_, kind, words, line) in FAULTS.items():
        fault = found["faults"][name]
        assert (fault["kind"], fault["line"], fault["file"]) == (kind, line, line and name), name
        assert words in fault["reason"]
    assert found["left_out"]["index.py"].endswith("(index.py, line 4; feed 1, move 1)")
    assert set(found["ignored"]) == {*IGNORED, "__MACOSX", "Di"}
    assert "take .txt off" in found["ignored"]["notepad.py.txt"]

    scored, ranks = means(found), {row["strategy"]: row["rank"] for row in found["ranking"]}
    assert set(scored) == {*SAME, *OTHERS, "threshold", "coach"}
    assert {ranks[name] for name in SAME} == {1}
    assert (ranks["coach"], ranks["meddler.py"], scored["meddler.py"]) == (None, 7, 0)
    assert scored["Bo/strategy.py"] < scored["Ann/strategy.py"]
    assert (folder / "shared.py").read_text() == "BAR = 6"
    # Alone, and with one worker, even unseeded chance gives the same.
    alone = compare(folder / "chance.py", "--trials", 5, "--workers", 1)
    assert list(means(alone).values()).count(scored["chance.py"]) == 1

    tree = html.fromstring(page.read_text())
    assert "Zoë <b>, B.PY" in tree.xpath("//tbody//bdi/text()")
    assert tree.xpath("//tbody/tr/td[2]/text()") == [f"{mean:.2f}" for mean in scored.values()]
    assert not tree.xpath("//script | //link | //*[@src]")
    rows = {row["strategy"]: row for row in csv.DictReader(table.read_text().splitlines())}
    lead = float(rows["windows.py"]["over_coach_mean"])
    assert lead == pytest.approx(scored["windows.py"] - scored["coach"])


def test_the_printed_command_repeats_a_late_failure(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rare = moving("return 1 / 0 if (seen.position, seen.hint) == (3, 9) else 'skip'")
    fill(tmp_path, {"class/rare.py": rare, "FILE.py": rare})
    flags = ("--seed", "a b", "--trials", 60, "--rule", "bookmarks=1", "--workers", 1)
    lines = readon("lab", "compare", "class", *flags).stdout.splitlines()
    [command] = [line.partition(": ")[2] for line in lines if line.startswith("To repeat")]
    fault = compare(*shlex.split(command)[3:])["faults"]["FILE.py"]
    assert (fault["move"], fault["feed"] > 1) == (4, True)
    assert any(line.endswith(f"line 4; feed {fault['feed']}, move 4)") for line in lines)


def test_a_file_named_like_pythons_own_is_no_trouble_from_inside_the_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    fill(tmp_path, {"random.py": GOOD, "signal.py": GOOD})
    # As the installed command starts, without this folder on its path.
    start = "import sys; del sys.path[0]; from readon.cli.main import main; main()"
    command = [sys.executable, "-c", start, "lab", "compare", ".", "--json"]
    done = subprocess.run([*command, "--trials=2", "--workers=2"], capture_output=True, check=True)
    assert {"random.py", "signal.py"} < set(means(json.loads(done.stdout)))
    assert "signal.py" in (tmp_path / "ranking.html").read_text()
    monkeypatch.undo()
    assert compare(tmp_path, "--trials", 2)["ignored"] == {}  # The page is no hand-in.


@pytest.mark.parametrize("command", [["compare"], ["sweep", "--over", "n", "--values", "9"]])
def test_a_named_strategy_that_raises_leaves_the_rest(tmp_path, command):
    fill(tmp_path, {"bad.py": FAULTS["index.py"][0], "good.py": GOOD})
    names = f"{tmp_path}/bad.py:Mine,{tmp_path}/good.py:Picky,threshold"
    flags = ("--preset", "standard", "--strategy", names, "--trials", 5, "--workers", 1, "--json")
    found = json.loads(readon("lab", *command, *flags).stdout)
    assert len(found["results"]) == 2
    [reason] = found["left_out"].values()
    assert "IndexError" in reason
    assert "bad.py, line 4" in reason


@pytest.mark.parametrize(
    ("files", "flags", "cause"),
    [
        ({}, (), "holds no strategy file"),
        ({"all.zip": ""}, (), "all.zip is an archive"),
        ({"a.py": GOOD}, ("--timeout", "nan"), "timeout must be above 0"),
        ({"a.py": GOOD}, ("--html", "absent/a.html"), "folder that exists"),
    ],
)
def test_what_cannot_be_ranked_is_one_line(tmp_path, files, flags, cause):
    fill(tmp_path, files)
    done = readon("lab", "compare", tmp_path, *flags)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert cause in done.stderr

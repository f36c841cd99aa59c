"""Runs the exported analysis.R of simulated studies, and compares lme4 with the report.

Needs Rscript with lme4. The public exports are run as if lmerTest were not installed.
Name some studies to run only those.
"""

import csv
import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

PEOPLE = 24
EXAMPLES = {"example": (), "timed": ("timed",), "headlines": ("headlines",)}
# The headlines example with a further factor, whose names R would read as code or numbers.
AWKWARD = """
[[factors]]
name = "function"
assign = "between"
levels = [
    { name = "007", budget = 10 }, { name = "NA", budget = 14 }, { name = "1e3", budget = 18 },
]
"""
STUDIES = (*EXAMPLES, "awkward")
WITHOUT_LMER_TEST = (
    "requireNamespace <- function(name, ...) name != 'lmerTest' && base::requireNamespace(name);"
    "source(commandArgs(TRUE))"
)


def run(folder, *command, **environment):
    done = subprocess.run(
        command, cwd=folder, env=os.environ | environment, capture_output=True, encoding="utf-8"
    )
    if done.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def estimates(path):
    with path.open(encoding="utf-8-sig") as file:
        rows = [row for row in csv.DictReader(file) if row.get("sample", "planned") == "planned"]
    return {(r["outcome"], r["effect"], r["contrast"]): r for r in rows if r["contrast"]}


def compare(name, export):
    ours, theirs = (estimates(export / f"results/{file}.csv") for file in ("effects", "lme4"))
    gaps, errors, outcomes = {}, [], {outcome for outcome, *_ in theirs}
    for key, row in ours.items():
        needed = key[0] in outcomes or row["role"] != "exploratory" or row["articles"]
        if row["stderr"] and needed:
            stderr = float(row["stderr"])
            gaps[key] = abs(float(row["estimate"]) - float(theirs[key]["estimate"])) / stderr
            if row["articles"]:
                errors.append(abs(stderr / float(theirs[key]["stderr"]) - 1))
    worst = max(gaps, key=gaps.get)
    crossed = f"{max(errors):.2%}" if errors else "–"
    print(f"| {name} | {len(gaps)} | {gaps[worst]:.2f} ({worst[0]}) | {crossed} |", flush=True)
    return gaps[worst] < 1 and max(errors, default=0) < 0.05


def check(name, folder):
    def readon(*arguments):
        return run(folder, "readon", *arguments, READON_DB=str(folder / "study.db"))

    source = readon("study", "example", *EXAMPLES.get(name, ["headlines"]))
    (folder / "study.toml").write_text(source + AWKWARD * (name == "awkward"), encoding="utf-8")
    slug = source.split('slug = "')[1].split('"')[0]
    if (folder / "headlines.csv").exists():
        readon("import", "headlines.csv", "--collection", "headlines", "--private")
    readon("study", "create", "study.toml")
    readon("study", "simulate", slug, "--participants", str(PEOPLE))
    agreed = True
    for public in (False, True):
        export = folder / ("public data" if public else "private data")
        flags = ["--public"] * public + ["--excel"] * (public and name == "awkward")
        readon("study", "export", slug, "--out", export, "--simulated", *flags)
        readon("study", "fit", export)
        script = export / "analysis.R"
        if public:
            run(folder.parent, "Rscript", "-e", WITHOUT_LMER_TEST, script, LC_ALL="C")
        else:
            run(folder.parent, "Rscript", script)
        agreed &= compare(name + ", public" * public, export)
    return agreed


def main():
    print("| Export | Contrasts | Largest gap, in SE | Crossed models’ SE differ by |")
    print("|---|--:|--:|--:|")
    agreed = True
    for name in sys.argv[1:] or STUDIES:
        with TemporaryDirectory() as folder:
            agreed &= check(name, Path(folder))
    return 0 if agreed else 1


if __name__ == "__main__":
    raise SystemExit(main())

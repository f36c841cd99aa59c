"""What each rule costs or gains, paired on the same articles. See benchmarks/README.md."""

import argparse
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import cache
from random import Random
from statistics import fmean, stdev
from typing import NamedTuple

from readon.content.rounds import draw_numbers
from readon.game.plans import reading_of
from readon.game.presets import PRESETS
from readon.game.rules import Rules
from readon.lab.estimate import Z_95
from readon.lab.induction import BestReader
from readon.strategies.base import play_through
from readon.strategies.registry import make_strategy

STANDARD, SURFING = PRESETS["standard"], PRESETS["surfing"].rules
HEEDED = {
    "Tells": (Rules(tells=True), "tell-reader"),
    "Noisy hints": (Rules(noisy_hints=True), "sceptic"),
    "Hidden lengths": (Rules(hidden_lengths=True), "adaptive"),
    "Sections, grouped": (Rules(sections="grouped"), "section-reader"),
    "Sections, recommended": (Rules(sections="recommended"), "section-reader"),
    "Sources": (Rules(richer_hints=True), "source-checker"),
    "1 bookmark": (Rules(bookmarks=1), "shortlist"),
    "2 bookmarks": (Rules(bookmarks=2), "shortlist"),
    "5 bookmarks": (Rules(bookmarks=5), "shortlist"),
    "Skimming": (Rules(skimming=True), "skimmer"),
    "Surfing": (SURFING, "surfer"),
}
EXACT = {
    "The paper's": Rules(),
    "Hidden lengths": Rules(hidden_lengths=True),
    **{
        f"Skimming at {fraction}": Rules(skimming=True, skim_fraction=fraction)
        for fraction in (0.5, 0.9, Rules().skim_fraction, 0.96)
    },
    "Skimming and hidden lengths": Rules(skimming=True, hidden_lengths=True),
}
ADVICE = {error: Rules(advice=True, advice_error=error) for error in (0, 1, 2, 3, 5)}
ADVISED = ("threshold-advised", "threshold-hedged")
PAPER, BLIND = Rules(), Rules(judge_by_text=True)


class Run(NamedTuple):
    scores: list[float]
    skimmed: float  # The share of opened articles.


@cache
def best_reader(rules: Rules) -> BestReader:
    return BestReader(replace(STANDARD, rules=rules))


def play(rules: Rules, name: str, feeds: int) -> Run:
    scores, skimmed, opened = [], 0, 0
    for seed in range(feeds):
        feed = draw_numbers(replace(STANDARD, rules=rules), f"values/{seed}")
        reader = best_reader(rules) if name == "exact" else make_strategy(name, Random(seed), feed)
        game = play_through(feed, reader)
        scores.append(float(game.score))
        if rules.skimming:
            reading = reading_of(feed, game.moves)
            skimmed += sum(reading.skimmed)
            opened += sum(map(bool, reading.times))
    return Run(scores, skimmed / max(opened, 1))


def gain(run: Run, over: Run) -> str:
    gains = [mine - other for mine, other in zip(run.scores, over.scores, strict=True)]
    return f"{fmean(gains):+.1f} ± {Z_95 * stdev(gains) / len(gains) ** 0.5:.1f}"


def row(*cells: object) -> None:
    print("|", " | ".join(f"{c:.1f}" if isinstance(c, float) else str(c) for c in cells), "|")


def heading(*cells: str) -> None:
    print()
    row(*cells)
    print("|---" * len(cells) + "|")


def report(run: Callable[[Rules, str], Run]) -> None:
    usual, plain = run(PAPER, "adaptive"), run(PAPER, "threshold-tuned")
    heading("Rule", "Strategy", "Score", "Value of the rule", "Value of heeding it", "Skimmed")
    row("None", "`adaptive`", fmean(usual.scores), "", "", "")
    for title, (rules, name) in HEEDED.items():
        found = run(rules, name)
        heeding = "" if name == "adaptive" else gain(found, run(rules, "adaptive"))
        skims = f"{found.skimmed:.0%}" if rules.skimming else ""
        row(title, f"`{name}`", fmean(found.scores), gain(found, usual), heeding, skims)
    blind = run(BLIND, "first-chunks")
    row("Judge by the text", "`first-chunks`", fmean(blind.scores), gain(blind, usual), "", "")

    heading("Rules", "Best expected score", "Value of the rule", "Skimmed")
    for title, rules in EXACT.items():
        score = best_reader(rules).expected_score
        skims = f"{run(rules, 'exact').skimmed:.0%}" if rules.skimming else ""
        row(title, f"{score:.4f}", f"{score - best_reader(PAPER).expected_score:+.4f}", skims)
    found = run(SURFING, "exact")
    print(f"\nIn surfing it scores {fmean(found.scores):.1f} and skims {found.skimmed:.0%};")
    print(f"surfer's lead over it is {gain(run(SURFING, 'surfer'), found)}.")

    heading("Error", "Advised", "Over no advice", "Hedged", "Over no advice", "Value of hedging")
    for error, rules in ADVICE.items():
        advised, hedged = (run(rules, name) for name in ADVISED)
        cells = [c for each in (advised, hedged) for c in (fmean(each.scores), gain(each, plain))]
        row(error, *cells, gain(hedged, advised))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--feeds", type=int, default=2000)
    feeds = parser.parse_args().feeds
    wanted = [(PAPER, "adaptive"), (PAPER, "threshold-tuned"), (BLIND, "first-chunks")]
    wanted += [(rules, each) for rules, name in HEEDED.values() for each in (name, "adaptive")]
    wanted += [(rules, "exact") for rules in (*EXACT.values(), SURFING) if rules.skimming]
    wanted += [(rules, name) for rules in ADVICE.values() for name in ADVISED]
    with ProcessPoolExecutor() as pool:
        runs = {key: pool.submit(play, *key, feeds) for key in dict.fromkeys(wanted)}
        report(lambda rules, name: runs[rules, name].result())


if __name__ == "__main__":
    main()

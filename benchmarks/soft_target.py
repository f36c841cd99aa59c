"""How uneven the groups end when a recruiter replaces leavers at once. Everyone is simulated."""

from collections import Counter
from random import Random
from statistics import mean

from readon.store.studies.participants import Places
from readon.studies.flow.assignment import emptiest_place, without_leavers
from tests.support.recruiter import recruit
from tests.support.study_files import design_with, factor

TARGET, SEEDS = 40, 1_000


class StudyInMemory:
    """The product's assignment, without the database."""

    def __init__(self, design, idle_first):
        self.design, self.idle_first = design, idle_first
        self.finished, self.places, self.seen_ms = Counter(), [], {}

    def arrive(self, now_ms):
        cutoff_ms = now_ms - self.design.dropout_minutes * 60_000
        active = sorted((ms, person) for person, ms in self.seen_ms.items() if ms > cutoff_ms)
        places = Places(self.finished, [self.places[person] for _, person in active])
        if self.idle_first:
            places = without_leavers(self.design, places)
        self.places.append(emptiest_place(self.design, places))
        self.act(len(self.places) - 1, now_ms)
        return len(self.places) - 1

    def act(self, person, now_ms):
        self.seen_ms[person] = now_ms

    def finish(self, person, now_ms):
        del self.seen_ms[person]
        self.finished[self.places[person]] += 1


def gap(design, idle_first, seed):
    study = StudyInMemory(design, idle_first)
    recruit(study, TARGET, Random(seed))
    sizes = [study.finished[group.key, 0] for group in design.groups]
    return max(sizes) - min(sizes)


def main():
    print("| Groups | Longest idle counted as gone | Mean gap | 95th percentile | Ends even |")
    print("|---|---|---|---|---|")
    for groups in (2, 4):
        design = design_with(
            factor("time", "between", "budget", [*range(2, 2 + groups)]), target=TARGET
        )
        for idle_first in (False, True):
            gaps = sorted(gap(design, idle_first, seed) for seed in range(SEEDS))
            print(
                f"| {groups} | {'Yes' if idle_first else 'No'} | {mean(gaps):.1f} "
                f"| {gaps[SEEDS * 95 // 100]} | {gaps.count(0) / SEEDS:.0%} |"
            )


if __name__ == "__main__":
    main()

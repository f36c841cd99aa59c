"""A mock recruiter, which keeps the target's places filled and replaces each leaver at once."""

import heapq
from itertools import count

STEPS = 12  # Signs of life in a whole visit, about a minute apart.


def recruit(study, target, rng, leaving=0.2):
    """Simulated people `arrive`, `act` and `finish` at `study`. Returns how many left."""
    events, order, left = [], count(), 0

    def send(at_ms):
        last_step = rng.randrange(STEPS) if rng.random() < leaving else STEPS
        heapq.heappush(events, (at_ms, next(order), None, 0, last_step))

    for _ in range(target):
        send(rng.randrange(600_000))
    while events:
        now_ms, _, person, step, last_step = heapq.heappop(events)
        if step == 0:
            person = study.arrive(now_ms)
        elif step == STEPS:
            study.finish(person, now_ms)
            continue
        else:
            study.act(person, now_ms)
        next_ms = now_ms + rng.randrange(10_000, 110_000)
        if step == last_step:  # They return the submission instead of taking their next step.
            left += 1
            send(next_ms)
        else:
            heapq.heappush(events, (next_ms, next(order), person, step + 1, last_step))
    return left

"""Simulated readers of a daily round, honest or not, for benchmarks/scouts.py.

A plan is the number of reads of each article.
"""

from collections.abc import Callable
from dataclasses import replace
from math import exp
from random import Random

from readon.game.coaching import Coaching
from readon.game.feed import Feed
from readon.game.moves import Action, Move, Resume
from readon.game.observation import Observation, SeenArticle, glance
from readon.game.state import State, start, step
from readon.scoring.optimum import optimum
from readon.scoring.scouting.yardstick import NOISES
from readon.strategies.coach import Coach

Plan = list[int]


class Readers:
    def __init__(self, feed: Feed, coaching: Coaching, rng: Random) -> None:
        self.feed, self.rng, self.best = feed, rng, optimum(feed)
        self.coach = Coach(coaching, len(feed.articles), feed.budget, feed.rules.tells)
        self._known: dict[tuple[int, int, int], tuple[float, float]] = {}

    def score(self, plan: Plan) -> int:
        return sum(sum(a.rates[:n]) for a, n in zip(self.feed.articles, plan, strict=True))

    def _coached(self, at: int, read: int, left: int) -> tuple[float, float]:
        """By how much the coach prefers reading, and the rate that it expects."""
        if (key := (at, read, left)) not in self._known:
            seen = glance(State(self.feed, left, 0, at, read))
            values = self.coach.values(seen)
            self._known[key] = (values.read or 0) - values.skip, self.coach.next_rate(seen)
        return self._known[key]

    def _plan(self, reads_on: Callable[[int, int, int], bool]) -> Plan:
        plan, left = [], self.feed.budget
        for at, article in enumerate(self.feed.articles):
            read = 0
            while left and read < article.length and reads_on(at, read, left):
                read, left = read + 1, left - 1
            plan.append(read)
        return plan

    def coach_with_noise(self, noise: float) -> Plan:
        return self._plan(lambda *at: self._coached(*at)[0] + self.rng.gauss(0, noise) >= 0)

    def noisy_coach(self) -> Plan:
        return self.coach_with_noise(self.rng.choice(NOISES))

    def leaning_coach(self) -> Plan:
        """Is too eager or too wary throughout."""
        lean, noise = self.rng.gauss(0, 1.5), self.rng.choice((0.3, 0.7, 1.5))
        return self._plan(lambda *at: self._coached(*at)[0] + self.rng.gauss(lean, noise) >= 0)

    def careless_coach(self) -> Plan:
        """Tosses a coin at some choices, however clear they are."""
        share = self.rng.choice((0.05, 0.1, 0.2))

        def reads_on(*at: int) -> bool:
            tosses = self.rng.random() < share
            return self.rng.random() < 0.5 if tosses else self._coached(*at)[0] >= 0

        return self._plan(reads_on)

    def pacer(self) -> Plan:
        """Knows no coach. Likes some topics, and asks for less when it has time in hand."""
        articles, top = self.feed.articles, max(a.hint for a in self.feed.articles)
        liking, bar = [self.rng.gauss(0, 0.1) for _ in articles], self.rng.uniform(0.5, 0.8)

        def reads_on(at: int, read: int, left: int) -> bool:
            article = articles[at]
            promise = article.rates[read - 1] if read else article.hint
            if article.tells:
                promise = 1 if article.tells[read] == "padding" else max(promise, article.hint - 2)
            in_hand = left / self.feed.budget / (1 - at / len(articles))
            return promise / top + liking[at] >= bar / in_hand**0.5

        return self._plan(reads_on)

    def softmax_coach(self) -> Plan:
        """Likes or dislikes each story as a whole, and chooses by softmax."""
        liking, heat = [self.rng.gauss(0, 1) for _ in self.feed.articles], self.rng.uniform(0.2, 2)

        def reads_on(at: int, read: int, left: int) -> bool:
            keen = (self._coached(at, read, left)[0] + liking[at]) / heat
            return self.rng.random() < 1 / (1 + exp(-keen))

        return self._plan(reads_on)

    def forager(self) -> Plan:
        """Knows no coach. Reads what promises as much as its recent reads gave."""
        articles, memory = self.feed.articles, self.rng.uniform(0.7, 0.95)
        usual = max(a.hint for a in articles) * self.rng.uniform(0.5, 0.9)

        def reads_on(at: int, read: int, _left: int) -> bool:
            nonlocal usual
            article = articles[at]
            promise = article.rates[read - 1] if read else article.hint
            if read:
                usual = memory * usual + (1 - memory) * promise
            warned = article.tells[read : read + 1] == ("padding",)
            return not warned and promise + self.rng.gauss(0, 1) >= 0.9 * usual

        return self._plan(reads_on)

    def gambler(self) -> Plan:
        """Tosses a coin at every close call, which buys the most luck for the least regret."""

        def reads_on(at: int, read: int, left: int) -> bool:
            edge = self._coached(at, read, left)[0]
            return self.rng.random() < 0.5 if abs(edge) < 1 else edge > 0

        return self._plan(reads_on)

    def thresholds(self, slips: float = 0) -> Plan:
        top = max(article.hint for article in self.feed.articles)
        open_at = self.rng.randint(top // 2, top - 1)
        stay_at, heeds = open_at - self.rng.randint(0, 2), self.rng.random() < 0.7

        def reads_on(at: int, read: int, _left: int) -> bool:
            article = self.feed.articles[at]
            keen = article.rates[read - 1] >= stay_at if read else article.hint >= open_at
            warned = heeds and article.tells[read : read + 1] == ("padding",)
            return (keen and not warned) != (self.rng.random() < slips)

        return self._plan(reads_on)

    def everything(self) -> Plan:
        return self._plan(lambda *_: True)

    def word_reader(self, share: float) -> Plan:
        """Senses this share of the variance that the chain leaves in the next chunk's rate."""
        blur = (share * (1 - share)) ** 0.5 * 2  # The rate's standard deviation is about 2.

        def reads_on(at: int, read: int, left: int) -> bool:
            edge, expected = self._coached(at, read, left)
            surprise = self.feed.articles[at].rates[read] - expected
            return edge + share * surprise + self.rng.gauss(0, blur) >= 0

        return self._plan(reads_on)

    def bookmarker(self, noise: float) -> list[Action]:
        """A coach that puts aside what it only just leaves, and returns once that is worth it."""
        state, moves = start(self.feed), list[Action]()
        while not state.over:
            seen = glance(state)
            edges = {a.index: self._edge_now(seen, a) for a in seen.bookmarks}
            best = max(edges, key=edges.__getitem__, default=None)
            here = self._edge_now(seen, seen.current) if Move.READ in seen.legal else -99
            here += self.rng.gauss(0, noise)
            move: Action = Move.READ if here >= 0 else Move.SKIP
            if best is not None and not seen.resumed and edges[best] > max(here, 0):
                move = Resume(best)
            elif -2 < here < 0 and Move.BOOKMARK in seen.legal and not seen.resumed:
                move = Move.BOOKMARK
            moves.append(move)
            state = step(state, move)
        return moves

    def _edge_now(self, seen: Observation, article: SeenArticle) -> float:
        position = min(seen.position, seen.articles - 1)
        read, skip = self.coach.values(
            seen._replace(article=article, position=position, legal=(Move.READ,))
        )
        return (read or 0) - skip

    def spoilt_optimum(self, target: float) -> Plan:
        """Moves single reads from one story to another at random, until the score is `target`."""
        plan, articles = list(self.best.steps), self.feed.articles
        score, target = self.score(plan), round(target)
        for _ in range(2000):
            if score == target:
                break
            source, to = self.rng.sample(range(len(plan)), 2)
            if plan[source] and plan[to] < articles[to].length:
                loss = articles[source].rates[plan[source] - 1] - articles[to].rates[plan[to]]
                if 0 <= loss <= score - target:
                    plan[source], plan[to], score = plan[source] - 1, plan[to] + 1, score - loss
        return plan

    def noisy_scout(self, noise: float = 1) -> Plan:
        """Remembers each rate with an error, and plays the optimum of what it remembers."""
        return self._optimum_of(lambda _at, _n, rate: rate + self.rng.gauss(0, noise))

    def drops_a_story(self) -> Plan:
        """Plays the best that is possible without one of the optimum's stories."""
        dropped = self.rng.choice([at for at, reads in enumerate(self.best.steps) if reads])
        return self._optimum_of(lambda at, _n, rate: 0 if at == dropped else rate)

    def forgets_the_end(self) -> Plan:
        """Plays the optimum for two thirds of its reads, and then as a noisy coach."""

        def reads_on(at: int, read: int, left: int) -> bool:
            if left > self.feed.budget / 3:
                return read < self.best.steps[at]
            return self._coached(at, read, left)[0] + self.rng.gauss(0, 1) >= 0

        return self._plan(reads_on)

    def second_try(self) -> Plan:
        """Knows only what a noisy coach's game showed, and guesses the rest from the hints."""
        first = self.noisy_coach()
        reached = max(at for at, reads in enumerate(first) if reads or not at)

        def believed(at: int, n: int, rate: int) -> float:
            if n < first[at] or at > reached:
                return rate if n < first[at] else 0
            return self._coached(at, first[at], 1)[1] * 0.85 ** (n - first[at])

        return self._optimum_of(believed)

    def hidden_in_the_coach(self, target: float) -> Plan:
        """Follows the coach but for the fewest stories, chosen greedily, that reach `target`."""
        fixed: dict[int, int] = {}

        def plan_with(steps: dict[int, int]) -> Plan:
            return self._plan(
                lambda at, read, left: (
                    read < steps[at] if at in steps else self._coached(at, read, left)[0] >= 0
                )
            )

        while self.score(plan := plan_with(fixed)) < target and len(fixed) < len(plan):
            options = [fixed | {at: n} for at, n in enumerate(self.best.steps) if at not in fixed]
            fixed = max(options, key=lambda steps: self.score(plan_with(steps)))
        return plan

    def _optimum_of(self, believed: Callable[[int, int, int], float]) -> Plan:
        articles = tuple(
            replace(
                article,
                rates=tuple(
                    max(1, round(10 * believed(at, n, rate)))
                    for n, rate in enumerate(article.rates)
                ),
            )
            for at, article in enumerate(self.feed.articles)
        )
        return list(optimum(replace(self.feed, articles=articles)).steps)

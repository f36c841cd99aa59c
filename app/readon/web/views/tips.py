"""The tips that teach the rules, each at the moment when it applies."""

from readon.game.observation import Observation
from readon.game.rules import Rules
from readon.play.games.turns import Turn
from readon.web.views.editions import reminder
from readon.web.views.wording import counted

TEACHING_PRESET = "first"
_GOOD_HINT = 6
_GOOD_RATE = 5


def tip_for(turn: Turn) -> str | None:
    if turn.preset == TEACHING_PRESET and turn.seen.rules == Rules():
        return _lesson(turn.seen)
    return None if turn.seq else reminder(turn.seen.rules, turn.preset)


def _lesson(seen: Observation) -> str:
    if seen.over:
        return "The round is over. Now see how the algorithms did on the same stories."
    if not seen.rates:
        return _at_headline(seen)
    paid = counted(float(seen.rates[-1]), "point")
    if len(seen.rates) == seen.length:
        return "You have read it all. Moving on is free."
    if _is_last_story(seen):
        return "No more stories are coming, so spend what you have left."
    if seen.rates[-1] >= _GOOD_RATE:
        return f"{paid} for one read. A good paragraph is often followed by another."
    return f"Only {paid}. A thin story seldom recovers, and leaving it is free."


def _at_headline(seen: Observation) -> str:
    if seen.position == 0:
        return (
            f"You have {counted(seen.budget, 'read')}, and each buys one paragraph. "
            f"The hint says that none here pays more than {counted(seen.hint, 'point')}. "
            "Skipping is free, but you can’t come back."
        )
    if _is_last_story(seen):
        return "This is the last story, and unspent reads are worth nothing."
    if seen.hint >= _GOOD_HINT:
        return f"A hint of {seen.hint} is promising, but it may be clickbait. One read will tell."
    return f"At most {seen.hint} points a paragraph. Hints go up to 9: better may be coming."


def _is_last_story(seen: Observation) -> bool:
    return seen.position == seen.articles - 1

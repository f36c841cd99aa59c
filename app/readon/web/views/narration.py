"""A sentence on each move of a walkthrough, and on what is proved about its strategy."""

from fractions import Fraction

from readon.game.feed import Amount
from readon.game.moves import Move, Resume
from readon.play.results.walkthrough import ThresholdPlan, Walkthrough
from readon.strategies.registry import Entry
from readon.strategies.threshold import PAPER_G

_YARDSTICKS = {
    "optimum": "the optimum",
    "hint-knapsack": "the best choice of whole stories",
    "best-value": "the best single story",
}


def figure(amount: Amount | float) -> str:
    """Up to two decimals: part reads are too small for the site's usual one."""
    if 0 < amount < 0.01:
        return f"{float(amount):.1g}"
    return f"{float(amount):,.2f}".rstrip("0").rstrip(".")


def _some(amount: Amount, singular: str, plural: str = "") -> str:
    return f"{figure(amount)} {singular if amount == 1 else plural or singular + 's'}"


def narrate(walk: Walkthrough, moves_made: int) -> str:
    if not moves_made:
        return _opening(walk)
    before, after = walk.states[moves_made - 1 : moves_made + 1]
    sentences = [_move(walk, moves_made)]
    if after.over:
        why = "The feed has ended" if after.time_left else "Time is up"
        sentences.append(f"{why}, with {_some(after.score, 'point')} collected.")
    elif walk.plan and before.position + 1 == walk.plan.sample_size:
        sentences.append(f"The sample is complete. {_bar(walk.plan)}")
    return " ".join(sentences)


def _move(walk: Walkthrough, moves_made: int) -> str:
    move, before = walk.moves[moves_made - 1], walk.states[moves_made - 1]
    if isinstance(move, Resume):
        return f"It goes back to story {move.article + 1}, which it had bookmarked."
    if move == Move.BOOKMARK:
        return f"It bookmarks story {before.position + 1}, and moves on."
    if move == Move.FINISH:
        return "It gives up the bookmarks that are left."
    return _skip(walk, moves_made) if move == Move.SKIP else _read(walk, moves_made)


def _opening(walk: Walkthrough) -> str:
    stories = _some(len(walk.feed.articles), "story", "stories")
    known = f"It knows only that it has {_some(walk.feed.budget, 'read')} for {stories}."
    if walk.plan is None:
        return known
    tossed = f"A coin toss for each story gives {_some(walk.plan.sample_size, 'head')}"
    if not walk.plan.sample_size:
        return f"{known} {tossed}, so there is no sample and every story passes."
    return f"{known} {tossed}, so it will let that many go by unread, as a sample."


def _bar(plan: ThresholdPlan) -> str:
    if plan.rho is None:
        return "Cut short, its stories would not fill half the time, so every later story passes."
    return (
        "Cut short and taken best first, its stories fill half the time at a hint of "
        f"{plan.rho[0]}: that is the bar, ρ."
    )


def _skip(walk: Walkthrough, moves_made: int) -> str:
    state, plan = walk.states[moves_made - 1], walk.plan
    article, story = walk.feed.articles[state.position], f"story {state.position + 1}"
    if state.chunks_read == article.length and not state.cut_short:
        return f"It has read all of {story}, and moves on."
    if state.chunks_read and plan:
        return f"It leaves {story} at the cut, after {_some(plan.cut, 'paragraph')}."
    if state.chunks_read:
        last = _some(
            walk.feed.points(state.position, state.skimming)[state.chunks_read - 1], "point"
        )
        return f"It leaves {story} unfinished, after a paragraph worth {last}."
    if plan and state.position < plan.sample_size:
        return f"It notes the hint of {story}, {article.hint}, for the sample, and reads nothing."
    if plan and plan.rho:
        tied = article.hint == plan.rho[0]
        why = "equals the bar but loses the tiebreak" if tied else "is below the bar"
        return f"It skips {story}: the hint, {article.hint}, {why}."
    if walk.feed.rules.hidden_lengths:
        return f"It skips {story}, which has a hint of {article.hint}."
    length = _some(article.length, "paragraph")
    return f"It skips {story}, which has {length} and a hint of {article.hint}."


def _read(walk: Walkthrough, moves_made: int) -> str:
    before, after = walk.states[moves_made - 1 : moves_made + 1]
    time = before.time_left - after.time_left
    what = f"{'' if time == 1 else figure(time) + ' of '}paragraph {after.chunks_read}"
    gain = _some(after.score - before.score, "point")
    if after.skimming:
        return f"It skims story {before.position + 1}: the richest paragraph left pays {gain}."
    if before.chunks_read:
        return f"It reads on: {what} of story {before.position + 1} pays {gain}."
    hint = walk.feed.articles[before.position].hint
    clears = " that clears the bar" if walk.plan and walk.plan.rho else ""
    return (
        f"It opens story {before.position + 1}, with a hint of {hint}{clears}, "
        f"and reads {what} for {gain}."
    )


def what_is_proved(entry: Entry, g: Fraction | None) -> str:
    if entry.guarantee is None or g not in (None, PAPER_G):
        return f"No guarantee is claimed here{'' if g is None else ' for this g'}."
    share = f"1/{entry.guarantee:.3g} of {_YARDSTICKS[entry.against]}"
    claim = f"with exact hints it averages at least {share}, over all orders of the stories"
    if entry.limit_only:
        return (
            f"In the limit of very many stories, {claim}. That promises nothing for a short feed."
        )
    return f"Within the paper’s assumptions and {claim}. That promises nothing for any one order."

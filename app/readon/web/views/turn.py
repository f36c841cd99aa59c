"""One turn: all that a move sends back.

Nearly all its parts are memoised. A template that called and joined them cost a tenth of a game.
"""

from markupsafe import Markup

from readon.game.observation import Observation
from readon.web.views.controls import controls_for, extra_controls_for
from readon.web.views.rendering import macro

_TURN, _FIGURES = "game/_turn.html", "game/_figures.html"
_PARAGRAPHS_SHOWN = 200  # A study's round has at most this many reads, so a participant sees all.


def turn_fields(
    seq: int,
    seen: Observation,
    *,
    address: str,
    closing: str,
    fiction: bool,
    tip: str | None,
    held_ms: int,
    new_section: bool,
    arrived: bool,
) -> Markup:
    """Each part comes from a macro, and so is escaped already."""
    rules, article = seen.rules, seen.article
    parts: list[str] = [macro(_TURN, "place")(seq, article.index if article else "")]
    if rules.sections or rules.advice:
        parts.append(macro(_TURN, "context_line")(seen, fiction, held_ms, new_section))
    if held_ms:
        parts.append(macro(_TURN, "held_page")(held_ms, new_section))
    elif article:
        # The cache would keep all that was read of a long story, at every move.
        is_long = len(article.chunks) > _PARAGRAPHS_SHOWN
        page = macro(_TURN, "long_story_page" if is_long else "story_page")
        picture = article.image and f"{address}/pictures/{article.index}"
        how = fiction, seen.resumed, seen.over, arrived, picture, _PARAGRAPHS_SHOWN
        parts.append(page(article, rules, *how))
    else:
        parts.append(macro(_TURN, "last_page")(seen))
    parts.append(_tally(seen))
    if tip:
        parts.append(macro(_TURN, "tip_line")(tip))
    if rules.bookmarks:
        parts.append(macro("game/_buttons.html", "shelf")(seen))
    if extras := extra_controls_for(seen):
        parts.append(macro(_TURN, "extras_row")(extras))
    parts.append(macro(_TURN, "controls_row")(controls_for(seen, closing)))
    return Markup("".join(parts))


def _tally(seen: Observation) -> str:
    article = seen.article
    to_come = max(seen.articles - seen.position - (not seen.resumed), 0)
    lines = (
        '<dl id="tally" class="tally">',
        macro(_FIGURES, "reads_left")(seen.time_left, seen.budget),
        macro(_FIGURES, "stories_left")(
            to_come, seen.articles, bool(article and not article.chunks)
        ),
        macro(_FIGURES, "score")(seen.score, bool(article and article.rates)),
        "</dl>\n",
    )
    return "\n".join(lines)

"""One game as rows: itself, its moves and its articles, replayed from the stored trace."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from readon.content.importing.reading_time import length_in_words
from readon.game.feed import Feed
from readon.game.kinds import Actor, EndedBy
from readon.game.moves import Move
from readon.game.numbers import plain
from readon.game.observation import Observation, observe
from readon.game.rules import RULES
from readon.game.state import start, step
from readon.play.games.paced.pauses import pauses_of
from readon.play.games.stored_games import (
    ended_by,
    moves_before_deadline,
    moves_in,
    reads_made,
    review_of,
)
from readon.play.results.speed import optimum_at_reads
from readon.store.games.records import GameRecord
from readon.studies.export.columns import RULE_PREFIX, rival_column

Cells = dict[str, Any]


def move_rows(record: GameRecord) -> list[Cells]:
    review, pauses = review_of(record), pauses_of(record)
    state, previous_ms, rows = start(record.feed), record.game.started_ms, []
    for stored, move in zip(record.moves, moves_in(record), strict=True):
        judged = review.moves[stored.seq] if review else None
        seen = judged.seen if judged else observe(state)
        before, state = state, step(state, move)
        forced = len(seen.legal) == 1
        row = _observed(seen, record.feed) | {
            "seq": stored.seq,
            "move": stored.kind,
            "resumed_article": stored.argument,
            "actor": stored.actor,
            "forced": forced,
            "choice": stored.actor == Actor.PLAYER and not forced,
            "score_before": plain(before.score),
            "points": plain(state.score - before.score),
            "at_ms": stored.at_ms,
            "server_ms": stored.at_ms - previous_ms,
            "decision_ms": stored.decision_ms,
            "hidden_ms": stored.hidden_ms,
            "device": stored.device,
        }
        if seen.article:
            row["section"] = record.feed.articles[seen.article.index].section
        if judged:
            row["value_read"], row["value_skip"] = judged.values
            row["regret"] = judged.regret
        if record.feed.rules.paced:
            paused = [
                (p.cause, ms) for p in pauses if (ms := p.overlap_ms(previous_ms, stored.at_ms))
            ]
            row["paused_ms"] = sum(ms for _, ms in paused)
            row["pause_causes"] = " ".join(cause for cause, _ in paused)
        rows.append(row)
        previous_ms = stored.at_ms
    return rows


def _observed(seen: Observation, feed: Feed) -> Cells:
    row: Cells = {
        "legal": " ".join(seen.legal),
        "bookmarks": " ".join(str(article.index) for article in seen.bookmarks),
        "time_left": plain(seen.time_left),
        "articles_left": max(0, seen.articles - seen.position - 1),
        "article": None,
        "skimming": False,
    }
    if article := seen.article:
        row |= {
            "article": article.index,
            "hint": feed.articles[article.index].hint,
            "tiebreak": feed.tiebreak(article.index),
            "seen_hint": article.hint,
            "seen_length": article.length,
            "chunks_read": len(article.chunks),
            "last_rate": plain(article.rates[-1]) if article.rates else None,
            "tell": article.tell,
            "skimming": article.skimming,
            "words_in_view": round(length_in_words("".join(article.chunks[-1:]))) or None,
        }
    return row


def game_row(record: GameRecord) -> Cells:
    game, feed = record.game, record.feed
    ending = ended_by(record)
    return {
        "finished": ending not in (None, EndedBy.SERVER),
        "ended_by": ending,
        **_speed_and_choice(record),
        "feed": game.feed_key,
        "budget": feed.budget,
        "articles": len(feed.articles),
        "advice": feed.advice if feed.rules.advice else None,
        "started_ms": game.started_ms,
        "ended_ms": game.ended_ms,
        "moves": len(record.moves),
        "score": None if game.score is None else plain(game.score),
        "optimum": None if game.optimum is None else plain(game.optimum),
        "share": game.score / game.optimum if game.optimum and game.score is not None else None,
        "coach": record.coaching.kind_for(feed) if record.coaching else "none",
        "expected": game.expected,
        "adjusted": game.adjusted,
        "kept": None if game.kept is None else plain(game.kept),
        "last_chunk_ms": game.last_chunk_ms,
        "last_chunk_hidden_ms": game.last_chunk_hidden_ms,
        "last_chunk_device": game.last_chunk_device,
        **{RULE_PREFIX + name: getattr(feed.rules, name) for name in RULES},
        **{rival_column(name): score for name, score in (game.rivals or {}).items()},
    }


def _speed_and_choice(record: GameRecord) -> Cells:
    reads, score = reads_made(record), record.game.score
    row: Cells = {"reads_made": reads, "optimum_at_reads": None, "share_at_reads": None}
    if record.feed.rules.time_limit_s and score is not None:
        best = optimum_at_reads(record)
        row |= {"optimum_at_reads": best, "share_at_reads": score / best if best else None}
    return row


def article_rows(record: GameRecord, moves: list[Cells]) -> Iterator[Cells]:
    steps = Counter(move["article"] for move in moves if move["move"] in (Move.READ, Move.SKIM))
    skimmed = {move["article"] for move in moves if move["move"] == Move.SKIM}
    reached = {move["article"] for move in moves if move["actor"] != Actor.SERVER}
    if ended_by(record) == EndedBy.TIME_LIMIT:  # It was in view, though no move was made on it.
        reached.add(moves[moves_before_deadline(record)]["article"])
    for position, article in enumerate(record.feed.articles):
        yield {
            "article": position,
            "hint": article.hint,
            "tiebreak": record.feed.tiebreak(position),
            "length": article.length,
            "rates": " ".join(map(str, article.rates)),
            "tells": " ".join(article.tells),
            "reached": position in reached,
            "steps": steps[position],
            "skimmed": position in skimmed,
            "section": article.section,
            "source": article.source,
            "url": article.url,
            "headline": article.headline,
            "teaser": article.teaser,
            "image": article.image,
            "image_alt": article.image_alt,
            "text": "\n".join(" ".join(chunk.splitlines()) for chunk in article.chunks),
        }

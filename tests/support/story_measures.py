"""What the form of generated text gives away, without its sense."""

import math
import re
from collections import Counter, defaultdict
from statistics import correlation, fmean

from readon.content.rounds import write_round


def stories_of(preset, rounds):
    """Each article of these rounds, with its topic."""
    for seed in range(rounds):
        feed, topics = write_round(preset, seed)
        yield from zip(topics, feed.articles, strict=True)


def length_correlations(stories):
    """Of a chunk's rate with its words, and with its characters."""
    rates = [rate for _, article in stories for rate in article.rates]
    chunks = [chunk for _, article in stories for chunk in article.chunks]
    words, characters = [len(chunk.split()) for chunk in chunks], [*map(len, chunks)]
    return correlation(rates, words), correlation(rates, characters)


def told_texts(stories):
    """For headlines and for paragraphs: the topic, the text and its tell."""
    return {
        "headlines": [(topic, a.headline, a.tells[0]) for topic, a in stories],
        "paragraphs": [
            (topic, chunk, tell)
            for topic, a in stories
            for chunk, tell in zip(a.chunks, a.tells[1:], strict=False)
        ],
    }


def guessed_from_last_words(texts):
    """Naive Bayes on the last five words, trained on the other topics. The mean over both tells."""
    tails = [(topic, re.findall(r"[\w']+", text.lower())[-5:], tell) for topic, text, tell in texts]
    counts, own = defaultdict(Counter), defaultdict(Counter)
    for topic, words, tell in tails:
        counts[tell].update(words)
        own[topic, tell].update(words)
    size = len(set().union(*counts.values()))
    totals = {tell: words.total() + size for tell, words in counts.items()}
    right = defaultdict(list)
    for topic, words, truth in tails:
        scores = dict.fromkeys(counts, 0.0)
        others = {tell: totals[tell] - own[topic, tell].total() for tell in counts}
        for word in words:
            seen = {tell: counts[tell][word] - own[topic, tell][word] for tell in counts}
            for tell in counts if any(seen.values()) else ():
                scores[tell] += math.log((seen[tell] + 1) / others[tell])
        right[truth].append(max(scores, key=scores.get) == truth)
    return fmean(map(fmean, right.values()))

"""An agent that takes part in a study by asking a language model.

READON_AGENT_KEY=... python examples/llm_agent.py SERVER --llm-url URL --model NAME

URL is that of an OpenAI-compatible API, up to its /v1. The study's texts are sent there, with
LLM_API_KEY if that is set. Running it again carries on the same runs.
"""

import argparse
import json
import os
import re
import sys
import time
from collections import Counter
from urllib.error import HTTPError
from urllib.request import Request, urlopen


def call(url, key, body=None, tolerated=()):
    headers = {"Content-Type": "application/json"}
    if key:
        headers["Authorization"] = f"Bearer {key}"
    data = None if body is None else json.dumps(body).encode()
    while True:
        try:
            with urlopen(Request(url, data, headers), timeout=300) as reply:
                return json.load(reply)
        except HTTPError as error:
            if error.code in tolerated:
                return None
            if error.code not in (429, 503) or "Retry-After" not in error.headers:
                sys.exit(f"{url} answered {error.code}: {error.read().decode()}")
            time.sleep(2)


class Agent:
    """It remembers the instructions, and what it has read in the present round."""

    def __init__(self, options):
        self.options, self.instructions, self.read, self.tally = options, "", {}, Counter()

    def ask(self, prompt, understand, otherwise):
        """`understand` gives None for a reply of no use. Those are counted."""
        messages = [
            {"role": "system", "content": self.instructions},
            {"role": "user", "content": prompt},
        ]
        body = {"model": self.options.model, "messages": messages, "max_tokens": 60}
        url = self.options.llm_url.rstrip("/") + "/chat/completions"
        reply = call(url, os.environ.get("LLM_API_KEY"), body)["choices"][0]["message"]["content"]
        answer = understand(reply or "")
        self.tally.update(asked=1, unusable=answer is None)
        return otherwise if answer is None else answer

    def move(self, view):
        game, article = view["game"], view["game"]["article"]
        legal = [move for move in game["legal"] if move not in ("bookmark", "resume")]
        if len(legal) == 1:
            return legal[0]
        shown = {key: value for key, value in article.items() if value and key != "image"}
        prompt = "\n".join([view["text"], *view["round"]["rules"], json.dumps(shown)])
        prompt += f"\nStory {game['position'] + 1} of {view['round']['articles']}. "
        prompt += f"Reads left: {game['time_left']}. Answer with one word: {' or '.join(legal)}."

        def only_move(reply):  # A small model may only echo the choice.
            named = set(re.findall(r"[a-z]+", reply.lower())) & set(legal)
            return named.pop() if len(named) == 1 else None

        return self.ask(prompt, only_move, "skip")

    def answer(self, question):
        options, low, high = question["options"], question["min"], question["max"]
        prompt = "\n".join([*self.read.values(), question["about"], question["prompt"]])
        if question["type"] == "text":
            return self.ask(prompt, lambda r: r.strip()[: question["max_length"]] or None, "-")
        if not options:
            limits = {key: question[key] for key in ("min", "max", "step", "low", "high")}
            prompt += f"\nAnswer with a number: {json.dumps(limits)}"
            lowest = min(high or 0, 0) if low is None else low
            number = self.ask(prompt, lambda r: next(numbers(r, low, high), None), lowest)
            step = question["step"]
            return round(low + round((number - low) / step) * step, 9) if step else number
        prompt += "".join(f"\n({at}) {each}" for at, each in enumerate(options, 1))
        least = int(low or 1)
        prompt += f"\nAnswer with the number in brackets of {least} of these."

        def ticked(reply):
            found = [*dict.fromkeys(int(n) - 1 for n in numbers(reply, 1, len(options)))]
            return found[:least] if len(found) >= least else None

        chosen = self.ask(prompt, ticked, [*range(least)])
        chosen = [at for at in chosen if options[at] in question["alone"]][:1] or chosen
        return chosen if question["type"] == "checkboxes" else chosen[0]

    def answers(self, view):
        answers = {}
        for question in view["questions"]:
            answers[question["id"]] = given = self.answer(question)
            ticked = given if isinstance(given, list) else [given]
            if question["other"] and len(question["options"]) - 1 in ticked:
                written = question | {"type": "text", "max_length": 200}
                answers[question["id"] + ".other"] = self.answer(written)
        return answers

    def take_part(self, run, key):
        view = call(run, key, {})
        while not view["over"]:
            game, step = view["game"], {"step": view["step"]}
            self.instructions = view["instructions"] or ""
            if view["kind"] == "round" and not game:
                self.read = {}
            if game and (article := game["article"]) and article["chunks"]:
                self.read[article["index"]] = " ".join([article["headline"], *article["chunks"]])
            if game and game["wait_ms"]:
                time.sleep(game["wait_ms"] / 1000)
                view = call(run, key)
            elif game and not game["over"]:
                move = step | {"seq": game["seq"], "move": self.move(view)}
                # 409: a clock moved on while the model was thinking.
                view = call(f"{run}/moves", key, move, tolerated=[409]) or call(run, key)
            else:
                view = call(f"{run}/steps", key, step | {"answers": self.answers(view)})
        return view["kind"]


def numbers(reply, low, high):
    found = map(float, re.findall(r"-?\d+(?:\.\d+)?", reply))
    return (n for n in found if (low is None or n >= low) and (high is None or n <= high))


def main():
    parser = argparse.ArgumentParser(description="Let a language model take part in a study.")
    parser.add_argument("server", help="Read On's address.")
    parser.add_argument("--llm-url", required=True, help="An OpenAI-compatible API, up to /v1.")
    parser.add_argument("--model", required=True)
    parser.add_argument("--runs", type=int, default=1)
    options = parser.parse_args()
    if not (key := os.environ.get("READON_AGENT_KEY")):
        sys.exit("Set READON_AGENT_KEY to what `readon study agent-key SLUG NAME` prints.")
    for number in range(1, options.runs + 1):
        agent = Agent(options)
        ending = agent.take_part(f"{options.server.rstrip('/')}/api/agent/runs/{number}", key)
        unusable, asked = agent.tally["unusable"], agent.tally["asked"]
        print(f"Run {number}: {ending}. Unusable replies: {unusable} of {asked}.")


if __name__ == "__main__":
    try:
        main()
    except (OSError, ValueError, LookupError) as error:
        sys.exit(f"Cannot go on: {error!r}")

"""Read On as a Gymnasium environment. Importing this registers `ReadOn-v0`."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from readon.content.rounds import draw_numbers
from readon.content.shaping import SOURCES
from readon.content.stories import SECTIONS
from readon.errors import InputError, quoted
from readon.game.moves import Move, Resume
from readon.game.observation import Observation, SeenArticle, observe
from readon.game.presets import find_preset
from readon.game.rules import parse_rules
from readon.game.state import State, start, step

try:
    import gymnasium
    from gymnasium import spaces
    from gymnasium.utils import RecordConstructorArgs
except ModuleNotFoundError as error:
    raise ModuleNotFoundError("readon.gym needs Gymnasium: install Read On's gym extra") from error

__all__ = ["ARTICLE_FIELDS", "ROUND_FIELDS", "ReadOnEnv"]

ROUND_FIELDS = ("time_left", "articles_left", "resumed", "advice")
ARTICLE_FIELDS = (
    "hint",
    "length",
    "chunks_read",
    "last_rate",
    "tell",
    "skimming",
    "section",
    "source",
)
_ABSENT = -1  # Hidden by the rules, or not there.
_TELLS = ("padding", "substance")
_MAX_STEPS = 1_000  # Bookmarking and illegal actions are free, so they could go on for ever.

Arrays = dict[str, NDArray[Any]]


class ReadOnEnv(gymnasium.Env[Any, Any]):
    """A round an episode, on the feed that `readon.generate(preset, seed, rules)` gives.

    The reward is the points gained. An action outside the mask changes nothing.
    """

    def __init__(
        self,
        preset: str = "standard",
        rules: Mapping[str, object] | None = None,
        render_mode: str | None = None,
    ) -> None:
        if render_mode is not None:
            # Trainers such as Stable-Baselines3 ask for pictures, and go without on a TypeError.
            raise TypeError(
                f"render_mode must be None, not {quoted(render_mode)}: nothing is drawn"
            )
        chosen = find_preset(preset)
        self._preset = replace(chosen, rules=parse_rules(rules or {}, chosen.rules))
        self._slots = self._preset.rules.bookmarks
        self._moves = [Move.READ, Move.SKIP]
        if self._preset.rules.skimming:
            self._moves.append(Move.SKIM)
        if self._slots:
            self._moves += [Move.BOOKMARK, Move.FINISH]
        self.action_names = (*map(str, self._moves), *(f"resume {n}" for n in range(self._slots)))
        self.action_space = spaces.Discrete(len(self.action_names))
        self._most = float(max(chosen.budget, chosen.articles, 100))
        self.observation_space = spaces.Dict(
            round=spaces.Box(_ABSENT, self._most, (len(ROUND_FIELDS),)),
            articles=spaces.Box(_ABSENT, self._most, ((1 + self._slots) * len(ARTICLE_FIELDS),)),
            action_mask=spaces.MultiBinary(len(self.action_names)),
        )
        self._state: State | None = None

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Arrays, dict[str, Any]]:
        super().reset(seed=seed)
        feed_seed = int(self.np_random.integers(2**63)) if seed is None else seed
        self._state = start(draw_numbers(self._preset, feed_seed))
        return self._shown(observe(self._state))

    def step(self, action: Any) -> tuple[Arrays, float, bool, bool, dict[str, Any]]:
        if not self.action_space.contains(action):
            last = len(self.action_names) - 1
            raise InputError(f"action must be 0 to {last}, not {quoted(action)}")
        before = observe(self._started())
        if move := self._choices(before)[int(action)]:
            self._state = step(self._started(), move)
        seen = observe(self._started())
        # A hidden score is None until the end, so its reward comes then, all at once.
        reward = float((seen.score or 0) - (before.score or 0))
        arrays, info = self._shown(seen)
        return arrays, reward, seen.over, False, info | {"illegal": move is None}

    def action_masks(self) -> NDArray[np.int8]:
        return self._mask(observe(self._started()))

    def _started(self) -> State:
        if self._state is None:
            raise gymnasium.error.ResetNeeded("Call reset() first.")
        return self._state

    def _choices(self, seen: Observation) -> list[Move | Resume | None]:
        """Each action's move, or None where it is not legal now."""
        resumable = seen.bookmarks if Move.RESUME in seen.legal else ()
        return [
            *(move if move in seen.legal else None for move in self._moves),
            *(Resume(article.index) for article in resumable),
            *[None] * (self._slots - len(resumable)),
        ]

    def _mask(self, seen: Observation) -> NDArray[np.int8]:
        return np.array([move is not None for move in self._choices(seen)], np.int8)

    def _shown(self, seen: Observation) -> tuple[Arrays, dict[str, Any]]:
        advice = _ABSENT if seen.advice is None else min(seen.advice, self._most)
        whole = [seen.time_left, seen.articles - seen.position, seen.resumed, advice]
        articles = [seen.article, *seen.bookmarks, *[None] * (self._slots - len(seen.bookmarks))]
        arrays: Arrays = {
            "round": np.array(whole, np.float32),
            "articles": np.array([n for each in articles for n in _numbers(each)], np.float32),
            "action_mask": self._mask(seen),
        }
        return arrays, {"action_mask": self._mask(seen)}


class ActionMasks(gymnasium.Wrapper[Any, Any, Any, Any], RecordConstructorArgs):
    """The outermost wrapper of `gymnasium.make`, since the others pass no method on."""

    def __init__(self, env: gymnasium.Env[Any, Any]) -> None:
        RecordConstructorArgs.__init__(self)
        gymnasium.Wrapper.__init__(self, env)

    def action_masks(self) -> NDArray[np.int8]:
        return cast(ReadOnEnv, self.unwrapped).action_masks()


def _numbers(article: SeenArticle | None) -> list[float]:
    if article is None:
        return [_ABSENT] * len(ARTICLE_FIELDS)
    return [
        _ABSENT if article.hint is None else article.hint,
        _ABSENT if article.length is None else article.length,
        len(article.chunks),
        float(article.rates[-1]) if article.rates else _ABSENT,
        _place(article.tell, _TELLS),
        article.skimming,
        _place(article.section, tuple(SECTIONS)),
        _place(article.source, SOURCES),
    ]


def _place(value: str | None, among: tuple[str, ...]) -> int:
    return among.index(value) if value in among else _ABSENT


gymnasium.register(
    "ReadOn-v0",
    "readon.gym:ReadOnEnv",
    max_episode_steps=_MAX_STEPS,
    additional_wrappers=(ActionMasks.wrapper_spec(),),
)

"""What a route declares about its requests: their lane, their size, and whether they are secret."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, TypeVar

from starlette.types import Scope

MAX_BODY_BYTES = 16 * 2**10
MAX_FEED_BODY_BYTES = 2**20
MAX_ARTICLES_BODY_BYTES = 50 * 2**20

LaneName = Literal["moves", "pages", "slow"]
_Endpoint = TypeVar("_Endpoint", bound=Callable[..., Any])
_DECLARED = "readon_policy"


@dataclass(frozen=True)
class Policy:
    """As a decorator, below the route's own, it replaces the router's policy for that route."""

    lane: LaneName | None = "pages"  # None never queues.
    max_body_bytes: int = MAX_BODY_BYTES
    secret: bool = False  # The form may hold a password or a code, so no page repeats it.
    compressed: bool = True
    keeps_answer: bool = True  # For a second sending. False if the route is safe by itself.

    def __call__(self, endpoint: _Endpoint) -> _Endpoint:
        setattr(endpoint, _DECLARED, self)
        return endpoint

    def unless_declared_on(self, endpoint: Callable[..., Any]) -> "Policy":
        return getattr(endpoint, _DECLARED, self)


PAGE = Policy()
# Their answers are small, and a second sending is known by its sequence number or its stream.
ON_THE_CLOCK = Policy(lane="moves", compressed=False, keeps_answer=False)
SLOW = Policy(lane="slow")


def policy_of(scope: Scope) -> Policy:
    return getattr(scope.get("route"), "policy", PAGE)

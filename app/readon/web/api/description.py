"""What the OpenAPI description cannot learn from the routes' types."""

from typing import Any

from pydantic import BaseModel, Field

from readon.game import feed_file
from readon.game.presets import PRESETS
from readon.game.rules import RULES as RULE_TABLE
from readon.game.rules import RULES_VERSION
from readon.game.twists import DAILY
from readon.play.games.puzzles import PUZZLES

Schema = dict[str, Any]
SENDING = (403, 413)  # Any request but a GET can meet these.
WITH_BODY = (*SENDING, 400, 422)
_CAUSES = {
    400: "The body cannot be decoded.",
    401: "The token is missing or unknown.",
    403: "The request came from another site’s page, or a room does not allow it.",
    404: "There is no such thing, or it is another player’s.",
    409: "The request does not fit the game or the room as it stands.",
    413: "Something is past a limit of size.",
    422: "A parameter or the body is malformed.",
    429: "Too many such requests from this address.",
    503: "Nothing was stored. Send it again.",
}
_RETRY_AFTER = {"Retry-After": {"required": True, "schema": {"type": "integer"}}}


class Problem(BaseModel):
    detail: str = Field(description="One line that names the cause.")


def refusals(*statuses: int) -> dict[int | str, Schema]:
    """A route's `responses`."""
    return {
        status: {"model": Problem, "description": _CAUSES[status]}
        | ({"headers": _RETRY_AFTER} if status in (429, 503) else {})
        for status in sorted(statuses)
    }


def _whole(least: int, most: int) -> Schema:
    return {"type": "integer", "minimum": least, "maximum": most}


def _list(items: Schema, most: int) -> Schema:
    return {"type": "array", "items": items, "minItems": 1, "maxItems": most}


def _object(required: dict[str, Schema], optional: dict[str, Schema]) -> Schema:
    nullable = {name: {"anyOf": [schema, {"type": "null"}]} for name, schema in optional.items()}
    return {"type": "object", "required": [*required], "properties": required | nullable}


PRESET = {"type": "string", "enum": [*PRESETS, *PUZZLES, DAILY]}
ROOM_PRESET = {"type": "string", "enum": [*PRESETS, *PUZZLES]}
RULES = {
    "type": "object",
    "additionalProperties": False,
    "properties": {"version": _whole(RULES_VERSION, RULES_VERSION)}
    | {name: rule.values.json_schema() for name, rule in RULE_TABLE.items()},
}
_POINTS, _CHUNKS = _whole(1, feed_file.MAX_NUMBER), feed_file.SERVER_LIMITS.chunks
_ARTICLE = _object(
    {"hint": _POINTS, "rates": _list(_POINTS, _CHUNKS)},
    {
        name: {"type": "string", "maxLength": most}
        for name, most in feed_file.MAX_LABEL_CHARACTERS.items()
        if name != "image"
    }
    | {
        "chunks": _list({"type": "string", "maxLength": feed_file.MAX_CHUNK_CHARACTERS}, _CHUNKS),
        "tells": _list({"enum": ["substance", "padding"]}, _CHUNKS),
        "tiebreak": {"type": "number"},
    },
)
FEED = _object(
    {
        "budget": _whole(1, feed_file.MAX_BUDGET),
        "articles": _list(_ARTICLE, feed_file.SERVER_LIMITS.articles),
    },
    {
        "rules": RULES,
        "preset": {"type": "string", "maxLength": feed_file.MAX_PRESET_CHARACTERS},
        "advice": {"type": "number"},
    },
)

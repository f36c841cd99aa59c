"""The bodies of requests and replies. Fields may be added, never renamed or removed."""

from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, StrictFloat, StrictInt, StrictStr, WithJsonSchema

from readon.game.feed import Tell
from readon.game.kinds import EndedBy
from readon.game.moves import Move
from readon.game.numbers import plain
from readon.game.observation import SeenArticle
from readon.game.rules import MAX_TIME_LIMIT_S, dump_rules
from readon.play.briefing.last_turn import veiled
from readon.play.games.turns import Turn
from readon.web.api import description
from readon.web.views.site_root import rooted

Number = int | float
# The game checks these itself, with messages that name the place.
_Preset = Annotated[str, WithJsonSchema(description.PRESET)]
_RoomPreset = Annotated[str, WithJsonSchema(description.ROOM_PRESET)]
_Feed = Annotated[dict[str, Any], WithJsonSchema(description.FEED)]
_Rules = Annotated[dict[str, Any], WithJsonSchema(description.RULES)]


class _Request(BaseModel):
    model_config = ConfigDict(extra="forbid")


class PlayerRequest(_Request):
    name: str | None = Field(default=None, description="Need not be unique.")


class PlayerToken(BaseModel):
    token: str = Field(description="Send it as `Authorization: Bearer TOKEN`.")


class GameRequest(_Request):
    preset: _Preset | None = Field(default=None, examples=["standard", "daily"])
    seed: StrictInt | StrictStr | None = None
    collection: str | None = None
    feed: _Feed | None = Field(default=None, description="A feed file's contents.")
    rules: _Rules | None = None


class MoveRequest(_Request):
    seq: StrictInt = Field(description="The `seq` of the view that this move answers.")
    move: Move
    article: StrictInt | None = Field(
        default=None, description="The bookmark to resume or, in a paced game, the article in view."
    )
    decision_ms: StrictFloat | None = Field(default=None, description="Time taken over the move.")


class RoundRequest(_Request):
    preset: _RoomPreset | None = Field(default=None, examples=["standard"])
    collection: str | None = None
    rules: _Rules | None = None
    seconds: StrictInt | None = Field(
        default=None,
        ge=1,
        le=MAX_TIME_LIMIT_S,
        description="A round’s time. By default the rules’ time limit, or else five minutes.",
    )


class RoomRequest(RoundRequest):
    language: str | None = Field(default=None, description="Of the players’ pages.")
    group: str | None = Field(default=None, description="The code of a group that you own.")


class RivalRequest(_Request):
    name: str = Field(examples=["reduction"])


class ArticleView(BaseModel):
    index: int
    headline: str
    hint: int | None = Field(description="Under hidden_hints, null until the game is over.")
    tiebreak: float | None
    length: int | None
    rates: list[Number] | None = Field(description="The points of the chunks read so far.")
    chunks: list[str]
    section: str
    source: str
    url: str
    tell: Tell | None = Field(description="What the words say of the next chunk.")
    skimming: bool
    teaser: str
    image: str = Field(description="The address of its picture, or empty.")
    image_alt: str = Field(description="The picture's alternative text.")

    @classmethod
    def of(cls, article: SeenArticle, game_id: str) -> Self:
        rates = None if article.rates is None else [plain(rate) for rate in article.rates]
        image = article.image and rooted(f"/api/games/{game_id}/pictures/{article.index}")
        return cls.model_validate(article._asdict() | {"image": image, "rates": rates})


class GameView(BaseModel):
    id: str
    seq: int = Field(description="Moves so far.")
    over: bool
    rules: _Rules
    budget: int
    articles: int
    score: Number | None
    time_left: Number
    legal: list[Move]
    article: ArticleView | None
    position: int = Field(description="Where the feed stands, also while a bookmark is open.")
    bookmarks: list[ArticleView]
    advice: float | None
    ends_in_ms: int | None = Field(
        default=None, description="Until the time limit. 0 once over, and null without a limit."
    )

    @classmethod
    def of(cls, turn: Turn, now_ms: int | None = None) -> Self:
        seen = veiled(turn).seen
        return cls(
            id=turn.id,
            seq=turn.seq,
            over=seen.over,
            rules=dump_rules(seen.rules),
            budget=seen.budget,
            articles=seen.articles,
            score=None if seen.score is None else plain(seen.score),
            time_left=plain(seen.time_left),
            legal=list(seen.legal),
            article=ArticleView.of(seen.article, turn.id) if seen.article else None,
            position=seen.position,
            bookmarks=[ArticleView.of(article, turn.id) for article in seen.bookmarks],
            advice=seen.advice,
            ends_in_ms=None if now_ms is None else turn.ends_in_ms(now_ms),
        )


class AssumptionView(BaseModel):
    name: str
    description: str
    articles: list[int]


class SimulatedScore(BaseModel):
    mean: float
    stderr: float


class ResultView(BaseModel):
    score: Number
    kept: Number | None = Field(default=None, description="Of a Briefing: the points kept.")
    steps: list[Number] = Field(description="The player's reads of each article.")
    skimmed: list[bool]
    optimum: Number
    sealed: bool = Field(description="A daily whose day is open. The next six are then null.")
    optimum_skimmed: list[bool] | None
    optimum_steps: list[int] | None
    optimum_moves: list[str] | None
    hint_bound: Number | None
    accuracy: float | None
    broken_assumptions: list[AssumptionView] | None
    rivals: dict[str, Number]
    left_out: dict[str, str] = Field(description="Rivals that cannot play, with the reason.")
    saw_hints: list[str] = Field(description="Rivals that saw hints hidden from the player.")
    simulated_rivals: dict[str, SimulatedScore]
    coach: Literal["exact", "estimate", "none"]
    expected: float | None = Field(default=None, description="V₀. Null without a coach.")
    adjusted: float | None = Field(default=None, description="V₀ minus all regrets.")
    regrets: list[float] | None = Field(default=None, description="One per move.")
    notice: str | None = Field(
        default=None, description="Says if a person's game is held or hidden."
    )
    ended_by: EndedBy | None = Field(
        default=None, description="This and the next four are null without a time limit."
    )
    seconds: float | None = Field(default=None, description="How long the round lasted.")
    reads_made: int | None = None
    optimum_at_reads: Number | None = Field(default=None, description="At that budget.")
    rivals_at_reads: dict[str, Number] | None = None

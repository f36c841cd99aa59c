"""The study file's `[quality]` and `[exclusions]`."""

from typing import Annotated, Literal

from pydantic import Field

from readon.studies.design.section import Section, Share, Whole

QualityFlag = Literal["too_fast", "one_key", "long_absence"]


class Quality(Section):
    """When a flag is raised."""

    too_fast_ms: Annotated[Whole, Field(ge=1, le=60_000)] = 200  # A decision quicker than this.
    too_fast_share: Share = 0.5  # Of a game's or a person's decisions.
    one_key_share: Share = 0.98  # Of their free choices were the same move.
    long_absence_seconds: Annotated[Whole, Field(ge=1, le=86_400)] = 60


class Exclusions(Section):
    """Who is left out of the planned analysis. Nobody is left out of the data."""

    flags: tuple[QualityFlag, ...] = ()
    failed_attention_checks: Annotated[Whole, Field(ge=1)] | None = None  # This many or more.

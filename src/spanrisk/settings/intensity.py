"""Settings of the intensities that records are scaled to."""

from typing import Annotated, Literal

from pydantic import Field, field_validator

from spanrisk.settings.base import Group


class Intensity(Group):
    """One factor scales all three components of a record to each level."""

    measure: Literal["PGA"] = "PGA"
    """The intensity measure."""
    horizontal: Literal["larger", "geometric_mean", "rotd50"] = "larger"
    """How the two horizontal components make one intensity."""
    levels: list[Annotated[float, Field(gt=0, le=100)]] = Field(
        [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0], min_length=1, max_length=200
    )
    """The intensities to run, in the measure's unit."""

    @field_validator("levels")
    @classmethod
    def _distinct(cls, levels: list[float]) -> list[float]:
        if len(set(levels)) < len(levels):
            raise ValueError("a level is given twice")
        return sorted(levels)

    @property
    def unit(self) -> str:
        return "g"

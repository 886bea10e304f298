"""Cross sections: by name from the catalogue, or by plate sizes."""

import csv
import difflib
from functools import cache
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, PositiveFloat, model_validator

from spanrisk.locations import RESOURCES
from spanrisk.settings.base import Group

CATALOGUE = RESOURCES / "sections.csv"


class Plates(Group):
    """An I or a channel of rectangular plates. Properties left out follow from the plates."""

    shape: Literal["i", "channel"] = "i"
    """A channel stands with its back towards the track."""
    depth_mm: float = Field(ge=20, le=10_000)
    """Overall depth."""
    width_mm: float = Field(ge=10, le=5_000)
    """Flange width."""
    web_mm: float = Field(ge=1)
    """Web thickness."""
    flange_mm: float = Field(ge=1)
    """Flange thickness."""
    area_cm2: PositiveFloat | None = None
    """Area, where fillets, angles or taper make it differ from the plates'."""
    strong_inertia_cm4: PositiveFloat | None = None
    """Second moment of area for bending in the plane of the web."""
    weak_inertia_cm4: PositiveFloat | None = None
    """Second moment of area for bending across the web."""
    torsion_cm4: PositiveFloat | None = None
    """St Venant torsion constant."""
    centroid_mm: PositiveFloat | None = None
    """Distance of a channel's centroid from its back."""

    @model_validator(mode="after")
    def _plates_fit(self) -> Self:
        if 2 * self.flange_mm >= self.depth_mm:
            raise ValueError("two flanges of flange_mm leave no web within depth_mm")
        if self.web_mm >= self.width_mm:
            raise ValueError("web_mm must be less than width_mm")
        if self.centroid_mm is not None and self.shape != "channel":
            raise ValueError("centroid_mm belongs to a channel only")
        return self


@cache
def catalogue() -> dict[str, Plates]:
    with CATALOGUE.open(encoding="utf-8", newline="") as stream:
        return {
            row["name"]: Plates.model_validate(
                {key: value for key, value in row.items() if value and key in Plates.model_fields}
            )
            for row in csv.DictReader(stream)
        }


def _known(section: str | Plates) -> str | Plates:
    if isinstance(section, Plates):
        return section
    name = section.upper().replace(" ", "")
    if name not in catalogue():
        nearest = difflib.get_close_matches(name, catalogue(), n=4, cutoff=0)
        raise ValueError(
            f"{section!r} is not in the section catalogue (nearest: {', '.join(nearest)}); "
            "give its plate sizes instead"
        )
    return name


Section = Annotated[str | Plates, AfterValidator(_known)]


def plates_of(section: str | Plates) -> Plates:
    return catalogue()[section] if isinstance(section, str) else section

"""How the report is drawn."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from spanrisk.settings.base import Group

HOUSE_FONT_PT = 8.0
_LEAST_MM_A_POINT = 7.5  # of the font's size; a narrower figure has no room for its axes' labels


class FigureSettings(Group):
    """The size and colour of the figures, for a journal or a thesis."""

    width_mm: float = Field(88.9, ge=30, le=500)
    """Width of the figures that fill one column."""
    page_width_mm: float = Field(182.88, ge=30, le=500)
    """Width of the figures that fill the page, such as the drawing of the model."""
    font_size_pt: float = Field(HOUSE_FONT_PT, ge=4, le=24)
    """Size of the axes' labels. Titles, ticks and legends keep their proportion to it."""
    greyscale: bool = False
    """Draws each colour as the grey of the same brightness."""
    truetype: bool = False
    """Embeds the PDF's fonts as TrueType in place of Type 3. It adds about 0.15 s a figure."""

    @model_validator(mode="after")
    def _text_fits(self) -> Self:
        least_mm = _LEAST_MM_A_POINT * self.font_size_pt
        for name, least in (("width_mm", least_mm), ("page_width_mm", 2 * least_mm)):
            if getattr(self, name) < least:
                cause = f"a font_size_pt of {self.font_size_pt:g} needs a {name} of {least:g}"
                raise ValueError(f"{cause} or more")
        return self


class ReportSettings(Group):
    """How the report is drawn. Changing these changes no number."""

    im_min: float = Field(0.0, ge=0, le=1e9)
    """The lowest intensity of the fragility plots, in the measure's unit."""
    im_max: Annotated[float, Field(ge=1e-9, le=1e9)] | None = None
    """Their highest intensity; `null` is a quarter above the levels, or a median beyond them."""
    figures: FigureSettings = FigureSettings()
    """The size and colour of the figures."""

    @model_validator(mode="after")
    def _rising(self) -> Self:
        if self.im_max is not None and self.im_max <= self.im_min:
            raise ValueError("im_max must be above im_min")
        return self

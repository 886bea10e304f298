"""What the check of a model has measured, as plain data that pages read without SciPy."""

from dataclasses import dataclass, field

import numpy as np

from spanrisk.core.diagnostics import Diagnostic, DiagnosticType, Severity
from spanrisk.engines.model_check.supports import Support
from spanrisk.models.bridges.summary import GravityCheck
from spanrisk.models.geometry import Geometry
from spanrisk.models.part_names import PartName

WITH_MASS = 0.05
"""The share of the mass from which a mode is one of the whole bridge."""
UNFINISHED_CHECK = DiagnosticType("unfinished-model-check", Severity.MAJOR)


@dataclass(frozen=True)
class MaterialTest:
    tags: list[int]
    """The materials that are defined alike."""
    kind: str
    in_fibres: bool
    strain: list[float]
    stress: list[float]
    turning: bool
    """Whether a spring's material relates a moment to a rotation."""
    uses: list[tuple[PartName, str]]
    """The named parts that use it, each with a spring's direction from "1" to "6", or none."""
    combined: bool
    """Whether it is used only as a part of another material."""


@dataclass(frozen=True)
class MomentCurvature:
    about: str
    curvature: list[float]
    moment: list[float]
    yield_curvature: float | None
    """Where the secant through three quarters of the largest moment reaches that moment."""


@dataclass(frozen=True)
class SectionTest:
    tags: list[int]
    """The sections that have the same fibres."""
    element: int
    """Where the axial force was read."""
    axial: float
    """The axial force under gravity. Compression is negative."""
    fibres: list[list[float]]
    """Each one's y, z, area and material."""
    curves: list[MomentCurvature]


@dataclass(frozen=True)
class Pushover:
    direction: int
    """The degree of freedom, from 1."""
    node: int
    displacement: list[float]
    """That node's displacement from the gravity state, in the model's units."""
    force_g: list[float]
    """The base shear over the weight of the mass that moves."""
    ending: str
    """Why it stopped early, or empty."""


@dataclass(frozen=True)
class NaturalMode:
    period_s: float
    shares: list[float]
    """The effective mass along each axis, as a share of the mass that can move."""
    shape: dict[int, list[float]] | None
    """Each node's translations, if this is a main mode."""
    damping: float | None
    """The damping ratio in a free vibration, if this is a main mode."""
    asked: float | None
    """The ratio that the Rayleigh factors stand for."""


@dataclass
class ModelProperties:
    """Numbers are in the model's units, unless their names say otherwise."""

    geometry: Geometry
    length_unit: str
    force_unit: str
    force_guessed: bool
    gravity: float
    mass: float
    mass_t: float
    weight: float
    """What the supports carry under gravity."""
    modes: list[NaturalMode]
    gaps_shut: bool
    skipped: dict[str, list[tuple[str, int | None]]]
    """The places of a script's commands that were not run, by kind."""
    diagnostics: list[Diagnostic]
    """Those of a built-in bridge; a file's come from its inspection."""
    built_in: bool
    """If so, its tags mean nothing to its user."""
    supports: list[Support]
    names: dict[int, PartName]
    """By element, where the bridge type or a declared demand names it."""
    proposals: str = ""
    loops: list[MaterialTest] = field(default_factory=list)
    pushovers: list[Pushover] = field(default_factory=list)
    about_pushovers: str = ""
    """How the model that was pushed differs from the one that is shaken."""
    sections: list[SectionTest] = field(default_factory=list)
    sections_left_out: int = 0
    under_gravity: GravityCheck = field(default_factory=GravityCheck)
    """Empty for a file."""
    static_utilisation: float | None = None
    """Of a built-in bridge: the largest stress under its design loads, over the allowable."""
    vertical_frequency_hz: float | None = None
    """Of a built-in bridge, without the train."""
    unfinished: str = ""
    """What OpenSees was doing if it ended the check early."""

    def main_modes(self) -> list[tuple[int, int]]:
        """Return each horizontal axis with the index of the mode that moves the most mass along it.

        The largest share comes first. An axis along which no mode moves much is left out.
        """
        shares = np.array([mode.shares for mode in self.modes])
        found = [
            (axis, int(column.argmax()))
            for axis, column in enumerate(shares.T)
            if axis != self.geometry.upward and column.max() >= WITH_MASS
        ]
        return sorted(found, key=lambda each: -shares[each[::-1]])

    @property
    def main_period_s(self) -> float | None:
        return next((self.modes[mode].period_s for _, mode in self.main_modes()), None)

    def all_diagnostics(self) -> list[Diagnostic]:
        """Return `diagnostics`, with one more if the check ended early."""
        stopped = UNFINISHED_CHECK(f"The check of the model stopped while {self.unfinished}.")
        return [*self.diagnostics, stopped] if self.unfinished else self.diagnostics

"""A force-based beam of bilinear fibres that is elastic under gravity.

It stays in the linear matrices, and its plastic strain acts on them as a load. So it costs almost
nothing until it yields.
"""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np

from spanrisk.core.arrays import Floats
from spanrisk.engines.condensed.elements.assembly import Dof, ElementBuilder
from spanrisk.engines.condensed.elements.beam_geometry import BeamGeometry, IntegrationPoint
from spanrisk.engines.condensed.elements.force_beam import missing_torsion
from spanrisk.engines.condensed.elements.sections import Block
from spanrisk.engines.condensed.materials.steel.steel01 import BilinearSteel
from spanrisk.engines.condensed.native.fibre_stage import Fibres


@dataclass(frozen=True)
class SteelSection:
    fibres: Floats
    """a of eq. (18): gives each fibre's strain, in yield strains, from the section's three."""
    work: Floats
    """Ω of eq. (19), for each fibre."""
    flexibility: Floats


@dataclass(frozen=True)
class SteelMember:
    """Its sections have three strains each: axial, and the curvatures about z and y."""

    tag: int
    dofs: list[Dof]
    shapes: Floats
    """S of eq. (20), as (strains, degrees of freedom)."""
    restraint: Floats
    """H of eq. (20): the strains that t causes while the member's ends are held."""
    rest: Floats
    sections: list[SteelSection]
    lengths: list[float]


class SteelMembers:
    """Reads beams. Those with equal lengths and sections share their flexibility."""

    def __init__(self) -> None:
        self._sections: dict[Block, SteelSection | None] = {}
        self._flexibilities: dict[Hashable, tuple[Floats, Floats]] = {}

    def read(
        self, element: ElementBuilder, beam: BeamGeometry, points: list[IntegrationPoint]
    ) -> SteelMember | None:
        """Return None for a beam that is not of this kind."""
        if beam.p_delta or element.rayleigh.changing:
            return None
        sections, rest = [], np.zeros((len(points), 3))
        for point, strains in zip(points, rest, strict=True):
            first, *others = point.blocks
            section, size = self._section(first), len(first.codes)
            if section is None or not all(block.is_linear for block in others):
                return None
            strains[:size] = element.query(*point.request, "deformation")[:size]
            resisted = section.flexibility[:, :size] @ element.query(*point.request, "force")[:size]
            stretched, slipped = np.abs([strains, strains - resisted] @ section.fibres.T).max(
                axis=1
            )
            if stretched >= 1 or slipped > 1e-6:
                return None
            sections.append(section)
        key = beam.length, *((point.place, point.length, *point.blocks) for point in points)
        if key not in self._flexibilities:
            self._flexibilities[key] = _from_ends(beam, points, sections)
        from_ends, restraint = self._flexibilities[key]
        shapes = (from_ends @ element.to_local)[:, list(element.dofs.values())]
        lengths = [point.length for point in points]
        return SteelMember(
            element.tag, list(element.dofs), shapes, restraint, rest.ravel(), sections, lengths
        )

    def _section(self, block: Block) -> SteelSection | None:
        if block not in self._sections:
            self._sections[block] = _steel(block)
        return self._sections[block]


def _steel(block: Block) -> SteelSection | None:
    parts = block.law.parts if isinstance(block.law, Fibres) else ()
    steel = [(law, rows) for law, rows in parts if isinstance(law, BilinearSteel)]
    if not steel or len(steel) < len(parts):
        return None
    size, flexibility = len(block.codes), np.zeros((3, 3))
    flexibility[:size, :size] = np.linalg.inv(block.response(np.zeros(size))[1])
    arms = [np.c_[np.ones(len(r)), r[:, :2]] * s.modulus / s.strength for s, r in steel]
    work = [r[:, 2] * s.strength**2 / s.modulus * (1 - s.hardening) for s, r in steel]
    return SteelSection(np.vstack(arms), np.concatenate(work), flexibility)


def _from_ends(
    beam: BeamGeometry, points: list[IntegrationPoint], sections: list[SteelSection]
) -> tuple[Floats, Floats]:
    """Return S on the ends' local motions, and H, of eq. (20)."""
    flexibility, strains = missing_torsion(beam, points), []
    for point, section in zip(points, sections, strict=True):
        first, *others = point.blocks
        b = np.zeros((3, len(beam.basic)))
        b[: len(first.codes)] = beam.equilibrium(first.codes, point.place)
        strains.append(section.flexibility @ b)
        flexibility += point.length * b.T @ strains[-1]
        for block in others:
            b = beam.equilibrium(block.codes, point.place)
            flexibility += point.length / block.law.stiffness * b.T @ b  # type: ignore[union-attr,operator]
    from_forces = np.vstack(strains)
    from_ends = from_forces @ np.linalg.inv(flexibility)
    restraint = -from_ends @ from_forces.T
    for turn, (section, point) in enumerate(zip(sections, points, strict=True)):
        own = slice(3 * turn, 3 * turn + 3)
        restraint[own, own] += section.flexibility / point.length
    return from_ends @ beam.basic, restraint

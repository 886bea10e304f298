"""`Fiber`, `Aggregator` and `Elastic` sections, as blocks that respond independently."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from spanrisk.core.arrays import Floats
from spanrisk.engines.condensed.elements.assembly import ElementBuilder, LinearForm
from spanrisk.engines.condensed.extraction.arguments import Arguments
from spanrisk.engines.condensed.materials.material import Material, monotonic_response
from spanrisk.engines.condensed.materials.springs.elastic import ElasticMaterial
from spanrisk.engines.condensed.native.fibre_stage import UPPER, Fibres
from spanrisk.engines.condensed.native.stages import Slot

_STRAIN_NOISE = 1e-8


@dataclass(frozen=True, eq=False)
class Block:
    codes: tuple[str, ...]
    """Its stress resultants, among P, Mz, My, T, Vy and Vz."""
    law: Material | Fibres

    @cached_property
    def is_linear(self) -> bool:
        if isinstance(self.law, Fibres):
            return all(material.stiffness is not None for material, _ in self.law.parts)
        return self.law.stiffness is not None

    @property
    def initial_stiffness(self) -> Floats:
        """It is taken in slight compression, where concrete is stiff."""
        return self.response(-1e-12 * np.eye(len(self.codes))[0])[1]

    def response(self, deformation: Floats) -> tuple[Floats, Floats, Floats]:
        """Return the forces and the tangent after monotonic loading, and gross force sizes."""
        size = len(self.codes)
        law = self.law
        parts = law.parts if isinstance(law, Fibres) else ((law, np.array([[0.0, 0.0, 1.0]])),)
        forces, tangent, sizes = np.zeros(size), np.zeros((size, size)), np.zeros(size)
        for material, rows in parts:
            arms, areas = np.c_[np.ones(len(rows)), rows[:, :2]][:, :size], rows[:, 2]
            found = monotonic_response(material, arms @ deformation)
            forces += (areas * found.stress) @ arms
            sizes += np.abs(areas * found.stress) @ np.abs(arms)
            tangent += arms.T * (areas * found.tangent) @ arms
        return forces, tangent, sizes


def read_section(element: ElementBuilder, tag: int, *request: Any) -> list[Block]:
    """Return a section's blocks, in the order of its response to `eleResponse`'s `request`."""
    known = element.definitions.sections
    if tag not in known:
        given = element.definitions.arguments("section", tag)
        if given.kind not in _READERS:
            raise given.refusal("the fast engine does not have this section")
        known[tag] = _READERS[given.kind](element, given, request)
        given.finish()
    return list(known[tag])


def _elastic(element: ElementBuilder, given: Arguments, _: Any) -> list[Block]:
    if element.dimensions == 2:
        e, area, iz, g, shear = given.numbers(3, 0.0, 0.0)
        moduli = {"P": e * area, "Mz": e * iz, "Vy": shear * g * area}
    else:
        e, area, iz, iy, g, torsion, along_y, along_z = given.numbers(6, 0.0, 0.0)
        moduli = {"P": e * area, "Mz": e * iz, "Vy": along_y * g * area, "My": e * iy}
        moduli |= {"Vz": along_z * g * area, "T": g * torsion}
    return [Block((code,), ElasticMaterial(k, k)) for code, k in moduli.items() if k]


def _aggregator(element: ElementBuilder, given: Arguments, request: Any) -> list[Block]:
    inner = given.option("-section")
    blocks = read_section(element, inner[0], *request) if inner else []
    while given.values:
        tag, code = given.take(2)
        blocks.append(Block((code,), element.definitions.material(tag)))
    return blocks


def _fibre(element: ElementBuilder, given: Arguments, request: Any) -> list[Block]:
    y, z, areas, tags, _, _ = element.query(*request, "fiberData2").reshape(-1, 6).T
    if not len(areas):
        raise given.refusal("OpenSees does not list its fibres")
    if not given.switch("-noCentroid"):
        y, z = y - areas @ y / areas.sum(), z - areas @ z / areas.sum()
    rows, material = np.c_[-y, z * (element.dimensions == 3), areas], element.definitions.material
    parts = tuple((material(int(tag)), rows[tags == tag]) for tag in np.unique(tags))
    element.definitions.in_fibres |= set(tags.astype(int).tolist())
    rigidity, twisting = given.option("-GJ"), given.option("-torsion")
    if element.dimensions == 2:
        return [Block(("P", "Mz"), Fibres(parts))]
    torsion = (
        material(twisting[0]) if twisting else ElasticMaterial(*map(float, (rigidity or []) * 2))
    )
    return [Block(("P", "Mz", "My"), Fibres(parts)), Block(("T",), torsion)]


_READERS = {"Elastic": _elastic, "Aggregator": _aggregator, "Fiber": _fibre, "fiberSec": _fibre}


def at_rest(
    element: ElementBuilder, blocks: list[Block], *request: Any
) -> list[tuple[Floats, Floats]]:
    """Return each block's deformations and forces under gravity, checked against OpenSees'."""
    deformations, forces = (element.query(*request, each) for each in ("deformation", "force"))
    ends = np.cumsum([len(block.codes) for block in blocks])
    if len(deformations) != ends[-1]:
        raise element.given.refusal("its section responds in ways that the fast engine lacks")
    states = []
    for block, end in zip(blocks, ends, strict=True):
        own = slice(end - len(block.codes), end)
        ours, tangent, sizes = block.response(deformations[own])
        if not block.is_linear:
            # At a free end the forces are only what OpenSees' iteration left over.
            sizes += 1e-9 * np.sqrt(np.abs(tangent[0, 0] * tangent.diagonal()))
            element.check_rest(ours, forces[own], sizes + 1e-6 * np.abs(forces).max())
        states.append((deformations[own], ours))
    return states


def assemble_block(
    element: ElementBuilder,
    block: Block,
    slots: tuple[list[Slot], list[Slot], list[Slot]],
    length: float,
) -> None:
    """Add the formulas that give a block's forces and the upper half of its tangent."""
    deformations, forces, tangents = slots
    if isinstance(block.law, Material):
        element.material(block.law, deformations[0], 0.0, forces[0], tangents[0], None)
        return
    size, upper = len(block.codes), iter(tangents)
    every = [slot for own in (deformations, forces) for slot in [*own, Slot()][:3]]
    every += [next(upper) if j < size else Slot() for _, j in UPPER]
    element.assembly.sections.append((block.law, every))
    element.assembly.noise += _STRAIN_NOISE**2 * abs(
        length * block.response(np.zeros(size))[1][0, 0]
    )


def assemble_section(
    element: ElementBuilder,
    blocks: list[Block],
    shapes: dict[str, Floats],
    length: float,
    *request: Any,
) -> list[tuple[str, LinearForm]]:
    """Add a section whose deformations are `shapes` of the ends' motions. Return its forces."""
    strains: list[LinearForm] = []
    forces: list[LinearForm] = []
    for block, (rest, _) in zip(blocks, at_rest(element, blocks, *request), strict=True):
        vectors = [shapes.get(code, np.zeros(12)) for code in block.codes]
        if isinstance(block.law, Material):
            strain, force = element.spring(block.law, vectors[0], rest[0], length, rated=False)
            strains, forces = [*strains, strain], [*forces, force]
            continue
        basics = [element.add_basic(*each, length) for each in zip(vectors, rest, strict=True)]
        tangents = [element.tangent(basics[i], basics[j]) for i, j in UPPER if j < len(basics)]
        slots = [basic.deformation for basic in basics], [basic.force for basic in basics], tangents
        assemble_block(element, block, slots, length)
        strains += [{slot: 1.0} for slot in slots[0]]
        forces += [{slot: 1.0} for slot in slots[1]]
    element.responses[*request, "deformation"] = strains
    element.responses[*request, "force"] = forces
    return list(zip((code for block in blocks for code in block.codes), forces, strict=True))

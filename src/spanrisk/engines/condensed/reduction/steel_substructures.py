"""Lay out a substructure's steel members in groups of sections that are screened together."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from spanrisk.core.arrays import Floats, Indices
from spanrisk.engines.condensed.elements.steel_member import SteelMember
from spanrisk.engines.condensed.extraction.gravity_state import GravityState
from spanrisk.engines.condensed.model import SteelSubstructure
from spanrisk.engines.condensed.reduction.projection import Projection, placed
from spanrisk.engines.condensed.solver.screening import ROUNDING_MARGIN
from spanrisk.engines.condensed.solver.structures import LANES, SteelSections
from spanrisk.engines.condensed.solver.tiles import TILE
from spanrisk.engines.condensed.solver.tiling import padded
from spanrisk.models.demand_recorders import DemandRecorder


class SectionRecorder(NamedTuple):
    number: int
    component: int
    weights: list[float]
    recorder: DemandRecorder


def section_of(recorder: DemandRecorder) -> tuple[int, int] | None:
    """Return the element and the section whose strains alone give a recorder's peak, if any."""
    axis, *other_axes = recorder.axes
    if other_axes or recorder.reading == "residual" or recorder.collapse_at or recorder.lifts:
        return None
    read = {(tag, request, index < 3) for _, tag, index, request in axis}
    if len(read) != 1 or not recorder.component:
        return None
    tag, request, in_bending = read.pop()
    is_strain = len(request) == 3 and request[::2] == ("section", "deformation")
    return (tag, int(request[1])) if is_strain and in_bending else None


def sort_recorders(
    recorders: Sequence[DemandRecorder],
    sections: Sequence[tuple[int, int] | None],
    components: Indices,
    members: list[SteelMember],
) -> tuple[dict[tuple[int, int], list[SectionRecorder]], list[int]]:
    """Return the steel members' recorders by element and section, and the others' numbers.

    `sections` has each recorder's `section_of`.
    """
    on_steel: dict[tuple[int, int], list[SectionRecorder]] = defaultdict(list)
    steel, others = {member.tag for member in members}, []
    for number, (recorder, own) in enumerate(zip(recorders, sections, strict=True)):
        if own and own[0] in steel:
            weights = [0.0] * 3
            for response, weight in recorder.axes[0].items():
                weights[response.index] += weight
            on_steel[own].append(SectionRecorder(number, components[number], weights, recorder))
        else:
            others.append(number)
    return on_steel, others


def strain_rows(full: GravityState) -> tuple[sparse.csr_array, sparse.csr_array]:
    """Return the steel members' strains as rows on the free displacements.

    The second matrix has a row for each member, with an entry for each of its strains.
    """
    starts = np.cumsum([0, *(len(member.shapes) for member in full.members)])
    blocks = [
        (member.shapes, np.arange(*ends), np.array([full.dofs[dof] for dof in member.dofs]))
        for member, ends in zip(full.members, pairwise(starts), strict=True)
    ]
    on_dofs = placed(blocks, (starts[-1], len(full.dofs)))
    on_dofs.eliminate_zeros()
    own = (np.ones(starts[-1]), np.arange(starts[-1]), starts), (len(blocks), starts[-1])
    return sparse.csr_array(on_dofs @ full.free), sparse.csr_array(*own)


def steel_substructure(
    full: GravityState,
    projection: Projection,
    index: int,
    strains: sparse.csr_array,
    recorders: dict[tuple[int, int], list[SectionRecorder]],
    slots: dict[str, Any],
) -> SteelSubstructure:
    """Lay out the substructure of this index, given its members' `strains`.

    `slots` are those of its force and tangent.
    """
    sub = projection.substructures[index]
    members = [full.members[k] for k in sub.members]
    listed = [(m, k) for m in members for k in range(len(m.sections))]
    inner, count, sides = strains[:, sub.inside], len(sub.masses), len(sub.interface)
    on_modes = (inner @ sub.modes).reshape(len(listed), 3, count)
    on_interface = inner @ sub.constraint_modes + strains[:, sub.interface]  # S_u, eq. (20)
    on_interface = on_interface.reshape(len(listed), 3, sides)
    rest = np.concatenate([member.rest for member in members]).reshape(-1, 3)
    kinds = list({id(m.sections[k]): m.sections[k] for m, k in listed}.values())
    fibres = np.zeros((len(kinds), max(len(kind.work) for kind in kinds), 4))
    for own, kind in zip(fibres, kinds, strict=True):
        own[: len(kind.work)] = np.c_[kind.fibres, kind.work]
    numbers = {id(kind): number for number, kind in enumerate(kinds)}
    kind_of = np.array([numbers[id(m.sections[k])] for m, k in listed])
    arms = fibres[kind_of, :, :3]
    extremes = np.abs(arms).max(axis=1)

    # Rigid motions of the interface strain nothing, and would only loosen the bounds.
    scaled = (extremes[:, :, None] * on_interface).reshape(3 * len(listed), sides)
    _, sizes, turn = np.linalg.svd(scaled, False)
    basis = turn[sizes > 1e-8 * sizes.max(initial=0)]  # Y, eq. (27)
    modes = padded(count)
    on_coordinates = np.zeros((len(listed), 3, padded(modes + len(basis), LANES)))
    on_coordinates[:, :, : len(basis) + count] = np.dstack([on_interface @ basis.T, on_modes])
    largest = [np.abs(a @ t).max(axis=0) for a, t in zip(arms, on_coordinates, strict=True)]
    bounds = ROUNDING_MARGIN * np.array(largest)  # b, eq. (28)
    shapes = np.zeros((len(listed), 3, modes + padded(sides)))
    shapes[:, :, :count], shapes[:, :, modes : modes + sides] = on_modes, on_interface

    own_recorders = [recorders.get((m.tag, k + 1), []) for m, k in listed]
    table, readers = _recorder_table(own_recorders, on_coordinates, bounds, extremes, rest)
    typical = np.abs(sub.modes.T @ full.ground_loads[sub.inside]).sum(axis=1)  # modal amplitudes
    at_rest = np.abs(arms @ rest[:, :, None]).max(axis=(1, 2))
    order = _order(own_recorders, at_rest + bounds[:, len(basis) :][:, :count] @ typical)
    place = np.argsort(np.where(order < 0, len(order), order), kind="stable")

    def ordered(array: Any, blank: int = 0) -> Any:
        """Put the sections in the groups' order, with blank ones to fill each group."""
        return np.concatenate([array, np.full_like(array[:1], blank)])[order]

    def interleaved(array: Any, blank: int = 0) -> Any:
        grouped = ordered(array, blank).reshape(len(order) // LANES, LANES, -1).swapaxes(1, 2)
        kind = np.float32 if array.dtype == float else np.intp
        return np.ascontiguousarray(grouped, kind).reshape(len(grouped), -1)

    most = max(len(member.sections) for member in members)
    restraint, siblings = np.zeros((len(listed), 3, 3 * most)), np.zeros((len(listed), most), int)
    for row, (member, k) in enumerate(listed):
        own = member.restraint[3 * k : 3 * k + 3]
        restraint[row, :, : own.shape[1]] = own
        siblings[row, : len(member.sections)] = place[row - k : row - k + len(member.sections)]
    values = np.einsum("sgk,sk->sg", table[:, :, :3], rest) + table[:, :, 3]
    coupling = np.zeros((sides, modes))
    coupling[:, :count] = projection.couplings[index].T
    sections = SteelSections(
        modes=modes,
        most_siblings=most,
        most_fibres=fibres.shape[1],
        most_recorders=table.shape[1],
        damping=sub.damping,
        shapes=ordered(shapes).reshape(3 * len(order), -1),
        coupling=coupling,
        restraint=ordered(restraint).reshape(3 * len(order), -1),
        siblings=ordered(siblings),
        kinds=ordered(kind_of),
        fibres=fibres.reshape(len(kinds), -1),
        lengths=ordered(np.array([m.lengths[k] for m, k in listed])),
        deformation_basis=np.pad(basis, ((0, 0), (0, -sides % TILE))).copy(order="C"),
        strain_table=interleaved(on_coordinates.swapaxes(1, 2)),
        bounds=np.ascontiguousarray(ordered(bounds).T, np.float32),
        extremes=interleaved(extremes).ravel(),
        arms=interleaved(arms),
        recorders=interleaved(table),
        components=1 + interleaved(readers[1], -1).reshape(-1, LANES).max(axis=1, initial=-1),
        interface=projection.place[sub.interface],
        first_mode=projection.first_modes[index],
        **slots,
    )
    rows = ordered(np.arange(3 * len(listed)).reshape(-1, 3), 3 * len(listed)).ravel()
    return SteelSubstructure(
        sections,
        interleaved(rest).ravel(),
        interleaved(np.maximum(values, values * table[:, :, 4])).ravel(),
        interleaved(readers[0], -1).ravel(),
        sparse.csr_array(sparse.vstack([inner, sparse.csr_array((1, inner.shape[1]))]))[rows],
        full.stiffness[sub.inside][:, sub.inside],
        [(tag, number) for tag, number in ordered(np.array([(m.tag, k + 1) for m, k in listed]))],
        np.linalg.pinv([kind.flexibility for kind in kinds]),
    )


def _recorder_table(
    recorders: list[list[SectionRecorder]],
    on_coordinates: Floats,
    bounds: Floats,
    extremes: Floats,
    rest: Floats,
) -> tuple[Floats, Indices]:
    """Return the rows of `SteelSections.recorders`, and each one's number and component."""
    most = max(1, *map(len, recorders))
    table, readers = np.zeros((len(recorders), most, 6)), np.full((2, len(recorders), most), -1)
    used = np.arange(most) < np.array([*map(len, recorders)])[:, None]
    rows = [
        (number, component, *weights, each.offset, -(each.reading == "peak"), each.from_rest)
        for own in recorders
        for number, component, weights, each in own
    ]
    numbers, table[used] = np.hsplit(np.reshape(rows, (-1, 8)), [2])
    readers[:, used] = numbers.T
    weights, from_rest = table[:, :, :3], table[:, :, 5]
    table[:, :, 3] -= from_rest * np.einsum("sgk,sk->sg", weights, rest)
    per_strain = np.maximum(
        (np.abs(weights @ on_coordinates) / (bounds[:, None] + 1e-300)).max(axis=2),
        (np.abs(weights) / (extremes[:, None] + 1e-300)).max(axis=2),
    )
    table[:, :, 5] = 1 / np.maximum(ROUNDING_MARGIN * per_strain, 1e-20)  # μ, eq. (29)
    return table, readers


def _order(recorders: list[list[SectionRecorder]], strained: Floats) -> Indices:
    """Group sections that serve the same components and are strained alike. -1 is a blank."""
    alike: dict[tuple[int, ...], list[int]] = defaultdict(list)
    for section in np.argsort(-strained, kind="stable").tolist():
        alike[tuple(each.component for each in recorders[section])].append(section)
    return np.concatenate([own + [-1] * (-len(own) % LANES) for own in alike.values()])

"""Condense a built model: extract it, reduce its substructures, and lay out the state vector."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from spanrisk.core.arrays import Floats
from spanrisk.core.opensees import OpenSees
from spanrisk.engines.condensed.extraction.gravity_state import GravityState, read_gravity_state
from spanrisk.engines.condensed.model import Condensed, ResponseTable
from spanrisk.engines.condensed.native.stages import Slot
from spanrisk.engines.condensed.reduction.basic_system import BasicSystem
from spanrisk.engines.condensed.reduction.periods import check_periods
from spanrisk.engines.condensed.reduction.projection import Projection
from spanrisk.engines.condensed.reduction.state import StateLayout, other_slots, stages_at_rest
from spanrisk.engines.condensed.reduction.steel_substructures import (
    section_of,
    sort_recorders,
    steel_substructure,
    strain_rows,
)
from spanrisk.engines.condensed.reduction.substructures import (
    proportional_damping,
    reduce_substructures,
)
from spanrisk.engines.condensed.reduction.sums import SumRows, recorder_table
from spanrisk.engines.condensed.solver.tiles import TILE
from spanrisk.engines.interface import recorder_owners
from spanrisk.models.commands import Command
from spanrisk.models.contract import Model
from spanrisk.models.demand_recorders import Response, Sum

# τ of eq. (16). An element's responses lack the last correction, so they need the finer one.
_TOLERANCE, _FORCE_TOLERANCE = 1e-7, 1e-9


def condense(
    ops: OpenSees, model: Model, commands: list[Command], modes: int, logged: Sequence[Sum] = ()
) -> Condensed:
    """Condense the model that `build` has left in OpenSees, which must then be built again.

    The `logged` sums are kept at every instant. Raises `NotCondensable` with the reason.
    """
    others = [*(friction.strength for friction in model.frictions), *logged]
    screened: set[Response] = set()
    axes: list[Sum] = []
    sections = list(map(section_of, model.recorders))
    for recorder, section in zip(model.recorders, sections, strict=True):
        if section:
            screened.update(recorder.axes[0])
        else:
            axes += recorder.axes
    wanted = {response for each in (*axes, *others) for response in each}
    full = read_gravity_state(ops, model, commands, wanted, screened)
    owners = recorder_owners(model)
    on_steel, numbers = sort_recorders(model.recorders, sections, owners[0], full.members)
    recorders = [model.recorders[number] for number in numbers]
    sums, basics, assembly = SumRows(full, recorders, others), BasicSystem(full), full.assembly

    strains, of_members = strain_rows(full)
    reached = sparse.csr_array(of_members @ abs(strains))
    alpha, betas = proportional_damping(full)
    parts = reduce_substructures(full, basics.touched(), betas, reached, sums.displacements, modes)
    projection = Projection(full, list(parts), basics.joined())
    basics.move_to(projection)
    mass, stiffness = projection.matrix(full.mass), projection.matrix(full.stiffness)
    tangent = stiffness + projection.on_interface(full.tangent - full.stiffness)
    check_periods(full, projection, mass, tangent + projection.padding)

    layout = _layout(full, projection, basics, sums)
    state, rest = layout.values(), np.pad(sums.rest, (0, -len(sums.rest) % TILE))
    state[slice(*layout.parts["sums"])] = rest
    stages, first_resisting, first_damping = stages_at_rest(assembly, state)
    summing = sums.on_state(projection, layout)
    rest[: len(sums.rest)] -= summing @ state
    return Condensed(
        mass=mass,
        damping=projection.matrix(full.damping),
        stiffness=sparse.csr_array(stiffness + projection.padding),
        rest_diagonal=np.abs(tangent.diagonal()),
        coupling=projection.coupling,
        mode_masses=projection.mode_masses,
        mode_damping=projection.mode_damping,
        mass_damping=alpha,
        ground_loads=projection.rows(sparse.csr_array(full.ground_loads.T)).toarray(),
        state=state,
        parts=layout.parts,
        stages=stages,
        first_resisting=first_resisting,
        first_damping=first_damping,
        unbalances=np.array([slot.index for slot in assembly.unbalances], np.intp),
        tolerance=_FORCE_TOLERANCE if sums.reads_elements else _TOLERANCE,
        noise=assembly.noise,
        corotational=any(element.linearised for element in full.nonlinear.values()),
        compatibility=basics.compatibility(layout),
        minus_equilibrium=basics.minus_equilibrium(layout),
        pattern=projection.pattern,
        tangents=basics.tangents(projection.pattern, layout),
        substructures=[
            steel_substructure(
                full,
                projection,
                index,
                strains[of_members[sub.members].indices],
                on_steel,
                basics.slots_of(index),
            )
            for index, sub in enumerate(projection.substructures)
            if sub.members
        ],
        summing=summing,
        rest_sums=rest,
        recorders=recorder_table(recorders),
        recorder_numbers=np.array(numbers, np.intp),
        owners=owners,
        first_logged=len(sums.rest) - len(logged),
        logged=len(logged),
        logged_calls=None,
        responses=_response_table(full, projection, layout, state),
    )


def _response_table(
    full: GravityState, projection: Projection, layout: StateLayout, state: Floats
) -> ResponseTable:
    sums = SumRows(full, (), [{response: 1.0} for response in full.responses])
    rows, names = sums.on_state(projection, layout), np.array([*map(str, full.responses)], str)
    rated = [tag for tag, each in full.nonlinear.items() if any(b.rate for b in each.basics)]
    return ResponseTable(names, rows, sums.rest - rows @ state, [*full.nonlinear], rated)


def _layout(
    full: GravityState, projection: Projection, basics: BasicSystem, sums: SumRows
) -> StateLayout:
    layout, assembly = StateLayout(), full.assembly
    layout.add("rate_factor", [assembly.rate_factor])
    layout.add("ground", blank=3)
    for name in ("position", "velocity", "acceleration"):
        layout.add(name, blank=projection.size + projection.modes)
    layout.add("velocity_term", blank=projection.size)
    layout.add("trial", assembly.unknowns, blank=projection.size)
    layout.add("trial_velocity", blank=projection.size)
    layout.add("deformations", basics.deformations)
    layout.add("forces", basics.forces)
    logged = [Slot() for _ in range(len(sums.rest) - sums.axes - len(full.strengths))]
    layout.add("sums", [*full.strengths, *logged], blank=sums.axes)
    layout.add("diagonal_tangents", basics.assembled_slots(diagonal=True))
    layout.add("other_tangents", basics.assembled_slots(diagonal=False))
    layout.add("others", [*other_slots(assembly), *basics.tangent_slots])
    return layout

"""Measure what shows whether a model is right: mass, modes, damping, pushovers and materials."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

import numpy as np

from spanrisk.core.opensees import OpenSees
from spanrisk.engines.model_check import proposals
from spanrisk.engines.model_check.dynamics import applied_load
from spanrisk.engines.model_check.material_tests import (
    bend_section,
    cycle_materials,
    loaded_sections,
    rounded,
)
from spanrisk.engines.model_check.properties import ModelProperties, NaturalMode
from spanrisk.engines.model_check.pushover import push, push_bridge
from spanrisk.engines.model_check.sanity_checks import SanityChecks, upward_axis
from spanrisk.engines.model_check.supports import built_in_supports, script_supports
from spanrisk.models.bridges.gravity import read_gravity
from spanrisk.models.bridges.model import BuiltInModel
from spanrisk.models.bridges.summarising import vertical_frequency_hz
from spanrisk.models.bridges.summary import GravityCheck
from spanrisk.models.commands import named
from spanrisk.models.contract import Model
from spanrisk.models.files.demands import RecorderBuilder
from spanrisk.models.files.model import FileModel
from spanrisk.models.geometry import Geometry, read_geometry
from spanrisk.models.nonlinearity import Nonlinearity
from spanrisk.models.part_names import PartNames
from spanrisk.models.units import FORCES_N, guess_force_unit, length_unit

_MAIN_MODES, _MOST_SECTIONS = 6, 12


def measure_properties(
    ops: OpenSees,
    model: Model,
    stage: Callable[[str, ModelProperties | None], None],
    close_gaps: Callable[[OpenSees], None] | None = None,
) -> ModelProperties:
    """Measure a model. `stage` is called with each activity, and with the results so far.

    `close_gaps` builds the model for the modes of a bridge whose bearings have gaps.
    """
    stage("finding its modes", None)
    under_gravity, utilisation, vertical_hz = GravityCheck(), None, None
    if isinstance(model, BuiltInModel):
        utilisation = model.bridge.static_utilisation()
        vertical_hz = vertical_frequency_hz(model.bridge)
    commands = model.build(ops)
    if isinstance(model, BuiltInModel):
        under_gravity = read_gravity(ops, model.bridge, model.structure)
    reactions, parts = applied_load(ops), Nonlinearity(ops, commands)
    geometry = read_geometry(ops, model, parts, upward_axis(model, reactions))
    sections = loaded_sections(ops, parts)
    names = PartNames(ops, parts, model.recorders, model.part_names)
    if close_gaps:
        close_gaps(ops)
        for command in named(commands, "rayleigh"):
            ops.rayleigh(*command.arguments)
    checks = SanityChecks(ops, model, commands, reactions)
    checks.measure_damping(_MAIN_MODES, also_first=True)
    if close_gaps:
        model.build(ops)
    own = model if isinstance(model, FileModel) else None
    given = own.settings.force_unit if own else "kN"
    force = given or guess_force_unit(commands, model.gravity)
    (length, metres) = length_unit(model.gravity)
    skipped = defaultdict(list)
    for kind, step in own.log.skipped if own else ():
        skipped[kind].append(step.place)
    found = ModelProperties(
        geometry=geometry,
        length_unit=length,
        force_unit=force,
        force_guessed=given is None,
        gravity=model.gravity,
        mass=checks.mass,
        mass_t=checks.mass * FORCES_N[force] / metres / 1000,
        weight=checks.weight,
        modes=[_mode(checks, geometry, mode) for mode in range(len(checks.modes.eigenvalues))],
        gaps_shut=close_gaps is not None,
        skipped=dict(skipped),
        diagnostics=[] if own else checks.diagnostics(),
        built_in=own is None,
        supports=built_in_supports(model.structure)
        if isinstance(model, BuiltInModel)
        else script_supports(geometry),
        names={each.tag: name for each in geometry.elements if (name := names.of(each.tag))},
        under_gravity=under_gravity,
        static_utilisation=utilisation,
        vertical_frequency_hz=vertical_hz,
    )
    proposed = {}
    if own and not model.components:
        proposed = _proposed(own, checks, geometry, parts)
        found.proposals = proposals.as_yaml(proposed, [])
    stage("cycling its materials", found)
    found.loops = cycle_materials(ops, parts, names, model.gravity)
    pushed = model
    if isinstance(model, BuiltInModel):
        bridge, found.about_pushovers = model.bridge.for_pushover()
        pushed = BuiltInModel(bridge, model.large_displacements) if found.about_pushovers else model
    for axis in checks.horizontal:
        stage(f"pushing it along direction {axis + 1}", found)
        if isinstance(pushed, BuiltInModel):
            found.pushovers.append(push_bridge(ops, pushed, checks.matrices, axis))
            continue
        if found.pushovers:
            model.build(ops)
        found.pushovers.append(push(ops, model, checks.matrices, axis))
    stage("bending its sections", found)
    found.sections = [bend_section(ops, parts, *each) for each in sections[:_MOST_SECTIONS]]
    found.sections_left_out = len(sections[_MOST_SECTIONS:])
    found.proposals = proposals.as_yaml(proposed, found.sections)
    return found


def _mode(checks: SanityChecks, geometry: Geometry, mode: int) -> NaturalMode:
    modes, shape = checks.modes, None
    if mode in checks.damping:
        moved = checks.matrices.at_nodes(modes.shapes[:, mode])
        rows = {node: np.array(moved[node][: len(at)]) for node, at in geometry.nodes.items()}
        largest = max(np.concatenate(list(rows.values())), key=abs)
        shape = {node: np.round(row / largest, 4).tolist() for node, row in rows.items()}
    return NaturalMode(
        float(f"{modes.periods_s[mode]:.6g}"),
        rounded(modes.shares[mode]),
        shape,
        checks.damping.get(mode),
        checks.asked_damping(mode),
    )


def _proposed(
    model: FileModel, checks: SanityChecks, geometry: Geometry, parts: Nonlinearity
) -> dict[str, dict[str, Any]]:
    horizontal = [axis + 1 for axis in checks.horizontal]
    found = [
        *proposals.from_recorders(model.log.skipped, horizontal),
        *proposals.from_columns(geometry, horizontal),
        *proposals.from_springs(geometry, parts, horizontal),
    ]
    for dof in horizontal if not found else ():
        sway = checks.matrices.at_nodes(checks.matrices.sway[:, dof - 1])
        node = max(sway, key=lambda each: sway[each][dof - 1 : dof])
        keys = {"displacement": [node], "directions": [dof], "unit": "mm"}
        found.append((f"sway_{'xyz'[dof - 1]}", keys))
    return proposals.readable(found, RecorderBuilder(checks.ops, checks.commands, model.gravity))

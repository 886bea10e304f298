"""Cyclic tests of a model's materials, and moment-curvature analyses of its fibre sections."""

import itertools
from collections import defaultdict
from typing import Any

import numpy as np

from spanrisk.core.arrays import Floats
from spanrisk.core.opensees import OpenSees, define_analysis
from spanrisk.core.units import GRAVITY_M_S2
from spanrisk.engines.model_check.properties import MaterialTest, MomentCurvature, SectionTest
from spanrisk.models.nonlinearity import Nonlinearity
from spanrisk.models.part_names import PartName, PartNames
from spanrisk.models.python_sparse import silenced
from spanrisk.models.sections import Section, after, opensees_stresses, spring_directions

_MOST_STRAIN, _MOST_MOVEMENT_M = 0.02, 0.3
_SPARE_TAGS = itertools.count(9_000_001)
_STRAIN_ACROSS, _CURVE_STEPS = 0.04, 60


def cycle_materials(
    ops: OpenSees, parts: Nonlinearity, names: PartNames, gravity: float
) -> list[MaterialTest]:
    """Cycle each nonlinear material that an element uses, at 1 Hz and to a growing amplitude."""
    uses, turning = _uses(ops, parts, names)
    direct = set(uses)
    fibres = {int(tag) for section in parts.sections.values() for tag in section.fibres[:, 3]}
    trusses = (each for each in ops.getEleTags() if "truss" in ops.eleType(each).lower())
    fibres |= {tag for each in trusses for tag in parts.materials_of(each)}
    for tag in sorted(direct):
        for part in parts.parts_of(tag):
            uses[part] += [] if part in direct else uses[tag]
            turning |= {part} if tag in turning else set()
    fibres |= {part for tag in fibres for part in parts.parts_of(tag)}
    alike: dict[tuple[Any, ...], list[int]] = defaultdict(list)
    for tag in sorted(uses):
        if tag in parts.materials and parts.of_material(tag):
            kind, _, *values = parts.materials[tag].arguments
            alike[kind, tag in fibres, tag in turning, *values].append(tag)
    loops, phase = [], np.linspace(0, 6 * np.pi, 241)
    for (kind, in_fibres, turns, *_), tags in alike.items():
        most = _MOST_STRAIN if in_fibres else _MOST_MOVEMENT_M * gravity / GRAVITY_M_S2
        law = parts.materials[tags[0]].arguments
        reach = max(_amplitude(ops, law, sign * most) for sign in (1, -1)) or most / 10
        strain = reach * np.sin(phase) * np.minimum((phase // (2 * np.pi) + 1) / 3, 1)
        stress = _stresses(ops, law, strain, np.gradient(strain, phase / (2 * np.pi)))
        named = list({repr(use): use for tag in tags for use in uses[tag]}.values())
        curve, combined = (rounded(strain), rounded(stress)), direct.isdisjoint(tags)
        loops.append(MaterialTest(tags, kind, in_fibres, *curve, turns, named, combined))
    return loops


def _uses(
    ops: OpenSees, parts: Nonlinearity, names: PartNames
) -> tuple[dict[int, list[tuple[PartName, str]]], set[int]]:
    """Return the named uses of each material that an element has, and the materials that turn."""
    uses: dict[int, list[tuple[PartName, str]]] = defaultdict(list)
    turning: set[int] = set()
    for element in ops.getEleTags():
        found: list[tuple[int, int | None]] = [(tag, None) for tag in parts.materials_of(element)]
        if definition := parts.definitions.get(element):
            arguments = definition.arguments
            turning.update(tag for flag in ("-T", "-My", "-Mz") for tag in after(arguments, flag))
            if directions := spring_directions(definition):
                found = list(zip(after(arguments, "-mat"), directions, strict=False))
        for tag, direction in found:
            name = names.of(element, direction)
            uses[tag] += [(name, str(direction or ""))] if name else []
            if direction and direction > len(ops.nodeCoord(ops.eleNodes(element)[0])):
                turning.add(tag)
    return uses, turning


def _stresses(ops: OpenSees, law: tuple[Any, ...], strains: Floats, rates: Floats) -> Floats:
    """Return the stresses of a new copy of the material, since a tested one keeps its history."""
    with silenced():
        ops.uniaxialMaterial(law[0], tag := next(_SPARE_TAGS), *law[2:])
        return np.nan_to_num(opensees_stresses(ops, tag, strains, rates), posinf=0, neginf=0)


def _amplitude(ops: OpenSees, law: tuple[Any, ...], most: float) -> float:
    """Return four times the strain at the backbone's last corner, or zero if it is straight."""
    strains = most * np.logspace(-5, 0, 80)
    slopes = np.diff(_stresses(ops, law, strains, 0 * strains)) / np.diff(strains)
    turns = np.flatnonzero(np.abs(np.diff(slopes)) > 0.02 * np.abs(slopes).max())
    return min(4 * abs(strains[turns[-1] + 1]), abs(most)) if len(turns) else 0.0


def loaded_sections(ops: OpenSees, parts: Nonlinearity) -> list[tuple[list[int], Section, float]]:
    """Return each distinct fibre section's tags, its first place and its axial force there.

    Sections are alike if they have the same fibres, in any order.
    """
    alike = defaultdict(list)
    for section in parts.sections.values():
        if len(section.fibres):
            tags, which = np.unique(section.fibres[:, 3], return_inverse=True)
            laws = [parts.materials.get(int(tag)) for tag in tags]
            kinds = [law and (law.arguments[0], *law.arguments[2:]) for law in laws]
            fibres = map(tuple, np.c_[section.fibres[:, :3].round(10), which].tolist())
            alike[tuple(sorted(fibres)), *kinds].append(section)
    return [
        (
            [each.tag for each in group],
            group[0],
            ops.eleResponse(group[0].element, "section", group[0].number, "force")[0],
        )
        for group in alike.values()
    ]


def bend_section(
    ops: OpenSees, parts: Nonlinearity, tags: list[int], section: Section, axial: float
) -> SectionTest:
    """Find the moment-curvature about each axis. It replaces the model that OpenSees holds."""
    axes = [("z", 0), ("y", 1)] if "MY" in section.codes else [("z", 0)]
    curves = [
        _moment_curvature(ops, parts, about, section.fibres[:, [column, 2, 3]], axial)
        for about, column in axes
        if np.ptp(section.fibres[:, column]) > 0
    ]
    fibres = [[*rounded(row[:3]), row[3]] for row in section.fibres]
    return SectionTest(tags, section.element, axial, fibres, curves)


def _moment_curvature(
    ops: OpenSees, parts: Nonlinearity, about: str, fibres: Floats, axial: float
) -> MomentCurvature:
    step = _STRAIN_ACROSS / np.ptp(fibres[:, 0]) / _CURVE_STEPS
    with silenced():
        ops.wipe()
        ops.model("basic", "-ndm", 2, "-ndf", 3)
        for command in parts.materials.values():
            ops.uniaxialMaterial(*command.arguments)
        ops.section("Fiber", 1)
        for y, area, material in fibres.tolist():
            ops.fiber(y, 0.0, area, int(material))
        for node, fixed in ((1, (1, 1, 1)), (2, (0, 1, 0))):
            ops.node(node, 0.0, 0.0)
            ops.fix(node, *fixed)
        ops.element("zeroLengthSection", 1, 1, 2, 1)
        ops.timeSeries("Linear", 1)
        ops.pattern("Plain", 1, 1)
        ops.load(2, axial, 0.0, 0.0)
        integrator, test = ("LoadControl", 0.2), ("NormDispIncr", 1e-10, 50)
        define_analysis(ops, "Static", integrator, ["FullGeneral"], ["KrylovNewton"], test)
        carries_load, points = ops.analyze(5) == 0, [(0.0, 0.0)]
        ops.loadConst("-time", 0.0)
        ops.pattern("Plain", 2, 1)
        ops.load(2, 0.0, 0.0, 1.0)
        ops.algorithm("Newton")
        for size in [step / 4] * 32 + [step] * (_CURVE_STEPS - 8) if carries_load else ():
            ops.integrator("DisplacementControl", 2, 3, size)
            if ops.analyze(1) != 0:
                break
            points.append((ops.nodeDisp(2, 3), ops.getLoadFactor(2)))
    curvature, moment = np.transpose(points)
    return MomentCurvature(
        about, rounded(curvature), rounded(moment), _yield_curvature(curvature, moment)
    )


def _yield_curvature(curvature: Floats, moment: Floats) -> float | None:
    if len(moment) < 8 or moment.max() <= 0:
        return None
    over = int(np.argmax(moment >= (level := 0.75 * moment.max())))
    found = float(np.interp(level, moment[over - 1 : over + 1], curvature[over - 1 : over + 1]))
    return float(f"{found / 0.75:.3g}") if found < 0.4 * curvature[-1] else None


def rounded(values: Floats) -> list[float]:
    return [float(f"{value:.5g}") for value in values]

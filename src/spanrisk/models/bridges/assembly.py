"""A structure in OpenSeesPy: nonlinear under gravity, or linear with its gaps closed."""

import math
from functools import cache
from typing import Any

from spanrisk.core.errors import InputError
from spanrisk.core.opensees import OpenSees
from spanrisk.core.units import GRAVITY_M_S2
from spanrisk.models.bridges.structure import (
    CoulombFriction,
    NonlinearSpring,
    Structure,
    UniaxialMaterial,
    material,
    orient,
)
from spanrisk.models.commands import apply_loads
from spanrisk.models.demand_recorders import DemandRecorder, Sum

LEAST_FRICTION_KN = 1e-6
_GRAVITY_PATTERN, _GRAVITY_STEPS = 1, 10
_CRUSHING_STRAIN = 0.002


class _Assembler:
    """Replaces the model that OpenSees holds with all of a structure but its springs."""

    def __init__(self, ops: OpenSees, structure: Structure) -> None:
        self._ops = ops
        self._materials: dict[UniaxialMaterial, int] = {}
        ops.wipe()
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        for tag, (point, mass) in enumerate(zip(structure.points, structure.masses, strict=True)):
            ops.node(tag + 1, *point, "-mass", mass, mass, mass, 0.0, 0.0, 0.0)
        for tag, fixity in structure.fixities.items():
            ops.fix(tag, *fixity)
        for command in structure.commands:
            self._run(*command)

    def attach(self, spring: NonlinearSpring, laws: list[UniaxialMaterial]) -> None:
        law = laws[0] if len(laws) == 1 else material("Parallel", *laws)
        options = ("-mat", law, "-dir", spring.dof, *orient(spring.axis))
        self._run("element", "zeroLength", spring.tag, *spring.nodes, *options)

    def _run(self, name: str, *arguments: Any) -> None:
        getattr(self._ops, name)(*map(self._tagged, arguments))

    def _tagged(self, argument: Any) -> Any:
        """Replace a material by its tag, and define it if it is new."""
        if not isinstance(argument, UniaxialMaterial):
            return argument
        if argument not in self._materials:
            kind, *values = map(self._tagged, argument)
            self._materials[argument] = len(self._materials) + 1
            self._ops.uniaxialMaterial(kind, self._materials[argument], *values)
        return self._materials[argument]


def assemble_gaps_closed(ops: OpenSees, structure: Structure) -> None:
    """Build it without gravity, with the bearings engaged and stuck, and the joints open."""
    assembler = _Assembler(ops, structure)
    for spring in structure.springs:
        if spring.modal_stiffness:
            assembler.attach(spring, [material("Elastic", spring.modal_stiffness)])


def assemble_under_gravity(ops: OpenSees, structure: Structure) -> None:
    """Build it, apply gravity with the sliding bearings free, and then engage their friction.

    With those bearings stuck, the girders' end rotation would close the fixed bearings' gaps.
    """
    assembler = _Assembler(ops, structure)
    for after_gravity in (False, True):
        if after_gravity:
            _apply_gravity(ops, structure)
        for spring in structure.springs:
            if spring.after_gravity == after_gravity:
                assembler.attach(spring, [_material_of(ops, law) for law in spring.laws])


def _material_of(ops: OpenSees, law: UniaxialMaterial | CoulombFriction) -> UniaxialMaterial:
    if isinstance(law, UniaxialMaterial):
        return law
    reaction = sum(w * ops.nodeDisp(at.tag, at.index + 1) for at, w in law.reaction.items())
    strength = max(law.coefficient * reaction, LEAST_FRICTION_KN)
    return material("ElasticPP", law.stiffness, strength / law.stiffness)


def _apply_gravity(ops: OpenSees, structure: Structure) -> None:
    ops.timeSeries("Linear", _GRAVITY_PATTERN)
    ops.pattern("Plain", _GRAVITY_PATTERN, _GRAVITY_PATTERN)
    for tag, mass in enumerate(structure.masses, 1):
        weight = GRAVITY_M_S2 * (mass + structure.weight_transfers_t.get(tag, 0.0))
        ops.load(tag, 0.0, 0.0, -weight, 0.0, 0.0, 0.0)
    # The load only rises, so one step ends where many would. A step that fails is taken back.
    if not any(apply_loads(ops, steps, "BandSPD", 1e-9, "Plain") for steps in (1, _GRAVITY_STEPS)):
        cause = _what_gives_way(ops, structure)
        raise structure.fallen(cause) if structure.fallen else InputError(f"model: {cause}")
    ops.loadConst("-time", 0.0)
    ops.wipeAnalysis()


def _what_gives_way(ops: OpenSees, structure: Structure) -> str:
    """Load it as far as it stands, and name the member that is then furthest past its strength."""
    for size in (0.1, 0.01, 0.001):
        ops.integrator("LoadControl", size / _GRAVITY_STEPS)
        ops.analyze(10)
    readings = gravity_readings(ops, structure)
    cause = "does not stand under its own weight and the train's"
    if not readings:
        return f"the bridge {cause}; check its sections and loads"
    crushing = [  # a column that is crushed does not bend, but shortens
        (recorder, _shortening(ops, at.tag) / _CRUSHING_STRAIN)
        for recorder, _ in readings
        if recorder.component not in structure.yield_mpa
        for at in recorder.axes[0]
        if at.kind == "element"
    ]
    worst, _ = max([*readings, *crushing], key=lambda each: each[1])
    steel = worst.component in structure.yield_mpa
    member = f"its {worst.component}".replace("_", " ") if steel else "it"
    return (
        f"{worst.place or 'the span'} {cause}: {member} gives way "
        f"at {min(ops.getTime(), 1.0):.0%} of that load; check its size, its sections and the loads"
    )


def _shortening(ops: OpenSees, element: int) -> float:
    length = math.dist(*map(ops.nodeCoord, ops.eleNodes(element)))
    return float(-ops.basicDeformation(element)[0] / length) if length else 0.0


def gravity_readings(ops: OpenSees, structure: Structure) -> list[tuple[DemandRecorder, float]]:
    """Read the present state with each recorder of a demand that includes gravity."""
    ask = cache(lambda name, *arguments: getattr(ops, name)(*arguments))
    response = cache(lambda at: ask(*at.query)[at.index])

    def value(weights: Sum) -> float:
        return math.sumprod(weights.values(), map(response, weights))

    def reading(recorder: DemandRecorder) -> float:
        values = list(map(value, recorder.axes))
        return max(*values, 0.0) if recorder.reading == "positive" else math.hypot(*values)

    return [
        (recorder, reading(recorder))
        for recorder in structure.recorders
        if recorder.component and not recorder.from_rest
    ]

"""Compare a model's materials, in machine code and in OpenSeesPy, on one cyclic history."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from spanrisk.core.arrays import Floats
from spanrisk.core.opensees import OpenSees
from spanrisk.engines.condensed.materials.composite.series import Series
from spanrisk.engines.condensed.materials.material import Material, parts, timed, with_parts
from spanrisk.engines.condensed.native.fibre_stage import Fibres, fibre_stage
from spanrisk.engines.condensed.native.kernels import stage_call
from spanrisk.engines.condensed.native.lanes import Value
from spanrisk.engines.condensed.native.program import Program
from spanrisk.engines.condensed.native.stages import HistoryVariable, Slot, formula_stage
from spanrisk.engines.condensed.native.trees import shape, stack
from spanrisk.models.sections import opensees_stresses

_TOLERANCE = 1e-3  # of the largest stress so far
_CYCLES, _POINTS, _DECADES = 30, 12, 6
_STEP_S = 0.02


def cyclic_strains(largest: float, seed: int = 0) -> Floats:
    """Return uneven cycles that grow by a million times, so that one of them suits any material."""
    random = np.random.default_rng(seed)
    peaks = largest * np.logspace(-_DECADES, 0, 2 * _CYCLES) * random.uniform(0.3, 1, 2 * _CYCLES)
    peaks = np.repeat(peaks * np.resize([-1, 1], len(peaks)), 3)
    peaks[1::3] *= random.uniform(-0.5, 0.9, 2 * _CYCLES)  # a partial loop after each peak
    peaks[2::3] *= random.uniform(0.5, 1.1, 2 * _CYCLES)
    places = np.arange(1, len(peaks) * _POINTS) / _POINTS + 0.01
    return np.asarray(np.interp(places, np.arange(len(peaks) + 1), np.r_[0.0, peaks]))


def kernel_stresses(
    materials: Sequence[Material], strains: Floats, rates: Floats, as_fibres: bool
) -> Floats:
    """Return each material's stresses and tangents, in a spring or in a section of one fibre.

    They are read as OpenSees' `setStrain` reports them. `strains` and `rates` are one row for all
    the materials, or a row for each.
    """
    materials = [with_parts(timed(m, 2 / _STEP_S), lambda p: p.as_tested()) for m in materials]
    late = np.array([any(part.read_after_commit for part in parts(m)) for m in materials])
    slots = [[Slot() for _ in range(12)] for _ in materials]
    for index, slot in enumerate(slot for own in slots for slot in own):
        slot.index = index
    alike: dict[Hashable, list[tuple[Material, list[Slot]]]] = defaultdict(list)
    for material, own in zip(materials, slots, strict=True):
        alike[shape(material)].append((material, own))
    if as_fibres:
        one = np.array([[0.0, 0.0, 1.0]])
        stages = [fibre_stage([(Fibres(((m, one),)), s) for m, s in g]) for g in alike.values()]
    else:
        stages = [formula_stage(_spring, [_instance(*each) for each in g]) for g in alike.values()]
    state, found = np.zeros((len(materials), 12)), np.zeros((2, strains.shape[-1], len(slots), 2))
    program, again, turns = Program(stages, state), bool(late.any()), []
    for _ in range(2):  # each commit swaps the two histories
        turns.append([stage_call(row) for row in program.table])
        program.commit()
    for step, motion in enumerate(np.transpose([strains, rates])):
        state[:, :2] = motion
        for turn in range(1 + again):
            for run in turns[(step + turn) % 2]:
                run()
            found[turn, step] = state[:, 3:7:3]
    return np.where(late[:, None], found[1], found[0]).transpose(1, 2, 0)


def _instance(material: Material, slots: list[Slot]) -> tuple[Any, Any]:
    history = stack([material.start()], lambda leaf: HistoryVariable(leaf[0]))
    return (material, history, slots[0], slots[1]), (slots[3], slots[6], history)


def _spring(material: Material, history: Any, strain: Value, rate: Value) -> Any:
    return tuple(material.respond(history, strain, rate)[:3])


def needs_time_step(material: Material) -> bool:
    """Whether it can be checked only after `start_clock`."""
    return any(hasattr(part, "rate_factor") for part in parts(material))


def start_clock(ops: OpenSees) -> None:
    """Replace the model by one mass, and analyse a step: OpenSees' materials read its length."""
    ops.wipe()
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(1, 0.0, "-mass", 1.0)
    ops.algorithm("Linear")
    ops.analysis("Transient", "-noWarnings")
    ops.analyze(1, _STEP_S)


def mismatched_material(
    ops: OpenSees, materials: dict[int, Material], largest: float, as_fibres: bool
) -> tuple[int, float] | None:
    """Return the tag of a material that differs from OpenSeesPy's, and by what share.

    OpenSees does not iterate a `Series` to the end, so only its parts are compared.
    """
    materials = {
        tag: material
        for tag, material in materials.items()
        if not any(isinstance(each, Series) for each in parts(material))
    }
    if not materials:
        return None
    reaches = [min(largest, *(part.reach for part in parts(m))) for m in materials.values()]
    cycles = cyclic_strains(1.0)
    strains = np.outer(reaches, cycles)
    rates = np.outer(reaches, np.gradient(cycles) * (0 if as_fibres else 1 / _STEP_S))
    found = kernel_stresses(list(materials.values()), strains, rates, as_fibres)
    for tag, (ours, tangents), *motion in zip(materials, found, strains, rates, strict=True):
        theirs = opensees_stresses(ops, tag, *motion)
        scale = np.maximum.accumulate(np.abs(theirs)) + 1e-4 * np.abs(theirs).max() + 1e-300
        if not (error := float(np.max(np.abs(ours - theirs) / scale + 0 * tangents))) <= _TOLERANCE:
            return tag, error
    return None

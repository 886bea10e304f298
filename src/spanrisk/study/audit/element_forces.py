"""Check the forces of every nonlinear element: OpenSeesPy follows the fast engine's motion."""

from collections.abc import Callable, Mapping, Sequence
from itertools import groupby

import numpy as np

from spanrisk.core.child_process import ChildFailed, ChildProcess, ChildTimedOut, ParentChannel
from spanrisk.core.opensees import opensees
from spanrisk.engines.condensed.engine import CondensedEngine, start_condensed
from spanrisk.engines.direct.imposed import ImposedMotion, imposed_forces
from spanrisk.engines.ground import at_step
from spanrisk.engines.interface import Ground, analyse
from spanrisk.engines.selection import EngineSpec
from spanrisk.models.contract import ModelError
from spanrisk.models.demand_recorders import Response

type Severity = Callable[[Mapping[str, float | None]], float]
"""It ranks analyses by their peak demands."""

_NEGLIGIBLE = 0.01  # of the largest force, or moment, of any element


def force_differences(
    fast: EngineSpec, windows: Sequence[Ground], scale: float, severity: Severity
) -> tuple[int, dict[str, float], str]:
    """Check the most severe of these time windows.

    Return its index, each element's relative difference by its name, and why the check did not
    finish if it did not.
    """
    chosen, limit_s = 0, fast.analysis.time_limit_s
    with ChildProcess(_check, fast, windows, scale, severity, fork=True) as child:
        try:
            chosen = child.receive(limit_s * len(windows))
            return chosen, child.receive(limit_s), ""
        except ChildFailed as failure:
            return chosen, {}, f"OpenSeesPy ended its process with {failure}"
        except ChildTimedOut:
            return chosen, {}, "OpenSeesPy was stopped at the time limit"
        except ModelError as error:
            return chosen, {}, f"OpenSeesPy failed: {error}"


def _check(
    parent: ParentChannel,
    fast: EngineSpec,
    windows: Sequence[Ground],
    scale: float,
    severity: Severity,
) -> dict[str, float]:
    engine = start_condensed(fast.model, fast.analysis, fast.reduced_file)
    outcomes = [analyse(engine, each, scale) for each in windows]
    parent.send(chosen := int(np.argmax([severity(each.peaks) for each in outcomes])))
    return _compare(engine, windows[chosen].until(outcomes[chosen].time_reached_s), scale)


def _compare(engine: CondensedEngine, ground: Ground, scale: float) -> dict[str, float]:
    """An element's difference is the largest at any instant, over its largest change of force.

    Forces and moments are judged apart. An aftershock starts from the stored state, while the
    elements in OpenSeesPy have gone through the whole mainshock, so that state is checked too.
    """
    ops, model, table = opensees(), engine.model, engine.condensed.responses
    if not table.elements:
        return {}
    model.build(ops)
    forces, motions, turns = [], [], []
    for tag in table.elements:
        dofs = [(node, k) for node in ops.eleNodes(tag) for k in range(*ops.getNDF(node))]
        kinds = ("displacement", "velocity")[: 1 + (tag in table.rate_dependent)]
        motions += [Response(kind, node, k) for kind in kinds for node, k in dofs]  # type: ignore[arg-type]
        forces += [Response("element", tag, index, ("force",)) for index in range(len(dofs))]
        turns += [k >= len(ops.nodeCoord(node)) for node, k in dofs]
    motions = list(dict.fromkeys(motions))
    sums = [*({each: 1.0} for each in (*forces, *motions)), *(f.strength for f in model.frictions)]
    if before := ground.mainshock:
        ground = at_step(ground, before.step_s)
    rows = engine.replay(ground, scale, sums)
    if before:
        rows = np.vstack([engine.replay(before, 1.0, sums), rows[1:]])
    ours, values, strengths = np.split(rows, [len(forces), len(forces) + len(motions)], axis=1)
    names = {tag: f"element {tag} ({ops.eleType(tag)})" for tag in table.elements}
    motion = ImposedMotion(ground.step_s, motions, values, strengths)
    theirs = imposed_forces(ops, model, table.elements, motion)
    errors, sizes = np.abs(ours - theirs).max(axis=0), np.abs(theirs - theirs[0]).max(axis=0)
    found = dict.fromkeys(names.values(), 0.0)
    for kind in (np.flatnonzero(np.equal(turns, turn)) for turn in (False, True)):
        floor = _NEGLIGIBLE * sizes[kind].max(initial=0.0) + 1e-300
        for tag, columns in groupby(kind, key=lambda column: forces[column].tag):
            own = list(columns)
            difference = errors[own].max() / max(sizes[own].max(), floor)
            found[names[tag]] = max(found[names[tag]], float(np.nan_to_num(difference, nan=1.0)))
    return found

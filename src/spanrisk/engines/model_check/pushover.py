"""Pushovers of a built model, under horizontal loads in proportion to its masses."""

from collections.abc import Callable, Iterable
from functools import lru_cache, partial
from itertools import compress, product

import numpy as np

from spanrisk.core.arrays import Floats
from spanrisk.core.opensees import OpenSees, define_analysis
from spanrisk.core.units import GRAVITY_M_S2
from spanrisk.engines.direct.recorders import SumReader
from spanrisk.engines.model_check.dynamics import ModelMatrices
from spanrisk.engines.model_check.properties import Pushover
from spanrisk.models.bridges.elastic_members import ElasticMembers
from spanrisk.models.bridges.model import BuiltInModel
from spanrisk.models.contract import Model
from spanrisk.models.python_sparse import silenced

type _Way = tuple[int, tuple[str, int]]
"""How often a step is cut to a quarter, and its algorithm."""

_TAG = 900_101  # clear of a model's own tags
_STEPS, _CUTS = 24, 4
_ALGORITHMS = (("KrylovNewton", 40), ("Newton", 25))  # each with its most iterations
_WAYS = list(product(range(_CUTS), _ALGORITHMS))
_MOST_WORK = 3_000_000  # iterations times equations, so that a very large model ends early
# The push ends at the displacement of an oscillator with this acceleration or this velocity,
# or at this many metres.
_REACH_G, _REACH_M_S, _MOST_M = 8.0, 2.5, 0.6
# For a model's linear solver, one that is as fast and accepts an indefinite stiffness.
_SYSTEMS = {"BandSPD": "SparseSYM", "BandGeneral": "BandGeneral", "SparseSYM": "SparseSYM"}
_TRIES, _NEAR_YIELD = 2, 0.7  # with some members elastic; a share of the yield strain
_LEAST_M = 0.05  # beyond the gaps of a stiff bridge


def push_bridge(ops: OpenSees, model: BuiltInModel, matrices: ModelMatrices, axis: int) -> Pushover:
    """Build a bridge and push it, with fibres only in the steel members that need them.

    If one of the elastic members passes its yield strain, the push is repeated with more fibres.
    """
    near, ways = list[int](), dict[int, _Way]()
    for _ in range(_TRIES if model.structure.fibre_beams else 0):
        (lighter := ElasticMembers(model, near)).build(ops)
        strains, history = lighter.strains, list[Floats]()
        if not strains:
            break
        reader = SumReader(ops, [*strains.values()], model.directions)
        found = push(ops, model, matrices, axis, partial(_note, reader, history), ways)
        if (peaks := np.abs(history).max(axis=0)).max() < 1:
            return found
        near += compress(strains, peaks > _NEAR_YIELD)
    model.build(ops)
    return push(ops, model, matrices, axis, ways=ways)


def _note(reader: SumReader, history: list[Floats]) -> None:
    history.append(reader.read(np.zeros(3)))


def push(
    ops: OpenSees,
    model: Model,
    matrices: ModelMatrices,
    axis: int,
    watch: Callable[[], None] = lambda: None,
    ways: dict[int, _Way] | None = None,
) -> Pushover:
    """Push under displacement control of a leading node. The model is left deformed.

    `watch` is called at each point of the curve. `ways` keeps how each point was reached, which a
    repeated push tries first.
    """
    ways = {} if ways is None else ways
    watch()
    sway, tied = matrices.at_nodes(matrices.sway[:, axis]), set(ops.getConstrainedNodes())
    loads = matrices.at_nodes(matrices.inertia[:, axis] * model.gravity)
    free = [
        n
        for n in sway
        if len(sway[n]) > axis and (n not in tied or axis + 1 not in ops.getConstrainedDOFs(n))
    ]
    # The control node is neither on a light, flexible part nor on a heavy one that hardly sways.
    work = {n: round(sway[n][axis] * loads[n][axis], 12) for n in free}
    whole = 0.99 * sum(work[n] * sway[n][axis] for n in free) / (sum(work.values()) or 1.0)
    node = max(free, key=lambda n: (sway[n][axis] >= whole, work[n], sway[n][axis]))
    under_g = sway[node][axis] * model.gravity
    seconds = (abs(under_g) / model.gravity) ** 0.5
    metre = model.gravity / GRAVITY_M_S2
    target = min(_REACH_G * under_g, _REACH_M_S * metre * seconds, _MOST_M * metre)
    target = max(target, _LEAST_M * metre)
    ops.timeSeries("Linear", _TAG)
    ops.pattern("Plain", _TAG, _TAG)
    for each, load in loads.items():
        if any(load):
            ops.load(each, *load)
    solver = model.solver
    system = [_SYSTEMS.get(solver.system, "UmfPack")]
    order = solver.numberer if solver.system in _SYSTEMS else "RCM"
    handler = solver.constraints, *solver.constraint_arguments
    tolerance = max(solver.tolerance, 1e-6 * target)
    ops.setTime(0.0)
    define_analysis(ops, "Static", ("LoadControl", 0.0), system, ["Linear"], (), handler, order)
    spent, rest = 0, ops.nodeDisp(node, axis + 1)
    points, ending = [(0.0, 0.0)], ""

    @lru_cache(maxsize=1)  # with each new integrator, OpenSees sets up its equations again
    def control(size: float) -> None:
        ops.integrator("DisplacementControl", node, axis + 1, size)

    with silenced():
        while points[-1][0] < 0.999 * target and not ending:
            step = min(max(points[-1][0] / 2, target / _STEPS / 4), target / _STEPS)
            tries = dict.fromkeys([ways.get(len(points), _WAYS[0]), *_WAYS])
            if (taken := _step(ops, control, step, tolerance, target, tries)) is None:
                ending = "no convergence beyond this point"
                break
            ways[len(points)], iterations = taken
            points.append((ops.nodeDisp(node, axis + 1) - rest, ops.getLoadFactor(_TAG)))
            watch()
            if (spent := spent + iterations * ops.systemSize()) > _MOST_WORK:
                ending = "stopped here, as the model is large"
    displacement, force = np.transpose(points).tolist()
    return Pushover(axis + 1, node, displacement, force, ending)


def _step(
    ops: OpenSees,
    control: Callable[[float], None],
    size: float,
    tolerance: float,
    leap: float,
    tries: Iterable[_Way],
) -> tuple[_Way, int] | None:
    """Take a step. Return the way that worked and the iterations spent, or None if all fail.

    A try that moves any node by `leap` at once is given up: it may find a distant equilibrium.
    """
    iterations = 0
    for cut, (algorithm, most) in tries:
        ops.test("NormDispIncr", tolerance, most, 0, 0, leap)  # silent, on the largest entry
        control(size / 4**cut)
        ops.algorithm(algorithm)
        converged, iterations = ops.analyze(1) == 0, iterations + ops.testIter()
        if converged:
            return (cut, (algorithm, most)), iterations
    return None

"""The structure as a series system: it is in the worst state of its components."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import reduce

import numpy as np

from spanrisk.core.arrays import Columns, Floats
from spanrisk.fragility.curve import evaluate
from spanrisk.fragility.data.exceedances import Evidence
from spanrisk.fragility.data.observed import known_fractions
from spanrisk.fragility.status import CurveEstimate

COLLAPSE = "collapse"
"""What is said to govern a collapse with no known cause, and no component at its limit."""


def system_evidence(parts: Sequence[Evidence]) -> Evidence:
    """The system's demand is max(demand / limit), and only a lower bound if a demand is missing.

    Its value under gravity is that of the part which leads in the weakest shaking.
    """
    analyses, rest = parts[0].analyses, 0.0
    if any(part.under_gravity for part in parts):
        weakest = np.array([part.demand.take(analyses.weakest) / part.limit for part in parts])
        leading = parts[int(np.argmax(np.fmax(weakest, 0).sum(axis=1)))]
        rest = leading.under_gravity / leading.limit
    largest = reduce(np.fmax, (part.demand / part.limit for part in parts))
    whole = reduce(np.logical_and, (part.measured for part in parts))
    return Evidence.of(analyses, largest, 1.0, ~whole, under_gravity=rest)


def governing_shares(parts: Mapping[str, Evidence], system: Evidence) -> dict[str, float]:
    """How often each component has the largest ratio where a record first reaches the state.

    If none is at its limit, the cause of the collapse governs. Ties share a record.
    Nothing governs a state that no record reaches.
    """
    rows = system.crossing_rows[1]
    rows = rows[rows >= 0]
    if not rows.size:
        return {}
    ratios = np.array([part.demand.take(rows) / part.limit for part in parts.values()])
    leads = (ratios == system.demand[rows]) & (ratios >= 1)
    leaders = leads.sum(axis=0)
    shares = dict(zip(parts, (leads / np.maximum(leaders, 1)).mean(axis=1).tolist(), strict=True))
    causes = system.analyses.cause[rows[leaders == 0]]
    for cause, count in sorted(Counter(causes).items()):
        shares[cause or COLLAPSE] = shares.get(cause or COLLAPSE, 0) + count / rows.size
    return shares


def system_bounds(parts: Sequence[tuple[CurveEstimate, Columns]], grid: Floats) -> Columns:
    """First-order bounds of a series system: max(Pi) ≤ P ≤ 1 − Π(1 − Pi).

    A component with no curve may be the weakest of all, so it is not dropped: its observed
    fraction at the level below enters the lower bound, and that at the level above the upper.
    """
    lower, intact = np.zeros(grid.size), np.ones(grid.size)
    for estimate, observed in parts:
        if estimate.fitted:
            least = most = evaluate(estimate, grid)
        else:
            levels, fractions = known_fractions(observed)
            steps = np.r_[0.0, fractions, 1.0]
            least = steps[np.searchsorted(levels, grid, side="right")]
            most = steps[np.searchsorted(levels, grid, side="left") + 1]
        lower = np.maximum(lower, least)
        intact *= 1 - most
    return {"im": grid, "lower": lower, "upper": np.maximum(1 - intact, lower)}

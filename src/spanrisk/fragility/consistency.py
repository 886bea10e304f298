"""Check the fitted curves for damage states that cross, and for methods that disagree.

`psdm` disagrees if its median differs by a factor over 1.2, its beta by a factor over 2, or its
median is outside the bounds that the counts support. A crossing is a warning when the default
method makes the worse state more probable by 0.001 or more.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from spanrisk.fragility.curve import highest_of
from spanrisk.fragility.status import ROUNDING, CurveEstimate

MEDIANS_DISAGREE = 1.2
BETAS_DISAGREE = 2.0
"""Ratios of the larger value to the smaller."""
VISIBLE_EXCESS = 0.001
"""Lognormal curves nearly always cross in a tail. A smaller excess of probability is ignored."""
_SHARES = np.linspace(0, 1, 400)


@dataclass(frozen=True)
class CurveCrossing:
    milder: str
    worse: str
    im: float
    excess: float
    """The most by which the worse state is the more probable, within the levels run."""

    def __str__(self) -> str:
        size = (
            f"up to {self.excess:.3f}" if self.excess >= VISIBLE_EXCESS else f"< {VISIBLE_EXCESS}"
        )
        return (
            f"The curves of {self.milder} and {self.worse} cross at intensity {self.im:.3g},"
            f" which makes {self.worse} the more probable on one side, by {size}."
        )


def crossings(
    estimates: Mapping[str, CurveEstimate], span: tuple[float, float]
) -> Iterator[CurveCrossing]:
    """The pairs of states, given mildest first, whose curves cross within `span`."""
    fitted = [(state, estimate) for state, estimate in estimates.items() if estimate.fitted]
    for (milder, first), (worse, second) in combinations(fitted, 2):
        # Curves with collapses share their collapse curve and their scatter, so cannot cross.
        if abs(second.beta - first.beta) <= ROUNDING or first.collapse_slope > 0:
            continue
        log_im = (math.log(first.median) * second.beta - math.log(second.median) * first.beta) / (
            second.beta - first.beta
        )
        if math.log(span[0]) <= log_im <= math.log(span[1]):
            grid = math.log(span[0]) + _SHARES * math.log(span[1] / span[0])
            excess = (highest_of([second], grid) - highest_of([first], grid)).max()
            yield CurveCrossing(milder, worse, math.exp(log_im), float(excess))


def disagreement(psdm: CurveEstimate, other: CurveEstimate, method: str) -> str:
    """Describe how the `psdm` curve disagrees with that of `method`, or return ""."""
    if not psdm.fitted:
        return ""
    if psdm.median < other.median_above or psdm.median > other.median_below:
        found = f"the psdm median, {psdm.median:.3g}, is outside the bounds that the counts support"
    elif abs(math.log(psdm.median / other.median)) > math.log(MEDIANS_DISAGREE):
        found = f"their medians are {psdm.median:.3g} and {other.median:.3g}"
    elif abs(math.log(psdm.beta / other.beta)) > math.log(BETAS_DISAGREE):
        found = f"their dispersions are {psdm.beta:.2f} and {other.beta:.2f}"
    else:
        return ""
    return f"The psdm and {method} methods disagree: {found}. Only psdm assumes a power law."

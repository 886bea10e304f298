"""From the settings of a distribution to its quantiles."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import stats

from spanrisk.settings.distributions import Distribution


def quantiles(given: Distribution, probabilities: NDArray[np.float64]) -> NDArray[np.float64]:
    """Of a numeric distribution, cut off at its ends."""
    law, low, high = _law(given), given.low, given.high
    if given.distribution == "normal" and given.mean:
        if given.mean > 0 and low is None:
            low = 0.0
        elif given.mean < 0 and high is None:
            high = 0.0
    first, last = 0.0 if low is None else law.cdf(low), 1.0 if high is None else law.cdf(high)
    return np.asarray(law.ppf(first + probabilities * (last - first)))


def _law(given: Distribution) -> Any:
    mean, deviation = given.mean or 0.0, given.deviation
    if given.distribution == "normal":
        return stats.norm(mean, deviation)
    if given.distribution == "lognormal":
        variance = math.log1p((deviation / mean) ** 2)
        return stats.lognorm(math.sqrt(variance), scale=mean * math.exp(-variance / 2))
    reach = deviation * math.sqrt(3 if given.distribution == "uniform" else 6)
    low = mean - reach if given.low is None else given.low
    width = 2 * reach if given.high is None else given.high - low
    if given.distribution == "uniform":
        return stats.uniform(low, width)
    return stats.triang(0.5 if given.mode is None else (given.mode - low) / width, low, width)

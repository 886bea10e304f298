"""A censored regression of ln capacity on uncertain values, with an intercept for each record.

The likelihood is written in z = slope * ln(capacity) - design @ offsets, in which it is concave
(Olsen 1978, Econometrica 46, 1211-1215). The regression coefficients are offsets / slope.
"""

import math
from dataclasses import dataclass

import numpy as np

from spanrisk.core.arrays import Flags, Floats, Indices
from spanrisk.fragility.data.exceedances import Capacities
from spanrisk.fragility.inference.jackknife import MOST_BLOCKS
from spanrisk.fragility.inference.likelihood import bracket_densities
from spanrisk.fragility.inference.newton import NOISE
from spanrisk.fragility.status import FEWEST_RECORDS

CROSSINGS_PER_VALUE = 3
_MOST_STEPS = 200
_LEAST_SCATTER = 1e-3
"""Keeps the maximum finite where the values explain the capacities exactly."""


class NoRegression(Exception):
    """The data cannot support the regression. The message says why."""


@dataclass(frozen=True, eq=False)
class _Likelihood:
    ends: Floats
    """ln capacity at the lower and the upper end of each bracket, in two rows."""
    design: Floats

    def maximum(self, start: Floats) -> tuple[Floats, float]:
        """Newton's method, by least squares, since the data may leave an intercept free."""
        point, (value, gradient, hessian) = start, self.evaluate(start)
        for _ in range(_MOST_STEPS):
            step, noise = np.linalg.lstsq(-hessian, gradient)[0], NOISE * (1 + abs(value))
            if gradient @ step <= noise:
                return point + step, value
            while not (trial := self.evaluate(point + step))[0] >= value - noise:
                step = step / 2
            point, (value, gradient, hessian) = point + step, trial
        raise ArithmeticError("the likelihood's maximum was not found")

    def evaluate(self, point: Floats) -> tuple[float, Floats, Floats]:
        slope, finite = point[-1], np.isfinite(self.ends)
        if slope <= 0:
            return -math.inf, point, np.eye(point.size)
        exact = self.ends[0] == self.ends[1]
        lower, upper = (np.column_stack([-self.design, y]) for y in np.where(finite, self.ends, 0))
        rows, count = lower[exact], int(exact.sum())
        residual, penalty = rows @ point, len(lower) * _LEAST_SCATTER**2
        value = count * math.log(slope) - 0.5 * (residual @ residual + penalty * slope**2)
        gradient, hessian = -residual @ rows, -rows.T @ rows
        gradient[-1] += count / slope - penalty * slope
        hessian[-1, -1] -= count / slope**2 + penalty
        lower, upper = lower[~exact], upper[~exact]
        z = np.array([lower @ point, upper @ point])
        log_p, density = bracket_densities(z, self.ends[:, ~exact])
        with np.errstate(all="ignore"):
            scores = density[1, :, None] * upper - density[0, :, None] * lower
            bend = z * density
            hessian += (lower.T * bend[0]) @ lower - (upper.T * bend[1]) @ upper - scores.T @ scores
        return float(value + log_p.sum()), gradient + scores.sum(axis=0), hessian


def crossed(capacities: Capacities) -> Flags:
    """Return which runs first reached the state between two levels."""
    return (capacities.lower > 0) & np.isfinite(capacities.upper)


class RecordRegression:
    """The fit of the capacities. It raises `NoRegression` if they cannot support one.

    A record with no crossing has no finite intercept and no bearing on the coefficients, so it is
    dropped.
    """

    def __init__(self, capacities: Capacities, predictors: Floats, record: Indices) -> None:
        closed, size = crossed(capacities), predictors.shape[1]
        records = np.unique(record[closed])
        needed = CROSSINGS_PER_VALUE * size + max(records.size, FEWEST_RECORDS)
        if closed.sum() < needed or records.size < FEWEST_RECORDS:
            raise NoRegression(
                f"{closed.sum()} samples, on {records.size} records, first reach this state between"
                f" two levels. The regression needs {needed}, on {FEWEST_RECORDS} records or more."
                " Add samples or levels."
            )
        kept = np.isin(record, records)
        closed, own = closed[kept], np.searchsorted(records, record[kept])
        design = np.column_stack([predictors[kept], np.eye(records.size)[own]])
        with np.errstate(divide="ignore"):
            ends = np.log([capacities.lower[kept], capacities.upper[kept]])
        _check_rank(design[closed])
        offsets = np.linalg.lstsq(design[closed], ends[:, closed].mean(axis=0))[0]
        start = np.append(offsets, 1.0) / 0.2
        point, value = _Likelihood(ends, design).maximum(start)
        widths = np.diff(ends[:, closed], axis=0)[0]
        if (widths == 0).sum() < needed and 1 / point[-1] < widths.mean() / 4:
            raise NoRegression(
                "The levels lie too far apart to tell the samples apart. Add levels."
            )
        self.coefficients: Floats = point[:size] / point[-1]
        self.intercepts = dict(zip(records.tolist(), point[size:-1] / point[-1], strict=True))
        self.log_likelihood = value
        self._solved = point, ends, design, closed, own

    def replicates(self) -> Floats:
        """Return the coefficients without each block of records, for the jackknife."""
        (point, ends, design, closed, own), size = self._solved, self.coefficients.size
        replicates, block = [], np.arange(len(self.intercepts)) % MOST_BLOCKS
        for each in np.unique(block):
            rows, columns = block[own] != each, np.r_[np.ones(size, bool), block != each]
            part, start = design[rows][:, columns], point[np.r_[columns, True]]
            _check_rank(part[closed[rows]])
            found = _Likelihood(ends[:, rows], part).maximum(start)[0]
            replicates.append(found[:size] / found[-1])
        return np.array(replicates)


def regress(capacities: Capacities, predictors: Floats, record: Indices) -> tuple[Floats, Floats]:
    """Return the coefficients, and their jackknife replicates."""
    fit = RecordRegression(capacities, predictors, record)
    return fit.coefficients, fit.replicates()


def _check_rank(design: Floats) -> None:
    spectrum = np.linalg.eigvalsh(design.T @ design)
    if spectrum[0] <= 1e-10 * spectrum[-1]:
        raise NoRegression(
            "The samples that reach this state cannot tell the values apart from each other and"
            " from the records. Add samples or levels."
        )

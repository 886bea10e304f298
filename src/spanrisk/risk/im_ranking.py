"""Which intensity measure predicts each demand best.

Efficiency, practicality and proficiency: Padgett, Nielson and DesRoches (2008), Earthquake Eng.
Struct. Dyn. 37, 711-725. The analyses of one record are not independent, so errors are clustered
by record and the bootstrap draws whole records.
"""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.special import stdtr

from spanrisk.core.arrays import Floats, Indices
from spanrisk.fragility.data.exceedances import demands_on, ranks_by_sums
from spanrisk.fragility.inference.bootstrap import percentile_interval, resampled_sums, sums_by
from spanrisk.fragility.results import Assessment
from spanrisk.fragility.status import FEWEST_RECORDS, ROUNDING, SLOPE_CONFIDENCE
from spanrisk.risk.tables import Row
from spanrisk.settings.seismic.fitting import Fitting
from spanrisk.settings.seismic.intensity import MEASURES

COLUMNS = (
    *("scenario", "component", "measure", "rank", "efficiency", "practicality", "proficiency"),
    *("proficiency_low", "proficiency_high", "best_share", "efficiency_rank"),
    *("practicality_rank", "r2", "p_magnitude", "p_distance", "records", "analyses", "note"),
)
_SUFFICIENCY_LEVEL = 0.05
_RANKS = (
    ("rank", "proficiency", 1),
    ("efficiency_rank", "efficiency", 1),
    ("practicality_rank", "practicality", -1),
)
"""Each rank's column, the value that it orders, and 1 where the smallest is the best."""


def measures_table(
    assessment: Assessment, fitting: Fitting, records: pd.DataFrame | None
) -> pd.DataFrame:
    """A row for each scenario, component and measure, the most proficient first."""
    demands, rows = assessment.demands, []
    if records is not None and "scale" in demands:
        for scenario, limits in assessment.limits.items():
            runs = demands[(demands["scenario"] == scenario) & (demands["status"] == "ok")]
            own = records[records["scenario"] == scenario] if "scenario" in records else records
            own = own.set_index(own["record"].astype(str)).reindex(runs["record"].astype(str))
            scale = _logs(_numbers(runs, "scale"))
            intensities = {
                name: values
                for name, measure in MEASURES.items()
                for values in [_logs(_numbers(own, measure.column)) + measure.power * scale]
                if np.isfinite(values).any()
            }
            causes = {
                "magnitude": _numbers(own, "magnitude"),
                "distance": _logs(_numbers(own, "distance_km")),
            }
            series = pd.factorize(runs["record"])[0], runs["im"].to_numpy(float)
            for component, demand in zip(limits, demands_on(runs, limits), strict=True):
                ranked = _ranked(list(_rows(*series, demand, intensities, causes, fitting)))
                rows += [row | {"scenario": scenario, "component": component} for row in ranked]
    return pd.DataFrame(rows).reindex(columns=list(COLUMNS))


def _numbers(table: pd.DataFrame, column: str) -> Floats:
    if column not in table:
        return np.full(len(table), np.nan)
    return pd.to_numeric(table[column], errors="coerce").to_numpy(float, na_value=np.nan)


def _logs(values: Floats) -> Floats:
    return np.log(np.where((values > 0) & np.isfinite(values), values, np.nan))


def _rows(
    record: Indices,
    im: Floats,
    demand: Floats,
    intensities: dict[str, Floats],
    causes: dict[str, Floats],
    fitting: Fitting,
) -> Iterator[Row]:
    """The arrays have a value for each analysis. All measures are judged on the same ones."""
    if not intensities:
        return
    x, y = np.array(list(intensities.values())), _logs(demand)
    used = np.isfinite(y + x.sum(axis=0))
    record, records = pd.factorize(record[used])
    if records.size < FEWEST_RECORDS:
        return
    x, y, im, demand = x[:, used], y[used], im[used], demand[used]
    record, p_values = ranks_by_sums(record, [im, demand * im, demand]), {}
    for cause, level in causes.items():
        known = np.isfinite(level := level[used])
        predictors = np.stack(np.broadcast_arrays(x[:, known], level[known]), axis=1)
        rise = _slope_p_values(predictors, y[known], record[known])
        p_values[cause] = 2 * np.minimum(rise, 1 - rise)
    laws = _power_laws(x, y, record, fitting)
    for place, (name, law) in enumerate(zip(intensities, laws, strict=True)):
        row: Row = {"measure": name, "records": records.size, "analyses": y.size} | law
        notes = [] if "proficiency" in row else ["Demand is not shown to rise with this measure."]
        for cause, own in p_values.items():
            row[f"p_{cause}"] = own[place]
            if own[place] < _SUFFICIENCY_LEVEL:
                notes.append(f"Not sufficient: demand also depends on {cause}.")
        yield row | {"note": " ".join(notes)}


def _slope_p_values(predictors: Floats, y: Floats, record: Indices) -> Floats:
    """One-sided p-values of the last predictor's rise, with errors clustered by record (CR1).

    `predictors` is measures by predictors by analyses.
    """
    count, size = np.count_nonzero(np.bincount(record)), predictors.shape[1] + 1
    if count < FEWEST_RECORDS:
        return np.full(len(predictors), np.nan)
    design, y = predictors - predictors.mean(axis=-1, keepdims=True), y - y.mean()
    left, sizes, right = np.linalg.svd(design, full_matrices=False)
    sizes[sizes <= ROUNDING * y.size] = np.nan
    solver = left / sizes[:, None] @ right
    slopes = solver @ y
    scores = sums_by(record, solver[:, -1] * (y - (slopes[:, None] @ design)[:, 0]))
    correction = count / (count - 1) * (y.size - 1) / (y.size - size)
    error = np.sqrt(correction * (scores * scores).sum(axis=1))
    return np.asarray(stdtr(count - 1, -slopes[:, -1] / np.maximum(error, ROUNDING)))


def _power_laws(x: Floats, y: Floats, record: Indices, fitting: Fitting) -> Iterator[Row]:
    """Give a power law for each row of `x`."""
    varied = (np.ptp(x, axis=1) > ROUNDING) & (np.ptp(y) > ROUNDING)
    x, y = np.broadcast_arrays(x - x.mean(axis=1, keepdims=True), y - y.mean())
    sums = sums_by(record, np.array([np.ones_like(x), x, y, x * x, x * y, y * y]))
    totals = sums.sum(axis=-1)
    rising = _slope_p_values(x[:, None], y[0], record) < 1 - SLOPE_CONFIDENCE
    slopes, scatters = _line(resampled_sums(sums, fitting.resamples, fitting.seed))
    draws = scatters / np.where(slopes > ROUNDING, slopes, np.nan)
    for n, (slope, scatter) in enumerate(np.transpose(_line(totals)).tolist()):
        row: Row = {}
        if varied[n]:
            row |= {"efficiency": scatter, "practicality": slope}
            row["r2"] = slope * totals[4, n] / totals[5, n]
        if varied[n] and rising[n]:
            low, high = percentile_interval(draws[n], fitting.confidence)
            row |= {"proficiency": scatter / slope, "draws": draws[n]}
            row |= {"proficiency_low": low, "proficiency_high": high}
        yield row


def _line(sums: Floats) -> tuple[Floats, Floats]:
    """Return the slope b and the scatter beta_D, from the sums of 1, x, y, xx, xy and yy."""
    count, x, y, xx, xy, yy = sums
    with np.errstate(all="ignore"):
        xx, xy, yy = xx - x * x / count, xy - x * y / count, yy - y * y / count
        return xy / xx, np.sqrt(np.maximum(yy - xy * xy / xx, 0) / (count - 2))


def _ranked(rows: list[Row]) -> list[Row]:
    """Rank the measures. All share the resamples, so `best_share` counts each one's wins."""
    if rivals := [row for row in rows if "draws" in row]:
        draws = np.fmin([row.pop("draws") for row in rivals], np.inf)  # NaN never wins
        best = (draws <= draws.min(axis=0) + ROUNDING) & np.isfinite(draws)
        shares = best @ (1 / np.maximum(best.sum(axis=0), 1)) / best.shape[1]
        for row, share in zip(rivals, shares.tolist(), strict=True):
            row["best_share"] = share
    for column, name, sign in _RANKS:
        values = np.round([sign * row[name] for row in rivals], 9).tolist()
        for row, value in zip(rivals, values, strict=True):
            row[column] = 1.0 + sorted(values).index(value)
    return sorted(rows, key=lambda row: row.get("rank", math.inf))

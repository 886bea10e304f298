"""How often each method's 90% interval covers the true median, in simulated studies."""

import argparse
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.special import expit, ndtr

from spanrisk.fragility.data.exceedances import Analyses, Evidence
from spanrisk.fragility.methods.registry import METHODS, Estimator
from spanrisk.settings.seismic.fitting import Fitting

CASES = [(0.16, 0.4), (0.5, 0.4), (1.4, 0.3)]
RECORDS, LEVELS = 30, np.arange(1, 11) / 10
CLOUD_RECORDS, SECOND_LIMIT = 60, 1.5


def ida(random: np.random.Generator, median: float, beta: float) -> dict[str, Evidence]:
    """Demand is intensity over a lognormal capacity. Only `ordinal` reads the second state."""
    record, im = np.repeat(np.arange(RECORDS), LEVELS.size), np.tile(LEVELS, RECORDS)
    analyses = replace(Analyses.independent(im), record=record, motion=record)
    demand = im / random.lognormal(np.log(median), beta, RECORDS)[record]
    limits = {"first": 1.0, "second": SECOND_LIMIT}
    return {state: Evidence.of(analyses, demand, limit) for state, limit in limits.items()}


def collapse(ratio: np.ndarray) -> np.ndarray:
    """Its probability, at an intensity `ratio` times the survivors' median."""
    return expit(3 * np.log(ratio / 2))


def cloud(random: np.random.Generator, median: float, beta: float) -> dict[str, Evidence]:
    """Unscaled records about the median, some of which collapse."""
    ratio = random.lognormal(0, 0.7, CLOUD_RECORDS)
    collapsed = random.random(ratio.size) < collapse(ratio)
    analyses = replace(Analyses.independent(ratio * median), collapsed=collapsed)
    return {"first": Evidence.of(analyses, ratio / random.lognormal(0, beta, ratio.size), 1.0)}


def simulate(
    case: tuple[float, float], replicates: int, methods: list[str], resamples: int
) -> pd.DataFrame:
    median, beta = case
    random, rows = np.random.default_rng(CASES.index(case)), []
    shift = brentq(lambda x: (1 - collapse(x)) * ndtr(-np.log(x) / beta) - 0.5, 0.1, 1)
    for replicate in range(replicates):
        fitting, both = Fitting(resamples=resamples, seed=replicate), ida(random, *case)
        data = {"ordinal": both, "cloud": cloud(random, *case)}
        for name in methods:
            states = data.get(name, {"first": both["first"]})
            fit = Estimator(fitting).estimates(name, {"": states})[""]["first"]
            truth = median * shift if name == "cloud" else median
            # An open end excludes nothing.
            missed = truth < fit.median_low or truth > fit.median_high
            given = not np.isnan([fit.median_low, fit.median_high]).all()
            rejected = np.nan if np.isnan(fit.fit_p) else float(fit.fit_p < 0.05)
            rows.append((name, fit.fitted, given, float(not missed) if given else np.nan, rejected))
    columns = ["method", "fitted", "with_interval", "covered", "fit_rejected_at_5%"]
    return 100 * pd.DataFrame(rows, columns=columns).groupby("method", sort=False).mean()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replicates", type=int, default=2000)
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=list(METHODS))
    parser.add_argument("--resamples", type=int, default=200)
    options = parser.parse_args()
    with ProcessPoolExecutor(len(CASES)) as pool:
        jobs = [pool.submit(simulate, case, **vars(options)) for case in CASES]
        for (median, beta), job in zip(CASES, jobs, strict=True):
            print(f"\nMedian {median}, beta {beta}. Per cent; covered is of those with an interval")
            print(job.result().round(1).to_string(), flush=True)

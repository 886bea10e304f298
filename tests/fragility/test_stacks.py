"""Curves that are fitted together are those that each gives alone, and nothing stale is kept."""

import gc
import weakref
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from fragility.demand_tables import FIVE_LEVELS, assessed, linear, lognormal, table
from scipy import stats

from spanrisk.fragility.data.exceedances import Capacities
from spanrisk.fragility.evidence import StudyOutcomes
from spanrisk.fragility.inference.newton import rising_roots
from spanrisk.fragility.methods.censored import lognormal as fitted_lognormal
from spanrisk.risk.decisions import decide
from spanrisk.settings.seismic.fitting import Fitting

STATES = {"slight": 0.6, "moderate": 1.0, "complete": 1.7}
DEMANDS = {
    f"part{seed}": linear(lognormal(median, beta, 14, seed), FIVE_LEVELS)
    for seed, (median, beta) in enumerate([(0.5, 0.4), (0.9, 0.8), (0.5, 0.02), (9, 0.3)])
}


def test_a_component_has_the_same_curves_in_any_company():
    together = assessed(table(FIVE_LEVELS, **DEMANDS), STATES, resamples=100).fragility
    assert {"ok", "separated", "not_reached"} <= set(together.status)
    for name, demand in DEMANDS.items():
        alone = assessed(table(FIVE_LEVELS, **{name: demand}), STATES, resamples=100).fragility
        own = together[together.component == name].reset_index(drop=True)
        columns = ["method", "state", "status", "median", "beta"]
        pd.testing.assert_frame_equal(own[columns], alone[columns], rtol=1e-7)
        # The resamples follow the records' order, which all the components decide.
        profiled, ends = own.interval == "profile", ["median_low", "median_high", "beta_high"]
        pd.testing.assert_frame_equal(own[profiled][ends], alone[profiled][ends], rtol=1e-6)


def test_a_capacity_too_far_out_for_a_probability_still_counts():
    """It lies over 38 betas below the median, where the normal distribution underflows."""
    capacities = lognormal(1.0, 0.001, 5000)
    lower, upper = np.append(capacities, 0), np.append(capacities, 0.5)
    data = stats.CensoredData(np.log(capacities), left=[np.log(0.5)])
    centre, beta = stats.norm.fit(data, loc=0, scale=0.01)
    assert (np.log(0.5) - centre) / beta < -38
    log_median, log_beta = fitted_lognormal(Capacities(lower, upper))
    assert [log_median, np.exp(log_beta)] == pytest.approx([centre, beta], abs=1e-4)


def test_roots_are_found_where_newton_overshoots_or_there_is_none():
    roots = np.array([0.3, -4.0, 20.0])

    def evaluate(x, rows):
        return np.arctan(50 * (x - roots[rows])), 50 / (1 + (50 * (x - roots[rows])) ** 2)

    found = rising_roots(evaluate, np.full(3, 2.0), np.full(3, -9.0), np.full(3, 9.0), 1e-12)
    assert found == pytest.approx([0.3, -4.0, 9.0], abs=1e-10)


def test_other_demands_do_not_get_the_outcomes_that_were_fitted():
    found = assessed(table(FIVE_LEVELS, pier=DEMANDS["part0"]))
    assert StudyOutcomes.of(replace(found, diagnostics=())) is found.outcomes
    changed = replace(found, demands=found.demands.assign(pier=0.0))
    assert not StudyOutcomes.of(changed).evidence("base")["pier"]["slight"].reached.any()


def test_no_cache_keeps_the_outcomes_of_an_assessment_that_is_gone():
    found = assessed(table(FIVE_LEVELS, pier=DEMANDS["part0"]), system=True)
    decide(found, Fitting())
    evidence = weakref.ref(found.outcomes.evidence("base")["pier"]["slight"])
    del found
    gc.collect()
    assert evidence() is None

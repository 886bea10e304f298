import numpy as np
import pytest
import statsmodels.api as sm
from fragility.demand_tables import (
    FIVE_LEVELS,
    TEN_LEVELS,
    assessed,
    curve,
    linear,
    lognormal,
    stripes,
    table,
)
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from spanrisk.fragility.data.exceedances import Capacities
from spanrisk.fragility.methods.censored import fit_capacities

# The example data of Baker (2015), Earthquake Spectra 31, 579-599.
BAKER_LEVELS = [0.2, 0.3, 0.4, 0.6, 0.7, 0.8, 0.9, 1.0]
BAKER_COLLAPSES = [0, 0, 0, 4, 6, 13, 12, 16]
BAKER_CAPACITIES = np.fromstring(
    ".49 .62 .63 .63 .65 .70 .71 .72 .77 .79 .80 .84 .91 .92 .93 .97 1.04 1.04 1.05 1.08 1.08 1.09"
    " 1.12 1.13 1.22 1.32 1.33 1.34 1.40 1.40 1.47 1.72 1.76 2.15 2.31 2.42 2.50",
    sep=" ",
)


def test_bakers_stripes_and_their_profile_intervals():
    found = curve(assessed(stripes(BAKER_LEVELS, BAKER_COLLAPSES, 40), confidence=0.95))
    assert found.status == "extrapolated"
    assert [found["median"], found.beta] == pytest.approx([1.07612, 0.42924], abs=1e-5)
    assert [found.median_low, found.median_high, found.beta_low, found.beta_high] == pytest.approx(
        [0.9643, 1.3070, 0.3018, 0.6500], abs=1e-4
    )


def test_bakers_capacities_censored_at_the_top_level():
    levels = [0.1, 0.5, 0.9, 1.3]
    found = curve(assessed(table(levels, pier=linear(BAKER_CAPACITIES, levels))), "truncated")
    assert [found["median"], found.beta] == pytest.approx([1.05822, 0.38214], abs=1e-5)


def test_stripes_agree_with_a_probit_regression():
    counts = np.array([0, 0, 2, 18, 20])
    probit = sm.families.Binomial(sm.families.links.Probit())
    design = sm.add_constant(np.log(FIVE_LEVELS))
    intercept, slope = sm.GLM(np.c_[counts, 20 - counts], design, probit).fit().params
    found = curve(assessed(stripes(FIVE_LEVELS, counts)))
    assert [found["median"], found.beta] == pytest.approx([np.exp(-intercept / slope), 1 / slope])
    assert [found["median"], found.beta] == pytest.approx([0.6926, 0.1117], abs=1e-4)


@pytest.mark.parametrize("method", ["mle", "truncated"])
def test_fit_and_intervals_agree_with_scipy_when_each_record_has_its_own_levels(method):
    capacities = lognormal(0.5, 0.7, 40)
    levels = np.sort(np.random.default_rng(1).uniform(0.15, 1.0, (40, 6)))
    lower = np.where(levels < capacities[:, None], levels, 0).max(axis=1)
    upper = np.where(levels >= capacities[:, None], levels, np.inf).min(axis=1)
    assert (lower == 0).any() and np.isinf(upper).any()
    exact = (lower > 0) & np.isfinite(upper) & (method == "truncated")
    with np.errstate(divide="ignore"):
        points, ends = np.log(capacities[exact]), np.log(np.c_[lower, upper][~exact])

    def cost(mean, beta):
        inside = np.diff(stats.norm.cdf(ends, mean, beta))
        return -np.log(inside).sum() - stats.norm.logpdf(points, mean, beta).sum()

    def least(function, bounds):
        return optimize.minimize_scalar(function, bounds=bounds).fun

    found = curve(assessed(table(levels, pier=linear(capacities, levels))), method)
    mean, beta = stats.norm.fit(stats.CensoredData(points, interval=ends))
    assert [found["median"], found.beta] == pytest.approx([np.exp(mean), beta], rel=1e-3)
    edge = cost(np.log(found["median"]), found.beta) + stats.chi2.ppf(0.9, 1) / 2
    for end in found.median_low, found.median_high:
        assert least(lambda b, end=end: cost(np.log(end), b), (0.3, 2)) == pytest.approx(edge)
    for end in found.beta_low, found.beta_high:
        assert least(lambda m, end=end: cost(m, end), (-1.5, 0)) == pytest.approx(edge)
    assert found.median_low < found["median"] < found.median_high
    assert found.beta_low < found.beta < found.beta_high


@pytest.mark.parametrize(("median", "beta"), [(0.16, 0.4), (0.5, 0.4), (1.4, 0.3)])
def test_every_method_recovers_known_parameters(median, beta):
    result = assessed(table(TEN_LEVELS, pier=linear(lognormal(median, beta, 8000), TEN_LEVELS)))
    for method in "psdm", "mle", "truncated":
        found = curve(result, method)
        assert found.status == ("extrapolated" if median > 1 else "ok")
        assert [found["median"], found.beta] == pytest.approx([median, beta], rel=0.05)


@pytest.mark.slow
def test_the_interval_of_the_median_covers_the_truth_nine_times_in_ten():
    edges, covered = np.r_[0, TEN_LEVELS, np.inf], []
    for seed in range(200):
        above = np.searchsorted(edges, lognormal(0.5, 0.4, 30, seed))
        (found,) = fit_capacities(Capacities(edges[above - 1], edges[above])[None], [(0.1, 1)], 0.9)
        covered.append(found.median_low <= 0.5 <= found.median_high)
    assert stats.binomtest(sum(covered), 200, 0.9).pvalue > 0.01


def test_a_change_of_unit_scales_the_median_and_leaves_beta():
    demands = table(TEN_LEVELS, pier=linear(lognormal(0.5, 0.5, 25), TEN_LEVELS) ** 1.3)
    in_g, in_gal = (assessed(demands.assign(im=demands.im * k)).fragility for k in (1, 981))
    for end in "", "_low", "_high":
        assert in_gal[f"median{end}"].to_numpy() == pytest.approx(981 * in_g[f"median{end}"])
        assert in_gal[f"beta{end}"].to_numpy() == pytest.approx(in_g[f"beta{end}"])


@pytest.mark.slow
@settings(derandomize=True, max_examples=300, deadline=None, database=None)
@given(
    st.lists(st.floats(0.001, 2), min_size=2, max_size=6),
    st.lists(
        st.tuples(st.integers(0, 7), st.integers(0, 7), st.sampled_from([1, 2, 5, 300])),
        min_size=1,
        max_size=8,
    ),
)
def test_any_brackets_give_a_sound_curve_or_no_number(steps, groups):
    levels = np.r_[0, 0.01 * np.exp(np.cumsum(steps)), np.inf]
    pairs = np.sort(np.minimum([group[:2] for group in groups], levels.size - 1))
    pairs = np.repeat(pairs, [group[2] for group in groups], axis=0)
    pairs = pairs[(pairs[:, 1] > 0) & (pairs[:, 0] < levels.size - 1)]
    lower, upper = np.r_[levels[pairs], [[0, levels[1]]]].T
    (found,) = fit_capacities(Capacities(lower, upper)[None], [(levels[1], levels[-2])], 0.9)
    if found is None:
        assert lower.max() <= upper.min()
    elif found.fitted:
        assert levels[1] / 3 <= found.median <= levels[-2] * 3
        assert not (found.median_low >= found.median or found.median_high <= found.median)
        assert 0 < found.beta_low < found.beta and not found.beta_high <= found.beta
    else:
        assert found.note and np.isnan([found.median, found.beta]).all()

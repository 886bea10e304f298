"""The tables of losses. A scenario with an occupancy is weighted by the time with a train."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache, cached_property, partial

import numpy as np
import pandas as pd

from spanrisk.core.diagnostics import Diagnostic, DiagnosticType, Severity
from spanrisk.fragility.results import SYSTEM
from spanrisk.fragility.status import FEWEST_RECORDS
from spanrisk.reliability.discounting import annuity_factor
from spanrisk.risk.hazard.curve import HazardCurve
from spanrisk.risk.life.remaining import LifeAnalyses
from spanrisk.risk.loss.benefit_cost import benefit_cost, recommend
from spanrisk.risk.loss.prices import KEYS, WORST, prices_of, source_of
from spanrisk.risk.loss.steps import LossSteps
from spanrisk.risk.material_shares import OF_LOSS
from spanrisk.risk.occupancy import Occupancy, loading_label, weights
from spanrisk.risk.rates import EXTRAPOLATED_RISK
from spanrisk.risk.sampling.capacities import COLLAPSED, IntensityCapacities, intensity_capacities
from spanrisk.risk.sampling.evidence import SiteHazard, StudyData
from spanrisk.risk.sampling.intervals import Statistic
from spanrisk.risk.scenarios import BASE, RETROFIT, VARIANT
from spanrisk.risk.tables import Row, add_note
from spanrisk.settings.seismic.costs import Costs
from spanrisk.settings.seismic.fitting import Fitting


def _with_low_and_high(*names: str) -> tuple[str, ...]:
    return tuple(name + end for name in names for end in ("", "_low", "_high"))


COLUMNS = {
    "loss": (
        *("scenario", "role", *_with_low_and_high("annual_loss", "closure_days", "annual_repair")),
        *("annual_loss_beyond", "share_below_levels", "share_below_hazard", "retrofit_cost"),
        *_with_low_and_high("annual_saving", "net_present_value", "benefit_cost_ratio"),
        *("verdict", "recommended", "currency", "discount_rate", "years", "loading", "note"),
    ),
    "loss_curve": (
        "scenario",
        "im",
        *_with_low_and_high("loss"),
        "closure_days",
        "measure",
        "im_unit",
    ),
    "loss_exceedance": (
        "scenario",
        "loss",
        *_with_low_and_high("annual_rate"),
        "annual_rate_beyond",
    ),
    "loss_shares": ("scenario", "component", *_with_low_and_high("annual_loss"), "share"),
    "loss_components": (
        *("scenario", "component", "state", "priced_as", "repair_ratio", "repair", "closure_days"),
        *("loss", "annual_loss", "share", "currency"),
    ),
    "loss_avoidable": (
        *("scenario", "component", *_with_low_and_high("annual_saving", "present_value")),
        *("share", "currency", "discount_rate", "years"),
    ),
    "loss_prices": ("scenario", "setting", "component", "state", "value", "source"),
    "ageing_loss": ("scenario", "years_on", "age_years", *_with_low_and_high("annual_loss")),
    "lifetime_loss": (
        *("scenario", *_with_low_and_high("present_value"), "present_value_without_ageing"),
        *(*_with_low_and_high("benefit_cost_ratio"), "benefit_cost_ratio_without_ageing"),
        *("currency", "discount_rate", "years"),
    ),
}
_POINTS = 40
NO_LOSSES = DiagnosticType("no-annual-loss", Severity.MAJOR)
_NO_HAZARD = NO_LOSSES(
    "An annual loss needs a hazard curve, so costs give only the loss against intensity."
)
_NOT_JOINT = NO_LOSSES(
    "There are no losses: counts do not say which components are damaged together.",
    remedy="Add counts for the component system.",
)


class _Loss:
    """One scenario's losses, with and without the train. Both have the same prices."""

    def __init__(self, parts: list[tuple[float, IntensityCapacities]], costs: Costs) -> None:
        self.steps = [(weight, LossSteps.of(each, costs)) for weight, each in parts]
        self._costs, spans = costs, [each.span for _, each in parts]
        self.span = max(low for low, _ in spans), min(high for _, high in spans)

    @cached_property
    def _worst(self) -> list[tuple[float, LossSteps]]:
        return [(w, LossSteps.of(e.capacities.worst_case(), self._costs)) for w, e in self.steps]

    def mean(self, measure: Callable[[LossSteps], Statistic]) -> Statistic:
        return Statistic.total(weight * measure(each) for weight, each in self.steps)

    def beyond(self, measure: Callable[[LossSteps], Statistic]) -> float:
        """Return the most that censored outcomes (failed, or above the levels run) can add."""
        most = sum(weight * measure(each).value for weight, each in self._worst)
        return max(most - self.mean(measure).value, 0.0)

    def amounts(self) -> list[float]:
        """Return the losses that one earthquake can cause, or a geometric grid of too many."""
        found = np.unique(np.concatenate([each.loss.ravel() for _, each in self._worst]))
        found = found[found > 0]
        if found.size > _POINTS:
            found = np.geomspace(found[0], found[-1], _POINTS)
        return list(found)


def loss_tables(
    data: StudyData,
    site: SiteHazard | None,
    costs: Mapping[str, Costs],
    roles: Mapping[str, str],
    occupancy: Occupancy,
    loading: Mapping[str, str],
    life: LifeAnalyses | None = None,
) -> tuple[dict[str, pd.DataFrame], list[Diagnostic]]:
    """The tables by name, and diagnostics. `roles` names the scenarios, with the base first.

    With `life`, savings and present values are those of the equivalent uniform annual loss.
    """
    assessment, fitting = data.assessment, data.fitting
    names = [name for name in roles if name in costs]
    damage = cache(damage_capacities)
    parts = [part for name in names for part in weights(name, occupancy)]
    if assessment.design == "counts" and any(
        len({component for component, _ in damage(data, part).limit_states}) > 1 for part in parts
    ):
        return {}, [_NOT_JOINT]

    def losses(of: StudyData) -> dict[str, _Loss]:
        return {
            name: _Loss(
                [(share, damage(of, part)) for part, share in weights(name, occupancy).items()],
                costs[name],
            )
            for name in names
        }

    own, labels = losses(data), {"measure": assessment.im, "im_unit": assessment.im_unit}
    rows = {
        "loss_curve": [
            row | labels | {"scenario": name}
            for name in names
            for row in _curve(own[name], fitting)
        ],
        "loss_prices": [
            row | {"scenario": name} for name in names for row in _prices(own[name], costs[name])
        ],
    }
    rated = own if site is None or site.data is data else losses(site.data)
    rows["loss_components"] = [
        row | {"scenario": name}
        for name in names
        for row in _components(rated[name], costs[name], site.hazard if site else None)
    ]
    diagnostics = [_NO_HAZARD]
    if site is not None:
        base = names[0]

        def of_life(parts: Iterable[tuple[str, float]], name: str) -> _Loss:
            assert life is not None
            return _Loss([(w, damage(life.site.data, part)) for part, w in parts], costs[name])

        lifelong = {
            name: of_life(life.discounted(name, costs[name]), name)
            for name in names
            if life and name in life.ages
        }
        avoidable = _avoidable((lifelong or rated)[base], site.hazard, costs[base], fitting)
        rows["loss_avoidable"] = [row | {"scenario": base} for row in avoidable]
        for table, make in (("loss_exceedance", _exceedance), ("loss_shares", _shares)):
            rows[table] = [
                row | {"scenario": name}
                for name in names
                for row in make(rated[name], site.hazard, fitting)
            ]
        rows["loss"] = _annual(rated, lifelong or rated, site.hazard, costs, roles, fitting)
        if life:
            rows |= _over_life(life, lifelong, of_life, rows["loss"])
        for row in rows["loss"]:
            name = row["scenario"]
            occupied = occupancy.get(name)
            row["loading"] = loading_label(occupied[1]) if occupied else loading.get(name, "")
        diagnostics = list(_diagnostics(rows["loss"]))
    tables = {name: pd.DataFrame(rows[name]).reindex(columns=list(COLUMNS[name])) for name in rows}
    return tables, diagnostics


def annual_loss(site: SiteHazard, name: str, costs: Costs, occupancy: Occupancy) -> Row:
    """Return one scenario's row of the table `loss`, without the other tables."""
    parts = weights(name, occupancy).items()
    loss = {name: _Loss([(w, damage_capacities(site.data, part)) for part, w in parts], costs)}
    return _annual(loss, loss, site.hazard, {name: costs}, {name: BASE}, site.data.fitting)[0]


def damage_capacities(data: StudyData, scenario: str) -> IntensityCapacities:
    """Keep the damage states. Where the system has counts, they replace its components'."""
    capacities, limits = intensity_capacities(data, scenario), data.assessment.limits[scenario]
    limit_states = [
        each for each in capacities.limit_states if each == COLLAPSED or limits[each[0]].damage
    ]
    whole = [each for each in limit_states if each[0] == SYSTEM]
    return capacities.of(whole or limit_states)


def _with_interval(name: str, mean: Statistic, fitting: Fitting, most: float = math.inf) -> Row:
    """`most` is an upper bound from elsewhere, such as that of the whole for a part."""
    low, high = mean.mean_interval(fitting)
    return dict(zip(_with_low_and_high(name), (mean.value, low, min(high, most)), strict=True))


def _annual(
    losses: Mapping[str, _Loss],
    lifelong: Mapping[str, _Loss],
    hazard: HazardCurve,
    costs: Mapping[str, Costs],
    roles: Mapping[str, str],
    fitting: Fitting,
) -> list[Row]:
    """`losses` are today's, and `lifelong` those that a retrofit's worth comes from."""
    annual = partial(LossSteps.annual, hazard=hazard)
    means = {name: loss.mean(annual) for name, loss in losses.items()}
    uniform = means if lifelong is losses else {n: own.mean(annual) for n, own in lifelong.items()}
    rows: list[Row] = []
    for name, loss in losses.items():
        row: Row = {"scenario": name, "role": roles[name], "note": ""}
        row |= costs[name].model_dump(include={"currency", "discount_rate", "years"})
        row |= _with_interval("annual_loss", means[name], fitting)
        row |= _with_interval("closure_days", loss.mean(partial(annual, name="days")), fitting)
        repair = loss.mean(partial(annual, name="repair"))
        row |= _with_interval("annual_repair", repair, fitting, row["annual_loss_high"])
        row["annual_loss_beyond"] = loss.beyond(annual)
        for column, level in (("levels", loss.span[0]), ("hazard", hazard.im[0])):
            below = loss.mean(partial(annual, below=level)).value
            row[f"share_below_{column}"] = below / means[name].value if below else 0.0
        if not means[name].value:
            row["note"] = "No analysis shows a loss, so there is no interval."
        elif means[name].blocks.size < FEWEST_RECORDS:
            row["note"] = f"An interval needs {FEWEST_RECORDS} records."
        if roles[name] == RETROFIT and rows:
            base = rows[0]["scenario"]
            beyond = lifelong[name].beyond(annual), lifelong[base].beyond(annual)
            found = benefit_cost(uniform[base], uniform[name], beyond, costs[name], fitting)
            row |= found | {"note": f"{row['note']} {found['note']}".strip()}
        elif costs[name].retrofit is not None:
            cause = "It is a variant" if roles[name] == VARIANT else "Its loading differs"
            add_note(row, f"{cause}, so it is no retrofit.")
        rows.append(row)
    recommend(rows, uniform, costs, fitting)
    return rows


def _over_life(
    life: LifeAnalyses,
    lifelong: Mapping[str, _Loss],
    loss_of: Callable[[Iterable[tuple[str, float]], str], _Loss],
    today: list[Row],
) -> dict[str, list[Row]]:
    """Return the annual loss at each age, and the present values beside those of today's loss."""
    annual, fitting = partial(LossSteps.annual, hazard=life.site.hazard), life.site.data.fitting
    by_age, present = [], []
    for row in (row for row in today if row["scenario"] in lifelong):
        name, factor = row["scenario"], annuity_factor(row["discount_rate"], row["years"])
        for age in life.ages[name]:
            mean = loss_of(weights(age.scenario, life.occupancy).items(), name).mean(annual)
            found = _with_interval("annual_loss", mean, fitting)
            by_age.append(vars(age) | found | {"scenario": name})
        saved, cost = today[0]["annual_loss"] - row["annual_loss"], row.get("retrofit_cost")
        unaged = {
            "present_value_without_ageing": factor * row["annual_loss"],
            "benefit_cost_ratio_without_ageing": factor * saved / cost if cost else math.nan,
        }
        value = factor * lifelong[name].mean(annual)
        present.append(row | unaged | _with_interval("present_value", value, fitting))
    return {"ageing_loss": by_age, "lifetime_loss": present}


def _curve(loss: _Loss, fitting: Fitting) -> Iterator[Row]:
    most = max(float(each.loss.max()) for _, each in loss.steps)
    for im in np.unique(np.linspace(*loss.span, _POINTS - 3)).tolist():
        given = partial(LossSteps.given, im=im)
        days = loss.mean(partial(given, name="days")).value
        row = {"im": im, "closure_days": days}
        yield row | _with_interval("loss", loss.mean(given), fitting, most)


def _exceedance(loss: _Loss, hazard: HazardCurve, fitting: Fitting) -> Iterator[Row]:
    for amount in loss.amounts():
        rate = partial(LossSteps.rate_of, hazard=hazard, loss=amount)
        row = {"loss": amount, "annual_rate_beyond": loss.beyond(rate)}
        yield row | _with_interval("annual_rate", loss.mean(rate), fitting)


def _shares(loss: _Loss, hazard: HazardCurve, fitting: Fitting) -> Iterator[Row]:
    parts: dict[str, list[Statistic]] = {}
    for weight, each in loss.steps:
        for name, mean in each.by_component(hazard).items():
            parts.setdefault(name, []).append(weight * mean)
    means = {name: Statistic.total(each) for name, each in parts.items()}
    whole = Statistic.total(means.values())
    total, (_, most) = whole.value, whole.mean_interval(fitting)
    for name in sorted(means, key=lambda name: -means[name].value):
        if means[name].value > 0:
            row = {"component": name, "share": means[name].value / total}
            yield row | _with_interval("annual_loss", means[name], fitting, most)


def _avoidable(loss: _Loss, hazard: HazardCurve, costs: Costs, fitting: Fitting) -> Iterator[Row]:
    """Give the saving if nothing were ever damaged, and then if each component alone were not.

    The demands on the others stay as they are, and so do the states that they reach.
    """
    whole = loss.mean(partial(LossSteps.annual, hazard=hazard))

    def left(steps: LossSteps, name: str) -> Statistic:
        return LossSteps.of(steps.capacities.sparing(name), costs).annual(hazard)

    causes = {
        name
        for _, steps in loss.steps
        for name, part in steps.by_component(hazard).items()
        if part.value > 0 and name not in (SYSTEM, COLLAPSED[0])
    }
    parts = {name: whole - loss.mean(partial(left, name=name)) for name in sorted(causes)}
    ranked = sorted(parts.items(), key=lambda each: -each[1].value)
    factor, (_, most) = (
        annuity_factor(costs.discount_rate, costs.years),
        whole.mean_interval(fitting),
    )
    for name, saving in [(SYSTEM, whole), *ranked]:
        row = _with_interval("annual_saving", saving, fitting, most)
        values = [factor * each for each in row.values()]
        row |= dict(zip(_with_low_and_high("present_value"), values, strict=True))
        row |= {"component": name, "share": saving.value / whole.value if whole.value else math.nan}
        yield row | costs.model_dump(include={"currency", "discount_rate", "years"})


def _components(loss: _Loss, costs: Costs, hazard: HazardCurve | None) -> Iterator[Row]:
    """Price each state of each component as if nothing else were damaged."""
    ratios, days = (prices_of(costs, key) for key in KEYS)
    annual: dict[tuple[str, str], float] = {}
    for weight, steps in loss.steps:
        for limit_state, part in (steps.by_state(hazard) if hazard else {}).items():
            annual[limit_state] = annual.get(limit_state, 0.0) + weight * part
    total = sum(annual.values())
    for name, state in loss.steps[0][1].capacities.limit_states:
        if (name, state) == COLLAPSED:
            continue
        ratio, closed = ratios.of(name)[state], days.of(name)[state]
        repair, part = ratio * costs.replacement, annual.get((name, state), math.nan)
        yield {
            "component": name,
            "state": state,
            "priced_as": name if name in ratios.own else SYSTEM,
            "repair_ratio": ratio,
            "repair": repair,
            "closure_days": closed,
            "loss": repair + closed * costs.closure_per_day,
            "annual_loss": part,
            "share": part / total if total else math.nan,
            "currency": costs.currency,
        }


def _prices(loss: _Loss, costs: Costs) -> Iterator[Row]:
    limit_states = [each for each in loss.steps[0][1].capacities.limit_states if each != COLLAPSED]
    for key in ("replacement", "closure_per_day", "discount_rate", "years"):
        source = "Given" if key in costs.model_fields_set else "Default"
        yield {"setting": key, "value": getattr(costs, key), "source": source}
    for key in KEYS:
        prices = prices_of(costs, key)
        used = {state for name, state in limit_states if name not in prices.own} | {WORST}
        for name, table in {SYSTEM: prices.system, **prices.own}.items():
            for state, value in table.items():
                if (name, state) in limit_states or (name == SYSTEM and state in used):
                    source = source_of(costs, key, state) if name == SYSTEM else "Given"
                    row = {"setting": key, "component": name, "state": state}
                    yield row | {"value": value, "source": source}


def _diagnostics(rows: list[Row]) -> Iterator[Diagnostic]:
    def beyond(row: Row) -> float:
        most = row["annual_loss_beyond"]
        return float(most / row["annual_loss"] if row["annual_loss"] else math.inf if most else 0)

    base = rows[0]
    if beyond(base) >= OF_LOSS:
        yield EXTRAPOLATED_RISK(
            "Shaking above the levels run, and failed analyses, could add up to"
            f" {base['annual_loss_beyond']:,.0f} to the annual loss of {base['annual_loss']:,.0f}.",
            remedy="Run higher levels.",
        )
    for column, source, advice in (
        ("share_below_levels", "the levels run", "Run lower levels."),
        ("share_below_hazard", "the hazard table's first level", "Give it at lower levels."),
    ):
        worst = max(rows, key=lambda row: row[column])
        if worst[column] >= OF_LOSS:
            yield EXTRAPOLATED_RISK(
                f"{worst[column]:.0%} of the annual loss ({worst['scenario']}) is extrapolated,"
                f" from shaking below {source}.",
                remedy=advice,
            )

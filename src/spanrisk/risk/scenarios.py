"""Compare each scenario's curves and rates with the base's, and rank the retrofits.

One scenario is safer than another only if their paired outcomes show it and their rates do not
disagree. Without shared records, their medians' intervals or bounds must lie apart. Only retrofits
that are safer than the base have a rank: one more than the number of those that are safer still.
"""

import math
import re
from collections.abc import Collection, Iterator

import pandas as pd

from spanrisk.fragility.data.exceedances import sampled_scenarios
from spanrisk.fragility.results import SYSTEM, Assessment
from spanrisk.fragility.status import FITTED, ROUNDING, sign_test_bounds
from spanrisk.risk.curves import counts_of, default_curves, is_running_safety
from spanrisk.risk.occupancy import Occupancy, as_weighted, loading_label
from spanrisk.risk.paired import PairedComparison, PairedResult
from spanrisk.risk.rate_table import RateStatistics
from spanrisk.risk.tables import Row, add_note, rows_of, values_where, where
from spanrisk.settings.seismic.fitting import Fitting

COLUMNS = (
    *("scenario", "role", "component", "state", "rank", "ranked_by", "effect", "status", "median"),
    *("beta", "median_low", "median_high", "median_above", "median_below", "median_ratio"),
    *("median_ratio_low", "median_ratio_high", "annual_rate", "annual_rate_above"),
    *("annual_rate_below", "rate_ratio", "loading", "governing", "governing_share", "im"),
    *("im_unit", "note", "records_paired", "records_safer", "records_weaker", "makes_worse"),
    *("may_make_worse", "annual_rate_low", "annual_rate_high", "rate_ratio_low", "rate_ratio_high"),
)
BASE, RETROFIT, LOADING, UNCERTAIN = "base", "retrofit", "loading", "uncertain"
VARIANT = "variant"
_TWIN = re.compile(r"(.*), no train'*", re.DOTALL)
_RATES = (
    *("annual_rate", "annual_rate_above", "annual_rate_below", "annual_rate_loaded"),
    *("annual_rate_low", "annual_rate_high"),
)
_EFFECTS = ("better", "same", "unclear", "worse")
_SUSPECT = 3
"""A retrofit may be harmful if this many records do worse for each that does better."""


def roles(
    assessment: Assessment,
    occupancy: Occupancy,
    other_loading: Collection[str] = (),
    variants: Collection[str] = (),
) -> dict[str, str]:
    """Return each scenario's role, except for those that only serve as another's empty bridge."""
    base, *others = names = list(assessment.fragility["scenario"].unique())
    sampled = sampled_scenarios(assessment.demands)
    reloaded = {*other_loading, *(empty for empty, _ in occupancy.values())}
    if base in occupancy:
        reloaded |= set(names) - set(occupancy)
    kinds = (UNCERTAIN, sampled), (LOADING, reloaded), (VARIANT, variants)
    return {base: BASE} | {
        name: next((role for role, members in kinds if name in members), RETROFIT)
        for name in others
        if not ((twin := _TWIN.fullmatch(str(name))) and twin[1] in names)
    }


def scenarios_table(
    assessment: Assessment,
    risk: pd.DataFrame,
    weighted: pd.DataFrame,
    occupancy: Occupancy,
    other_loading: Collection[str] = (),
    trainless: Collection[str] = (),
    variants: Collection[str] = (),
) -> pd.DataFrame:
    """Return a row for each scenario and each state of the base's system. Empty if it is alone."""
    role = roles(assessment, occupancy, other_loading, variants)
    if len(role) == 1:
        return pd.DataFrame().reindex(columns=list(COLUMNS))
    base = next(iter(role))
    study = _Comparison(as_weighted(assessment, weighted, occupancy), risk, occupancy, base)
    # The samples always carry the train, so they are set against the base as it was analysed.
    analysed = (
        _Comparison(assessment, risk, {}, base)
        if occupancy and UNCERTAIN in role.values()
        else study
    )
    own = [component for scenario, component, _ in study.curves if scenario == base]
    ranked = where(study.assessment.ranking, scenario=base).sort_values("rank", kind="stable")
    component = SYSTEM if SYSTEM in own else [*ranked["component"], *own][0]
    harms = {
        name: study.harms(name, with_train=not {name, base} & set(trainless))
        for name in role
        if role[name] in (RETROFIT, VARIANT, LOADING)
    }
    table = []
    for state in [key[2] for key in study.curves if key[:2] == (base, component)]:
        having = [name for name in role if (name, component, state) in study.curves]
        first, *rows = (study.row(name, component, state) | {"role": role[name]} for name in having)
        for row in rows:
            if row["role"] == UNCERTAIN:
                row |= analysed.ratios(analysed.row(base, component, state), row)
            else:
                row |= study.ratios(first, row)
                row |= study.effect(first, row) | harms[row["scenario"]]
        study.rank([row for row in rows if row["role"] == RETROFIT and row["effect"] == "better"])
        absent = {"component": component, "state": state, "note": "It does not have this state."}
        table += [first, *sorted(rows, key=_display_order)]
        table += [absent | {"scenario": n, "role": role[n]} for n in role if n not in having]
    return pd.DataFrame(table).reindex(columns=list(COLUMNS))


def with_ratio_intervals(
    table: pd.DataFrame, rates: RateStatistics, fitting: Fitting
) -> pd.DataFrame:
    """Add the interval of each `rate_ratio`, leaving each record out of both rates at once."""

    def ends(row: Row, base: str) -> tuple[float, float]:
        first, second = (
            rates.weighted.get((name, row["component"], row["state"]))
            for name in (base, row["scenario"])
        )
        if row["role"] == UNCERTAIN:
            first = rates.as_analysed.get((base, row["component"], row["state"]))
        if first is None or second is None or math.isnan(row["rate_ratio"]):
            return math.nan, math.nan
        return (second / first).fitted_interval(fitting)

    if table.empty:
        return table
    rows = rows_of(table)
    low, high = zip(*(ends(row, rows[0]["scenario"]) for row in rows), strict=True)
    return table.assign(rate_ratio_low=low, rate_ratio_high=high)


def _display_order(row: Row) -> tuple[float, ...]:
    kind = (RETROFIT, VARIANT, LOADING, UNCERTAIN).index(row["role"])
    effect = _EFFECTS.index(row.get("effect", "unclear"))
    return kind, effect, row.get("rank", math.inf), -row.get("gain", 0.0)


class _Comparison:
    def __init__(
        self, assessment: Assessment, risk: pd.DataFrame, occupancy: Occupancy, base: str
    ) -> None:
        self.assessment, self._occupancy, self._base = assessment, occupancy, base
        self.curves = default_curves(assessment)
        self._risk = {(r["scenario"], r["component"], r["state"]): r for r in rows_of(risk)}
        self._pairing, self._as_analysed = (
            PairedComparison(assessment, occupancy),
            PairedComparison(assessment, {}),
        )

    def row(self, scenario: str, component: str, state: str) -> Row:
        keys = {"scenario": scenario, "state": state}
        row = self._bounded(scenario, component, state) | dict.fromkeys(_RATES, math.nan)
        row["note"] = " ".join(_differences(self.assessment, self._base, scenario))
        failures = {"scenario": scenario, "status": "failed"}
        if failed := len(values_where(self.assessment.demands, ["im"], **failures)):
            add_note(row, f"{failed} of its analyses failed.")
        occupied = self._occupancy.get(scenario)
        row["loading"] = loading_label(occupied[1]) if occupied else ""
        if rates := self._risk.get((scenario, component, state)):
            row |= {name: rates[name] for name in (*_RATES, "loading")}
        if shares := values_where(self.assessment.governing, ["component", "share"], **keys):
            row["governing"], row["governing_share"] = max(shares, key=lambda each: each[1])
        return row

    def ratios(self, base: Row, row: Row) -> Row:
        reference, note = base["annual_rate"], row["note"]
        weighted = not math.isnan(base["annual_rate_loaded"])
        if row["role"] == UNCERTAIN and weighted and row["loading"] != base["loading"]:
            reference = base["annual_rate_loaded"]
            note = f"{note} It is set against the base with the train.".strip()
        ratio, factor = row["median"] / base["median"], math.nan
        if not math.isnan(ratio):
            factor = self._pairing.factor(
                self._base, row["scenario"], row["component"], row["state"]
            )
        return {
            "rate_ratio": row["annual_rate"] / reference if reference > 0 else math.nan,
            "median_ratio": ratio,
            "median_ratio_low": ratio / factor,
            "median_ratio_high": ratio * factor,
            "note": note,
        }

    def effect(self, base: Row, row: Row) -> Row:
        paired = self._contrast(base, row)
        found: Row = {"effect": _effect(base, row, paired)}
        if paired:
            found |= {"records_paired": paired.records, "gain": paired.gain}
            found |= {"records_safer": paired.safer, "records_weaker": paired.weaker}
            if paired.helps and paired.harms:
                found["note"] = row["note"]
                add_note(found, "It helps at some levels and harms at others.")
        return found

    def rank(self, helping: list[Row]) -> None:
        for row in helping:
            others = [(each, self._contrast(row, each)) for each in helping if each is not row]
            row["rank"] = 1 + sum(_effect(row, *other) == "better" for other in others)
            row["ranked_by"] = "paired_outcomes" if "records_paired" in row else "median"

    def harms(self, scenario: str, *, with_train: bool) -> Row:
        """Each component and state, the system's too, that is reached sooner than in the base."""
        found: dict[str, dict[str, list[str]]] = {"makes_worse": {}, "may_make_worse": {}}
        for name, component, state in self.curves:
            if name != scenario or (self._base, component, state) not in self.curves:
                continue
            running = is_running_safety(self.assessment, scenario, component)
            if running and not with_train:
                continue
            pairing = self._as_analysed if running else self._pairing
            if paired := pairing.contrast(self._base, scenario, component, state):
                clear = paired.harms
            else:
                clear = _clearly_weaker(
                    *(self._bounded(n, component, state) for n in (name, self._base))
                )
            if clear or (paired and paired.weaker >= _SUSPECT * max(paired.safer, 1)):
                # As for `effect`, a harm is not clear while the state's annual rate does not rise.
                ours, theirs = (
                    self._risk.get((n, component, state), {}).get("annual_rate", math.nan)
                    for n in (name, self._base)
                )
                column = "makes_worse" if clear and not ours <= theirs else "may_make_worse"
                found[column].setdefault(component, []).append(state)
        return {
            column: "; ".join(f"{name} ({', '.join(states)})" for name, states in parts.items())
            for column, parts in found.items()
        }

    def _contrast(self, first: Row, second: Row) -> PairedResult | None:
        names = first["scenario"], second["scenario"], first["component"], first["state"]
        return self._pairing.contrast(*names)

    def _bounded(self, scenario: str, component: str, state: str) -> Row:
        """Return a curve's row. If the data are too few for a fit, the counts bound its median."""
        curve = dict(self.curves[scenario, component, state])
        countable = self.assessment.design != "cloud" and scenario not in self._occupancy
        if curve["status"] == "insufficient" and countable:
            counts = counts_of(self.assessment, curve)
            im, known, reached = (counts[name] for name in ("im", "analyses", "exceedances"))
            curve["median_above"], curve["median_below"] = sign_test_bounds(
                im, reached, known - reached, self.assessment.confidence
            )
        return curve


def _differences(assessment: Assessment, base: str, scenario: str) -> Iterator[str]:
    """Describe how a scenario's components and limits differ from the base's."""
    first, second = (
        {
            name: (own.states, own.betas)
            for name, own in assessment.limits.get(each, {}).items()
            if own.damage
        }
        for each in (base, scenario)
    )
    with_limits = assessment.design not in ("counts", "capacities")
    for opening, names in {
        "Its system lacks": [name for name in first if name not in second],
        "Its system adds": [name for name in second if name not in first],
        "Its limits differ for": [
            name for name in first if with_limits and first[name] != second.get(name, first[name])
        ],
    }.items():
        if names:
            yield f"{opening}: {', '.join(names)}."


def _clearly_weaker(weaker: Row, stronger: Row) -> bool:
    """Whether the interval or the bounds of one median lie wholly under the other's."""
    top = weaker["median_high" if weaker["status"] in FITTED else "median_below"]
    return bool(top <= stronger["median_low" if stronger["status"] in FITTED else "median_above"])


def _effect(first: Row, second: Row, paired: PairedResult | None) -> str:
    rate = second["annual_rate"] / first["annual_rate"] if first["annual_rate"] > 0 else math.nan
    same_curve = all(abs(second[key] / first[key] - 1) <= ROUNDING for key in ("median", "beta"))
    if same_curve and not abs(rate - 1) > ROUNDING:
        return "same"
    if paired:
        helps, harms = paired.helps, paired.harms
    else:
        helps, harms = _clearly_weaker(first, second), _clearly_weaker(second, first)
    if helps and not harms and not rate >= 1:
        return "better"
    return "worse" if harms and not helps and not rate <= 1 else "unclear"

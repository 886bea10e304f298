"""The part of an assessment and its decisions that a report shows: one scenario, all records."""

import re
from dataclasses import dataclass, field, replace
from functools import cached_property

import pandas as pd

from spanrisk.core.limits import Limits
from spanrisk.core.wording import given
from spanrisk.fragility.results import ALL_RECORDS, SYSTEM, Assessment
from spanrisk.report.seismic.context import ReportContext
from spanrisk.report.seismic.medians import lies_below
from spanrisk.report.wording import label, quantity, with_unit
from spanrisk.risk.decisions import Decisions
from spanrisk.risk.tables import Row, rows_of, where
from spanrisk.settings.seismic.report import ReportSettings

MOST_DRAWN = 16
"""Components that get figures of their own."""
_SPECTRAL = re.compile(r"(Sa|AvgSa)(?:\(([\d.]+)\))?", re.IGNORECASE)


@dataclass(frozen=True)
class View:
    assessment: Assessment
    scenario: str
    decisions: Decisions = field(default_factory=Decisions)
    study: ReportContext | None = None
    """None for results from another solver."""
    settings: ReportSettings = field(default_factory=ReportSettings)
    loading: str = ""
    """How the train is counted in the damage curves, where the study weights it."""
    _others: dict[str, "View"] = field(default_factory=dict, init=False)
    _tables: dict[str, pd.DataFrame] = field(default_factory=dict, init=False)
    _rows: dict[str, list[Row]] = field(default_factory=dict, init=False)

    @property
    def limits(self) -> Limits:
        return self.assessment.limits.get(self.scenario, {})

    @property
    def design(self) -> str:
        return self.assessment.design

    @cached_property
    def components(self) -> list[str]:
        """The system first, where there is one."""
        names = self.table("fragility")["component"].unique()
        return sorted(names, key=lambda name: name != SYSTEM)

    @cached_property
    def _by_rank(self) -> list[str]:
        ranked = self.table("ranking").sort_values("rank", kind="stable")["component"]
        return list(dict.fromkeys([*ranked, *self.components]))

    @cached_property
    def lead(self) -> str:
        """The leading component: the system, or else the weakest component, or else the first."""
        return SYSTEM if SYSTEM in self.components else self._by_rank[0]

    def is_damage(self, component: str) -> bool:
        return component not in self.limits or self.limits[component].damage

    @cached_property
    def weakest_first(self) -> list[str]:
        """The components without the system, by rank in the mildest state; the unranked last."""
        states = self.states(self.lead)
        ranked = sorted(
            self.rows("ranking"),
            key=lambda row: ([*states, row["state"]].index(row["state"]), row["rank"]),
        )
        names = dict.fromkeys([*(row["component"] for row in ranked), *self.components])
        return [name for name in names if name != SYSTEM]

    @cached_property
    def drawn(self) -> list[str]:
        """The components that get figures, without the system. Of too many, the weakest."""
        kept = [name for name in self._by_rank if name != SYSTEM]
        return [name for name in self.components if name in kept[:MOST_DRAWN]]

    def run(self, component: str | None = None) -> tuple[float, float]:
        """The intensities that the data cover, for one component or for all."""
        fits = [
            fit
            for (name, _, method), fit in self.fits.items()
            if method == self.assessment.method and component in (None, name)
            if fit["highest_im"] > 0
        ]
        low = min((fit["lowest_im"] for fit in fits), default=1.0)
        return float(low), float(max((fit["highest_im"] for fit in fits), default=1.0))

    @cached_property
    def plotted(self) -> tuple[float, float]:
        """Levels that were added for a few records widen it only as far as the leading medians."""
        low, top = self.settings.im_min, self.run()[1]
        demands = self.table("demands")
        if "added" in demands and (added := demands["added"].isin([True])).any():
            fits = (self.fit(self.lead, state) for state in self.states(self.lead))
            medians = [fit["median"] for fit in fits if fit and fit["median"] > 0]
            top = min(top, max([demands.loc[~added, "im"].max(), *medians]))
        return low, self.settings.im_max or float(f"{1.25 * max(top, low):.3g}")

    @cached_property
    def opening_im(self) -> float:
        """The intensity that the page shows first, near the geometric mean of the levels run."""
        low, high = self.run()
        middle, levels = (low * high) ** 0.5, self.table("observed")["im"].unique()
        if self.design in ("ida", "stripes", "counts") and len(levels):
            return float(f"{min(levels, key=lambda level: abs(level - middle)):.6g}")
        return min(max(float(f"{middle:.1g}"), low), high)

    @property
    def im_name(self) -> str:
        return self.measure(label(self.assessment.im))

    def measure(self, name: str) -> str:
        """Return a measure's name, with its period if it is a spectral one."""
        if not (found := _SPECTRAL.fullmatch(name)):
            return name
        period_s = self.study and self.study.period_s
        period = found[2] or (given(period_s) if period_s else "")
        return f"{found[1]}({quantity(period, 's') if period else 'period not given'})"

    def of(self, scenario: str) -> "View":
        """The same assessment, seen for another scenario."""
        if scenario != self.scenario and scenario not in self._others:
            self._others[scenario] = replace(self, scenario=scenario)
        return self._others.get(scenario, self)

    @cached_property
    def scenarios(self) -> list[str]:
        return list(self.assessment.fragility["scenario"].unique())

    @property
    def im_label(self) -> str:
        return with_unit(self.im_name, self.assessment.im_unit)

    @property
    def about(self) -> dict[str, str]:
        """What a saved table of this view's results must say of itself."""
        return {"Scenario": self.scenario, "Method": self.assessment.method}

    @property
    def confidence(self) -> str:
        return f"{given(100 * self.assessment.confidence)}%"

    def intensity(self, level: float) -> str:
        return quantity(given(level), self.assessment.im_unit)

    def demand_label(self, component: str) -> str:
        members = self.study.model.members if self.study and self.study.model else []
        name = "Peak ductility" if any(each[2] == component for each in members) else "Peak demand"
        return with_unit(name, self.limits[component].unit)

    def table(self, name: str, **wanted: str) -> pd.DataFrame:
        """This scenario's rows with the wanted values, of a table of the fits or decisions."""
        if name not in self._tables:
            whole = getattr(
                self.decisions if hasattr(self.decisions, name) else self.assessment, name
            )
            shown = {"group": ALL_RECORDS} if "group" in whole and name != "demands" else {}
            self._tables[name] = where(whole, scenario=self.scenario, **shown)
        return where(self._tables[name], **wanted)

    def rows(self, name: str, **wanted: str) -> list[Row]:
        """The same as `table`. The rows are shared, so do not change them."""
        if name not in self._rows:
            self._rows[name] = rows_of(self.table(name))
        return [row for row in self._rows[name] if wanted.items() <= row.items()]

    @cached_property
    def fits(self) -> dict[tuple[str, str, str], Row]:
        """The rows of the fragility table, by component, state and method."""
        return {(r["component"], r["state"], r["method"]): r for r in self.rows("fragility")}

    def fit(self, component: str, state: str) -> Row | None:
        """Return a curve's row for the default method."""
        return self.fits.get((component, state, self.assessment.method))

    def states(self, component: str) -> list[str]:
        """Return a component's states, the mildest first."""
        return list(self._states.get(component, ()))

    @cached_property
    def _states(self) -> dict[str, list[str]]:
        """Counts and capacities have no limits to order the states, so their medians do."""
        unordered = self.design in ("counts", "capacities")
        listed: dict[str, list[Row]] = {}
        for fit in rows_of(self.table("fragility", method=self.assessment.method)):
            fits = listed.setdefault(fit["component"], [])
            worse = (i for i, other in enumerate(fits) if lies_below(fit, other, clearly=True))
            fits.insert(next(worse, len(fits)) if unordered else len(fits), fit)
        return {name: [fit["state"] for fit in fits] for name, fits in listed.items()}

"""The part of an assessment that a report shows: one scenario, all records."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from spanrisk.fragility.assessment import ALL_RECORDS, Assessment
from spanrisk.limits import Limits
from spanrisk.report.medians import Row
from spanrisk.report.wording import given, label, quantity, with_unit


@dataclass(frozen=True)
class View:
    assessment: Assessment
    scenario: str
    ductilities: frozenset[str] = frozenset()
    """The components whose demand is known to be a ductility."""

    @property
    def limits(self) -> Limits:
        return self.assessment.limits[self.scenario]

    @property
    def im_name(self) -> str:
        return label(self.assessment.im)

    @property
    def im_label(self) -> str:
        return with_unit(self.im_name, self.assessment.im_unit)

    @property
    def confidence(self) -> str:
        return f"{given(100 * self.assessment.confidence)}%"

    def intensity(self, level: float) -> str:
        return quantity(given(level), self.assessment.im_unit)

    def demand_label(self, component: str) -> str:
        name = "Peak ductility" if component in self.ductilities else "Peak demand"
        return with_unit(name, self.limits[component].unit)

    def table(self, name: str, **wanted: str) -> pd.DataFrame:
        """The rows of one of the assessment's tables that hold the wanted values."""
        table: pd.DataFrame = getattr(self.assessment, name)
        for column, value in {"scenario": self.scenario, "group": ALL_RECORDS, **wanted}.items():
            if column in table and not (name == "demands" and column == "group"):
                table = table[table[column] == value]
        return table

    def rows(self, name: str, **wanted: str) -> list[Row]:
        return list(self.table(name, **wanted).to_dict("records"))

    @cached_property
    def fits(self) -> dict[tuple[str, str, str], Row]:
        """By component, state and method."""
        return {(r["component"], r["state"], r["method"]): r for r in self.rows("fragility")}

    def fit(self, component: str, state: str) -> Row | None:
        """By the default method."""
        return self.fits.get((component, state, self.assessment.method))

    def states(self, component: str) -> list[str]:
        """Mildest first."""
        return list(dict.fromkeys(state for name, state, _ in self.fits if name == component))

    def analyses(self, status: str) -> pd.DataFrame:
        """The demands of the analyses that ended so. A table without statuses is all `ok`."""
        demands = self.table("demands")
        if "status" in demands:
            return demands[demands["status"] == status]
        return demands if status == "ok" else demands.iloc[:0]

"""The fitted curves and their supporting tables, and how they are saved and loaded."""

import math
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from spanrisk.core.diagnostics import Diagnostic, diagnostic_fields, stored_diagnostics
from spanrisk.core.errors import InputError
from spanrisk.core.files import read_json, write_json
from spanrisk.core.limits import ComponentLimits, Limits
from spanrisk.core.results_folder import ASSESSMENT_FILE
from spanrisk.parsing.tables.writing import read_own_csv, write_tables

FORMAT_VERSION = 2
"""Version 1 lacks the limits' dispersions, and is read as having exact limits."""
SUMMARY_FILE = ASSESSMENT_FILE
SYSTEM = "system"
"""The component that stands for the whole structure."""
ALL_RECORDS = "all"
"""The group of all records."""

type Design = Literal["ida", "stripes", "cloud", "counts", "capacities"]


_names = str.split
COLUMNS = {
    "psdm": _names("scenario component a b beta r2 n left_out"),
    "fragility": _names(
        "scenario group component state limit method status median beta median_low median_high"
        " beta_low beta_high im im_unit note records reached failed median_failed_as_reached"
        " median_failed_as_survived median_above median_below probability_below"
        " probability_above unfit_share lowest_im highest_im interval fit_test fit_statistic"
        " fit_p survivor_median survivor_beta collapse_intercept collapse_slope beta_records"
        " limit_beta censored"
    ),
    "curves": _names("scenario group component state method im probability extrapolated"),
    "observed": _names("scenario group component state im analyses exceedances unknown fraction"),
    "fractiles": _names("scenario component im p16 p50 p84"),
    "residuals": _names("scenario component record im demand predicted residual"),
    "system_bounds": _names("scenario state im lower upper"),
    "governing": _names("scenario state component share"),
    "ranking": _names(
        "scenario state component rank status median beta median_low median_high median_above"
        " median_below probability_below probability_above reached records lowest_im highest_im"
        " note"
    ),
}
"""The columns of each table but `demands`, which is kept as it was given."""
TABLES = ("demands", *COLUMNS)
_PLOTTED = {
    "curves": ["probability"],
    "observed": ["fraction"],
    "fractiles": ["p16", "p50", "p84"],
    "residuals": ["demand", "predicted", "residual"],
    "system_bounds": ["lower", "upper"],
}
"""The columns that only hold the points of plots."""
_TEXT_COLUMNS = _names(
    "scenario group component record state method status im_unit note interval fit_test"
)


@dataclass(frozen=True, eq=False)
class Assessment:
    """Fitted fragility curves and the tables behind them. A value that is not known is NaN."""

    im: str
    im_unit: str
    horizontal: str
    """How the two horizontal components make one intensity."""
    method: str
    """The default method, which `ranking` and `system_bounds` use."""
    confidence: float
    limits: dict[str, Limits]
    """By scenario. The system is not listed: its limit is 1 in every state."""
    diagnostics: tuple[Diagnostic, ...]
    demands: pd.DataFrame
    psdm: pd.DataFrame
    """The power law of each component. `beta` is the scatter of demand about it."""
    fragility: pd.DataFrame
    """A row for each curve and method. Only `ok` and `extrapolated` rows have `median` and `beta`.

    An interval's end is NaN where the data leave it open. `median_above` and `median_below` bound
    the median of a curve that has none, on the sides that the data support. `probability_below`
    bounds P at `highest_im` for `not_reached`, and `probability_above` bounds P at `lowest_im`
    for `always_reached`. `reached` of `records` records reach the state, and `failed` analyses
    leave it unknown. A `cloud` curve with collapses is not lognormal: `curve.evaluate` evaluates
    it, from `survivor_median` and the next three columns. Groups have the default method only.
    """
    curves: pd.DataFrame
    """Fitted curves only, on one grid for each scenario."""
    observed: pd.DataFrame
    """Records that reached the state at or below each level: `exceedances` of `analyses`.

    `analyses` counts the records whose outcome is known, and `unknown` the others.
    """
    fractiles: pd.DataFrame
    """The 16%, 50% and 84% demands at each level; NaN where one falls among the collapses."""
    residuals: pd.DataFrame
    """`residual` is ln(demand / predicted)."""
    system_bounds: pd.DataFrame
    governing: pd.DataFrame
    """How often each component governs a state. A state that is not reached has no rows."""
    ranking: pd.DataFrame
    """Damage components, weakest first. `rank` starts at 1, and equals share a rank."""
    design: Design = "ida"
    """How the results were obtained. It decides which methods apply."""
    given: pd.DataFrame | None = None
    """The counts or capacities, where they were the input. They are not saved with the rest."""
    capacity_beta: float = 0.0
    """The dispersion that was taken for the limits that have none of their own."""
    outcomes: object = field(default=None, repr=False)
    """The `StudyOutcomes` that were fitted, so that later tables need not find them again."""

    def is_uncertain(self, scenario: str, component: str) -> bool:
        """Whether a limit of this component has a dispersion, or for the system, of any part."""
        return any(
            any(own.dispersions(self.capacity_beta))
            for name, own in self.limits.get(scenario, {}).items()
            if name == component or (component == SYSTEM and own.damage)
        )


def save_assessment(assessment: Assessment, folder: Path) -> None:
    """Write each table as NAME.csv, and the rest as assessment.json."""
    tables = {f"{name}.csv": getattr(assessment, name) for name in TABLES}
    write_tables(folder, tables, {f"{name}.csv": columns for name, columns in _PLOTTED.items()})
    write_json(
        folder / SUMMARY_FILE,
        {
            "format_version": FORMAT_VERSION,
            "im": assessment.im,
            "im_unit": assessment.im_unit,
            "horizontal": assessment.horizontal,
            "design": assessment.design,
            "method": assessment.method,
            "confidence": assessment.confidence,
            "capacity_beta": assessment.capacity_beta,
            "limits": {
                scenario: {name: _without_nan(component) for name, component in limits.items()}
                for scenario, limits in assessment.limits.items()
            },
            **diagnostic_fields(assessment.diagnostics),
        },
    )


def load_assessment(folder: Path, *, curves: bool = True) -> Assessment:
    """Read what `save_assessment` wrote. `curves`, by far the longest table, can be left empty."""
    path = folder / SUMMARY_FILE
    try:
        fields = read_json(path)
        if (version := fields.pop("format_version")) not in range(1, FORMAT_VERSION + 1):
            cause = f"format version {version} is not one of the 1 to {FORMAT_VERSION} read here"
            raise InputError.in_file(path, cause)
        fields["diagnostics"] = stored_diagnostics(fields)
        del fields["warnings"]
        fields["limits"] = {
            scenario: {name: _with_nan(**component) for name, component in limits.items()}
            for scenario, limits in fields["limits"].items()
        }
        read = {name: _read_table(folder, name) for name in TABLES if curves or name != "curves"}
        return Assessment(**fields | {"curves": pd.DataFrame()} | read)
    except (OSError, ValueError, LookupError, TypeError, AttributeError) as error:
        raise InputError.in_file(path, f"is not a saved assessment: {error}") from error


def _without_nan(component: ComponentLimits) -> dict[str, Any]:
    """Counts and capacities have NaN for limits, which JSON lacks."""
    states = {name: None if math.isnan(at) else at for name, at in component.states.items()}
    return asdict(component) | {"states": states}


def _with_nan(states: dict[str, float | None], **fields: Any) -> ComponentLimits:
    limits = {name: math.nan if at is None else at for name, at in states.items()}
    return ComponentLimits(states=limits, **fields)


def _read_table(folder: Path, name: str) -> pd.DataFrame:
    text = {"demands": ["scenario", "record"], "fragility": [*_TEXT_COLUMNS, "im"]}
    table = read_own_csv(folder / f"{name}.csv", text.get(name, _TEXT_COLUMNS))
    if name == "fragility" and "beta_records" not in table:  # version 1
        return table.assign(beta_records=math.nan, limit_beta=math.nan, censored=0)
    return table

"""Compute, save and load all the tables that follow from the fragility curves."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from spanrisk.core.diagnostics import Diagnostic, diagnostic_fields, stored_diagnostics
from spanrisk.core.errors import InputError
from spanrisk.core.files import read_json, write_json
from spanrisk.fragility.results import Assessment
from spanrisk.parsing.tables.writing import read_own_csv, write_tables
from spanrisk.risk import collapse, im_ranking, rate_table, running_safety, scenarios, tornado
from spanrisk.risk.aftershocks.mainshocks import mainshock_diagnostics
from spanrisk.risk.aftershocks.tables import COLUMNS as AFTERSHOCK_COLUMNS
from spanrisk.risk.aftershocks.tables import aftershock_tables
from spanrisk.risk.hazard import consistency
from spanrisk.risk.hazard.consistency import RecordSpectra, consistency_tables
from spanrisk.risk.hazard.curve import HazardCurve
from spanrisk.risk.hazard.matching import Ratios, match_hazard
from spanrisk.risk.life.remaining import LifeAnalyses
from spanrisk.risk.life.tables import COLUMNS as LIFE_COLUMNS
from spanrisk.risk.life.tables import life_tables
from spanrisk.risk.loss.tables import COLUMNS as LOSS_COLUMNS
from spanrisk.risk.loss.tables import loss_tables
from spanrisk.risk.occupancy import COLUMNS as WEIGHTED_COLUMNS
from spanrisk.risk.occupancy import Occupancy, check_occupancy, weighted_table
from spanrisk.risk.operations.tables import COLUMNS as OPERATION_COLUMNS
from spanrisk.risk.operations.tables import operation_tables
from spanrisk.risk.sampling.evidence import SiteHazard, StudyData
from spanrisk.settings.seismic.costs import Costs
from spanrisk.settings.seismic.fitting import Fitting
from spanrisk.settings.seismic.model import NO_TRAIN
from spanrisk.settings.seismic.operations import Operations

SUMMARY_FILE = "decisions.json"
COLUMNS = {
    "risk": rate_table.COLUMNS,
    "hazard": ("im", "annual_rate", "measure", "im_unit", "horizontal"),
    **consistency.COLUMNS,
    "measures": im_ranking.COLUMNS,
    "running_safety": running_safety.COLUMNS,
    "scenarios": scenarios.COLUMNS,
    "tornado": tornado.COLUMNS,
    "weighted": WEIGHTED_COLUMNS,
    **collapse.COLUMNS,
    **LIFE_COLUMNS,
    **LOSS_COLUMNS,
    **OPERATION_COLUMNS,
    **AFTERSHOCK_COLUMNS,
}
_FILES = {name: f"{name}.csv" for name in COLUMNS} | {"hazard": "hazard_used.csv"}
"""A user's own table is often named hazard.csv, and may lie in the same folder."""
_DEFAULT_OPERATIONS = Operations()
_BY_LEVEL = ("hazard", "loss_curve")
"""In these tables the column `im` is a number. In the others it is the measure's name."""
_TEXT_COLUMNS = (
    *("scenario", "component", "state", "measure", "method", "status", "loading"),
    *("unit", "im_unit", "horizontal", "note"),
    *("role", "ranked_by", "effect", "governing", "setting", "value_from", "value_to"),
    *("makes_worse", "may_make_worse", "currency", "verdict", "source", "analysed_as"),
    *("action", "triggers", "places", "place", "priced_as", "mainshock", "mainshock_state"),
)


@dataclass(frozen=True, eq=False)
class Decisions:
    """Tables for the group of all records and the default method. Any may have no rows."""

    risk: pd.DataFrame = field(default_factory=lambda: _empty("risk"))
    """A curve without a fit has no rate; `annual_rate_above` and `annual_rate_below` bound it.

    `median` and `beta` are of the curve that was integrated, in the hazard's intensity.
    """
    hazard: pd.DataFrame = field(default_factory=lambda: _empty("hazard"))
    """The hazard curve as it was integrated."""
    measures: pd.DataFrame = field(default_factory=lambda: _empty("measures"))
    """The intensity measures, ranked by proficiency for each component."""
    running_safety: pd.DataFrame = field(default_factory=lambda: _empty("running_safety"))
    """`im_5` and `im_50` are the intensities at which a limit is passed with 5% and 50%."""
    notes: tuple[str, ...] = ()
    """Sentences on the assumptions and conversions behind the rates."""
    diagnostics: tuple[Diagnostic, ...] = ()
    consistency: pd.DataFrame = field(default_factory=lambda: _empty("consistency"))
    """The uniform hazard spectra that a study's records imply, beside the site's."""
    large_scales: pd.DataFrame = field(default_factory=lambda: _empty("large_scales"))
    """The share of each rate that rests on large scale factors."""
    scenarios: pd.DataFrame = field(default_factory=lambda: _empty("scenarios"))
    """Each scenario against the first, state by state. `rank` 1 helps most."""
    tornado: pd.DataFrame = field(default_factory=lambda: _empty("tornado"))
    """Each uncertain value's effect on each median. A row with no `setting` has only a `note`."""
    weighted: pd.DataFrame = field(default_factory=lambda: _empty("weighted"))
    """The damage curves of the scenarios in `occupancy`, weighted by the time with a train."""
    occupancy: Occupancy = field(default_factory=dict)
    loss: pd.DataFrame = field(default_factory=lambda: _empty("loss"))
    """Each scenario's annual loss, and what each retrofit saves."""
    loss_curve: pd.DataFrame = field(default_factory=lambda: _empty("loss_curve"))
    """The mean loss of an earthquake, against the study's own intensity."""
    loss_exceedance: pd.DataFrame = field(default_factory=lambda: _empty("loss_exceedance"))
    loss_shares: pd.DataFrame = field(default_factory=lambda: _empty("loss_shares"))
    loss_components: pd.DataFrame = field(default_factory=lambda: _empty("loss_components"))
    """What each state of each component costs on its own, and how much of the loss it causes."""
    loss_avoidable: pd.DataFrame = field(default_factory=lambda: _empty("loss_avoidable"))
    """The most that any retrofit could save, and one that protects a single component."""
    loss_prices: pd.DataFrame = field(default_factory=lambda: _empty("loss_prices"))
    """What each state was taken to cost, and whether that was given or assumed."""
    ageing: pd.DataFrame = field(default_factory=lambda: _empty("ageing"))
    """Each curve and its annual rate, at each age that was analysed."""
    ageing_loss: pd.DataFrame = field(default_factory=lambda: _empty("ageing_loss"))
    lifetime: pd.DataFrame = field(default_factory=lambda: _empty("lifetime"))
    """The probability of each state within `costs.years`, as the bridge ages."""
    lifetime_loss: pd.DataFrame = field(default_factory=lambda: _empty("lifetime_loss"))
    """The present value of the losses, and each retrofit's worth, with and without ageing."""
    operations: pd.DataFrame = field(default_factory=lambda: _empty("operations"))
    """The intensity at which to slow trains, to stop and inspect, and to close."""
    inspection: pd.DataFrame = field(default_factory=lambda: _empty("inspection"))
    """The components in the order in which to inspect them, with their supports."""
    collapse: pd.DataFrame = field(default_factory=lambda: _empty("collapse"))
    """The curve of collapse, whatever its cause, and its annual rate."""
    collapse_causes: pd.DataFrame = field(default_factory=lambda: _empty("collapse_causes"))
    """The component and the place of each run's first collapse, counted."""
    mainshock: pd.DataFrame = field(default_factory=lambda: _empty("mainshock"))
    """The state, the peaks and the residuals that each mainshock leaves."""
    aftershock: pd.DataFrame = field(default_factory=lambda: _empty("aftershock"))
    """The curves by the state that the mainshock caused."""
    aftershock_operations: pd.DataFrame = field(
        default_factory=lambda: _empty("aftershock_operations")
    )
    """The operating thresholds by that state."""
    intact: Mapping[str, str] = field(default_factory=dict)
    """For each scenario with a mainshock, the same bridge without it."""


def decide(
    assessment: Assessment,
    fitting: Fitting,
    *,
    records: pd.DataFrame | None = None,
    record_spectra: RecordSpectra | None = None,
    hazard: HazardCurve | None = None,
    hazard_ratios: Ratios | None = None,
    occupancy: Occupancy | None = None,
    loading: Mapping[str, str] | None = None,
    other_loading: Collection[str] = (),
    variants: Collection[str] = (),
    samples: pd.DataFrame | None = None,
    costs: Mapping[str, Costs] | None = None,
    life: LifeAnalyses | None = None,
    operations: Operations = _DEFAULT_OPERATIONS,
    mainshocks: pd.DataFrame | None = None,
    intact: Mapping[str, str] | None = None,
) -> Decisions:
    """Compute every table that the inputs allow. Rates need `hazard`, and measures `records`.

    `hazard_ratios` are in the intensity that `hazard.wanted_measure` names, with the units of
    `MEASURES`. `loading` labels the rates of each scenario that `occupancy` does not weight.
    `other_loading` names the scenarios whose train or shaking is not the first one's, and
    `variants` those of another bridge or site. Neither is ranked or priced as a retrofit.
    The tornado needs `samples`: a row for each `sample`, with a column for each uncertain value.
    `costs` are by scenario. `mainshocks` is as `mainshock_table` gives it, and needs `intact`.
    """
    occupancy, loading = dict(occupancy or {}), loading or {}
    check_occupancy(assessment, occupancy)
    trainless = {empty for scenario, (empty, _) in occupancy.items() if empty != scenario}
    trainless |= {scenario for scenario, label in loading.items() if label == NO_TRAIN}
    tables = {
        "risk": _empty("risk"),
        "hazard": _empty("hazard"),
        "measures": im_ranking.measures_table(assessment, fitting, records),
        "running_safety": running_safety.running_safety_table(assessment, trainless),
        "tornado": tornado.tornado_table(assessment, samples),
        "weighted": weighted_table(assessment, occupancy),
    }
    notes: list[str] = []
    diagnostics: list[Diagnostic] = []
    labels = dict.fromkeys(trainless, NO_TRAIN) | dict(loading)
    data, site, rates = StudyData(assessment, fitting), None, rate_table.RateStatistics({}, {})
    if hazard is not None:
        match = match_hazard(assessment, fitting, hazard, hazard_ratios)
        converted = match.assessment is not assessment
        site = SiteHazard(StudyData(match.assessment, fitting) if converted else data, match.hazard)
        risk, rates, found = rate_table.risk_table(
            site.data, site.hazard, occupancy, labels, trainless
        )
        used = pd.DataFrame({"im": match.hazard.im, "annual_rate": match.hazard.annual_rate})
        own = match.assessment
        used = used.assign(measure=own.im, im_unit=own.im_unit, horizontal=own.horizontal)
        tables |= {"risk": risk, "hazard": used}
        notes, diagnostics = match.notes, match.diagnostics + found
        if record_spectra:
            checked, found = consistency_tables(assessment, match, record_spectra, risk, occupancy)
            tables, diagnostics = tables | checked, diagnostics + found
    compared = scenarios.scenarios_table(
        assessment,
        tables["risk"],
        tables["weighted"],
        occupancy,
        other_loading,
        trainless,
        variants,
    )
    tables["scenarios"] = scenarios.with_ratio_intervals(compared, rates, fitting)
    role = scenarios.roles(assessment, occupancy, other_loading, variants)
    if costs:
        losses, found = loss_tables(data, site, costs, role, occupancy, labels, life)
        tables, diagnostics = tables | losses, diagnostics + found
    tables |= collapse.collapse_tables(data, site, occupancy, tables["risk"])
    if site and "collapse" in tables:
        tables["risk"] = collapse.bounded_by_collapse(tables["risk"], tables["collapse"])
    tables |= life_tables(life, tables["risk"]) if life else {}
    tables |= operation_tables(data, site, operations, role, occupancy, trainless)
    if mainshocks is not None and intact:
        tables |= aftershock_tables(
            data, site, mainshocks, intact, tables, operations, occupancy, trainless
        )
        diagnostics += mainshock_diagnostics(mainshocks, assessment.limits, rated=bool(site))
    return Decisions(
        **tables,
        notes=tuple(notes),
        diagnostics=tuple(diagnostics),
        occupancy=occupancy,
        intact=intact or {},
    )


def _empty(name: str) -> pd.DataFrame:
    return pd.DataFrame().reindex(columns=list(COLUMNS[name]))


def save_decisions(decisions: Decisions, folder: Path) -> None:
    """Write each table that has rows, and remove what an earlier run left of the others."""
    tables = {file: getattr(decisions, name) for name, file in _FILES.items()}
    for file in [file for file, table in tables.items() if table.empty]:
        (folder / file).unlink(missing_ok=True)
        del tables[file]
    if tables:
        write_tables(folder, tables, {_FILES["measures"]: COLUMNS["measures"]})
    write_json(
        folder / SUMMARY_FILE,
        {
            "notes": decisions.notes,
            **diagnostic_fields(decisions.diagnostics),
            "occupancy": decisions.occupancy,
            **({"intact": decisions.intact} if decisions.intact else {}),
        },
    )


def load_decisions(folder: Path) -> Decisions:
    """Read what `save_decisions` wrote."""
    tables = {
        name: read_own_csv(folder / file, _TEXT_COLUMNS + ("im",) * (name not in _BY_LEVEL))
        if (folder / file).exists()
        else _empty(name)
        for name, file in _FILES.items()
    }
    path = folder / SUMMARY_FILE
    try:
        texts = read_json(path)
        return Decisions(
            **tables,
            notes=tuple(texts["notes"]),
            diagnostics=stored_diagnostics(texts),
            occupancy={name: (e, s) for name, (e, s) in texts.get("occupancy", {}).items()},
            intact=dict(texts.get("intact", {})),
        )
    except (OSError, ValueError, LookupError, TypeError, AttributeError) as error:
        raise InputError.in_file(path, f"is not a saved set of decisions: {error}") from error

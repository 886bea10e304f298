"""Fit the fragility curves of every component and of the system to a table of demands."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import chain

import numpy as np
import pandas as pd

from spanrisk.core.arrays import Columns, Floats, Texts
from spanrisk.core.diagnostics import Diagnostic, DiagnosticType, Severity
from spanrisk.core.limits import Limits
from spanrisk.fragility import system, tabulate
from spanrisk.fragility.component import fit_components
from spanrisk.fragility.data.checks import check_inputs
from spanrisk.fragility.data.design import DEFAULT_METHODS, infer_design, methods_for
from spanrisk.fragility.data.exceedances import Analyses
from spanrisk.fragility.data.observed import demand_fractiles, tabulated_levels
from spanrisk.fragility.data.uncertain_limits import DrawnRuns
from spanrisk.fragility.evidence import AllEvidence, StudyOutcomes, all_evidence, repeated
from spanrisk.fragility.methods.psdm import power_law, usable
from spanrisk.fragility.results import ALL_RECORDS, COLUMNS, SYSTEM, Assessment, Design
from spanrisk.fragility.state_order import system_states
from spanrisk.fragility.tabulate import Fits, TableParts
from spanrisk.settings.seismic.fitting import Fitting

MOST_GROUPS = 20
FAILED_ANALYSES = DiagnosticType("failed-analyses", Severity.CRITICAL, "Some analyses failed.")
MISSING_DEMANDS = DiagnosticType("missing-demands", Severity.CRITICAL, "Some demands are missing.")
POWER_LAW_MISFIT = DiagnosticType(
    "power-law-misfit",
    Severity.MAJOR,
    "Demand does not follow a power law everywhere. The curves here assume that it does.",
)
UNUSED_POWER_LAW_MISFIT = DiagnosticType(
    "unused-power-law-misfit",
    Severity.NOTE,
    "Demand does not follow a power law everywhere. The curves here do not rely on one.",
)
TOO_MANY_GROUPS = DiagnosticType("too-many-groups", Severity.NOTE)


def assess(
    demands: pd.DataFrame,
    limits: Mapping[str, Limits],
    fitting: Fitting,
    *,
    im: str = "PGA",
    im_unit: str = "g",
    horizontal: str = "larger",
    design: Design | None = None,
    records: pd.DataFrame | None = None,
    default_only: bool = False,
    tables: Collection[str] = COLUMNS,
) -> Assessment:
    """Fit every component and the system in each scenario, by every method that applies.

    `demands` has the columns `scenario`, `record`, `im`, `status` and one for each component that
    `limits` names for the scenario. `added` may mark levels that were chosen from the results.
    `sample` and `angle_deg` may tell apart the runs of a record; intervals stay by whole records.
    `collapse_cause` may name the component that caused each collapse.
    Other columns are kept and ignored. `design` is ida, stripes or cloud, or is inferred. `records`
    (`scenario`, `record`, ...) gives groups by its column `fitting.group_by`. Groups are fitted by
    the default method alone, as everything is with `default_only`. `tables` may name only some of
    `fragility`, `observed` and `curves`; all others then stay empty.
    """
    check_inputs(demands, limits)
    design = design or infer_design(demands)
    default, measure = DEFAULT_METHODS[design], {"im": im, "im_unit": im_unit}
    pieces: list[tuple[str, Columns]] = []
    diagnostics, planned = [], []
    scenarios = list(demands["scenario"].unique())
    limits = {scenario: limits[scenario] for scenario in scenarios}
    outcomes = StudyOutcomes(demands, limits, design, fitting.capacity_beta)
    for scenario in scenarios:
        (table, analyses, drawn), own = outcomes.runs(scenario), limits[scenario]
        levels, labels = tabulated_levels(analyses), {"scenario": scenario, "group": ALL_RECORDS}
        grid = tabulate.curve_grid(levels, analyses.levels)
        planned.append(levels)
        methods = [default] if default_only else methods_for(design, analyses)
        fits = _fit_all(outcomes.evidence(scenario), analyses, own, fitting, design, methods)
        pieces += tabulate.curve_tables(fits, grid, labels | measure, tables)
        if {*COLUMNS} <= {*tables}:
            parts = chain(
                _demand_tables(fits, np.asarray(table["record"])[~analyses.added], levels, design),
                _system_tables(fits, own, drawn, grid[grid <= analyses.levels[-1]]),
            )
            pieces += [(name, rows | labels) for name, rows in parts]
        own_diagnostics = list(_diagnostics(fits, analyses, default))
        groups = record_groups(records, scenario, fitting.group_by, table["record"])
        if len(groups) > MOST_GROUPS:
            message = f"{fitting.group_by} has over {MOST_GROUPS} values, so makes no groups."
            own_diagnostics.append(TOO_MANY_GROUPS(message))
            groups = {}
        for group, members in groups.items():
            part, subset, drawn = outcomes.runs_in(scenario, table[table["record"].isin(members)])
            evidence = all_evidence(part, subset, own, drawn)
            fits = _fit_all(evidence, subset, own, fitting, design, [default])
            pieces += tabulate.curve_tables(fits, grid, labels | measure | {"group": group}, tables)
        diagnostics += [d.in_scenario(scenario) if scenarios[1:] else d for d in own_diagnostics]
    return Assessment(
        im=im,
        im_unit=im_unit,
        horizontal=horizontal,
        design=design,
        method=default,
        confidence=fitting.confidence,
        limits=limits,
        capacity_beta=fitting.capacity_beta,
        diagnostics=tuple(diagnostics),
        demands=demands,
        outcomes=outcomes,
        **tabulate.join_tables(pieces, default, np.concatenate(planned)),
    )


def _fit_all(
    evidence: AllEvidence,
    analyses: Analyses,
    limits: Limits,
    fitting: Fitting,
    design: Design,
    methods: Sequence[str],
) -> Fits:
    """Fit one set of records: each component, then the system."""
    betas = {name: own.dispersions(fitting.capacity_beta) for name, own in limits.items()}
    return fit_components(evidence, tabulated_levels(analyses), fitting, design, methods, betas)


def _demand_tables(fits: Fits, records: Texts, levels: Floats, design: Design) -> TableParts:
    """Tabulate each component's demand fractiles, power law and residuals, which need no limit."""
    for name, fit in fits.items():
        if name == SYSTEM:
            continue
        evidence = next(iter(fit.exact.values())).planned
        if design != "cloud":
            yield "fractiles", demand_fractiles(evidence, levels) | {"component": name}
        used = usable(evidence)
        row = {"component": name, "n": int(used.sum()), "left_out": int((~used).sum())}
        if law := power_law(evidence):
            row |= {"a": np.exp(law.log_a), "b": law.b, "beta": law.beta, "r2": law.r2}
            points = {
                "component": name,
                "record": records[used],
                "im": evidence.analyses.im[used],
                "demand": evidence.demand[used],
                "predicted": evidence.demand[used] * np.exp(-law.residuals),
                "residual": law.residuals,
            }
            yield "residuals", points
        yield "psdm", row


def _system_tables(fits: Fits, limits: Limits, drawn: DrawnRuns | None, grid: Floats) -> TableParts:
    for state, parts in system_states(limits).items():
        summaries = {name: fits[name].summary(own) for name, own in parts.items()}
        bounds = system.system_bounds(list(summaries.values()), grid)
        yield "system_bounds", bounds | {"state": state}
        whole = fits[SYSTEM].states[state]
        evidence = {
            name: repeated(fits[name].states[own], drawn if whole.exact else None)
            for name, own in parts.items()
        }
        for name, share in system.governing_shares(evidence, whole).items():
            yield "governing", {"state": state, "component": name, "share": share}
        having = {name: fits[name] for name in parts if parts[name] == state}
        yield from tabulate.ranking_table(having, state)


def _diagnostics(fits: Fits, analyses: Analyses, method: str) -> Iterator[Diagnostic]:
    if failed := int(analyses.failed.sum()):
        yield FAILED_ANALYSES(
            f"{failed} of {analyses.im.size} analyses failed. Each counts for the states that it"
            " had already reached, and is unknown for the rest."
        )
    finished = ~analyses.failed & ~analyses.collapsed
    for name, fit in fits.items():
        demand = next(iter(fit.exact.values())).demand
        if name != SYSTEM and (empty := int((finished & np.isnan(demand)).sum())):
            message = f"empty demands ({empty}) count as unknown, not as survival."
            yield MISSING_DEMANDS(message, subject=name)
        yield from tabulate.crossing_diagnostics(name, fit)
    if disputed := [
        f"{name} ({', '.join(fit.disagreements)})"
        for name, fit in fits.items()
        if fit.disagreements
    ]:
        reference = next(iter(fits.values())).reference
        kind = POWER_LAW_MISFIT if method in ("psdm", "cloud") else UNUSED_POWER_LAW_MISFIT
        yield kind(
            f"The psdm and {reference} methods disagree for {'; '.join(disputed)}.",
            remedy="Only psdm assumes that demand follows a power law: see its residuals.",
        )


def record_groups(
    records: pd.DataFrame | None, scenario: str, column: str, run: pd.Series
) -> dict[str, list[str]]:
    """Group the records that were `run` by their value in `column`, if there are two or more."""
    if records is None or column not in records:
        return {}
    own = records["scenario"] == scenario if "scenario" in records else slice(None)
    groups, known = defaultdict[str, list[str]](list), set(run.unique())
    for name, cell in zip(records["record"][own], records[column][own], strict=True):
        if str(name) in known and (value := "" if pd.isna(cell) else str(cell).strip()):
            groups[f"{column} {value}" if value == ALL_RECORDS else value].append(str(name))
    return dict(sorted(groups.items())) if len(groups) > 1 else {}

"""Fit the curves of each cell of a sweep, or one parameterised fragility to all its samples."""

import shutil
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

import pandas as pd

from spanrisk.core.diagnostics import Diagnostic, Severity
from spanrisk.core.errors import InputError
from spanrisk.core.files import files_in, write_json
from spanrisk.core.limits import Limits
from spanrisk.core.wording import plural
from spanrisk.fragility.fit import FAILED_ANALYSES, assess
from spanrisk.fragility.gravity import beyond_gravity
from spanrisk.models.bridges.registry import bridge_of
from spanrisk.parsing.tables.writing import write_csv
from spanrisk.risk.occupancy import weights
from spanrisk.risk.sweep import export, grid
from spanrisk.risk.sweep.runs import SampleRuns
from spanrisk.settings.seismic.costs import Costs
from spanrisk.settings.seismic.intensity import measure_name
from spanrisk.study.analysis.demand_table import demand_table
from spanrisk.study.outputs import BuiltModel, MeasuredRecords, intensity_of
from spanrisk.study.sweep.specs import FitSweepOutput, FitSweepSpec, FittedCell
from spanrisk.workflow.outputs import file_hashes, load

EQUATIONS_FILE = "sweep_fragility.json"


def fit_sweep(spec: FitSweepSpec, output: Path) -> FitSweepOutput:
    scaling, keys = intensity_of(spec.scaling), list(spec.cells[0].values)
    im = measure_name(scaling.measure, scaling.period_s)
    labels = {"im": im, "im_unit": scaling.unit, "horizontal": scaling.horizontal}
    measured, runs = cache(partial(load, MeasuredRecords)), SampleRuns(spec.fitting.capacity_beta)
    rows, tables, found = [], [], {}
    for number, cell in enumerate(spec.cells, 1):
        demands = demand_table({name: each.demands for name, each in cell.loadings.items()})
        own, first = {"cell": number} | cell.values, next(iter(cell.loadings.values()))
        loading = demands["scenario"].map({n: each.loading for n, each in cell.loadings.items()})
        front = pd.DataFrame(own | {"loading": loading})
        tables.append(
            pd.concat([front, demands.drop(columns=["scenario", *front], errors="ignore")], axis=1)
        )
        try:
            limits, found[cell.name] = _limits(cell)
            if spec.sampled:
                runs.add(demands, limits)
                if failed := int((demands["status"] == "failed").sum()):
                    found[cell.name].append(FAILED_ANALYSES(f"{failed} of its analyses failed."))
                continue
            assessment = assess(
                demands,
                limits,
                spec.fitting,
                im=im,
                im_unit=scaling.unit,
                horizontal=scaling.horizontal,
                design=scaling.design,
                default_only=True,
                tables=["fragility", "observed"],
            )
            ratios = {n: measured(e.records).hazard_ratios for n, e in cell.loadings.items()}
            site = (spec.hazard, ratios if all(ratios.values()) else None) if spec.hazard else None
            costs = Costs(**first.costs) if first.costs else None
            curves = grid.cell_rows(assessment, spec.fitting, cell.occupancy, site, costs)
        except InputError as error:
            raise InputError(f"{e} (in the sweep's {cell.name})" for e in error.errors) from None
        rows += [{"loading": first.loading} | row | own for row in curves]
        found[cell.name] += assessment.diagnostics
    folder, equations = output.with_suffix(""), None
    shutil.rmtree(folder, ignore_errors=True)
    if spec.sampled:
        values, cell = pd.DataFrame([each.values for each in spec.cells]), spec.cells[0]
        shares = weights(next(iter(cell.loadings)), cell.occupancy)
        loadings = {name: (cell.loadings[name].loading, share) for name, share in shares.items()}
        fitted = export.ParameterisedFragility(runs, values, spec.continuous, loadings)
        equations, diagnostics = fitted.document(labels), list(fitted.diagnostics())
        write_json(folder / EQUATIONS_FILE, equations)
        rows = [row | labels for row in fitted.rows(spec.fitting.confidence)]
    table = pd.DataFrame(rows).reindex(columns=["cell", *keys, *grid.COLUMNS])
    if not spec.sampled:
        diagnostics = list(grid.idle_keys(table, keys))
    write_csv(folder / "sweep.csv", table)
    write_csv(folder / "sweep_demands.csv", demands := pd.concat(tables, ignore_index=True))
    return FitSweepOutput(
        file_hashes(files_in(folder)),
        keys,
        [cell.name for cell in spec.cells],
        int(demands.loc[demands["engine"] == "opensees", "cell"].nunique()),
        len(demands),
        int((demands["status"] == "failed").sum()),
        [*_by_kind(found), *diagnostics],
        equations,
    )


def _limits(cell: FittedCell) -> tuple[dict[str, Limits], list[Diagnostic]]:
    """Return each loading's limits beyond gravity, and the warnings of its model."""
    limits, found = {}, list[Diagnostic]()
    for name, loading in cell.loadings.items():
        built = load(BuiltModel, loading.model)
        gravity, bridge = built.gravity, bridge_of(built.model)
        limits[name], left_out = beyond_gravity(loading.limits, gravity.demands)
        found += [*left_out, *gravity.diagnostics]
        found += built.file.diagnostics if built.file else bridge.diagnostics() if bridge else ()
    return limits, found


def _by_kind(found: dict[str, list[Diagnostic]]) -> Iterator[Diagnostic]:
    """Give each kind of warning once, with the first cell that has it and a count of the others."""
    kinds: dict[tuple[str, Severity], dict[str, Diagnostic]] = defaultdict(dict)
    for name, diagnostics in found.items():
        for each in diagnostics:
            if each.severity < Severity.NOTE:
                kinds[each.code, each.severity].setdefault(name, each)
    for cells in kinds.values():
        (name, first), *others = cells.items()
        more = f" (and {plural(len(others), 'other', 'others')})" if others else ""
        subject = ": ".join(filter(None, [f"The sweep's {name}{more}", first.subject]))
        yield replace(first, subject=subject, scenarios=())

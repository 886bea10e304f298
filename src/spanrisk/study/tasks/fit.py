"""Gather the analyses into the demand table, fit it, and carry the curves through to risk."""

import shutil
from dataclasses import replace
from pathlib import Path

import pandas as pd

from spanrisk.core.files import files_in
from spanrisk.fragility.fit import assess
from spanrisk.fragility.gravity import beyond_gravity
from spanrisk.fragility.places import governing_places
from spanrisk.fragility.results import save_assessment
from spanrisk.parsing.tables.writing import write_csv
from spanrisk.risk.aftershocks.mainshocks import mainshock_table, with_notes, without_lost_runs
from spanrisk.risk.decisions import decide, save_decisions
from spanrisk.risk.hazard.consistency import RecordSpectra
from spanrisk.risk.operations.forecast import save_forecast
from spanrisk.risk.operations.forecasting import forecast_of
from spanrisk.settings.distributions import shown_value
from spanrisk.settings.seismic.costs import Costs
from spanrisk.settings.seismic.intensity import measure_name
from spanrisk.study.analysis.demand_table import demand_table, mainshock_runs
from spanrisk.study.analysis.remaining_life import remaining_life
from spanrisk.study.model_check.diagnostics import by_scenario
from spanrisk.study.outputs import (
    BuiltModel,
    DrawnSamples,
    FitOutput,
    MeasuredRecords,
    intensity_of,
)
from spanrisk.study.specs import FitSpec
from spanrisk.workflow.outputs import file_hashes, load


def fit(spec: FitSpec, output: Path) -> FitOutput:
    scenarios, scaling, fitting = spec.scenarios, intensity_of(spec.scaling), spec.fitting
    demands = demand_table({name: each.demands for name, each in scenarios.items()})
    samples = _samples(spec.samples, demands) if spec.samples else None
    if runs := mainshock_runs({name: scenarios[name].demands for name in spec.intact}):
        demands = without_lost_runs(demands, runs)
    measured = {name: load(MeasuredRecords, each.records) for name, each in scenarios.items()}
    records = pd.DataFrame(
        {"scenario": name} | {key: value for key, value in row.items() if key != "scenario"}
        for name, each in measured.items()
        for row in each.facts["table"]
    )
    limits, left_out = {}, {}
    for name, scenario in scenarios.items():
        under_gravity = load(BuiltModel, scenario.model).gravity.demands
        limits[name], left_out[name] = beyond_gravity(scenario.limits, under_gravity)
    assessment = assess(
        demands,
        limits,
        fitting,
        im=measure_name(scaling.measure, scaling.period_s),
        im_unit=scaling.unit,
        horizontal=scaling.horizontal,
        design=scaling.design,
        records=records,
    )
    of_samples = load(DrawnSamples, spec.samples).diagnostics if spec.samples else ()
    found = (*by_scenario(left_out), *of_samples, *assessment.diagnostics)
    assessment = replace(assessment, diagnostics=found)
    ratios = {name: each.hazard_ratios for name, each in measured.items() if each.hazard_ratios}
    spectra = {name: each.hazard_spectra for name, each in measured.items()}
    caused = mainshock_table(runs, assessment, spec.intact, spec.operations) if runs else None
    assessment = assessment if caused is None else with_notes(assessment, caused)
    base = next(iter(scenarios.values()))
    life = remaining_life(spec, assessment)
    decisions = decide(
        assessment,
        fitting,
        records=records,
        record_spectra=RecordSpectra(scaling.period_s or 0.0, spectra),
        samples=samples,
        hazard=spec.hazard,
        hazard_ratios=ratios or None,
        occupancy=spec.occupancy,
        loading={name: each.loading for name, each in scenarios.items()},
        other_loading=[name for name in scenarios if scenarios[name].conditions != base.conditions],
        variants=[name for name, each in scenarios.items() if each.variant],
        costs={name: Costs(**each.costs) for name, each in scenarios.items() if each.costs},
        operations=spec.operations,
        life=life,
        mainshocks=caused,
        intact=spec.intact,
    )
    folder = output.with_suffix("")
    shutil.rmtree(folder, ignore_errors=True)
    save_assessment(assessment, folder)
    save_decisions(decisions, folder)
    save_forecast(
        forecast_of(assessment, decisions, spec.operations, next(iter(scenarios))), folder
    )
    write_csv(folder / "records.csv", records)
    if len(places := governing_places(demands, assessment.limits)):
        write_csv(folder / "places.csv", places)
    if samples is not None:
        write_csv(folder / "samples.csv", samples)
    if life:
        later = life.assessment.demands[~life.assessment.demands["scenario"].isin(scenarios)]
        write_csv(folder / "ageing_demands.csv", later)
        demands = pd.concat([demands[["status"]], later[["status"]]])
    failed = int((demands["status"] == "failed").sum())
    return FitOutput(file_hashes(files_in(folder)), len(demands), failed)


def _samples(drawn: Path, demands: pd.DataFrame) -> pd.DataFrame:
    """Tabulate each sample's record and values. A choice that is not all numbers is text."""
    values = pd.DataFrame([each.values for each in load(DrawnSamples, drawn).samples], dtype=object)
    for key, column in values.items():
        numeric = all(type(value) in (int, float) for value in column)
        values[key] = column.astype(float) if numeric else column.map(shown_value)
    pairs = demands[["sample", "record"]].dropna().drop_duplicates().sort_values("sample")
    return pd.concat([pairs.astype({"sample": int}).reset_index(drop=True), values], axis=1)

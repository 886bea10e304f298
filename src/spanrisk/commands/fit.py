"""`spanrisk fit`: from a table of any solver's results to a study's tables and report."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from spanrisk.commands.output_folder import COMMAND, check_destination, staged_results
from spanrisk.core.diagnostics import DiagnosticType, Severity
from spanrisk.core.errors import InputError, format_error
from spanrisk.core.results_folder import ALWAYS_WRITTEN, unlisted_results
from spanrisk.fragility.counts_and_capacities import assess_capacities, assess_counts
from spanrisk.fragility.fit import assess
from spanrisk.fragility.intake.reading import FitInput, SolverResults, read_results
from spanrisk.fragility.intake.sidecar_files import SAMPLES_FILE
from spanrisk.fragility.results import Assessment, save_assessment
from spanrisk.parsing.tables.writing import write_csv
from spanrisk.parsing.yaml.document import Document
from spanrisk.parsing.yaml.loading import apply_overrides, validate
from spanrisk.report.findings import input_hashes, write_run_file
from spanrisk.report.page import Provenance
from spanrisk.report.seismic.results import write_beside_tables
from spanrisk.risk.decisions import decide, save_decisions
from spanrisk.risk.hazard.curve import read_hazard
from spanrisk.risk.loss.prices import check_prices
from spanrisk.risk.occupancy import Occupancy, paired_by_name
from spanrisk.risk.operations.triggers import check_triggers
from spanrisk.settings.seismic.costs import Costs
from spanrisk.settings.seismic.table_fit import TableFit

UNWEIGHTED_TRAIN = DiagnosticType("train-always-present", Severity.MAJOR)
_set_error = partial(format_error, "--set")
_AS_ANALYSED = UNWEIGHTED_TRAIN(
    "Rates hold for each scenario as the study analysed it: "
    "a train in its model counts as always present."
)


def write_fit(source: FitInput, hazard_file: Path | None, overrides: list[str], out: Path) -> None:
    given = {"hazard": {"file": str(hazard_file)}} if hazard_file else {}
    settings = validate(TableFit, apply_overrides(Document(given, "--set"), overrides))
    results = read_results(source, settings)
    inputs, hazard = list(results.files), None
    if settings.hazard and settings.hazard.file:
        inputs.append(Path(settings.hazard.file))
        hazard = read_hazard(inputs[-1], settings.hazard)
    check_destination(out, inputs, [*ALWAYS_WRITTEN, *unlisted_results(out)])
    occupancy = _occupancy(results, settings)
    if hazard and "engine" in results.frame and not occupancy:
        results = replace(results, diagnostics=[*results.diagnostics, _AS_ANALYSED])
    assessment = _assess(results, settings)
    check_triggers(settings.operations, assessment.limits, _set_error)
    decisions = decide(
        assessment,
        settings.fitting,
        records=results.records,
        hazard=hazard,
        occupancy=occupancy,
        samples=results.samples,
        costs=_costs(settings, assessment),
        operations=settings.operations,
    )
    assessment = replace(assessment, outcomes=None)  # the report needs their memory
    with staged_results(out, COMMAND, inputs) as folder:
        origin = Provenance.of_files(inputs)
        save_assessment(assessment, folder)
        save_decisions(decisions, folder)
        diagnostics = write_beside_tables(
            folder, assessment, decisions, None, settings.report, origin
        )
        if results.records is not None:
            write_csv(folder / "records.csv", results.records)
        else:
            write_csv(folder / f"{results.layout}.csv", results.frame)
        if results.samples is not None:
            write_csv(folder / SAMPLES_FILE, results.samples)
        labels = {"horizontal": results.horizontal, "im": results.im, "unit": results.im_unit}
        read_as = {"sheet": source.sheet, "columns": dict(source.columns)}
        write_run_file(
            folder,
            command=COMMAND,
            date=origin.date,
            design=assessment.design,
            layout=results.layout,
            rows=len(results.frame),
            settings=settings.model_dump(mode="json") | labels | read_as,
            inputs=input_hashes(inputs),
            **diagnostics,
        )


def _occupancy(results: SolverResults, settings: TableFit) -> Occupancy:
    """That of the settings, or else of the study that the table comes from."""
    names = list(results.frame["scenario"].unique())
    stored = {name: pair for name, pair in results.occupancy.items() if name in names}
    if settings.train_occupancy is not None:
        empty = {name: twin for name, (twin, _) in stored.items()} | settings.without_train
        return paired_by_name(names, settings.train_occupancy, empty)
    if settings.without_train:
        raise InputError(_set_error("without_train", "needs train_occupancy"))
    return {} if "train_occupancy" in settings.model_fields_set else stored


def _costs(settings: TableFit, assessment: Assessment) -> dict[str, Costs]:
    if settings.costs is None:
        return {}
    base, *others = assessment.limits
    for name in settings.costs.retrofit:
        if name not in others:
            cause = f"no such scenario beside {base}; there are {', '.join(others) or 'none'}"
            raise InputError(_set_error(f"costs.retrofit.{name}", cause))
    costs = {name: settings.costs.of(name) for name in assessment.limits}
    check_prices(costs, assessment.limits, _set_error)
    return costs


def _assess(results: SolverResults, settings: TableFit) -> Assessment:
    labels: dict[str, Any] = {
        "im": results.im,
        "im_unit": results.im_unit,
        "horizontal": results.horizontal,
    }
    if results.layout == "demands":
        assessment = assess(
            results.frame,
            results.limits,
            settings.fitting,
            design=results.design,
            records=results.records,
            **labels,
        )
    else:
        fit = assess_counts if results.layout == "counts" else assess_capacities
        assessment = fit(results.frame, settings.fitting, **labels)
    return replace(assessment, diagnostics=(*results.diagnostics, *assessment.diagnostics))

"""Build the model once: choose its engine, condense it, and describe it for the report."""

import os
from dataclasses import replace
from pathlib import Path

from spanrisk.core.errors import InputError
from spanrisk.core.files import write_atomically
from spanrisk.core.study_folder import MODEL_CHECKS
from spanrisk.engines.condensed.model import load_condensed, save_condensed
from spanrisk.engines.condensed.reduction.sums import recorder_table
from spanrisk.engines.selection import choose_engine, kept_condensed
from spanrisk.models.bridges.model import BuiltInModel
from spanrisk.models.bridges.summarising import summarise
from spanrisk.models.bridges.summary import BridgeSummary
from spanrisk.study.analysis.engine_setup import open_model
from spanrisk.study.outputs import BuiltModel
from spanrisk.study.specs import BuildModelSpec
from spanrisk.workflow.outputs import file_hashes, load

_ANY_PERIOD_S = 1.0  # for the table of records, where a model's first mode was not found


def build_model(spec: BuildModelSpec, output: Path) -> BuiltModel:
    try:
        return _with_own_limits(spec, spec.like, output) if spec.like else _built(spec, output)
    except InputError as error:
        if not spec.cell:
            raise
        raise InputError(f"{each} (in {spec.cell})" for each in error.errors) from None


def _built(spec: BuildModelSpec, output: Path) -> BuiltModel:
    started_s = sum(os.times()[:4])
    reduced, model = output.with_suffix(".npz"), open_model(spec.model, spec.file, spec.analysis)
    reduced.unlink(missing_ok=True)
    first_hz = None
    if isinstance(model, BuiltInModel):
        summary, first_hz = _summary(model), model.first_hz
        period_s = 1 / summary.first_horizontal_hz
    else:
        summary, period_s = None, (spec.file and spec.file.period_s) or _ANY_PERIOD_S
        inspected = kept_condensed(MODEL_CHECKS, model, spec.analysis)
        if spec.engine == "condensed" and not spec.analysis.needs_direct and inspected.is_file():
            write_atomically(reduced, inspected.read_bytes())
    engine, note = choose_engine(spec.engine, model, spec.analysis, reduced)
    if note:
        print(f"The opensees engine runs this model: {note}.")
    return BuiltModel(
        files=file_hashes([reduced] if reduced.is_file() else []),
        engine=engine.name,
        engine_note=note,
        model=spec.model,
        file=spec.file,
        summary=summary,
        period_s=float(f"{period_s:.3g}"),
        build_s=sum(os.times()[:4]) - started_s,
        first_hz=first_hz,
        places=model.places if summary else (),
    )


def _with_own_limits(spec: BuildModelSpec, like: Path, output: Path) -> BuiltModel:
    built, reduced = load(BuiltModel, like), output.with_suffix(".npz")
    if built.engine == "condensed":
        condensed = load_condensed(like.with_suffix(".npz"))
        recorders = open_model(spec.model, spec.file, spec.analysis).recorders
        condensed.recorders = recorder_table([recorders[n] for n in condensed.recorder_numbers])
        save_condensed(reduced, condensed)
        built = replace(built, files=file_hashes([reduced]))
    return replace(built, model=spec.model)


def _summary(model: BuiltInModel) -> BridgeSummary:
    """Summarise the bridge, and leave the model what the engine would otherwise find again."""
    if model.large_displacements:  # the summary is of small displacements
        return summarise(model.bridge)
    summary = summarise(model.bridge, model.structure)
    if not model.structure.banded:  # whose frequency is rounded, so that every process agrees
        model.first_hz = summary.modes[0].frequency_hz
    return summary

"""The subprocess tasks that inspect, time or replay a study's model."""

import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from pydantic_core import to_jsonable_python

from spanrisk.core.errors import InputError
from spanrisk.core.files import write_json
from spanrisk.core.opensees import opensees
from spanrisk.engines import histories
from spanrisk.engines.direct.engine import DirectEngine
from spanrisk.engines.ground import strong_shaking
from spanrisk.engines.interface import Ground, analyse
from spanrisk.engines.model_check.inspection import EngineTiming
from spanrisk.engines.model_check.measuring import measure_properties
from spanrisk.engines.model_check.properties import ModelProperties
from spanrisk.engines.model_check.subprocess_task import TaskContext
from spanrisk.engines.model_check.timing import time_analysis, time_built_model, timed_build
from spanrisk.models.bridges.model import BuiltInModel
from spanrisk.models.units import guess_force_unit, length_unit
from spanrisk.motions.entry import RecordEntry
from spanrisk.motions.measures import intensity
from spanrisk.motions.motion import Motion
from spanrisk.motions.processing import process
from spanrisk.motions.reading import read_motion
from spanrisk.motions.sets.cache import fetch_set, set_ready
from spanrisk.settings.seismic.intensity import MEASURES, Intensity
from spanrisk.settings.seismic.processing import Processing
from spanrisk.study.analysis.engine_setup import built_engine, open_model
from spanrisk.study.analysis.mainshock import after, mainshock_ground, mainshock_scale
from spanrisk.study.outputs import BuiltModel
from spanrisk.study.plan.folders import new_graph
from spanrisk.study.specs import BuildModelSpec, ReplaySpec, TimingSpec
from spanrisk.study.tasks.analyse import ground_of
from spanrisk.study.tasks.build_model import build_model
from spanrisk.workflow.graph import is_finished
from spanrisk.workflow.outputs import load

_TRIALS_S, _STAND_IN_STEPS = 2.0, 6000


def built_model(spec: BuildModelSpec) -> Path:
    """Return the output of a model's `build_model` job, and run that job here if no study has."""
    output = new_graph().add("build_model", spec).output
    if not is_finished(Path(), output):
        write_json(output, to_jsonable_python(build_model(spec, output)))
    return output


def model_properties(context: TaskContext, spec: BuildModelSpec) -> ModelProperties:
    def stage(activity: str, found: ModelProperties | None) -> None:
        context.stage(activity)
        if found:
            context.keep(found)

    model = open_model(spec.model, spec.file, spec.analysis)
    gaps_closed = model.build_gaps_closed if isinstance(model, BuiltInModel) else None
    return measure_properties(opensees(), model, stage, gaps_closed)


def engine_timing(context: TaskContext, spec: TimingSpec) -> EngineTiming:
    """Time the fast engine on whole records, most of whose steps are quiet and so are cheap."""
    context.stage("choosing and timing its engine")
    built = load(BuiltModel, output := built_model(spec.model))
    if isinstance(engine := built_engine(output, spec.model.analysis).start(), DirectEngine):
        timing = time_built_model(engine, opensees(), timed_build(opensees(), engine.model)[1])
    else:
        timing, seconds, steps = time_analysis(engine), 0.0, 0
        for ground, scale in _trials(spec):
            start = time.process_time()
            analyse(engine, ground, scale)
            seconds += time.process_time() - start - timing.start_s
            steps += len(ground.acceleration_g)
            timing = replace(timing, step_s=seconds / steps)
            if seconds > _TRIALS_S:
                break
    return replace(timing, reason=built.engine_note, build_s=built.build_s)


def _trials(spec: TimingSpec) -> Iterator[tuple[Ground, float]]:
    """Yield ground motions and scales. Records that are not yet downloaded get a stand-in."""
    for trial in spec.trials:
        with suppress(InputError):  # the study will say what is wrong with this record
            yield _shaking(trial)[:2]
    if not spec.trials:
        steady = strong_shaking(_STAND_IN_STEPS)
        rise = np.linspace(0, 20, len(steady.acceleration_g))[:, None]
        yield Ground(steady.acceleration_g * rise * np.exp(1 - rise), steady.step_s), 0.25


def record_lengths(context: TaskContext, spec: dict[str, Any]) -> dict[str, Any]:
    """Return each record's duration and time step. The study reports any that is unreadable."""
    context.stage("reading the records")
    found, processing = {}, Processing(**spec["processing"])
    for entry in map(RecordEntry.from_dict, spec["entries"]):
        try:
            motion = process(read_motion(entry), processing)
        except InputError:
            continue
        found[entry.name] = (motion.acceleration_g.shape[1] * motion.dt_s, motion.dt_s)
    return found


def _shaking(spec: ReplaySpec) -> tuple[Ground, float, float, float | None]:
    """Return an analysis's ground motion, its scale, its level and the period of its measure."""
    motion, scaling = _processed(spec.entry, spec.processing), _scaling(spec)
    own = intensity(motion, scaling.measure, scaling.horizontal, scaling.period_s)
    scale = scaling.scale(level := spec.level or own, own)
    ground = ground_of(motion, spec.analysis, spec.angle_deg)
    if spec.mainshock:
        ground = after(mainshock_of(spec), ground, spec.mainshock.rest_s)
    return ground, scale, level, scaling.period_s


def mainshock_of(spec: ReplaySpec) -> Ground:
    """Return the mainshock that comes before an analysis."""
    assert spec.mainshock
    motion = _processed(spec.mainshock.entry, spec.processing)
    scale = mainshock_scale(spec.mainshock, motion, _scaling(spec))
    return mainshock_ground(spec.mainshock, motion, scale, spec.analysis)


def _scaling(spec: ReplaySpec) -> Intensity:
    if MEASURES[spec.intensity.measure].at_period and not spec.intensity.period_s:
        return spec.intensity.at_period(load(BuiltModel, built_model(spec.base)).period_s)
    return spec.intensity


def _processed(stored: dict[str, Any], processing: Processing) -> Motion:
    """Read a record outside the workflow, and download its set if need be."""
    entry = RecordEntry.from_dict(stored)
    if entry.set_name and not set_ready(entry.set_name):
        fetch_set(entry.set_name)
    return process(read_motion(entry), processing)


def replay(context: TaskContext, spec: ReplaySpec) -> histories.Replay:
    context.stage("reading the record")
    settings, (ground, scale, level, period_s) = spec.model, _shaking(spec)
    context.stage("running the analysis")
    built = built_model(replace(settings, engine="condensed") if spec.both else settings)
    chosen = built_engine(built, spec.analysis)
    model, engines = chosen.model, [chosen.start()]
    if spec.both and chosen.name != "opensees":
        engines.append(DirectEngine(model, spec.analysis))
    if ground.mainshock and (first := analyse(engines[0], ground.mainshock, 1.0)).status != "ok":
        ended = "collapses" if first.status == "collapsed" else f"fails ({first.note})"
        cause = (
            f"the bridge {ended} after {first.time_reached_s:g} s of it, so no aftershock follows"
        )
        raise InputError.in_file("mainshock", cause)
    commands = model.build(opensees())
    loops = histories.hystereses(opensees(), model, commands)
    return histories.Replay(
        level=level,
        scale=scale,
        period_s=period_s,
        step_s=ground.step_s,
        ground_g={
            "xyz"[dof - 1]: (scale * ground.acceleration_g[:, column]).tolist()
            for column, dof in model.directions.items()
        },
        length_unit=length_unit(model.gravity)[0],
        force_unit=getattr(settings.model, "force_unit", None)
        or (guess_force_unit(commands, model.gravity) if settings.file else "kN"),
        reason=load(BuiltModel, built).engine_note,
        histories=histories.replay(engines, loops, ground, scale),
    )

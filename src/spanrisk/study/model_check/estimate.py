"""How long a study will take, from a short timing of each engine that will run."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from spanrisk.core.diagnostics import Diagnostic, DiagnosticType, Severity
from spanrisk.core.wording import duration, plural
from spanrisk.engines.model_check.inspection import EngineTiming
from spanrisk.motions.entry import RecordEntry
from spanrisk.motions.sets.cache import set_ready
from spanrisk.study.config.loading import Config
from spanrisk.study.config.scenario import Scenario
from spanrisk.study.config.variation import BASE
from spanrisk.study.model_check.requests import cached_model_task
from spanrisk.study.outputs import AnalyseOutput, BuiltModel
from spanrisk.study.plan.cost import RunCost, later_analyses
from spanrisk.study.plan.scenario import model_spec, replay_spec
from spanrisk.study.specs import TimingSpec
from spanrisk.workflow.graph import Job
from spanrisk.workflow.outputs import load

type _AnalysesTime = tuple[EngineTiming, int, float, list[Diagnostic]]
"""The fields of a `TimeEstimate` that concern the analyses."""

_USUAL_RECORD = (40.0, 0.005)  # duration and time step assumed for a record not yet downloaded
_TRIAL_LEVELS = (0.5, 0.1, 0.9, 0.3, 0.7)  # as shares of the way through a record's levels
TIME_LIMIT = DiagnosticType("short-time-limit", Severity.MAJOR)


@dataclass(frozen=True)
class TimeEstimate:
    timing: EngineTiming
    """Of the base scenario."""
    analyses: int
    adds_levels: bool
    seconds: float
    """Processor time for the analyses that are planned, and those expected at added levels."""
    diagnostics: list[Diagnostic]
    cores: int
    run_s: float
    """The time from the start of the run to its report, on those cores."""
    later_analyses: int = 0
    """Those of `analyses` that are at later ages."""

    def in_words(self) -> str:
        added = ", with those at added levels," if self.adds_levels else " alone"
        later = f" Of them, {self.later_analyses:,} are at later ages (costs.later_ages)."
        return (
            f"The run takes roughly {duration(self.run_s)} on {plural(self.cores, 'core', 'cores')}"
            f" of this machine. The study's {plural(self.analyses, 'analysis', 'analyses')}{added}"
            f" would take {duration(self.seconds)} on one."
        ) + later * bool(self.later_analyses)


def estimate(config: Config, folder: Path, jobs: list[Job], cores: int) -> TimeEstimate:
    """Estimate a run of these jobs."""
    known = _from_last_run(jobs, folder)
    timing, count, seconds, diagnostics = known or _from_trials(config, folder)
    cost = RunCost.of(config)
    cost.build_s, cost.analysis_s = timing.build_s, seconds / count
    adds, run_s = config.settings.intensity.finds_states, cost.whole_run_s(jobs, cores)
    later = later_analyses(config)
    return TimeEstimate(timing, count, adds, seconds, diagnostics, cores, run_s, later)


def _from_last_run(jobs: list[Job], folder: Path) -> _AnalysesTime | None:
    """If the analyses have all run, their time is known."""
    analysing = [job for job in jobs if job.analyses]
    with suppress(OSError, ValueError, StopIteration):
        base = next(job for job in jobs if job.rule == "build_model")
        built = load(BuiltModel, folder / base.output)
        seconds = sum(load(AnalyseOutput, folder / job.output).seconds for job in analysing)
        timing = EngineTiming(built.engine, built.engine_note, 0.0, 0.0, built.build_s)
        return timing, sum(job.analyses for job in analysing), seconds, []
    return None


def _from_trials(config: Config, folder: Path) -> _AnalysesTime:
    """Time the base model. Other models in the same engine are assumed as fast."""
    timed: dict[bool, EngineTiming] = {}
    timings, count, seconds, diagnostics = {}, 0, 0.0, []
    for name, scenario in config.scenarios.items():
        analysis, timing = scenario.settings.analysis, None
        if scenario.script:
            timing = scenario.script.description.timing
        if not timing or timing.engine != "opensees":
            if scenario.direct not in timed:
                timed[scenario.direct] = _timing(scenario, config.scenarios[BASE], folder)
            timing = timed[scenario.direct]
        timings[name] = timing
        samples = (
            scenario.settings.uncertainty.samples if config.distributions and name == BASE else 0
        )
        times = {
            record: timing.seconds(steps) for record, steps in _steps(scenario, folder).items()
        }
        for turn, (record, levels) in enumerate(scenario.levels.items()):
            models = 1 + len(range(turn, samples, len(times)))
            series = models * scenario.series
            runs, more = series * (len(levels) or 1), series * scenario.added_levels
            count, seconds = count + runs, seconds + (runs + more) * times[record]
        if (longest := max(times.values())) > analysis.time_limit_s:
            too_slow = TIME_LIMIT(
                f"An analysis of {max(times, key=times.__getitem__)} takes about "
                f"{duration(longest)}, but analysis.time_limit_s stops it as failed after "
                f"{duration(analysis.time_limit_s)}.",
                remedy="Raise that limit.",
            )
            diagnostics.append(too_slow)
    swept = config.sweep.analyses if config.sweep else 0
    return timings[BASE], count + swept, seconds * (1 + swept / count), diagnostics


def _timing(scenario: Scenario, base: Scenario, folder: Path) -> EngineTiming:
    trials, entries = [], _at_hand(scenario)
    for turn, share in enumerate(_TRIAL_LEVELS if entries else ()):
        entry = entries[turn * len(entries) // len(_TRIAL_LEVELS)]
        levels = scenario.levels[entry.name]
        level = levels[int(share * len(levels))] if levels else None
        trials.append(replay_spec(scenario, base, entry, level))
    spec = TimingSpec(model_spec(scenario), trials)
    return EngineTiming(**cached_model_task("engine_timing", spec, folder, spec.model))


def _at_hand(scenario: Scenario) -> list[RecordEntry]:
    """Return the records that need no download."""
    entries = scenario.records.entries
    ready = {name: set_ready(name) for name in {each.set_name for each in entries} if name}
    return [each for each in entries if not each.set_name or ready[each.set_name]]


def _steps(scenario: Scenario, folder: Path) -> dict[str, float]:
    entries, settings = scenario.records.entries, scenario.settings
    at_hand = [each.to_dict() for each in _at_hand(scenario)]
    given = {"entries": at_hand, "processing": settings.processing}
    lengths = (
        cached_model_task("record_lengths", given, folder, model_spec(scenario)) if at_hand else {}
    )
    steps, rest_s = {}, settings.mainshock.rest_s if settings.mainshock else 0.0
    for entry in entries:
        seconds, dt_s = lengths.get(entry.name, _USUAL_RECORD)
        steps[entry.name] = (seconds + max(settings.analysis.rest_s, rest_s)) / min(
            dt_s, settings.analysis.time_step_s
        )
    return steps

"""A run's progress and the time that is left, read from the files that its jobs write."""

import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from spanrisk.core.files import read_json
from spanrisk.core.wording import duration
from spanrisk.study.analysis.progress import BatchProgress
from spanrisk.study.plan.cost import RunCost
from spanrisk.study.specs import AnalyseSpec
from spanrisk.workflow.graph import Job, Plan
from spanrisk.workflow.outputs import load

_STAGES = {
    "fetch_records": "Fetching the records",
    "check_records": "Checking the records",
    "build_model": "Building the model",
    "analyse": "Analysing",
    "analyse_samples": "Analysing the sampled models",
    "analyse_bridge": "Analysing the bridges",
    "fit_bridge": "Fitting the bridges' curves",
    "audit_bridge": "Auditing against direct OpenSeesPy",
    "size_bridges": "Sizing the other bridges",
    "fit_surrogate": "Fitting the surrogate",
    "choose_bridges": "Ranking the bridges",
    "analyse_chosen": "Analysing the highest bridges",
    "audit": "Auditing against direct OpenSeesPy",
    "fit": "Fitting",
    "fit_sweep": "Fitting the sweep",
    "check_model": "Checking the model",
}
_LINE_EVERY_S, _MOST_LINES = 5.0, 100  # a long run's lines come further apart


class RunState(NamedTuple):
    stage: str
    counts: str
    elapsed_s: float
    left_s: float


def follow(
    plan: Plan,
    folder: Path,
    process: "subprocess.Popen[str]",
    cost: RunCost,
    cores: int,
    give_up: Callable[[], bool] | None = None,
) -> None:
    """Show progress until the process ends or `give_up`: a bar on a terminal, else lines."""
    states = _Follower(plan, folder, cost, cores).states(process, give_up)
    if not sys.stderr.isatty():
        shown, due_s = "", 0.0
        for stage, counts, elapsed_s, left_s in states:
            if stage != shown or elapsed_s >= due_s:
                shown, due_s = stage, elapsed_s + max(_LINE_EVERY_S, elapsed_s / _MOST_LINES)
                line = f"[{elapsed_s:4.0f} s] {stage}: {counts}; about {duration(left_s)} left"
                print(line, file=sys.stderr)
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress

    columns = "{task.description}", BarColumn(20), "{task.fields[text]}"
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("", total=1.0, text="")
        for stage, counts, elapsed_s, left_s in states:
            share, text = elapsed_s / (elapsed_s + left_s), f"{counts}; {duration(left_s)} left"
            bar.update(task, description=stage, completed=share, text=text)


class _Follower:
    def __init__(self, plan: Plan, folder: Path, cost: RunCost, cores: int) -> None:
        self._plan, self._folder, self._cost, self._cores = plan, folder, cost, cores
        self._counters: dict[str, list[BatchProgress]] = {}
        for job in (job for job in plan.pending if job.rule == "analyse"):
            spec = load(AnalyseSpec, folder / job.spec)
            self._counters[job.key] = [BatchProgress(spec.model, b, folder) for b in spec.batches]

    def states(
        self, process: "subprocess.Popen[str]", give_up: Callable[[], bool] | None
    ) -> Iterator[RunState]:
        plan, cost, waiting = self._plan, self._cost, self._plan.pending
        start = changed = time.monotonic()
        before, first = (0, 0), None
        while process.poll() is None and not (give_up and give_up()):
            now, waiting = time.monotonic(), [job for job in waiting if not self._has_ended(job)]
            rules = {job.rule for job in waiting}
            stage = next((_STAGES[rule] for rule in _STAGES if rule in rules), "Writing the report")
            stored = sum(
                each.stored() for job in waiting for each in self._counters.get(job.key, ())
            )
            done = plan.analyses - sum(job.analyses for job in waiting) + stored
            if first and done > before[0]:  # the analyses' own pace replaces the guess
                cost.analysis_s = self._cores * (now - first[0]) / (done - first[1])
            elif done > before[0] and now > start and before != (0, 0):
                first = now, done
            if (done, len(waiting)) != before:
                before, changed = (done, len(waiting)), now
            left_s = cost.wall_s(waiting, self._cores, stored)
            jobs = f"{len(plan.pending) - len(waiting)}/{len(plan.pending)} jobs"
            counts = f"{done}/{plan.analyses} analyses done, {jobs}"
            yield RunState(stage, counts, now - start, max(left_s - (now - changed), left_s / 4, 1))
            with suppress(subprocess.TimeoutExpired):
                process.wait(1 + len(waiting) / 1000)

    def _has_ended(self, job: Job) -> bool:
        if (ended := (self._folder / job.output).exists()) and job.rule == "build_model":
            self._cost.build_s = read_json(self._folder / job.output)["build_s"]
        return ended

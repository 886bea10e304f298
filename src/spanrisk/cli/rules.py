"""What the Snakefile's rules ask of the plan."""

import json
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from spanrisk.cli import allocation
from spanrisk.errors import SpanriskError
from spanrisk.files import write_whole
from spanrisk.locations import BUNDLE
from spanrisk.study.graph import Job, Plan
from spanrisk.study.layout import CONFIG, WORK, log_path, order_path, output_path

COMMAND = "{params.run:q}"

_LATEST_PLAN = WORK / "plans" / "latest.json"
_HOSTED_CONFIG = (
    "# The workflow that imports this study lays its settings over these.\nversion: 1\n"
)

# Each `use rule` reads the Snakefile anew. The lock is kept here until Snakemake ends.
_planned: dict[tuple[Path, str], tuple[Plan, object]] = {}


class Rules:
    """A rule matches only its pending jobs. To Snakemake a finished output is then a plain file,
    which no timestamp and no lost metadata can make it produce again.

    As a module, the study's folder is the module's `prefix`, which Snakemake puts before the paths.
    """

    def __init__(self, config: dict[str, Any], workflow: Any) -> None:
        probe = workflow.modifier.path_modifier.modify(WORK.as_posix(), property="output")
        self._folder = Path(probe).parent
        if "plan" in config:
            self.plan = Plan.load(Path(config["plan"]))
        elif workflow.is_main_process:
            self.plan = _plan_once(self._folder, config, hosted=bool(workflow.modifier.namespace))
        else:  # Snakemake has started itself for one job
            self.plan = Plan.load(self._folder / _LATEST_PLAN)
        if workflow.remote_exec:
            os.environ["SPANRISK_CACHE"] = str(allocation.node_cache(self._folder))
        self._jobs = {(job.rule, job.key): job for job in self.plan.pending}

    def keys(self, rule: str) -> str:
        return "|".join(key for name, key in self._jobs if name == rule) or "none"

    def inputs(self, rule: str) -> Callable[[Any], list[str]]:
        return lambda wildcards: self._job(rule, wildcards).inputs

    def output(self, rule: str) -> str:
        return output_path(rule, f"{{key,{self.keys(rule)}}}").as_posix()

    def log(self, rule: str) -> str:
        return log_path(rule, "{key}").as_posix()

    def run(self, rule: str) -> Callable[[Any], list[str]]:
        start = [sys.executable, str(BUNDLE / "scripts" / f"{rule}.py")]
        if self._folder != Path():
            start = ["sh", "-c", 'cd "$0" && exec "$@"', str(self._folder.absolute()), *start]
        paths = (order_path, output_path, log_path)
        return lambda wildcards: [*start, *(path(rule, wildcards.key).as_posix() for path in paths)]

    def group(self, rule: str) -> Callable[[Any], str | None]:
        return lambda wildcards: allocation.group(self._job(rule, wildcards))

    def resources(self, rule: str) -> dict[str, Callable[[Any, int], int]]:
        def runtime(wildcards: Any, attempt: int) -> int:
            return allocation.minutes(self._job(rule, wildcards), attempt)

        def mem_mb(wildcards: Any, attempt: int) -> int:
            return allocation.memory_mb(self._job(rule, wildcards), attempt)

        return {"runtime": runtime, "mem_mb": mem_mb}

    def _job(self, rule: str, wildcards: Any) -> Job:
        return self._jobs[rule, wildcards.key]


def _plan_once(folder: Path, values: dict[str, Any], hosted: bool) -> Plan:
    from spanrisk.study.config import load_config
    from spanrisk.study.lock import lock_study
    from spanrisk.study.planning import plan_study

    key = (folder.resolve(), json.dumps(values, default=str))
    if key not in _planned:
        try:
            if hosted and not (folder / CONFIG).exists():
                write_whole(folder / CONFIG, _HOSTED_CONFIG)
            config = load_config(folder, values=values)
            lock = lock_study(folder)
            plan = plan_study(config, folder)
        except SpanriskError as error:
            sys.exit(f"Error: {error}")
        write_whole(folder / _LATEST_PLAN, (folder / plan.save(folder)).read_bytes())
        _planned[key] = plan, lock
    return _planned[key][0]

"""What the Snakefile's rules ask of the plan."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from spanrisk.errors import SpanriskError
from spanrisk.locations import BUNDLE
from spanrisk.study.graph import Plan
from spanrisk.study.layout import log_path, order_path, output_path

COMMAND = "{params.run:q} {output[0]:q} {log:q}"


class Rules:
    """A rule matches only its pending jobs. To Snakemake a finished output is then a plain file,
    which no timestamp and no lost metadata can make it produce again."""

    def __init__(self, config: dict[str, Any]) -> None:
        self.plan = Plan.load(Path(config["plan"])) if "plan" in config else self._plan_here(config)
        self._jobs = {(job.rule, job.key): job for job in self.plan.pending}

    def _plan_here(self, values: dict[str, Any]) -> Plan:
        from spanrisk.study.config import load_config
        from spanrisk.study.lock import lock_study
        from spanrisk.study.planning import plan_study

        try:
            config = load_config(Path(), values=values)
            self._lock = lock_study(Path())
            return plan_study(config, Path())
        except SpanriskError as error:
            sys.exit(f"Error: {error}")

    def keys(self, rule: str) -> str:
        return "|".join(key for name, key in self._jobs if name == rule) or "none"

    def inputs(self, rule: str) -> Callable[[Any], list[str]]:
        return lambda wildcards: self._jobs[rule, wildcards.key].inputs

    def output(self, rule: str) -> str:
        return output_path(rule, f"{{key,{self.keys(rule)}}}").as_posix()

    def log(self, rule: str) -> str:
        return log_path(rule, "{key}").as_posix()

    def run(self, rule: str) -> list[str]:
        script = BUNDLE / "scripts" / f"{rule}.py"
        return [sys.executable, str(script), order_path(rule, "{key}").as_posix()]

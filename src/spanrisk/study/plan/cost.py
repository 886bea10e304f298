"""How long a study's jobs take. It serves the estimate and the progress, and no result."""

import time
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Self

from spanrisk.study.config.loading import Config
from spanrisk.workflow.graph import Job

_CALIBRATION_S = 0.018  # what `_slowness` took on the machine that gave the times below
_START_S, _SERIAL = 2.0, ("fit", "fit_sweep", "report", "assess_line", "publish")


def later_analyses(config: Config) -> int:
    """How many of the planned analyses serve only the risk over the remaining life."""
    return sum(
        each.series * (len(levels) or 1)
        for each in map(config.scenarios.__getitem__, config.later.added)
        for levels in each.levels.values()
    )


def _slowness() -> float:
    start = time.process_time()
    sum(number * number for number in range(300_000))
    return max((time.process_time() - start) / _CALIBRATION_S, 0.3)


@dataclass
class RunCost:
    """Times are in seconds of one core. The first two are guesses until they are measured."""

    components: int
    """Of all scenarios together."""
    records: int
    levels: int
    audit_s: float
    """The length of the audit's time window."""
    build_s: float = 1.0
    analysis_s: float = 0.05
    """For each planned analysis, with its share of those at added levels."""
    slowness: float = field(default_factory=_slowness)

    @classmethod
    def of(cls, config: Config) -> Self:
        scenarios = config.scenarios.values()
        base = next(iter(scenarios))
        components = sum(len(each.limits) for each in scenarios)
        most = max(map(len, base.levels.values())) or 1
        cost = cls(components, len(base.levels), most, config.settings.audit.duration_s)
        cost.analysis_s *= 1 + base.added_levels / most
        return cost

    def job_s(self, job: Job) -> float:
        """Whatever grows with the model is taken in proportion to the time to build it."""
        fixed_s, builds = {
            "fetch_records": (15.0, 0),
            "check_records": (0.02 * self.records, 0),
            "measure_records": (0.04 * self.records, 0),
            "build_model": (0.0, 1),
            "analyse_samples": (0.0, job.analyses / self.levels),
            "audit": (0.0, 0.5 + 0.3 * self.audit_s),
            "analyse_bridge": (0.0, 1),
            "audit_bridge": (0.0, 0.4 + 0.2 * self.audit_s),
            "fit_bridge": (0.3, 0),
            "size_bridges": (10.0, 0),
            "fit_surrogate": (10.0, 0),
            "choose_bridges": (10.0, 0),
            "assess_line": (1.0, 0),
            "fit_sweep": (0.5 + 0.15 * len(job.inputs.get("models", ())), 0),
            "check_model": (0.5, 6),
            "fit": (0.5 + 0.016 * self.components, 0),
            "report": (1.5 + 0.006 * self.components, 0),
        }.get(job.rule, (0.0, 0))
        own_s = self.slowness * (0.15 + fixed_s)
        return own_s + builds * self.build_s + job.analyses * self.analysis_s

    def wall_s(self, jobs: Iterable[Job], cores: int, stored: int = 0) -> float:
        """The time that these jobs take on some cores, if `stored` of their analyses are done."""
        serial_s, shared_s = 0.0, -stored * self.analysis_s
        for job in jobs:
            if job.rule in _SERIAL:
                serial_s += self.job_s(job)
            else:
                shared_s += self.job_s(job)
        return serial_s + shared_s / cores

    def whole_run_s(self, jobs: list[Job], cores: int) -> float:
        """With the start, and with no more cores than there are jobs of analyses."""
        useful = max(min(cores, sum(job.analyses > 0 for job in jobs)), 1)
        return self.slowness * _START_S + self.wall_s(jobs, useful)

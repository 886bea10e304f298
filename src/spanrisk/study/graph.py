"""Jobs that are named by a hash of all that they read, so that no output is ever stale."""

from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Self

from spanrisk.files import digest, file_sha256, read_json, write_json
from spanrisk.study.layout import WORK, order_path, output_path


@dataclass(frozen=True)
class Job:
    rule: str
    key: str
    inputs: list[str]
    analyses: int = 0
    slow: bool = False
    """Its analyses run in the `opensees` engine."""

    @property
    def output(self) -> str:
        return output_path(self.rule, self.key).as_posix()


@dataclass(frozen=True)
class Plan:
    """The jobs still to run. The last of all jobs, which publishes, is `goal`."""

    pending: list[Job]
    goal: Job
    analyses: int

    def save(self, folder: Path) -> Path:
        path = WORK / "plans" / f"{digest(asdict(self))}.json"
        write_json(folder / path, asdict(self))
        return path

    @classmethod
    def load(cls, path: Path) -> Self:
        stored = read_json(path)
        pending = [Job(**job) for job in stored["pending"]]
        return cls(pending, Job(**stored["goal"]), stored["analyses"])


@dataclass
class Graph:
    """Jobs in an order in which each follows its inputs."""

    jobs: dict[str, Job] = field(default_factory=dict)
    orders: dict[str, dict[str, Any]] = field(default_factory=dict)

    def add(
        self,
        rule: str,
        order: dict[str, Any],
        code: Any,
        after: list[Job],
        analyses: int = 0,
        slow: bool = False,
    ) -> Job:
        """A job reads its `order` and nothing else that can change, but for its `code`.

        It waits for `after`. An output that it reads is named in the order, and so in its key.
        """
        # Not `digest(order)`: the order of states and of columns is a part of their meaning.
        key = digest(repr(order), code)
        job = Job(rule, key, list(dict.fromkeys(each.output for each in after)), analyses, slow)
        self.jobs[job.output], self.orders[job.output] = job, order
        return job

    def plan(self, goal: Job, folder: Path) -> Plan:
        """Find what `goal` still needs, and write those jobs' orders."""
        wanted, pending = {goal.output}, []
        for output, job in reversed(self.jobs.items()):
            if output in wanted and not _is_finished(folder, output):
                (folder / output).unlink(missing_ok=True)
                wanted.update(job.inputs)
                pending.append(job)
                write_json(folder / order_path(job.rule, job.key), self.orders[output])
        return Plan(pending[::-1], goal, sum(job.analyses for job in self.jobs.values()))


def _is_finished(folder: Path, output: str) -> bool:
    """The output is whole, and the files that it vouches for are as the job left them."""
    try:
        stored = read_json(folder / output)
        files = stored.get("files", {}) if isinstance(stored, dict) else {}
        return all(file_sha256(folder / name) == sha256 for name, sha256 in files.items())
    except (FileNotFoundError, ValueError):
        return False

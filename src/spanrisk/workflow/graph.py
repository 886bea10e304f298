"""The graph of jobs. Each is named by a hash of its inputs and code, so no output is stale."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Self

from pydantic_core import to_json

from spanrisk.core.code_keys import code_key
from spanrisk.core.files import (
    bytes_digest,
    digest,
    file_sha256,
    read_json,
    write_atomically,
    write_json,
)
from spanrisk.core.study_folder import LOGS, SPECS, WORK


@dataclass(frozen=True)
class Job:
    rule: str
    key: str
    inputs: dict[str, list[str]]
    """The outputs that it waits for, under the names of the rule's inputs."""
    analyses: int = 0
    direct: bool = False
    """Its analyses run in the `opensees` engine."""
    parent: str = ""
    """The key of the model or the samples that it belongs to, which names a folder."""
    folder: str = ""
    """Its rule's folder in work/, if that is not the rule's name."""

    @property
    def output(self) -> Path:
        return WORK / (self.folder or self.rule) / self.parent / f"{self.key}.json"

    @property
    def spec(self) -> Path:
        return SPECS / self.rule / f"{self.key}.json"

    @property
    def log(self) -> Path:
        return LOGS / self.rule / self.parent / f"{self.key}.log"


@dataclass(frozen=True)
class Plan:
    """The jobs still to run. `goal` is the final job, which publishes the results."""

    pending: list[Job]
    goal: Job
    analyses: int

    def save(self, folder: Path) -> Path:
        path = WORK / "plans" / f"{digest(asdict(self))}.json"
        write_json(folder / path, asdict(self), indent=None)
        return path

    @classmethod
    def load(cls, path: Path) -> Self:
        stored = read_json(path)
        pending = [Job(**job) for job in stored["pending"]]
        return cls(pending, Job(**stored["goal"]), stored["analyses"])


@dataclass
class Graph:
    """Jobs in an order in which each follows its inputs."""

    tasks: str
    """The package that has a module for each rule, whose code is a part of a job's key."""
    folders: dict[str, str]
    """Each rule's folder in work/, where it is not the rule's name."""
    jobs: dict[str, Job] = field(default_factory=dict)
    specs: dict[str, bytes] = field(default_factory=dict)

    def add(
        self,
        rule: str,
        spec: object,
        *code: str,
        parent: Job | None = None,
        analyses: int = 0,
        direct: bool = False,
        **inputs: Iterable[Job],
    ) -> Job:
        """Add a job, which waits for `parent` and `inputs`. It replaces a job with the same key.

        `code` names the modules of a job whose task is not named after its rule.
        """
        # Keys are not sorted: the order of states and of columns is a part of their meaning.
        text = to_json(spec)
        key = digest(rule, bytes_digest(text), code_key(*code or [f"{self.tasks}.{rule}"]))
        named = {
            name: list(dict.fromkeys(job.output.as_posix() for job in jobs))
            for name, jobs in (inputs | {"parent": [parent] if parent else []}).items()
        }
        job = Job(
            rule,
            key,
            named,
            analyses,
            direct,
            parent.key if parent else "",
            self.folders.get(rule, ""),
        )
        output = job.output.as_posix()
        self.jobs[output], self.specs[output] = job, text
        return job

    def plan(self, goal: Job, folder: Path) -> Plan:
        """Find what `goal` still needs, and write those jobs' specs."""
        wanted, pending = {goal.output.as_posix()}, []
        for output, job in reversed(self.jobs.items()):
            if output in wanted and not is_finished(folder, output):
                (folder / output).unlink(missing_ok=True)
                wanted.update(*job.inputs.values())
                pending.append(job)
                write_atomically(folder / job.spec, self.specs[output])
        return Plan(pending[::-1], goal, sum(job.analyses for job in self.jobs.values()))


def is_finished(folder: Path, output: str | Path) -> bool:
    """Whether the output can be read, and the files that it lists are unchanged."""
    try:
        files = read_json(folder / output).get("files", {})
        return all(file_sha256(folder / name) == sha256 for name, sha256 in files.items())
    except (FileNotFoundError, ValueError, AttributeError):
        return False

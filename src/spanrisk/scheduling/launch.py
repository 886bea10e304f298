"""Run a plan through Snakemake, and turn a failure into its cause."""

import os
import shutil
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from spanrisk.core.errors import SpanriskError
from spanrisk.core.study_folder import WORKFLOW_LOG
from spanrisk.locations import BUNDLE, cache_folder
from spanrisk.scheduling.allocation import CACHE
from spanrisk.scheduling.executor import LOCAL, REMOTE, choose_executor
from spanrisk.scheduling.progress import follow
from spanrisk.scheduling.slurm import cancel_jobs
from spanrisk.study.plan.cost import RunCost
from spanrisk.workflow.graph import Job, Plan
from spanrisk.workflow.job import ERROR_MARK

_FULL_DISK_BYTES = 1_000_000
# Otherwise glibc returns each large array to the system, and the next has to fault its pages in.
_KEEP_MEMORY = {"MALLOC_MMAP_THRESHOLD_": str(32 << 20), "MALLOC_TRIM_THRESHOLD_": str(64 << 20)}


def run_workflow(
    plan: Plan,
    folder: Path,
    cost: RunCost,
    cores: int | None,
    *,
    profile: str | Path | None = None,
    snakemake_args: Sequence[str] = (),
) -> None:
    executor = choose_executor(folder, cores, profile, snakemake_args)
    if executor.slurm_prefix:
        cancel_jobs(executor.slurm_prefix)  # left by a run whose host went down
    for job in plan.pending:
        (folder / job.log).unlink(missing_ok=True)
    arguments = [
        executor.slurm_prefix or (REMOTE if executor.remote else LOCAL),
        *("--snakefile", str(BUNDLE / "Snakefile")),
        *("--config", f"plan={plan.save(folder).as_posix()}"),
        *("--scheduler", "greedy", "--rerun-triggers", "mtime"),
        *("--scheduler-subsample", "500"),  # or each pass would weigh thousands of ready jobs
        *("--nolock", "--rerun-incomplete", "--drop-metadata"),
        *executor.arguments,
    ]
    recent: deque[str] = deque(maxlen=200)
    with subprocess.Popen(
        [sys.executable, "-P", "-m", "spanrisk.scheduling.watchdog", *arguments],
        cwd=folder,
        env=_cluster_environment(folder) if executor.remote else _KEEP_MEMORY | os.environ,
        start_new_session=executor.remote,  # it must outlive a closed terminal, to cancel its jobs
        stdin=subprocess.PIPE,  # Snakemake and its jobs end when this closes
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    ) as process:
        assert process.stdin and process.stdout
        reader = threading.Thread(
            target=_record, args=(process.stdout, folder / WORKFLOW_LOG, recent)
        )
        reader.start()
        try:
            give_up = _retry_is_futile(plan, folder) if executor.remote else None
            follow(plan, folder, process, cost, executor.jobs_at_once, give_up)
        except KeyboardInterrupt:
            print("Stopped. The same command resumes, and keeps what is finished.", file=sys.stderr)
            raise SystemExit(130) from None
        finally:
            process.stdin.close()
            reader.join()
            if process.wait() != 0 and executor.slurm_prefix:
                _cancel_or_warn(executor.slurm_prefix)
    if process.returncode != 0 or not (folder / plan.goal.output).exists():
        raise SpanriskError(_cause(plan, folder, list(recent)))


def _cluster_environment(folder: Path) -> dict[str, str]:
    """Snakemake's and Matplotlib's caches move to the study, which every node can write to."""
    cache = str((folder / CACHE).absolute())
    return os.environ | {"XDG_CACHE_HOME": cache, "SPANRISK_CACHE": str(cache_folder())}


def _retry_is_futile(plan: Plan, folder: Path) -> Callable[[], bool]:
    """Whether a job has reported an error in its input. A solver may just need more memory."""
    jobs = [job for job in plan.pending if not job.analyses and job.rule != "audit"]
    return lambda: any(line.startswith(ERROR_MARK) for line in _logged(jobs, folder))


def _cancel_or_warn(prefix: str) -> None:
    try:
        cancel_jobs(prefix)
    except SpanriskError as error:
        print(f"Jobs named {prefix}_* may still be queued. {error}", file=sys.stderr)


def _record(lines: Iterable[str], log: Path, recent: deque[str]) -> None:
    with suppress(OSError):
        log.parent.mkdir(parents=True, exist_ok=True)
        with log.open("w", encoding="utf-8", buffering=1) as stream:
            for line in lines:
                recent.append(line.rstrip())
                stream.write(line)
    recent.extend(line.rstrip() for line in lines)  # a full disk must not block Snakemake's pipe


def _logged(jobs: list[Job], folder: Path) -> list[str]:
    lines = []
    for job in jobs:
        with suppress(OSError):
            lines += (folder / job.log).read_text("utf-8", "replace").splitlines()
    return lines


def _cause(plan: Plan, folder: Path, recent: list[str]) -> str:
    lines = _logged(plan.pending, folder)
    errors = [
        line.removeprefix(ERROR_MARK) for line in lines + recent if line.startswith(ERROR_MARK)
    ]
    if errors:
        return "\n".join(dict.fromkeys(errors))
    if shutil.disk_usage(folder).free < _FULL_DISK_BYTES or "No space left" in "".join(recent):
        return f"{folder.absolute()}: No space left on device. Free some, and repeat the command"
    tail = "\n".join(recent[-20:])
    return f"the workflow stopped; the same command resumes. {folder / WORKFLOW_LOG} ends:\n{tail}"

"""Run a plan through Snakemake, and turn a failure into its cause."""

import os
import shutil
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from spanrisk.cli.progress import follow
from spanrisk.errors import SpanriskError
from spanrisk.locations import BUNDLE
from spanrisk.study.graph import Plan
from spanrisk.study.job import FAULT_MARK
from spanrisk.study.layout import WORKFLOW_LOG, log_path

_FULL_DISK_BYTES = 1_000_000


def run_workflow(plan: Plan, folder: Path, cores: int | None) -> None:
    for job in plan.pending:
        (folder / log_path(job.rule, job.key)).unlink(missing_ok=True)
    arguments = [
        *("--snakefile", str(BUNDLE / "Snakefile")),
        *("--cores", str(cores or _usable_cores())),
        *("--scheduler", "greedy", "--rerun-triggers", "mtime"),
        *("--nolock", "--rerun-incomplete", "--drop-metadata"),
        *("--config", f"plan={plan.save(folder).as_posix()}"),
    ]
    recent: deque[str] = deque(maxlen=200)
    with subprocess.Popen(
        [sys.executable, "-P", "-m", "spanrisk.cli.tether", *arguments],
        cwd=folder,
        stdin=subprocess.PIPE,  # the tether: Snakemake and its jobs end when this closes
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
            follow(plan, folder, process)
        except KeyboardInterrupt:
            print("Stopped. The same command resumes, and keeps what is finished.", file=sys.stderr)
            raise SystemExit(130) from None
        finally:
            process.stdin.close()
            reader.join()
    if process.returncode != 0:
        raise SpanriskError(_cause(plan, folder, list(recent)))


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _record(lines: Iterable[str], log: Path, recent: deque[str]) -> None:
    with suppress(OSError):
        log.parent.mkdir(parents=True, exist_ok=True)
        with log.open("w", encoding="utf-8", buffering=1) as stream:
            for line in lines:
                recent.append(line.rstrip())
                stream.write(line)
    recent.extend(line.rstrip() for line in lines)  # a full disk must not block Snakemake's pipe


def _cause(plan: Plan, folder: Path, recent: list[str]) -> str:
    lines = []
    for job in plan.pending:
        with suppress(OSError):
            lines += (
                (folder / log_path(job.rule, job.key)).read_text("utf-8", "replace").splitlines()
            )
    faults = [
        line.removeprefix(FAULT_MARK) for line in lines + recent if line.startswith(FAULT_MARK)
    ]
    if faults:
        return "\n".join(dict.fromkeys(faults))
    if shutil.disk_usage(folder).free < _FULL_DISK_BYTES or "No space left" in "".join(recent):
        return f"{folder.absolute()}: No space left on device. Free some, and repeat the command"
    tail = "\n".join(recent[-20:])
    return f"the workflow stopped; the same command resumes. {folder / WORKFLOW_LOG} ends:\n{tail}"

"""What a job asks of a cluster: time, memory, the jobs that share its allocation, and a cache."""

import math
import platform
from contextlib import suppress
from pathlib import Path

from spanrisk.files import digest
from spanrisk.study.graph import Job
from spanrisk.study.layout import WORK

CACHE = WORK / "cache"

# By rule, for a first attempt: the group, minutes beside the analyses, and megabytes.
_NEEDS = {
    "build_model": ("prepare", 10, 2000),
    "measure_records": ("prepare", 5, 1000),
    "draw_samples": ("prepare", 5, 1000),
    "analyse": ("analyses", 2, 1500),
    "analyse_samples": ("analyses", 5, 2000),
    "scour": ("prepare", 5, 1000),
    "rank": ("prepare", 5, 2000),
    "truss": ("prepare", 15, 2000),
    "audit": ("finish", 10, 1500),
    "fit": ("finish", 15, 2000),
    "report": ("finish", 10, 2000),
}
_FAST_MINUTES = 0.25
_SLOW_MINUTES = 30  # so that the third attempt outlasts the default `analysis.time_limit_s`
_LONGEST_MINUTES = 24 * 60  # many partitions take no longer job


def group(job: Job) -> str | None:
    """Short jobs share an allocation, which costs seconds to start. A slow one has its own."""
    return None if job.slow and job.analyses else _NEEDS[job.rule][0]


def minutes(job: Job, attempt: int) -> int:
    first = _NEEDS[job.rule][1] + job.analyses * (_SLOW_MINUTES if job.slow else _FAST_MINUTES)
    return min(math.ceil(first) << (attempt - 1), _LONGEST_MINUTES)


def memory_mb(job: Job, attempt: int) -> int:
    return _NEEDS[job.rule][2] * attempt


def node_cache(folder: Path) -> Path:
    """A compute node's cache: in the study, as a home may be read-only there.

    Each kind of processor has its own, since Numba does not lock the index of its cache.
    """
    features = platform.machine()
    with suppress(OSError), Path("/proc/cpuinfo").open(encoding="utf-8") as lines:
        features += next((line for line in lines if line.startswith(("flags", "Features"))), "")
    return (folder / CACHE / digest(features)).absolute()

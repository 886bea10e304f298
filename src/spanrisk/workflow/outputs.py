"""A job's output: one JSON file, which is written last and lists the job's other files."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter

from spanrisk.core.files import file_sha256, read_json


@dataclass(frozen=True)
class JobOutput:
    files: dict[str, str]
    """The SHA-256 of the job's other files. The job runs again if one is lost or changed."""


def file_hashes(paths: Iterable[Path]) -> dict[str, str]:
    return {path.as_posix(): file_sha256(path) for path in paths}


def load[T](kind: type[T], path: Path) -> T:
    """Read a stored spec or output."""
    stored: T = adapter(kind).validate_python(read_json(path))
    return stored


adapter: Callable[[Any], TypeAdapter[Any]] = cache(TypeAdapter)

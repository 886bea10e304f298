"""Finished analyses, a file each, named by a hash of all that decides their result."""

from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Self

from spanrisk.engines.choice import Choice
from spanrisk.engines.interface import Ground, Outcome
from spanrisk.engines.supervision import TIMED_OUT, Supervisor
from spanrisk.files import bytes_digest, digest, read_json, write_json
from spanrisk.study.layout import ANALYSES

_FORMAT_VERSION = 1


class Analyst:
    """Runs an analysis unless it is stored, and stores it."""

    def __init__(self, choice: Choice, store: Path = ANALYSES) -> None:
        self._choice, self._identity, self._store = choice, choice.identity(), store
        self._supervisor = Supervisor(choice.start, choice.components, choice.analysis.time_limit_s)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self._supervisor.__exit__(*error)

    def analyse(self, ground: Ground, scale: float) -> Outcome:
        motion = bytes_digest(ground.acceleration_g.tobytes())
        key = digest(_FORMAT_VERSION, self._identity, motion, ground.step_s, scale)
        path, limit = self._store / f"{key}.json", self._supervisor.time_limit_s
        with suppress(FileNotFoundError, ValueError):  # absent or damaged
            stored = read_json(path)
            if stored["outcome"]["note"] != TIMED_OUT or stored["time_limit_s"] >= limit:
                return Outcome(**stored["outcome"])
        outcome = self._supervisor.analyse(ground, scale)
        self._choice.confirm()
        stored = {
            "format_version": _FORMAT_VERSION,
            "engine": self._choice.name,
            "time_limit_s": limit,
            "outcome": asdict(outcome),
        }
        write_json(path, stored)
        return outcome

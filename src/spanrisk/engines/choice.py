"""Which engine runs a model, and the hash of everything that its results depend on."""

from dataclasses import asdict, dataclass, is_dataclass
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import BaseModel

from spanrisk.bridge.components import components
from spanrisk.bridge.frame import Frame
from spanrisk.bridge.layout import build_frame
from spanrisk.engines.interface import Engine
from spanrisk.engines.sources import engine_code
from spanrisk.errors import changed_meanwhile
from spanrisk.files import digest, file_sha256, source_digest
from spanrisk.settings.analysis import Analysis
from spanrisk.settings.bridge import Bridge


@dataclass(frozen=True)
class EngineChoice:
    """A recipe for an engine, which a worker process can be given."""

    name: str
    model: Bridge
    analysis: Analysis
    reduced_file: Path | None = None
    """Where the condensed model is kept. Without a file it is formed anew."""

    @property
    def components(self) -> tuple[str, ...]:
        return components(self.model)

    def confirm(self) -> None:
        """Nothing that this engine reads can change while a study runs."""

    def start(self) -> Engine:
        frame = build_frame(self.model)
        if self.name == "opensees":
            from spanrisk.engines.opensees.direct import DirectEngine
            from spanrisk.engines.opensees.girder_bridge import GirderBridge

            return DirectEngine(GirderBridge(frame, self.analysis.large_displacements))

        from spanrisk.engines.condensed.engine import CondensedEngine
        from spanrisk.engines.condensed.model import load_reduced, save_reduced

        if self.reduced_file is not None and self.reduced_file.is_file():
            return CondensedEngine(load_reduced(self.reduced_file), frame.components)

        from spanrisk.engines.condensed.reduction import reduce_frame

        reduced = reduce_frame(frame, self.analysis.modes)
        if self.reduced_file is not None:
            save_reduced(self.reduced_file, reduced)
        return CondensedEngine(reduced, frame.components)

    def identity(self) -> str:
        """Changes with the structure, the solver's settings and the engine's code, only."""
        solver = (
            self.analysis.modes if self.name == "condensed" else self.analysis.large_displacements
        )
        return digest(self.name, engine_code(self.name), solver, _plain(build_frame(self.model)))


@dataclass(frozen=True)
class OwnChoice:
    """The `opensees` engine on a user's own model."""

    file: Path
    parameters: dict[str, Any]
    components: tuple[str, ...]
    sources: dict[str, str]
    """The SHA-256 of each file that the model reads, by its path from the model's folder."""
    analysis: Analysis
    name: str = "opensees"

    def start(self) -> Engine:
        from spanrisk.engines.opensees.direct import DirectEngine
        from spanrisk.engines.own.structure import OwnStructure

        return DirectEngine(OwnStructure(self.file, self.parameters, self.components))

    def identity(self) -> str:
        code = [engine_code(self.name), source_digest("engines/own")]
        return digest(code, self.file.name, self.sources, self.parameters)

    def confirm(self) -> None:
        """Or a changed model's result would be stored under the old one's name."""
        for name, sha256 in self.sources.items():
            path = self.file.parent / name
            if not path.is_file() or file_sha256(path) != sha256:
                raise changed_meanwhile(path)


type Choice = EngineChoice | OwnChoice


def choose_engine(
    wanted: str, model: Bridge, analysis: Analysis, reduced_file: Path | None = None
) -> tuple[EngineChoice, str]:
    """The engine that can run the model, and the reason if it is not the one wanted."""
    from spanrisk.engines.condensed.reduction import NotCondensable

    direct = EngineChoice("opensees", model, analysis)
    if wanted == "opensees":
        return direct, ""
    if analysis.large_displacements:
        return direct, "the condensed engine has no large displacements"
    condensed = EngineChoice("condensed", model, analysis, reduced_file)
    try:
        condensed.start()
    except NotCondensable as reason:
        return direct, f"{reason} (check the sections, panels and girder_spacing_m)"
    return condensed, ""


def _plain(value: Frame | Any) -> Any:
    if is_dataclass(value) and not isinstance(value, type):
        return _plain(asdict(value))
    if isinstance(value, BaseModel):
        return value.model_dump()
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [_plain(item) for item in value]
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value

"""The specs and the outputs of the tasks that work on one bridge of a line."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from spanrisk.core.limits import Limits
from spanrisk.settings.seismic.analysis import Analysis, Audit
from spanrisk.settings.seismic.fitting import Fitting
from spanrisk.settings.seismic.operations import Operations
from spanrisk.settings.seismic.report import FigureSettings
from spanrisk.study.specs import Batch, BuildModelSpec
from spanrisk.workflow.outputs import JobOutput

type HazardMeasure = tuple[str, float | None, str]
"""A kind of intensity, its period and its horizontal definition."""


@dataclass(frozen=True)
class RetrofitScreening:
    """A retrofit is analysed only if what it `protects` causes enough of the bridge's loss."""

    outputs: list[Path]
    """The bridge's own analyses."""
    limits: Limits
    design: Literal["ida", "stripes", "cloud"]
    capacity_beta: float
    protects: tuple[str, ...]
    least_share: float


@dataclass(frozen=True)
class AnalyseBridgeSpec:
    model: BuildModelSpec
    batches: dict[str, Batch]
    """By record. The job's own model gives the period of their `scaling`."""
    samples: list[int]
    """The size of a stratified sample of the records, and then of a sample of that one."""
    part: tuple[int, int]
    """This job's number, and the number of jobs that share the records."""
    built_as: Path | None = None
    """The analyses of a bridge that differs only in its collapse limits, which spare the build."""
    screening: RetrofitScreening | None = None


@dataclass(frozen=True)
class AnalysedBridge(JobOutput):
    failure: str = ""
    """Why it has no analyses."""
    model: Path | None = None
    demands: dict[str, list[Path]] = field(default_factory=dict)
    """By record."""


@dataclass(frozen=True)
class AuditBridgeSpec:
    analysed: Path
    motions: dict[str, Path]
    analysis: Analysis
    audit: Audit


@dataclass(frozen=True)
class BridgeAudit:
    passed: bool | None = None
    """None if there was nothing to audit."""
    summary: str = ""


@dataclass(frozen=True)
class BridgeLoading:
    """The bridge with its train, or without."""

    weight: float
    """Its share of the time. With zero, it only gives an option the same draws of the limits."""
    outputs: list[Path]
    limits: Limits
    train: bool


@dataclass(frozen=True)
class FitBridgeSpec:
    loadings: dict[str, BridgeLoading]
    motions: dict[str, Path]
    design: Literal["ida", "stripes", "cloud"]
    horizontal: str
    hazard: HazardMeasure
    fitting: Fitting
    operations: Operations
    page: tuple[str, dict[str, Any]] | None
    """The title of its page, and the keys that describe it. An option has no page."""
    figures: FigureSettings = field(default_factory=FigureSettings)

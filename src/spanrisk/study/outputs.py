"""The output of each task of the study, which later tasks read."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from spanrisk.core.dates import today
from spanrisk.core.diagnostics import Diagnostic
from spanrisk.models.bridges.registry import AnyModelSettings
from spanrisk.models.bridges.summary import BridgeSummary, GravityCheck
from spanrisk.settings.seismic.intensity import Intensity
from spanrisk.study.specs import ModelFile, Scaling
from spanrisk.workflow.outputs import JobOutput, load


@dataclass(frozen=True)
class MeasuredRecords:
    facts: dict[str, Any]
    """The fields of the report's `RecordContext` that come from the acceleration histories."""
    hazard_ratios: dict[str, float]
    """Each record's ratio of the hazard's measure to the study's, if those differ."""
    hazard_spectra: dict[str, list[float]]
    """Each record's Sa at the hazard's `compared_periods_s`, in the hazard's definition of Sa."""
    diagnostics: list[Diagnostic]


@dataclass(frozen=True)
class BuiltModel(JobOutput):
    engine: str
    engine_note: str
    """Why the engine is not the one that was asked for."""
    model: AnyModelSettings
    file: ModelFile | None
    summary: BridgeSummary | None
    """None for a user's script."""
    period_s: float
    build_s: float
    """The processor time of the job, for the estimate of the time that is left."""
    first_hz: float | None = None
    """The frequency on which a built-in bridge's damping rests."""
    places: tuple[str, ...] = ()
    """Those of a built-in bridge, so that an analysis need not lay out its structure."""

    @property
    def gravity(self) -> GravityCheck:
        """Empty for a user's script."""
        return self.summary.gravity if self.summary else GravityCheck()


@dataclass(frozen=True)
class StoredPicture:
    name: str
    caption: str
    files: list[Path]
    """Its SVG, its PNG, its SVG for a phone, and its PDF."""


@dataclass(frozen=True)
class CheckedModel(JobOutput):
    diagnostics: list[Diagnostic]
    properties: dict[str, Any] | None = None
    """The fields of the `ModelProperties`. None if the check failed."""
    html: str = ""
    pictures: list[StoredPicture] = field(default_factory=list)


@dataclass(frozen=True)
class AnalyseOutput(JobOutput):
    seconds: float
    """What its analyses took."""


@dataclass(frozen=True)
class Demands:
    rows: list[dict[str, Any]]
    """Each `AnalysisOutcome`, with `im`, `scale`, `engine`, `added` and any `sample`."""


@dataclass(frozen=True)
class ModelSample:
    values: dict[str, Any]
    """By dotted key."""
    model: dict[str, Any]


@dataclass(frozen=True)
class DrawnSamples:
    samples: list[ModelSample]
    diagnostics: list[Diagnostic] = field(default_factory=list)


@dataclass(frozen=True)
class AuditOutput:
    case: dict[str, Any] | None
    """The fields of the report's `AuditCase`. None if no direct analysis was needed."""
    forces: dict[str, Any] | None
    """The fields of its `ForceCheck`. None if the study ran in `opensees`."""


@dataclass(frozen=True)
class FitOutput(JobOutput):
    analyses: int
    failed: int
    date: str = field(default_factory=today)
    """The date of the fit, which the report shows even if it is redrawn later."""


@dataclass(frozen=True)
class AssessmentOutput(JobOutput):
    summary: dict[str, str]
    """The fields of the report's `AssessmentSummary`."""
    warnings: list[str]


def intensity_of(scaling: Scaling) -> Intensity:
    """Return the intensity settings, with the model's period where they give none."""
    return scaling.intensity.at_period(load(BuiltModel, scaling.period_from).period_s)

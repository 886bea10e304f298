"""The spec of each task: everything that it reads, apart from its own code.

A job's key is a hash of its spec and its code. A spec names the outputs that the job reads, so a
change reaches every key downstream. Planning imports this, so it loads no numerical library.
"""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from spanrisk.core.diagnostics import Diagnostic
from spanrisk.core.limits import Limits
from spanrisk.models.bridges.registry import AnyModelSettings
from spanrisk.risk.hazard.curve import HazardCurve
from spanrisk.risk.life.ages import AnalysedAge
from spanrisk.settings.distributions import Distribution
from spanrisk.settings.seismic.analysis import Analysis
from spanrisk.settings.seismic.fitting import Fitting
from spanrisk.settings.seismic.intensity import Intensity
from spanrisk.settings.seismic.operations import Operations
from spanrisk.settings.seismic.processing import Processing
from spanrisk.study.config.settings import Study


@dataclass(frozen=True)
class Scaling:
    """The intensity measure that records are scaled on."""

    intensity: Intensity
    period_from: Path
    """The built model whose period Sa refers to, unless `intensity` gives one."""


@dataclass(frozen=True)
class MeasuredRecord:
    name: str
    columns: dict[str, Any]
    motion: Path
    levels: list[float]


@dataclass(frozen=True)
class MeasureRecordsSpec:
    records: list[MeasuredRecord]
    scaling: Scaling
    hazard: HazardCurve | None


@dataclass(frozen=True)
class ModelFile:
    """What the inspection of a user's script found."""

    path: Path
    components: tuple[str, ...]
    directions: tuple[str, ...]
    period_s: float | None
    sources: dict[str, str]
    places: tuple[str, ...]
    writes: bool
    system: str
    diagnostics: tuple[Diagnostic, ...]
    unmoved: tuple[str, ...]


@dataclass(frozen=True)
class BuildModelSpec:
    """For the rules `build_model` and `check_model`."""

    engine: str
    model: AnyModelSettings
    file: ModelFile | None
    analysis: Analysis
    cell: str = ""
    """The cell of a sweep that has this model, for an error to name."""
    like: Path | None = None
    """A built model that differs from this one only in its collapse limits, such as a seat's."""


@dataclass(frozen=True)
class MainshockSpec:
    """One earthquake that comes before the analyses. Without a level it runs as recorded."""

    name: str
    entry: dict[str, Any]
    motion: Path
    level: float | None
    angle_deg: float
    rest_s: float


@dataclass(frozen=True)
class ReplaySpec:
    """For `spanrisk show`, which runs outside the workflow."""

    model: BuildModelSpec
    base: BuildModelSpec
    """The model whose period Sa refers to."""
    entry: dict[str, Any]
    processing: Processing
    intensity: Intensity
    analysis: Analysis
    level: float | None
    angle_deg: float
    both: bool
    mainshock: MainshockSpec | None = None


@dataclass(frozen=True)
class TimingSpec:
    """For the estimate of the time: a model, and a few of its analyses."""

    model: BuildModelSpec
    trials: list[ReplaySpec]


@dataclass(frozen=True)
class AdaptiveIda:
    """The limits to bracket, the relative tolerance on their intensity, and the highest level."""

    limits: dict[str, list[float]]
    tolerance: float
    highest: float | None


@dataclass(frozen=True)
class StateSearch:
    """The system's states to find, and the highest level."""

    states: list[dict[str, tuple[float, float]]]
    """Mildest first. Each has the limit and the beta of every component that brings it."""
    highest: float
    coarse: bool = False
    """Whether levels are only halved and doubled, as they are for the bridges of a line."""


@dataclass(frozen=True)
class Batch:
    """One record at some levels. Without levels it runs unscaled."""

    motion: Path
    levels: list[float]
    analysis: Analysis
    scaling: Scaling
    adaptive: AdaptiveIda | None
    search: StateSearch | None = None
    mainshocks: tuple[MainshockSpec, ...] = ()
    """The record runs after each of these in turn."""


@dataclass(frozen=True)
class AnalyseSpec:
    model: Path
    batches: list[Batch]

    @staticmethod
    def part(output: Path, batch: int) -> Path:
        """Return the file, beside the job's output, that has a batch's `Demands`."""
        return output.with_suffix("") / f"{batch}.json"


@dataclass(frozen=True)
class DrawSamplesSpec:
    model: dict[str, Any]
    """The nominal settings, in which each sample replaces the uncertain values."""
    distributions: list[tuple[tuple[str | int, ...], Distribution]]
    samples: int
    seed: int


@dataclass(frozen=True)
class AnalyseSamplesSpec:
    nominal: BuildModelSpec
    samples: Path
    indices: list[int]
    batch: Batch


SHORTEST_DIRECT_S = 0.5
"""The least that an audit asks for as its `direct_s`."""


@dataclass(frozen=True)
class AuditSpec:
    model: Path
    analysis: Analysis
    duration_s: float
    motions: dict[str, Path]
    demands: dict[str, list[Path]]
    """By record."""
    cases: int
    case: int
    direct_s: float
    """The longest time window for a direct analysis of the whole model. Zero runs none."""
    base: Path | None
    """For a scenario, the base's model. With an equal linear part, none is needed."""
    mainshocks: tuple[MainshockSpec, ...] = ()


@dataclass(frozen=True)
class FittedScenario:
    demands: dict[str, list[Path]]
    """By record."""
    limits: Limits
    model: Path
    records: Path
    loading: str
    conditions: str
    """A hash of the train and the shaking. A scenario that changes them is no retrofit."""
    costs: dict[str, Any] | None
    """Only the keys of `Costs` that the config gives, so that they are told from defaults."""
    variant: bool = False
    """Whether it is another bridge, site or analysis than the base, and so no retrofit."""


@dataclass(frozen=True)
class LifeSpec:
    """For the risk over the remaining life: the scenarios of today, and those at later ages."""

    ages: dict[str, list[AnalysedAge]]
    scenarios: dict[str, FittedScenario]
    occupancy: dict[str, tuple[str, float]]


@dataclass(frozen=True)
class FitSpec:
    scenarios: dict[str, FittedScenario]
    fitting: Fitting
    scaling: Scaling
    hazard: HazardCurve | None
    occupancy: dict[str, tuple[str, float]]
    samples: Path | None
    operations: Operations
    life: LifeSpec | None = None
    intact: dict[str, str] = field(default_factory=dict)
    """For each scenario with a mainshock, the same bridge without it."""


@dataclass(frozen=True)
class AssessSpec:
    """For the rules `scour`, `rank` and `truss`."""

    name: str
    file: Path
    inputs: dict[str, str]
    """The SHA-256 of the file, and of those that it names."""


@dataclass(frozen=True)
class ReportSpec:
    """Each mapping of outputs is by scenario, with the base first."""

    settings: Study
    scenarios: dict[str, Study]
    distributions: dict[str, Distribution]
    record_set: dict[str, Any]
    inputs: dict[str, dict[str, str]]
    versions: dict[str, str]
    models: dict[str, Path]
    check: Path
    records: dict[str, Path]
    audits: dict[str, list[Path]]
    fit: Path
    assessments: list[Path]
    typed: tuple[str, ...] = ()
    """The keys that the config gives, which stored settings no longer tell from defaults."""
    sweep: Path | None = None


@dataclass(frozen=True)
class PublishSpec:
    report: Path

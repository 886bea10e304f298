"""One variant of a study: its settings, its limits, and the levels that each record runs at."""

from collections.abc import Callable, Container
from dataclasses import dataclass, field, replace
from pathlib import Path

from spanrisk.core.errors import InputError
from spanrisk.core.limits import Limits
from spanrisk.core.study_folder import MODEL_CHECKS
from spanrisk.core.wording import listed
from spanrisk.engines.model_check.inspection import ModelDescription, inspect_model
from spanrisk.models.bridges.bridge_type import SiteShaking
from spanrisk.models.bridges.registry import BRIDGE_TYPES, bridge_of
from spanrisk.models.files.ageing import parameters_of
from spanrisk.motions.entry import RecordEntry, RecordSet
from spanrisk.parsing.tables.names import nearest
from spanrisk.parsing.yaml.document import Document
from spanrisk.parsing.yaml.loading import validate
from spanrisk.settings.seismic.intensity import HIGHEST_G, MEASURES
from spanrisk.settings.seismic.limits import resolve_limits
from spanrisk.settings.seismic.mainshock import MOST_MAINSHOCKS
from spanrisk.settings.seismic.own_model import OwnModel
from spanrisk.study.config.settings import Study

type Lister = Callable[[str, Path], RecordSet]

_ADDED_LEVELS = 4


@dataclass(frozen=True)
class Scenario:
    settings: Study
    limits: Limits
    records: RecordSet
    levels: dict[str, list[float]]
    """Each record's levels. They are empty in a cloud analysis, where records run unscaled."""
    script: "UserScript | None"
    mainshocks: dict[str, tuple[RecordEntry, float | None]] = field(default_factory=dict)
    """By name, each mainshock's record and level."""

    @property
    def series(self) -> int:
        """How often each record runs at a level: at each angle, after each mainshock."""
        return len(self.settings.analysis.angles_deg) * (len(self.mainshocks) or 1)

    @property
    def added_levels(self) -> int:
        """How many levels `intensity.find_states` usually adds for a record."""
        return _ADDED_LEVELS * self.settings.intensity.finds_states

    @property
    def direct(self) -> bool:
        """Whether its analyses run in the `opensees` engine."""
        if self.script:
            return self.script.description.timing.engine == "opensees"
        return bool(self.settings.analysis.needs_direct) or self.settings.engine == "opensees"


@dataclass(frozen=True)
class UserScript:
    path: Path
    description: ModelDescription


def unused_name(name: str, taken: Container[str]) -> str:
    """Name a scenario that spanrisk adds. The user may have given another that name."""
    while name in taken:
        name += "'"
    return name


def read_scenario(
    document: Document,
    folder: Path,
    lister: Lister,
    site: Callable[[Study], SiteShaking],
    unfinished: bool = False,
    varies: Study | None = None,
) -> Scenario:
    """Validate a scenario's settings, resolve its limits and list its records.

    It keeps the sizes of the study that it `varies`.
    """
    settings = validate(Study, with_model_files(document, folder))
    if varies and type(varies.model) is type(settings.model) and (own := bridge_of(settings.model)):
        settings = settings.model_copy(update={"model": own.as_scenario_of(varies.model)})
    if bridge := bridge_of(settings.model):
        settings = settings.model_copy(update={"model": bridge.at_site(site(settings))})
    script = _script_of(document, settings, folder)
    bridge = bridge_of(settings.model)
    defaults = script.description.limits if script else {}
    if bridge:
        defaults = bridge.limits_beside({name: own.states for name, own in settings.limits.items()})
    replaced = bridge.replaced_components() if bridge else set()
    if script and not defaults and not unfinished:
        cause = f"{script.path.name} has no demands; `spanrisk check` proposes some, to paste here"
        raise InputError(document.format_error("model", cause))
    limits: Limits = {}
    if not unfinished or (defaults and settings.limits) or any(d.states for d in defaults.values()):
        limits = resolve_limits(
            {name: given for name, given in settings.limits.items() if name not in replaced},
            defaults,
            lambda key, cause: document.format_error(["limits", *key], cause),
        )
    scaling = settings.intensity
    if scaling.stripes:
        base = base_of(document, "intensity.stripes", folder)
        sets = {level: lister(source, base) for level, source in sorted(scaling.stripes.items())}
        records, by_record = _stripes(sets)
    else:
        records = lister(settings.records, base_of(document, "records", folder))
        levels = [] if scaling.design == "cloud" else scaling.levels
        by_record = {entry.name: levels for entry in records.entries}
    pool = records
    if settings.mainshock and (source := settings.mainshock.records):
        pool = lister(source, base_of(document, "mainshock.records", folder))
    mainshocks = _mainshocks(document, settings, pool)
    return Scenario(settings, limits, records, by_record, script, mainshocks)


def _mainshocks(
    document: Document, settings: Study, pool: RecordSet
) -> dict[str, tuple[RecordEntry, float | None]]:
    """Return each of the records named at each of the levels."""
    if not (given := settings.mainshock):
        return {}
    entries, scaling = {entry.name: entry for entry in pool.entries}, settings.intensity
    for name in (name for name in given.names if name not in entries):
        close = nearest(name, list(entries))
        hint = f"did you mean {close!r}?" if close else f"there are {listed(list(entries), 12)}"
        raise InputError(document.format_error("mainshock.record", f"no record {name!r}; {hint}"))
    if scaling.unit == "g" and max(level or 0.0 for level in given.levels) > HIGHEST_G:
        cause = f"is in g, as {scaling.measure} is, and at most {HIGHEST_G}"
        raise InputError(document.format_error("mainshock.level", cause))
    found = {
        f"{name} at {level:.10g} {scaling.unit}" if level else name: (entries[name], level)
        for name in given.names or entries
        for level in given.levels
    }
    if len(found) > MOST_MAINSHOCKS:
        cause = f"these are {len(found)} mainshocks, and at most {MOST_MAINSHOCKS} are run"
        raise InputError(document.format_error("mainshock", cause))
    return found


def with_model_files(document: Document, folder: Path) -> Document:
    """Add the content of the files that a built-in bridge names, from the study's folder."""

    def locate(key: str, typed: str) -> Path:
        if not (path := file_path(document, f"model.{key}", typed, folder)).is_file():
            raise InputError(document.format_error(f"model.{key}", f"there is no file {path}"))
        return path

    if not isinstance(model := document.data.get("model"), dict):
        return document
    for kind in BRIDGE_TYPES:
        model = kind.with_files(model, locate)
    return replace(document, data=document.data | {"model": model})


def _script_of(document: Document, settings: Study, folder: Path) -> UserScript | None:
    model, scaling = settings.model, settings.intensity
    if not isinstance(model, OwnModel) or model.file is None:
        return None
    path = file_path(document, "model.file", model.file, folder).absolute()
    description = inspect_model_file(path, settings, folder).description
    for name in description.declared:
        unit, given = description.limits[name].unit, settings.limits.get(name)
        if unit and given and given.unit not in (None, unit):
            cause = (
                f"this demand is in {unit}; give its limits so, or set its unit in model.demands"
            )
            raise InputError(document.format_error(["limits", name, "unit"], cause))
    if MEASURES[scaling.measure].at_period and not (scaling.period_s or description.period_s):
        cause = f"is needed for {scaling.measure}, as the first mode of {path.name} was not found"
        raise InputError(document.format_error("intensity.period_s", cause))
    return UserScript(path, description)


def inspect_model_file(path: Path, settings: Study, folder: Path) -> UserScript:
    """Run a model file once under a scenario's settings, or return the stored result."""
    model = settings.model
    assert isinstance(model, OwnModel)
    return UserScript(
        path,
        inspect_model(
            path,
            parameters_of(model),
            folder / MODEL_CHECKS,
            settings=model,
            engine=settings.engine,
            analysis=settings.analysis,
            progress=True,
        ),
    )


def base_of(document: Document, key: str, folder: Path) -> Path:
    """Return the folder that a setting's path starts from: the current one for `--set`."""
    return Path.cwd() if document.origin(key).is_override else folder


def file_path(document: Document, key: str, typed: str, folder: Path) -> Path:
    return base_of(document, key, folder) / Path(typed).expanduser()


def _stripes(sets: dict[float, RecordSet]) -> tuple[RecordSet, dict[str, list[float]]]:
    """Merge the stripes' records into one set. Different motions with one name are renamed."""
    entries: dict[str, RecordEntry] = {}
    levels: dict[str, list[float]] = {}
    for level, records in sets.items():
        for entry in records.entries:
            if entries.get(entry.name, entry).fingerprint != entry.fingerprint:
                entry = replace(entry, name=f"{entry.name} at {level:g}")
            entries.setdefault(entry.name, entry)
            levels.setdefault(entry.name, []).append(level)

    def distinct(field: str) -> list[str]:
        return list(dict.fromkeys(filter(None, (getattr(each, field) for each in sets.values()))))

    merged = RecordSet(
        ", ".join(distinct("name")),
        tuple(entries.values()),
        note=" ".join(distinct("note")),
        credit=" ".join(distinct("credit")),
        remarks=tuple(line for remarks in distinct("remarks") for line in remarks),
    )
    return merged, levels

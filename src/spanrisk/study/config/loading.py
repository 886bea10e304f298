"""A study folder's settings: loaded, overridden and checked."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, partial
from pathlib import Path
from typing import Any

from spanrisk.assessments.registry import ASSESSMENTS
from spanrisk.core.errors import InputError, format_error
from spanrisk.core.files import file_sha256
from spanrisk.core.limits import Limits
from spanrisk.core.study_folder import CONFIG, RESULTS, WORK
from spanrisk.models.bridges.bridge_type import SiteShaking
from spanrisk.models.files.sources import files_read
from spanrisk.motions.discovery.folders import StudyPaths
from spanrisk.motions.discovery.listing import list_records
from spanrisk.motions.entry import RecordSet
from spanrisk.parsing.tables.names import normalise
from spanrisk.parsing.yaml.document import Document, KeyPath
from spanrisk.parsing.yaml.loading import apply_overrides, load_yaml, merge
from spanrisk.risk.hazard.curve import HazardCurve, read_hazard
from spanrisk.risk.hazard.spectra import study_spectra
from spanrisk.settings.distributions import Distribution
from spanrisk.settings.seismic.hazard import Hazard
from spanrisk.study.config.design_shaking import design_shaking
from spanrisk.study.config.later_ages import LaterAges, add_later_ages
from spanrisk.study.config.preflight import run_preflight_checks
from spanrisk.study.config.scenario import (
    Lister,
    Scenario,
    file_path,
    inspect_model_file,
    read_scenario,
    unused_name,
)
from spanrisk.study.config.settings import Study
from spanrisk.study.config.variation import (
    BASE,
    scenario_documents,
    take_distributions,
    with_default_distributions,
)
from spanrisk.study.specs import AssessSpec
from spanrisk.study.sweep.cells import Sweep, read_sweep

_STUDY_PARTS = (CONFIG.parent, RESULTS, WORK, Path("Snakefile"))  # never searched for records


@dataclass(frozen=True)
class Config:
    scenarios: dict[str, Scenario]
    """By name, with the base scenario first."""
    distributions: dict[KeyPath, Distribution]
    """By key of the base scenario's model, whose settings hold the nominal values."""
    hazard: HazardCurve | None
    occupancy: dict[str, tuple[str, float]]
    """By scenario: the name of the same bridge without a train, and the share of time with one."""
    assessments: dict[str, AssessSpec]
    """The assessments that the study names, by the name of their rule."""
    inputs: dict[str, dict[str, str]]
    """The SHA-256 of each file, under the record or the setting that names it."""
    typed: tuple[str, ...] = ()
    """The dotted keys that the config and the overrides give."""
    later: LaterAges = field(default_factory=LaterAges)
    intact: dict[str, str] = field(default_factory=dict)
    """For each scenario with a mainshock, the name of the same bridge without it."""
    sweep: Sweep | None = None

    @property
    def settings(self) -> Study:
        return self.scenarios[BASE].settings

    @property
    def limits(self) -> Limits:
        return self.scenarios[BASE].limits

    @property
    def records(self) -> RecordSet:
        return self.scenarios[BASE].records


def read_document(
    folder: Path, overrides: Iterable[str], values: Mapping[str, Any] | None = None
) -> tuple[Document, dict[KeyPath, Distribution]]:
    """Return the config with nominal values in the place of distributions, and those."""
    if not (folder / CONFIG).is_file():
        cause = "no such file; `spanrisk init DIR` writes a study folder"
        raise InputError(format_error(folder / CONFIG, None, cause))
    document = load_yaml(folder / CONFIG)
    if not document.data:
        cause = "holds no settings; for the default study, write `version: 1`"
        raise InputError(format_error(folder / CONFIG, None, cause))
    if isinstance(file := document.data.get("hazard"), str):  # so that an override can add a key
        document = replace(document, data=document.data | {"hazard": {"file": file}})
    document = replace(document, data=merge(document.data, dict(values or {})))
    return take_distributions(apply_overrides(document, overrides))


def is_line(document: Document) -> bool:
    return any(normalise(key) == "bridges" for key in document.data)


def record_lister(folder: Path) -> Lister:
    own = StudyPaths(folder / CONFIG.parent, tuple(folder / part for part in _STUDY_PARTS))
    return cache(partial(list_records, study=own))


def load_config(
    folder: Path,
    overrides: Iterable[str] = (),
    values: Mapping[str, Any] | None = None,
    unfinished: bool = False,
    swept: bool = True,
) -> Config:
    """Read the folder's config, and apply the nested `values`, then the `KEY=VALUE` overrides.

    An `unfinished` study, which is only checked or shown, may lack demands and limits. Its sweep
    is read only if it is to be `swept`.
    """
    document, distributions = read_document(folder, overrides, values)
    if is_line(document):
        cause = (
            "makes this a line of bridges, but one bridge's study is needed here. `spanrisk run "
            "--dry-run` checks a line's tables. To check or replay one bridge, start a study from "
            "the settings on its page"
        )
        raise InputError(document.format_error("bridges", cause))
    lister = record_lister(folder)
    hazard_of = cache(partial(_read_hazard, document, folder=folder))

    def site(settings: Study) -> SiteShaking:
        return lambda years: design_shaking(
            document, settings, hazard_of(settings.hazard)[0], years
        )

    scenarios = {BASE: read_scenario(document, folder, lister, site, unfinished)}
    base = scenarios[BASE].settings
    distributions = with_default_distributions(document, base, distributions)
    for name, varied in scenario_documents(document, base):
        try:
            scenarios[name] = read_scenario(varied, folder, lister, site, unfinished, base)
        except InputError as error:
            raise InputError(f"{each} (scenario {name})" for each in error.errors) from None

    def read_cell(own: Document) -> dict[str, Scenario]:
        loadings = {BASE: read_scenario(own, folder, lister, site, unfinished)}
        add_empty_bridges(loadings, folder)
        return loadings

    sweep = read_sweep(document, scenarios[BASE], read_cell) if swept else None
    inputs: dict[str, dict[str, str]] = defaultdict(dict)
    for scenario in (*scenarios.values(), *(sweep.scenarios if sweep else ())):
        for entry in (*scenario.records.entries, *(e for e, _ in scenario.mainshocks.values())):
            inputs[entry.name] |= entry.inputs
        if scenario.script:
            inputs["model"] |= files_read(scenario.script.description.sources)
    hazard, hashes = hazard_of(scenarios[BASE].settings.hazard)
    inputs |= {"hazard": hashes} if hazard else {}
    cells = {cell.name: cell.loadings[BASE] for cell in sweep.cells} if sweep else {}
    run_preflight_checks(document, scenarios | cells, hazard)
    assessments = {}
    for command in ASSESSMENTS:
        if name := getattr(scenarios[BASE].settings, command):
            file = (file_path(document, command, name, folder)).absolute()
            if not file.is_file():
                raise InputError(document.format_error(command, f"there is no file {file}"))
            hashes = ASSESSMENTS[command].input_hashes(file)
            assessments[command] = AssessSpec(command, file, hashes)
            inputs[command] |= {Path(path).name: sha256 for path, sha256 in hashes.items()}
    occupancy = add_empty_bridges(scenarios, folder)
    if intact := _add_intact_bridges(scenarios, occupancy):
        occupancy = add_empty_bridges(scenarios, folder)
        intact |= {occupancy[a][0]: occupancy[b][0] for a, b in intact.items() if a in occupancy}
    later = add_later_ages(
        scenarios,
        {BASE: document, **dict(scenario_documents(document, base))},
        lambda aged: read_scenario(aged, folder, lister, site, unfinished, base),
        lambda: occupancy.update(add_empty_bridges(scenarios, folder)),
    )
    typed = tuple(sorted(_keys(document.data)))
    return Config(
        scenarios,
        distributions,
        hazard,
        occupancy,
        assessments,
        dict(inputs),
        typed,
        later,
        intact,
        sweep,
    )


def _keys(data: Mapping[str, Any], prefix: str = "") -> Iterator[str]:
    for name, value in data.items():
        key = prefix + normalise(str(name))
        yield from _keys(value, f"{key}.") if isinstance(value, dict) else [key]


def _read_hazard(
    document: Document, given: Hazard | None, folder: Path
) -> tuple[HazardCurve | None, dict[str, str]]:
    """Return the hazard curve with the site's spectra, and the SHA-256 of their files."""
    if given is None:
        return None, {}
    path = file_path(document, "hazard.file", given.file, folder)
    hazard = read_hazard(path, given)
    hashes = {str(given.file): file_sha256(path)}
    spectra = None
    if given.spectra:
        spectra = file_path(document, "hazard.spectra", given.spectra, folder)
    site = study_spectra(path, spectra, given)
    notes = dict.fromkeys([*hazard.notes, *(note for each in site for note in each.notes)])
    found = [*hazard.diagnostics, *(one for each in site for one in each.diagnostics)]
    hazard = replace(hazard, spectra=site, notes=list(notes), diagnostics=found)
    hashes |= {str(given.spectra): file_sha256(spectra)} if spectra else {}
    return hazard, hashes


def _add_intact_bridges(
    scenarios: dict[str, Scenario], occupancy: dict[str, tuple[str, float]]
) -> dict[str, str]:
    """Pair each scenario that has a mainshock with the same bridge without one."""

    def bridge(each: Scenario) -> Any:
        return each.settings.model_dump(exclude={"scenarios", "costs", "mainshock"}), each.limits

    intact, emptied = {}, {twin for twin, _ in occupancy.values()}
    for name, damaged in list(scenarios.items()):
        if not damaged.mainshocks or name in emptied:
            continue
        alike = (
            n for n, e in scenarios.items() if not e.mainshocks and bridge(e) == bridge(damaged)
        )
        if (twin := next(alike, None)) is None:
            twin = unused_name("intact" if name == BASE else f"{name}, intact", scenarios)
            settings = damaged.settings.model_copy(update={"mainshock": None, "scenarios": {}})
            scenarios[twin] = replace(damaged, settings=settings, mainshocks={})
        intact[name] = twin
    return intact


def add_empty_bridges(scenarios: dict[str, Scenario], folder: Path) -> dict[str, tuple[str, float]]:
    """Pair each scenario that has a `train_occupancy` with one without the train."""
    occupancy = {}
    for name, loaded in list(scenarios.items()):
        settings = loaded.settings
        if settings.train_occupancy is None or not settings.model.train:
            continue
        model = settings.model.without_train()
        update = {"model": model, "scenarios": {}}
        empty = replace(loaded, settings=settings.model_copy(update=update))
        if loaded.script:
            empty = replace(
                empty, script=inspect_model_file(loaded.script.path, empty.settings, folder)
            )
        twin = next((other for other, each in scenarios.items() if each == empty), None)
        if twin is None:
            twin = unused_name(f"{name}, no train", scenarios)
            scenarios[twin] = empty
        occupancy[name] = (twin, settings.train_occupancy)
    return occupancy

"""The cells of a sweep. Each is read as the study would be read alone with the cell's values."""

import math
import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from spanrisk.core.errors import InputError
from spanrisk.core.wording import duration
from spanrisk.models.bridges.registry import rounded_if_count
from spanrisk.parsing.yaml.document import Document
from spanrisk.parsing.yaml.loading import validate
from spanrisk.settings.distributions import Distribution
from spanrisk.settings.seismic.sweep import SweepOptions
from spanrisk.study.config.scenario import Scenario
from spanrisk.study.config.settings import Study
from spanrisk.study.config.variation import BASE
from spanrisk.study.sweep.keys import SweptKey, as_text, cell_document, is_number, read_keys

type Loadings = dict[str, Scenario]
"""The bridge as given, under the name `base`, and with a `train_occupancy` the empty bridge."""
type LoadingsReader = Callable[[Document], Loadings]

_USUAL_ANALYSIS_S, _USUAL_DIRECT_S, _USUAL_STEPS = 0.1, 60.0, 8400
_NOT_SAMPLED = ("records", "intensity", "train_occupancy", "costs")
_FEWEST_RECORDS = 7
"""So that a regression still has five when a fifth of them is left out."""


@dataclass(frozen=True)
class SweepCell:
    """A cell of a grid, or a sample."""

    name: str
    values: dict[str, Any]
    loadings: Loadings


@dataclass(frozen=True)
class Sweep:
    keys: list[SweptKey]
    cells: list[SweepCell]
    sampled: bool

    @property
    def scenarios(self) -> list[Scenario]:
        return [each for cell in self.cells for each in cell.loadings.values()]

    @property
    def analyses(self) -> int:
        """The planned ones, including any that two cells share."""
        return sum(map(_analyses, self.scenarios))


def read_sweep(document: Document, base: Scenario, read: LoadingsReader) -> Sweep | None:
    keys, options = read_keys(document, base.settings.sweep or {})
    if not keys:
        return None
    lists = [key.values for key in keys if isinstance(key.values, list)]
    if len(lists) < len(keys):
        return Sweep(keys, _samples(document, base, keys, options, read), sampled=True)
    if (count := math.prod(map(len, lists))) > options.max_cells:
        raise InputError(document.format_error("sweep", _too_large(count, base, options)))
    cells = [_cell("cell", document, keys, values, read) for values in product(*lists)]
    return Sweep(keys, cells, sampled=False)


def _analyses(scenario: Scenario) -> int:
    levels = sum(len(each) or 1 for each in scenario.levels.values())
    return levels * scenario.series


def _too_large(count: int, base: Scenario, options: SweepOptions) -> str:
    settings = base.settings
    loadings = 2 if settings.train_occupancy is not None and settings.model.train else 1
    analyses = min(count, 10**30) * loadings * _analyses(base)
    each_s = _USUAL_DIRECT_S if base.direct else _USUAL_ANALYSIS_S
    if base.script:
        each_s = base.script.description.timing.seconds(_USUAL_STEPS)
    added = base.added_levels * len(base.levels) / _analyses(base)
    return (
        f"the grid has {count:,} cells, and the limit is {options.max_cells:,}. Its {analyses:,}"
        f" analyses would take roughly {duration(analyses * (1 + added) * each_s)} on one core, at"
        f" {each_s:.2g} s each. Give fewer values, give distributions in place of lists, or raise"
        " sweep.max_cells"
    )


def _cell(
    kind: str, document: Document, keys: list[SweptKey], row: tuple[Any, ...], read: LoadingsReader
) -> SweepCell:
    values = {key.name: value for key, value in zip(keys, row, strict=True)}
    name = f"{kind} " + ", ".join(f"{key} = {as_text(value)}" for key, value in values.items())
    try:
        loadings = read(cell_document(document, list(zip(keys, row, strict=True))))
    except InputError as error:
        advice = "; narrow the distribution with low and high" * (kind == "sample")
        raise InputError(
            f"{each} (in the sweep's {name}{advice})" for each in error.errors
        ) from None
    return SweepCell(name, values, loadings)


def _samples(
    document: Document,
    base: Scenario,
    keys: list[SweptKey],
    options: SweepOptions,
    read: LoadingsReader,
) -> list[SweepCell]:
    """Draw a Latin hypercube, in which the values of a list are equally likely."""
    _check_sampling(document, base, keys)
    from spanrisk.reliability.distributions import latin_hypercube

    columns = latin_hypercube([key.values for key in keys], options.samples, options.seed)
    rows = [
        tuple(rounded_if_count(key.path, value) for key, value in zip(keys, row, strict=True))
        for row in zip(*columns, strict=True)
    ]
    if base.script:
        read = _script_reader(document, base, keys, rows, read)
    cells = [_cell("sample", document, keys, row, read) for row in rows]
    turns = _records_in_turn(list(base.levels), options)
    return [_on_records(cell, next(turns)) for cell in cells]


def _check_sampling(document: Document, base: Scenario, keys: list[SweptKey]) -> None:
    needs = "a parameterised fragility needs"
    for key in keys:
        if key.path[0] in _NOT_SAMPLED:
            cause = "cannot be a term of a parameterised fragility; sweep it with lists alone"
            raise InputError(document.format_error(key.at, cause))
    at = next(key.at for key in keys if isinstance(key.values, Distribution))
    if base.settings.intensity.design != "ida":
        raise InputError(document.format_error(at, f"{needs} intensity.design: ida"))
    if len(base.levels) < _FEWEST_RECORDS:
        cause = f"{needs} {_FEWEST_RECORDS} records or more, but there are {len(base.levels)}"
        raise InputError(document.format_error(at, cause))


def _records_in_turn(names: list[str], options: SweepOptions) -> Iterator[list[str]]:
    """Deal shuffled records, so that each runs equally often and with changing partners."""
    shuffler, count = random.Random(options.seed), min(options.records_per_sample, len(names))
    waiting: list[str] = []
    while True:
        if len(waiting) < count:
            waiting += shuffler.sample(names, len(names))
        yield (dealt := list(dict.fromkeys(waiting))[:count])
        for name in dealt:
            waiting.remove(name)


def _on_records(cell: SweepCell, names: list[str]) -> SweepCell:
    loadings = {
        loading: replace(each, levels={name: each.levels[name] for name in sorted(names)})
        for loading, each in cell.loadings.items()
    }
    return replace(cell, loadings=loadings)


def _script_reader(
    document: Document,
    base: Scenario,
    keys: list[SweptKey],
    rows: list[tuple[Any, ...]],
    read: LoadingsReader,
) -> LoadingsReader:
    """Spare most samples the inspection of the script, which takes longer than their analyses.

    The samples with the ends of each parameter, and with each option, are inspected. All are, if
    one of those has other demands, limits or files than the base, or needs another engine.
    """
    if any(key.path[0] == "model" and key.path[1:2] != ("parameters",) for key in keys):
        return read
    telling = set()
    for key, column in zip(keys, zip(*rows, strict=True), strict=True):
        if key.path[0] == "model":
            listed = not isinstance(key.values, Distribution) or not all(map(is_number, column))
            telling |= set(map(column.index, column if listed else (min(column), max(column))))

    def found(scenario: Scenario) -> Any:
        assert scenario.script
        own = scenario.script.description
        return own.limits, own.components, own.places, own.directions, own.sources, scenario.direct

    inspected = [_cell("sample", document, keys, rows[turn], read) for turn in sorted(telling)]
    if any(found(cell.loadings[BASE]) != found(base) for cell in inspected):
        return read

    def read_uninspected(own: Document) -> Loadings:
        model = validate(Study, own).model
        nominal = {"model": base.settings.model.model_dump(exclude_unset=True)}
        loadings = read(replace(own, data=own.data | nominal))
        return {
            name: replace(each, settings=each.settings.model_copy(update={"model": given}))
            for name, each in loadings.items()
            for given in [model if name == BASE else model.without_train()]
        }

    return read_uninspected

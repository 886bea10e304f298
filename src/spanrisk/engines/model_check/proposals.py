"""Propose demands for a model that has none, from its OpenSees recorders, columns and springs."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import yaml
from pydantic import ValidationError

from spanrisk.engines.model_check.properties import SectionTest
from spanrisk.models.files.command_log import RECORDERS, Skipped
from spanrisk.models.files.demands import DemandError, RecorderBuilder
from spanrisk.models.geometry import Element, Geometry
from spanrisk.models.nonlinearity import Nonlinearity
from spanrisk.models.sections import after, spring_directions
from spanrisk.settings.seismic.demands import Demand

type Proposal = tuple[str, dict[str, Any]]
_MOST = 24
_UPRIGHT = 0.95  # the cosine of a column's lean
_AXES = "xyz"


def from_recorders(skipped: Sequence[Skipped], horizontal: list[int]) -> Iterator[Proposal]:
    for kind, (_, given, _) in skipped:
        if kind != RECORDERS:
            continue
        words = [word for word in given[1:] if isinstance(word, str)]
        directions = after(given, "-dof")
        nodes, elements = _tags(given, "-node"), _tags(given, "-ele")
        if given[0] == "Drift":
            pairs = zip(after(given, "-iNode"), after(given, "-jNode"), strict=False)
            yield "recorded_drift", {"drift": [list(p) for p in pairs], "directions": directions}
        elif nodes and ("disp" in words or "accel" in words):
            key = "displacement" if "disp" in words else "acceleration"
            along = [each for each in directions if each in horizontal] or directions[:1]
            yield f"recorded_{key}", {key: nodes, "directions": along}
        elif elements and "section" in words and any(w.startswith("deform") for w in words):
            yield "recorded_curvature", {"curvature": elements}
        elif elements and any(word.startswith(("deform", "basicD")) for word in words):
            yield "recorded_deformation", {"deformation": elements, "directions": [1]}
        elif elements and {"force", "forces", "globalForce", "localForce"} & set(words):
            shear = {"force": elements, "axes": "global", "directions": horizontal}
            yield "recorded_shear", shear


def _tags(given: tuple[Any, ...], flag: str) -> list[int]:
    ends = after(given, f"{flag}Range")
    return list(range(ends[0], ends[1] + 1)) if len(ends) == 2 else after(given, flag)


def from_columns(geometry: Geometry, horizontal: list[int]) -> Iterator[Proposal]:
    """A column is a chain of upright beams, of which one at least is nonlinear."""
    if (up := geometry.upward) is None:
        return
    above: dict[int, tuple[int, Element]] = {}
    for element in geometry.elements:
        if "Beam" in element.kind:
            low, high = sorted(element.nodes, key=lambda node: geometry.nodes[node][up])
            ends = geometry.nodes[low], geometry.nodes[high]
            if ends[1][up] - ends[0][up] > _UPRIGHT * math.dist(*ends):
                above[low] = high, element
    pairs, yielding = [], list[int]()
    for foot in sorted(above.keys() - {high for high, _ in above.values()}):
        top, members = foot, []
        while top in above:
            top, member = above[top]
            members.append(member)
        if nonlinear := [member.tag for member in members if member.nonlinear]:
            pairs.append([foot, top])
            yielding += dict.fromkeys([nonlinear[0], nonlinear[-1]])
    if pairs:
        yield "column_drift", {"drift": pairs, "directions": horizontal}
        yield "column_curvature", {"curvature": yielding}


def from_springs(
    geometry: Geometry, parts: Nonlinearity, horizontal: list[int]
) -> Iterator[Proposal]:
    """Springs that are alike share a demand: the movement across them along each axis."""
    groups = defaultdict(list)
    for element in geometry.elements:
        if element.nonlinear and len(element.nodes) == 2 and element.tag in parts.definitions:
            if "Beam" in element.kind or "Section" in element.kind:
                continue
            command = parts.definitions[element.tag]
            tags = [tag for tag in parts.materials_of(element.tag) if parts.of_material(tag)]
            kinds = dict.fromkeys(
                parts.materials[t].arguments[0] for t in tags if t in parts.materials
            )
            name = "_".join(kinds) if spring_directions(command) else command.arguments[0]
            groups[name.lower().removesuffix("material")].append(element.nodes)
    for name, pairs in groups.items():
        for dof in horizontal:
            keys = {"displacement": pairs, "directions": [dof], "unit": "mm"}
            yield f"{name}_{_AXES[dof - 1]}", keys


def readable(proposals: Sequence[Proposal], builder: RecorderBuilder) -> dict[str, dict[str, Any]]:
    """Keep the proposals that the built model can give, each once, under a name of its own."""
    kept: dict[str, dict[str, Any]] = {}
    for name, keys in proposals:
        try:
            builder.recorders(name, Demand(**keys))
        except (DemandError, ValidationError):
            continue
        if keys not in kept.values() and len(kept) < _MOST:
            names = (name, *(f"{name}_{number}" for number in range(2, _MOST + 2)))
            kept[next(each for each in names if each not in kept)] = keys
    return kept


def as_yaml(demands: dict[str, dict[str, Any]], sections: Sequence[SectionTest]) -> str:
    """Write lines to paste under `model`. Columns of one section get its yield curvature."""
    found = [curve.yield_curvature for section in sections for curve in section.curves]
    known = [each for each in found if each]
    if (
        "column_curvature" in demands
        and known
        and len(known) == len(found)
        and max(known) < 1.1 * min(known)
    ):
        demands = dict(demands)
        demands["column_ductility"] = demands.pop("column_curvature") | {
            "yield_curvature": min(known)
        }
    lines = [
        f"    {name}: {yaml.safe_dump(keys, default_flow_style=True, sort_keys=False, width=10**6)}"
        for name, keys in demands.items()
    ]
    return "  demands:\n" + "".join(lines) if lines else ""

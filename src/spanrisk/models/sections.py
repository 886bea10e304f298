"""The sections, springs and materials of the model in OpenSees, and their responses."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import takewhile
from typing import Any

import numpy as np

from spanrisk.core.arrays import Floats
from spanrisk.core.opensees import OpenSees
from spanrisk.models.commands import Command
from spanrisk.models.demand_recorders import Response, Sum

_CODES = ("P", "Mz", "My", "T", "Vy", "Vz")


def by_tag(commands: Iterable[Command], name: str) -> dict[int, Command]:
    """Return the commands of a name whose second argument is a tag, such as `element`."""
    return {c.arguments[1]: c for c in commands if c.name == name and len(c.arguments) > 1}


def after(arguments: tuple[Any, ...], flag: str) -> list[Any]:
    """Return the numbers that follow a flag."""
    rest = arguments[arguments.index(flag) + 1 :] if flag in arguments else ()
    return list(takewhile(lambda each: not isinstance(each, str), rest))


def spring_directions(element: Command) -> list[int]:
    """Return the direction of each deformation of an element that has a `-dir`."""
    directions = after(element.arguments, "-dir") or after(element.arguments, "-dof")
    return directions[: len(after(element.arguments, "-mat"))]


def deformation_request(ops: OpenSees, element: int) -> tuple[str] | None:
    """Return how to ask a spring, bearing or truss for its deformations."""
    return next(
        (r for r in [("deformation",), ("basicDeformation",)] if ops.eleResponse(element, *r)), None
    )


def opensees_stresses(ops: OpenSees, tag: int, strains: Floats, rates: Floats) -> Floats:
    """Strain a material, and return its stresses."""
    ops.testUniaxialMaterial(tag)
    found = []
    for strain, rate in zip(strains.tolist(), rates.tolist(), strict=True):
        ops.setStrain(strain, rate)
        found.append(ops.getStress())
    return np.array(found)


def section_count(ops: OpenSees, element: int) -> int:
    """Return the number of an element's sections that can be read."""
    if ops.eleType(element) == "ZeroLengthSection":
        return 1
    if "BeamColumn" not in ops.eleType(element):
        return 0
    return len(ops.eleResponse(element, "integrationPoints") or ())


@dataclass(frozen=True)
class Section:
    """One integration point of an element."""

    element: int
    number: int
    tag: int
    codes: list[str]
    """What each of its deformations is: `P`, `MZ`, `MY`, `T`, `VY` or `VZ`."""
    fibres: Floats
    """A row for each fibre: y, z, area, material, stress and strain."""
    centroid: tuple[float, float]
    """Where the axial strain is measured."""

    def response(self, code: str) -> Response:
        request = ("section", self.number, "deformation")
        return Response("element", self.element, self.codes.index(code), request)

    def strain(self, y: float, z: float) -> Sum:
        """Return the strain at a point, for plane sections."""
        arms = {"P": 1.0, "MZ": self.centroid[0] - y, "MY": z - self.centroid[1]}
        return {self.response(code): float(arm) for code, arm in arms.items() if code in self.codes}


def read_section(ops: OpenSees, commands: list[Command], element: int, number: int) -> Section:
    """Describe a section, counted from 1 along its element."""
    sections = by_tag(commands, "section")
    size = len(ops.eleResponse(element, "section", number, "deformation"))
    if ops.eleType(element) == "ZeroLengthSection":
        tag = by_tag(commands, "element")[element].arguments[4]
    else:
        tag = ops.sectionTag(element, number)
    base, added = sections[tag].arguments, list[str]()
    while base[0] == "Aggregator":
        added = [word.upper() for word in base[2:] if word in _CODES] + added
        base = sections[after(base, "-section")[0]].arguments if "-section" in base else ("",)
    solid = len(ops.nodeCoord(ops.eleNodes(element)[0])) == 3
    own = ["P", "MZ", "MY", "T", "VY", "VZ"] if solid else ["P", "MZ", "VY"]
    if base[0] == "Uniaxial":
        own = [base[3].upper()]
    elif base[0] == "Elastic" and size - len(added) == 6:
        own = ["P", "MZ", "VY", "MY", "VZ", "T"]
    fibres = np.reshape(ops.eleResponse(element, "section", number, "fiberData2") or [], (-1, 6))
    centroid = np.zeros(2)
    if len(fibres) and "-noCentroid" not in base:
        centroid = fibres[:, 2] @ fibres[:, :2] / fibres[:, 2].sum()
    codes = own[: size - len(added)] + added
    return Section(element, number, tag, codes, fibres, (centroid[0], centroid[1]))


def outermost(points: Floats) -> Floats:
    """Return the corners of the points' convex hull, where a plane strain is largest."""
    from scipy.spatial import ConvexHull, QhullError

    points = np.unique(points, axis=0)
    try:
        return np.asarray(points[ConvexHull(points).vertices])
    except (QhullError, ValueError):  # on one line
        return np.unique(points[[0, -1]], axis=0)

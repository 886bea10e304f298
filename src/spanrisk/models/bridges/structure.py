"""A bridge as plain data, to which each part adds itself. Units are kN, m, t and s."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from spanrisk.core.errors import InputError
from spanrisk.models.bridges.damping import RayleighDamping
from spanrisk.models.contract import Solver
from spanrisk.models.demand_recorders import DemandRecorder, Sum, nodal_motion
from spanrisk.models.part_names import PartName

type Point = tuple[float, float, float]
type Direction = tuple[float, float]
"""A unit vector in plan."""

ALONG, ACROSS = (1.0, 0.0), (0.0, 1.0)
FIXED = (1, 1, 1, 1, 1, 1)
_SPRING_DIRECTIONS = {
    "1": "longitudinal",
    "2": "transverse",
    "3": "vertical",
    "4": "rocking across",
    "5": "rocking along",
}
# Area, E, G, and three inertias: some twenty times as stiff as a bearing, over a cap's width.
STIFF = (10.0, 30e6, 12.5e6, 20.0, 10.0, 10.0)


class BeamProperties(NamedTuple):
    """A beam's elastic properties, in the order of `elasticBeamColumn`."""

    area: float
    elastic_modulus: float
    shear_modulus: float
    torsion: float
    strong: float
    weak: float


class UniaxialMaterial(tuple[Any, ...]):
    """A `uniaxialMaterial` without its tag. An argument may be a material too."""


def material(*arguments: Any) -> UniaxialMaterial:
    return UniaxialMaterial(arguments)


def gap_stop(stiffness: float, strength: float, width: float, sign: int) -> UniaxialMaterial:
    """Return a stop on the side of `sign`. Its yielding widens the gap permanently."""
    return material("ElasticPPGap", stiffness, sign * strength, sign * width, 0.0, "damage")


@dataclass(frozen=True)
class CoulombFriction:
    """An elastic, perfectly plastic slider, whose strength μ·N is known once gravity acts."""

    coefficient: float
    stiffness: float
    reaction: Sum
    """N, from the displacements."""
    follows_reaction: bool
    """Whether N is read again after every time step."""


@dataclass(frozen=True)
class NonlinearSpring:
    """Laws in parallel between two nodes at one point. It takes no viscous damping."""

    tag: int
    nodes: tuple[int, int]
    laws: tuple[UniaxialMaterial | CoulombFriction, ...]
    modal_stiffness: float = 0.0
    """Its stiffness in the modal analysis. Zero leaves it out."""
    dof: int = 1
    axis: Direction = ALONG
    """The direction of `dof` 1."""
    after_gravity: bool = False
    """Whether it is added, unstrained, after the gravity analysis."""


@dataclass(frozen=True)
class SpanNodes:
    """Where a span's sag under gravity is measured."""

    name: str
    length_m: float
    girders: list[int]
    seats: list[int]
    """The sag counts from the mean of these nodes, or from the ground if there are none."""
    keys: str
    """The settings to check if it sags too much."""


@dataclass
class Structure:
    """Nodes and elements have tags that count from one, in the order in which they are added."""

    large_displacements: bool = False
    damping: RayleighDamping = field(default_factory=RayleighDamping)
    solver: Solver = field(default_factory=lambda: Solver("BandGeneral"))
    """How OpenSeesPy solves its time histories."""
    banded: bool = False
    """Whether it is small and its nodes are in band order, so that its modes are found densely."""
    sliding_frequency_hz: float = math.inf
    """On isolators, the frequency while they slide. Rayleigh damping is set at this frequency if it
    is below the first, or the mass term would damp the deck several times too much."""
    yield_mpa: dict[str, float] = field(default_factory=dict)
    """By steel component whose demand is its strain over the yield strain."""
    places: tuple[str, ...] = ()
    """The names of the supports and spans at which demands are recorded."""
    spans: list[SpanNodes] = field(default_factory=list)
    points: list[Point] = field(default_factory=list)
    masses: list[float] = field(default_factory=list)
    weight_transfers_t: dict[int, float] = field(default_factory=dict)
    """By node, mass whose weight acts here although it moves with another node. The sum is zero."""
    fixities: dict[int, tuple[int, ...]] = field(default_factory=dict)
    commands: list[tuple[Any, ...]] = field(default_factory=list)
    """The OpenSees commands for sections, transformations and all elements but `springs`."""
    springs: list[NonlinearSpring] = field(default_factory=list)
    recorders: list[DemandRecorder] = field(default_factory=list)
    fibre_beams: dict[int, BeamProperties] = field(default_factory=dict)
    """By element, the steel beams that the audit may take as elastic while they do not yield."""
    members: list[tuple[int, int, str]] = field(default_factory=list)
    """Two nodes and a group, for drawings."""
    bearings: list[tuple[int, str]] = field(default_factory=list)
    """A node and a kind, for drawings."""
    component_nodes: dict[str, list[int]] = field(default_factory=dict)
    """Where drawings mark each component that is no group of members."""
    derived: list[tuple[str, str, float, str]] = field(default_factory=list)
    """For the report: a place, a quantity, its value and its unit."""
    names: dict[int, PartName] = field(default_factory=dict)
    """By element, what the engineer calls each one that is nonlinear."""
    supports: list[tuple[str, float, float]] = field(default_factory=list)
    """For drawings: each pier's or abutment's name, its X and its height."""
    fallen: Callable[[str], InputError] | None = None
    """If it has aged: from how it gives way under gravity, the error that names its age."""
    _counts: dict[str, int] = field(default_factory=dict)
    _defined: dict[tuple[Any, ...], int] = field(default_factory=dict)

    @property
    def geometry(self) -> str:
        """The members' geometric transformation."""
        return "Corotational" if self.large_displacements else "Linear"

    def tag(self, kind: str) -> int:
        self._counts[kind] = self._counts.get(kind, 0) + 1
        return self._counts[kind]

    def node(self, point: Any, mass: float = 0.0, fixity: tuple[int, ...] | None = None) -> int:
        x, y, z = map(float, point)
        self.points.append((x, y, z))
        self.masses.append(float(mass))
        if fixity:
            self.fixities[len(self.points)] = fixity
        return len(self.points)

    def point(self, node: int) -> Point:
        return self.points[node - 1]

    def define(self, command: str, kind: str, *arguments: Any, fibres: tuple[Any, ...] = ()) -> int:
        """Add a section, integration rule or transformation unless it exists; return its tag."""
        key = (command, kind, arguments, fibres)
        if key not in self._defined:
            self._defined[key] = self.tag(command)
            self.commands.append((command, kind, self._defined[key], *arguments))
            self.commands += [("fiber", *fibre) for fibre in fibres]
        return self._defined[key]

    def element(self, kind: str, start: int, end: int, *arguments: Any, group: str = "") -> int:
        tag = self.tag("element")
        self.commands.append(("element", kind, tag, start, end, *arguments))
        if group:
            self.members.append((start, end, group))
        return tag

    def rigid_link(self, master: int, point: Any, group: str) -> int:
        """Return a node at `point` that moves with `master`. The link must not lie along X."""
        if np.allclose(point, self.point(master), rtol=0, atol=1e-6):
            return master
        if self.fixities.get(master) == FIXED:
            end = self.node(point, fixity=FIXED)
            self.members.append((master, end, group))
            return end
        end, axes = self.node(point), self.define("geomTransf", "Linear", 1.0, 0.0, 0.0)
        self.element("elasticBeamColumn", master, end, *STIFF, axes, group=group)
        return end

    def linear_spring(self, nodes: tuple[int, int], dof: int, stiffness: float) -> None:
        """Add a spring that is damped as a part of the frame."""
        law = material("Elastic", stiffness)
        self.element("zeroLength", *nodes, "-mat", law, "-dir", dof, "-doRayleigh", 1)

    def add_spring(
        self,
        nodes: tuple[int, int],
        *laws: UniaxialMaterial | CoulombFriction,
        name: tuple[str, str] = ("spring", ""),
        **options: Any,
    ) -> None:
        """Add a `NonlinearSpring`, unless there is no law. `options` are its other fields.

        `name` is the part that it stands for, and its place.
        """
        if laws:
            self.springs.append(NonlinearSpring(tag := self.tag("element"), nodes, laws, **options))
            self.names[tag] = PartName(*name, _SPRING_DIRECTIONS)

    def record(self, component: str | None, *axes: Sum, **options: Any) -> None:
        """Add a `DemandRecorder` of one sum, or of a resultant. `options` are its other fields."""
        self.recorders.append(DemandRecorder(component, axes, **options))


def orient(axis: Direction) -> tuple[Any, ...]:
    return () if axis == ALONG else ("-orient", *axis, 0.0, -axis[1], axis[0], 0.0)


def perpendicular(axis: Direction) -> Direction:
    """Return the direction a quarter turn to the left."""
    return -axis[1], axis[0]


def relative_displacement(
    base: int | None, node: int, axis: Direction, scale: float = 1000.0
) -> Sum:
    """Return a node's displacement along `axis`, from `base` or the ground; by default in mm."""
    ends = [(node, scale)] if base is None else [(node, scale), (base, -scale)]
    return {
        nodal_motion(n, dof): w * part for n, w in ends for dof, part in enumerate(axis, 1) if part
    }


def weighted_sum(*terms: tuple[float, Sum]) -> Sum:
    """Return the linear combination of some sums of responses, each with its factor."""
    total: Sum = {}
    for factor, weights in terms:
        for response, weight in weights.items():
            total[response] = total.get(response, 0.0) + factor * weight
    return total


@dataclass
class SupportNodes:
    """A pier or an abutment, as the spans see it."""

    place: str
    master: int
    """The node that its seats move with."""
    normal: Direction
    """Square to the support, towards the end of the bridge."""
    at_abutment: bool
    _linked: dict[Point, int] = field(default_factory=dict)

    def node_at(self, structure: Structure, point: Point) -> int:
        """Return the support's node at a point. The spans on both sides share it."""
        x, y, z = (round(value, 6) for value in point)
        if (x, y, z) not in self._linked:
            self._linked[x, y, z] = structure.rigid_link(self.master, point, "support")
        return self._linked[x, y, z]

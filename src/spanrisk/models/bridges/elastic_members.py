"""A built-in bridge in which the steel members that will not yield are elastic beams.

Until a fibre yields, a force-based beam of three Lobatto points is exactly an elastic one, at a
fraction of the cost. The response is exactly the full model's, or it ends because one yields.
"""

from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import replace
from functools import cache, cached_property
from types import SimpleNamespace
from typing import Any

from spanrisk.core.code_keys import code_key
from spanrisk.core.files import digest
from spanrisk.core.opensees import OpenSees
from spanrisk.models.bridges.model import BuiltInModel
from spanrisk.models.commands import Command, named
from spanrisk.models.demand_recorders import DemandRecorder, Response, Sum

STRAIN = "strain of the elastic members"
"""The cause of the collapse that ends an analysis if one of them reaches its yield strain."""

# For an end section: its sign, and its N, Mz and My in `localForce`. The middle never governs.
_ENDS = {1: (-1.0, (0, 5, 4)), 3: (1.0, (6, 11, 10))}


class ElasticMembers:
    def __init__(self, bridge: BuiltInModel, yielding: Iterable[int]) -> None:
        """`yielding` are numbers of the bridge's recorders. Their members keep their fibres."""
        kept = {_element(bridge.recorders[number]) for number in yielding}
        self._bridge = bridge
        beams = bridge.structure.fibre_beams
        self._elastic = {tag: each for tag, each in beams.items() if tag not in kept}
        self.components, self.places = (*bridge.components, STRAIN), bridge.places
        self.directions, self.gravity = bridge.directions, bridge.gravity
        self.solver, self.part_names = bridge.solver, bridge.part_names
        self.frictions = bridge.frictions

    @cached_property
    def recorders(self) -> Sequence[DemandRecorder]:
        found = []
        for number, recorder in enumerate(self._bridge.recorders):
            if number in self.strains:
                axes = (self.strains[number],)
                found.append(replace(recorder, axes=axes, collapse_at=1.0, cause=STRAIN))
            elif _element(recorder) not in self._elastic:
                found.append(recorder)
        return found

    @cached_property
    def strains(self) -> dict[int, Sum]:
        """The strains at the elastic members' ends, by the numbers of the bridge's recorders."""
        found, forces = {}, cache(self._end_forces)
        for number, recorder in enumerate(self._bridge.recorders):
            tag, axis = _element(recorder), recorder.axes[0]
            if tag in self._elastic and (section := next(iter(axis)).request[1]) in _ENDS:
                own = forces(tag, section)
                found[number] = {own[r.index][0]: w * own[r.index][1] for r, w in axis.items()}
        return found

    def _end_forces(self, tag: int, section: int) -> list[tuple[Response, float]]:
        """Return the force that causes each strain of an end section, with the flexibility."""
        beam, (sign, forces) = self._elastic[tag], _ENDS[section]
        return [
            (Response("element", tag, force, ("localForce",)), sign / (beam.elastic_modulus * size))
            for force, size in zip(forces, (beam.area, beam.weak, beam.strong), strict=True)
        ]

    def key(self) -> str:
        return digest(code_key(__name__), self._bridge.key(), sorted(self._elastic))

    def collapse_limits(self) -> dict[str, float]:
        return self._bridge.collapse_limits()

    def without_collapse_limits(self) -> "ElasticMembers":
        twin = copy(self)
        twin._bridge = self._bridge.without_collapse_limits()
        return twin

    def check_unchanged(self) -> None:
        """This model reads no file."""

    def build(self, ops: OpenSees) -> list[Command]:
        def element(kind: str, tag: int, start: int, end: int, *others: Any) -> None:
            if tag in self._elastic:
                kind, others = "elasticBeamColumn", (*self._elastic[tag], others[0])
            ops.element(kind, tag, start, end, *others)

        commands = self._bridge.build(SimpleNamespace(**vars(ops) | {"element": element}))
        on_stiffness = named(commands, "rayleigh")[0].arguments[2]
        for tag in self._elastic:  # the same matrix, which OpenSees then forms once a step
            ops.setElementRayleighDampingFactors(tag, 0.0, 0.0, 0.0, on_stiffness)
        return commands

    def demands(self, ops: OpenSees) -> None:
        """Demand recorders read everything."""


def _element(recorder: DemandRecorder) -> int:
    """Return the element that a recorder reads, or 0."""
    for each in recorder.axes[0]:
        if each.kind == "element":
            return each.tag
    return 0
